//! What a cell holds.

use super::fault::shown;

/// What stands between a number's whole part and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DecimalMark {
    /// As in `1234.5` and `1,234.5`.
    Point,
    /// As in `1234,5` and `1.234,5`.
    Comma,
}

/// Marks that only ever group thousands: apostrophes, and spaces that do not break.
const GROUPING: [char; 5] = ['\'', '’', '\u{a0}', '\u{2009}', '\u{202f}'];

/// What follows the `#` of a spreadsheet's "not available", in several languages.
const NOT_AVAILABLE: [&str; 7] = ["N/A", "NV", "N/D", "N/B", "I/T", "SAKNAS", "Н/Д"];

impl DecimalMark {
    /// The cell's value, if it is a number when written with this mark.
    pub(super) fn read(self, cell: &str) -> Option<f64> {
        let (decimal, thousands) = match self {
            Self::Point => ('.', ','),
            Self::Comma => (',', '.'),
        };
        let (sign, digits) = match cell.strip_prefix(['-', '−']) {
            Some(digits) => (-1.0, digits),
            None => (1.0, cell.strip_prefix('+').unwrap_or(cell)),
        };
        // Rust would also take "inf" and "nan". A comma at either end is a separator.
        if !digits.starts_with(|first: char| first.is_ascii_digit() || first == '.')
            || digits.ends_with(',')
        {
            return None;
        }
        if let (Self::Point, Ok(value)) = (self, digits.parse::<f64>()) {
            return Some(sign * value);
        }
        let (whole, rest) =
            digits.split_at(digits.find([decimal, 'e', 'E']).unwrap_or(digits.len()));
        let groups = || whole.split(|letter| letter == thousands || GROUPING.contains(&letter));
        let leading = groups().next()?;
        let grouped_in_threes = (1..=3).contains(&leading.len())
            && !leading.starts_with('0')
            && groups().skip(1).all(|group| group.len() == 3)
            && !rest.contains(['e', 'E']);
        if leading != whole && !grouped_in_threes {
            return None;
        }
        let plain: String = groups()
            .chain([rest.replace(decimal, ".").as_str()])
            .collect();
        plain.parse::<f64>().ok().map(|value| sign * value)
    }

    /// The one mark with which the cell is a number. `2,5` shows a comma; `25` and `2,500` show nothing.
    pub(super) fn shown_by(cell: &str) -> Option<Self> {
        if !cell.contains(['.', ',']) {
            return None;
        }
        match (Self::Point.read(cell), Self::Comma.read(cell)) {
            (Some(_), None) => Some(Self::Point),
            (None, Some(_)) => Some(Self::Comma),
            _ => None,
        }
    }
}

/// What is known of a table's decimal mark.
#[derive(Clone, Copy, Debug)]
pub(super) enum Notation {
    /// The caller said so.
    Stated(DecimalMark),
    /// The table's cells suggest it. That is not enough to read `1,234` as a thousand and more.
    Inferred(DecimalMark),
    Unknown,
}

impl Notation {
    /// The cell's finite value, or what is wrong with it.
    pub(super) fn read(self, cell: &str) -> Result<f64, String> {
        self.value(cell).ok_or_else(|| complaint(cell))
    }

    pub(super) fn value(self, cell: &str) -> Option<f64> {
        use DecimalMark::{Comma, Point};
        let marked = cell.contains(['.', ',']);
        let value = match self {
            _ if !marked => Point.read(cell),
            Self::Stated(mark) => mark.read(cell),
            Self::Inferred(Point) if !cell.contains(',') => Point.read(cell),
            Self::Inferred(Comma) if !cell.contains('.') => Comma.read(cell),
            Self::Inferred(mark) if DecimalMark::shown_by(cell) == Some(mark) => mark.read(cell),
            _ => None,
        };
        value.filter(|value| value.is_finite())
    }
}

fn complaint(cell: &str) -> String {
    const SKIPPING: &str = "`skip_missing` passes over such rows";
    let text = shown(cell);
    match [DecimalMark::Point, DecimalMark::Comma].map(|mark| mark.read(cell)) {
        _ if cell.is_empty() => format!("the cell is empty, but must hold a number; {SKIPPING}"),
        _ if is_unmeasured(cell) => format!("{text} is not a number; {SKIPPING}"),
        [None, None] => format!("{text} is not a number"),
        [Some(value), _] | [_, Some(value)] if !value.is_finite() => {
            format!("{text} is too large a number")
        }
        [Some(point), Some(comma)] => format!(
            "{text} is ambiguous: {point} with a decimal point, {comma} with a decimal comma; \
             state the decimal mark"
        ),
        [Some(_), None] => {
            format!("{text} has a decimal point, but the table's decimal mark is a comma")
        }
        [None, Some(_)] => {
            format!("{text} has a decimal comma, but the table's decimal mark is a point")
        }
    }
}

pub(super) fn is_number(cell: &str) -> bool {
    DecimalMark::Point
        .read(cell)
        .or_else(|| DecimalMark::Comma.read(cell))
        .is_some()
}

/// Whether the cell is a number, even a damaged or missing one.
pub(super) fn stands_for_number(cell: &str) -> bool {
    let bare = cell.trim_start_matches(['-', '+', '.', '<', '>', '~', '(', '[']);
    is_number(cell) || is_missing(cell) || bare.starts_with(char::is_numeric)
}

/// Whether the cell says that nothing was measured. An infinity or a formula's error says that something went wrong.
pub(super) fn is_unmeasured(cell: &str) -> bool {
    const WORDS: [&str; 6] = ["", "na", "<na>", "n/a", "nan", "-nan"];
    WORDS.iter().any(|known| cell.eq_ignore_ascii_case(known))
        || cell
            .strip_prefix('#')
            .is_some_and(|code| NOT_AVAILABLE.contains(&code))
}

/// Whether the cell stands where a number is missing.
pub(super) fn is_missing(cell: &str) -> bool {
    const WORDS: [&str; 9] = [
        "", "?", "na", "n/a", "nan", "null", "none", "inf", "infinity",
    ];
    let word = cell.trim_matches(['+', '-', '<', '>']);
    !cell.is_empty()
        && (WORDS.iter().any(|known| word.eq_ignore_ascii_case(known))
            || is_spreadsheet_error(cell))
}

/// Whether the cell stands for the pan under a stack of sieves.
pub(super) fn is_pan(cell: &str) -> bool {
    const WORDS: [&str; 6] = ["pan", "bottom", "receiver", "boden", "fond", "fondo"];
    cell.starts_with('<') || WORDS.iter().any(|known| cell.eq_ignore_ascii_case(known))
}

/// Such as `#N/A`, `#DIV/0!` and, in other languages, `#NV` and `#WERT!`.
pub(super) fn is_spreadsheet_error(cell: &str) -> bool {
    cell.strip_prefix('#').is_some_and(|code| {
        let shouted =
            !code.contains(|letter: char| letter.is_lowercase() || letter.is_whitespace());
        NOT_AVAILABLE.contains(&code) || (shouted && code.len() > 1 && code.ends_with(['!', '?']))
    })
}
