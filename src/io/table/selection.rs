//! Which rows are wanted.

use std::ops::RangeInclusive;

use super::fault::{Fault, shown};
use super::heading::find;
use super::names::{Column, listed};
use super::numbers::Notation;
use super::rows::Row;
use super::structure::Structure;

/// What the caller has said about the rows.
#[derive(Clone, Debug, Default)]
pub(super) struct Selection {
    pub keep: Vec<(Column, String)>,
    pub omit: Vec<RangeInclusive<usize>>,
    pub skip_missing: bool,
    pub no_summary: bool,
}

/// The values to keep, each with the place of its column.
pub(super) struct Filter<'a>(Vec<(usize, &'a str)>);

impl<'a> Filter<'a> {
    pub fn new(selection: &'a Selection, structure: &Structure) -> Result<Self, Fault> {
        let located =
            |(column, value): &'a (Column, String)| Ok((place(column, structure)?, value.trim()));
        let values: Result<_, Fault> = selection.keep.iter().map(located).collect();
        values.map(Self)
    }

    /// Whether each of the columns has one of its values. A cell that looks like a slip for one is a
    /// fault, since its row would be lost without a word.
    pub fn keeps(&self, row: &Row, notation: Notation) -> Result<bool, Fault> {
        let mut slip = None;
        for &(column, _) in &self.0 {
            let cell = row.cell(column);
            let mut values = self.0.iter().filter(|(other, _)| *other == column);
            if values
                .clone()
                .any(|(_, value)| holds(cell, value, notation))
            {
                continue;
            }
            match values.find(|(_, value)| is_slip_for(cell, value)) {
                Some(&meant) => slip = Some(meant),
                None => return Ok(false),
            }
        }
        let Some((column, value)) = slip else {
            return Ok(true);
        };
        let [cell, value] = [row.cell(column), value].map(shown);
        let problem = format!("{cell} is nearly {value}; correct it, or `keep` both");
        Err(Fault::at_cell(row.line, column, problem))
    }

    /// The fault of a table in which no row is kept. `example` is one of its rows.
    pub fn none_kept(&self, example: &Row) -> Fault {
        let describe = |&(column, value): &(usize, &str)| {
            let (value, found) = (shown(value), shown(example.cell(column)));
            format!(
                "{value} in column {}, where this line has {found}",
                column + 1
            )
        };
        let wishes: Vec<_> = self.0.iter().map(describe).collect();
        let problem = format!("no row is kept; `keep` asks for {}", wishes.join(", and "));
        Fault::at_line(example.line, problem)
    }
}

/// As the same text, or as the same number.
fn holds(cell: &str, value: &str, notation: Notation) -> bool {
    let same_number = |number: f64| notation.value(cell) == Some(number);
    cell == value
        || (cell.contains('"') && cell.replace("\"\"", "\"") == value)
        || value.parse().is_ok_and(same_number)
}

/// Whether two words differ only in case, in a closing mark, or in the width of their letters.
fn is_slip_for(cell: &str, value: &str) -> bool {
    /// Shorter ones are symbols, whose case matters: Co is not CO.
    const SHORTEST_WORD: usize = 3;
    fn plain(text: &str) -> impl Iterator<Item = char> {
        const FULL_WIDTH: RangeInclusive<char> = '！'..='～';
        let narrow = |letter: char| {
            if FULL_WIDTH.contains(&letter) {
                char::from(b'!' + (letter as u32 - *FULL_WIDTH.start() as u32) as u8)
            } else {
                letter
            }
        };
        let word = text.trim_end_matches(['.', ',', ';', ':', '。']);
        word.chars().map(narrow).flat_map(char::to_lowercase)
    }
    value.chars().count() >= SHORTEST_WORD && plain(cell).eq(plain(value))
}

fn place(column: &Column, structure: &Structure) -> Result<usize, Fault> {
    let problem = match (column, &structure.header) {
        (Column::Number(number), _) if (1..=structure.padded_width).contains(number) => {
            return Ok(number - 1);
        }
        (Column::Number(number), _) => format!("there is no column {number} to keep rows by"),
        (Column::Name(name), None) => format!("no header names {} to keep rows by", shown(name)),
        (Column::Name(name), Some(header)) => {
            if let Some(place) = find(name, header) {
                return Ok(place? + structure.row_names);
            }
            let (name, found) = (shown(name), listed(header));
            format!("the header must name {name} to keep rows by, but has {found}")
        }
    };
    Err(Fault::at_line(structure.model_line, problem))
}
