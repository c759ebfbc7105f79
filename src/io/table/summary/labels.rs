//! Labels that name a statistic.

use std::collections::HashSet;
use std::sync::LazyLock;

use crate::io::table::rows::Mark;

/// In lower case, and without stops or hyphens. English comes first, and then other languages of spreadsheets.
const STATISTICS: &str = "mean average avg geomean median mode sum total totals subtotal count \
    min max minimum maximum sd std stdev stddev deviation variance cv rsd skewness kurtosis \
    percentile quartile mittel mittelwert durchschnitt summe gesamt anzahl standardabweichung stabw \
    moyenne médiane mediane somme écart écarttype media média mediana promedio suma soma somma totale \
    desviación desvio deviazione gemiddelde totaal medelvärde summa keskiarvo yhteensä suurin pienin \
    średnia razem průměr ortalama toplam среднее медиана сумма итого всего 平均 平均値 平均值 中央値 \
    中位数 合計 合计 总计 標準偏差 标准差 最大 最大値 最大值 最小 最小値 最小值 평균 합계 표준편차";
static KNOWN: LazyLock<HashSet<&str>> = LazyLock::new(|| STATISTICS.split(' ').collect());

/// Words that go with those.
const QUALIFIERS: &str = "arithmetic geometric standard weighted grand dev value";

/// The letters and the digits of D50, Dv(90), x10, d(0.5) or D[4,3].
const SYMBOLS: &str = "d dv dn dx x p";
const PERCENTILES: &str = "10 16 25 50 75 84 90 01 05 09 32 43";

/// Under these names, Max and Min are people.
const PEOPLE: &str = "observer operator analyst author user";

#[derive(Default)]
pub(super) struct Labels<'a> {
    of_people: bool,
    /// Left of the numbers a column holds labels. Right of them it may hold remarks, such as "count again".
    leads: bool,
    latest: Option<&'a str>,
    /// The first label of each [`series`] that names a statistic.
    named: Vec<(Option<char>, Mark<'a>)>,
    /// The series of the other labels. Beside D9 and D11, D10 is a sample.
    others: Vec<Option<char>>,
}

impl<'a> Labels<'a> {
    pub fn new(name: &str, leads: bool) -> Self {
        Self {
            of_people: is_among(PEOPLE, &plain(name)),
            leads,
            ..Self::default()
        }
    }

    pub fn follow(&mut self, mark @ (_, cell): Mark<'a>) {
        if self.of_people || self.latest.replace(cell) == Some(cell) {
            return;
        }
        let text = cell.contains(char::is_alphabetic).then(|| plain(cell));
        let series = text.as_deref().and_then(series);
        if text.is_some_and(|text| is_symbol(&text) || self.has_the_words(cell)) {
            if self.named.iter().all(|(named, _)| *named != series) {
                self.named.push((series, mark));
            }
        } else if !self.others.contains(&series) {
            self.others.push(series);
        }
    }

    /// The first label of a statistic. If all labels are such, there are no other rows to sum up.
    pub fn first(&self) -> Option<Mark<'a>> {
        let stands_out = |series: &Option<char>| series.is_none() || !self.others.contains(series);
        let found = self.named.iter().find(|(series, _)| stands_out(series));
        Some(found.filter(|_| !self.others.is_empty())?.1)
    }

    fn has_the_words(&self, cell: &str) -> bool {
        let words = cell.split_whitespace().map(plain);
        let mut words = words.filter(|word| !word.is_empty() && !is_among(QUALIFIERS, word));
        let is_known = |word: String| KNOWN.contains(&*word);
        let first = words.next().is_some_and(is_known);
        if !self.leads {
            return first && words.all(is_known);
        }
        // As in "Mean area" or "garnet Total", but not in "5 min".
        let last = words.next_back().filter(|last| last != "min");
        first || last.is_some_and(is_known)
    }
}

fn is_among(words: &str, word: &str) -> bool {
    words.contains(word) && words.split(' ').any(|known| known == word)
}

/// Only the letters and digits, in lower case.
fn plain(word: &str) -> String {
    let letters = word.chars().filter(|letter| letter.is_alphanumeric());
    letters.flat_map(char::to_lowercase).collect()
}

/// The count n, or a percentile with any unit after it.
fn is_symbol(text: &str) -> bool {
    let (letters, rest) = text.split_at(text.find(char::is_numeric).unwrap_or(0));
    let digits = rest.trim_end_matches(char::is_alphabetic);
    text == "n" || (is_among(SYMBOLS, letters) && is_among(PERCENTILES, digits))
}

/// What labels such as d9 and d10 share, or single letters.
fn series(text: &str) -> Option<char> {
    match *text.as_bytes() {
        [b'a'..=b'z'] => Some(' '),
        [initial @ b'a'..=b'z', b'0'..=b'9', ..] => Some(initial.into()),
        _ => None,
    }
}
