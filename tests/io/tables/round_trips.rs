//! What is written is read back with the same bits, in any mix of dialects.

use polynuclear::io::{Cell, CsvTable, DecimalMark};
use proptest::collection::{btree_set, vec};
use proptest::num::f64::{NEGATIVE, NORMAL, POSITIVE, SUBNORMAL, ZERO};
use proptest::prelude::*;
use proptest::sample::select;

use super::{seeds, sizes, table};

fn bits(numbers: &[f64]) -> Vec<u64> {
    numbers.iter().map(|number| number.to_bits()).collect()
}

fn awkward_text() -> impl Strategy<Value = String> {
    vec(
        select("ab1 ,;\t\"'#=+-@\r\né".chars().collect::<Vec<_>>()),
        0..6,
    )
    .prop_map(String::from_iter)
}

#[derive(Clone, Debug)]
struct Style {
    separator: &'static str,
    decimal_comma: bool,
    line_end: &'static str,
    top: &'static str,
    between: &'static str,
    quoted: bool,
    index: bool,
    reversed: bool,
    utf16: bool,
}

prop_compose! {
    fn style()(
        separator in select(vec![",", ", ", ";", "\t", " ", "   "]),
        line_end in select(vec!["\n", "\r\n", "\r"]),
        top in select(vec!["", "\u{feff}", "Area and x, y of sample 7\n\n", "# saved; today\n"]),
        between in select(vec!["", "\n", "# checked\n"]),
        [decimal_comma, quoted, index, reversed, utf16] in any::<[bool; 5]>(),
    ) -> Style {
        Style { separator, decimal_comma, line_end, top, between, quoted, index, reversed, utf16 }
    }
}

impl Style {
    fn save(&self, rows: &[Vec<String>]) -> Vec<u8> {
        let mut text = self.top.to_owned();
        for (number, row) in rows.iter().enumerate() {
            let mut cells = row.clone();
            if self.reversed {
                cells.reverse();
            }
            if self.index {
                cells.insert(
                    0,
                    if number == 0 {
                        "n".into()
                    } else {
                        number.to_string()
                    },
                );
            }
            for cell in &mut cells {
                if self.decimal_comma {
                    *cell = cell.replace('.', ",");
                }
                if self.quoted || cell.contains(self.separator.chars().next().unwrap()) {
                    *cell = format!("\"{cell}\"");
                }
            }
            text += &format!("{}\n{}", cells.join(self.separator), self.between);
        }
        let text = text.replace('\n', self.line_end);
        if self.utf16 {
            text.encode_utf16().flat_map(u16::to_le_bytes).collect()
        } else {
            text.into()
        }
    }
}

fn grains(sites: &[[usize; 2]]) -> Vec<Vec<String>> {
    let row = |&[x, y]: &[usize; 2]| {
        vec![
            x.to_string(),
            format!("{y}.0e+00"),
            format!("grain {x}"),
            format!("{x}.25"),
        ]
    };
    [["X", "y", "Label", "Area"].map(String::from).into()]
        .into_iter()
        .chain(sites.iter().map(row))
        .collect()
}

proptest! {
    #![proptest_config(crate::common::seeded(1000))]

    #[test]
    fn csv_keeps_every_bit_beside_any_text(
        rows in vec((awkward_text(), POSITIVE | NEGATIVE | NORMAL | SUBNORMAL | ZERO), 1..8),
    ) {
        // A label with whole rows inside it is refused as a stray quote.
        let like_a_row = |label: &str| label.contains(['\r', '\n']) && label.contains('1');
        prop_assume!(!rows.iter().any(|(label, _)| like_a_row(label)));
        let (mut labelled, mut bare) = (CsvTable::new(["Label", "Area"]), CsvTable::new(["Area"]));
        for (label, size) in &rows {
            labelled.push_cells([label.as_str().into(), (*size).into()]).unwrap();
            bare.push([*size]).unwrap();
        }
        let written: Vec<f64> = rows.iter().map(|row| row.1).collect();
        prop_assert_eq!(bits(&sizes(labelled.as_str()).unwrap()), bits(&written));
        prop_assert_eq!(bits(&sizes(bare.as_str()).unwrap()), bits(&written));
    }

    #[test]
    fn text_survives_and_is_no_formula_at_any_separator(texts in vec(awkward_text(), 1..4)) {
        let mut written = CsvTable::new(&texts);
        written.push(texts.iter().map(|text| Cell::from(text.clone()))).unwrap();
        for separator in *b",;\t" {
            let mut reader = csv::ReaderBuilder::new();
            reader.has_headers(false).flexible(true).delimiter(separator);
            let records = reader.from_reader(written.as_str().as_bytes()).into_records();
            let records: Vec<_> = records.map(Result::unwrap).collect();
            let is_formula = |cell: &str| cell.trim_start().starts_with(['=', '+', '-', '@']);
            prop_assert!(!records.iter().flatten().any(is_formula));
            if separator == b',' {
                let unguarded = |text: &str| text.replace('\'', "");
                let expected: Vec<_> = texts.iter().chain(&texts).map(|text| unguarded(text)).collect();
                prop_assert_eq!(records.iter().flatten().map(unguarded).collect::<Vec<_>>(), expected);
            }
        }
    }

    #[test]
    fn any_mix_of_dialects_reads_as_the_clean_file(
        sites in btree_set([0..50usize, 0..60], 1..6),
        style in style(),
    ) {
        let sites = Vec::from_iter(sites);
        let bytes = style.save(&grains(&sites));
        prop_assert_eq!(&seeds(&bytes).unwrap(), &sites);
        let areas: Vec<_> = sites.iter().map(|site| site[0] as f64 + 0.25).collect();
        prop_assert_eq!(sizes(&bytes).unwrap(), areas);
    }

    #[test]
    fn a_spoilt_cell_is_never_passed_over(style in style(), row in 1..4usize, spoilt in awkward_text()) {
        let mut rows = grains(&[[1, 2], [3, 4], [5, 6]]);
        rows[row][3] = format!("7x{spoilt}");
        prop_assert!(sizes(style.save(&rows)).is_err());
    }

    #[test]
    fn a_stated_mark_reads_grouped_thousands(whole in 1000u32..1_000_000, comma in any::<bool>()) {
        let (mark, group) = if comma { (DecimalMark::Comma, '.') } else { (DecimalMark::Point, ',') };
        let text = format!("Area\n{}{group}{:03}\n", whole / 1000, whole % 1000);
        prop_assert_eq!(table(text).decimal_mark(mark).sizes("Area").unwrap().mean(), f64::from(whole));
    }
}
