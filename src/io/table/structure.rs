//! Where a table's rows and columns are.

use super::fault::Fault;
use super::numbers::{DecimalMark, is_missing, is_number};
use super::rows::{Cursor, Row, Separator};
use super::weights::Weights;
use crate::statistics::ClassSizes;

/// How far down the header or the first row may be.
pub(super) const HEAD_LINES: usize = 1000;

/// What the caller has said about a table.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Dialect {
    pub separator: Option<Separator>,
    pub decimal_mark: Option<DecimalMark>,
    pub has_header: Option<bool>,
    pub class_sizes: ClassSizes,
    pub weights: Option<Weights>,
    pub row_names: Option<bool>,
}

impl Dialect {
    /// The separators that the table may have, in the order in which to try them.
    pub fn separators(self) -> impl Iterator<Item = Separator> {
        Separator::ALL
            .into_iter()
            .filter(move |&separator| self.separator.is_none_or(|stated| stated == separator))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Structure<'a> {
    /// Where the rows start.
    pub body: Cursor<'a>,
    pub separator: Separator,
    /// The places of the wanted columns.
    pub columns: Vec<usize>,
    /// The place of a column of z that must be 0.
    pub spare_z: Option<usize>,
    pub header: Option<Row<'a>>,
    /// The row of units under it.
    pub units: Option<Row<'a>>,
    /// Whether the cell that the header leaves out may be another than the first.
    pub extra_cell_in_doubt: bool,
    /// 1 if the header leaves out the column of row names, and otherwise 0.
    pub row_names: usize,
    /// A row has at least this many cells.
    pub width: usize,
    /// Cells past this many must be empty.
    pub padded_width: usize,
    /// The line that sets the width.
    pub model_line: usize,
}

impl<'a> Structure<'a> {
    /// Rows from `body` on, each with the cells of `model` after `row_names` more. No column is wanted yet.
    pub fn like(model: &Row, row_names: usize, body: Cursor<'a>, separator: Separator) -> Self {
        Self {
            body,
            separator,
            columns: Vec::new(),
            spare_z: None,
            header: None,
            units: None,
            extra_cell_in_doubt: false,
            row_names,
            width: model.filled() + row_names,
            padded_width: model.cells.len() + row_names,
            model_line: model.line,
        }
    }

    /// What the header calls a column. It is empty if there is no header.
    pub fn name(&self, column: usize) -> &'a str {
        let named = self.header.as_ref().zip(column.checked_sub(self.row_names));
        named.map_or("", |(header, place)| header.cell(place))
    }

    /// The name of a column, and after it any unit from a row of units.
    pub fn name_with_unit(&self, column: usize) -> String {
        let place = column.saturating_sub(self.row_names);
        let unit = self.units.as_ref().map_or("", |units| units.cell(place));
        format!("{} {unit}", self.name(column)).trim().into()
    }

    pub fn fits(&self, row: &Row) -> bool {
        row.cells.len() >= self.width && row.filled() <= self.padded_width
    }

    /// Whether this one line would be read as a row.
    pub fn is_whole_row(&self, line: Cursor) -> bool {
        let row = line.over(line.text()).row(self.separator);
        row.is_some_and(|row| self.fits(&row) && row.has_numbers_in(&self.columns))
    }

    /// Refuses a comment such as `#7,2.5`.
    pub fn require_plain_comment(&self, line: Cursor) -> Result<(), Fault> {
        if line
            .comment()
            .is_some_and(|comment| !comment.starts_with(' '))
            && self.is_whole_row(line)
        {
            let problem = "this may be a comment, or a row whose label starts with #; \
                put a space after the #, or the label in quotes";
            return Err(Fault::at_cell(line.line, 0, problem));
        }
        Ok(())
    }
}

/// The lines near `start` that are neither blank nor comments.
pub(super) fn content(start: Cursor<'_>) -> impl Iterator<Item = Cursor<'_>> {
    start
        .lines()
        .take(HEAD_LINES)
        .filter(|line| !line.is_blank() && line.comment().is_none())
}

/// The rows near `start`, up to the first that cannot be split.
pub(super) fn first_rows(
    mut start: Cursor<'_>,
    separator: Separator,
) -> impl Iterator<Item = Row<'_>> {
    let next = move || {
        let mut row = Row::default();
        start = content(start).next()?;
        start.take_row(separator, &mut row).ok().map(|()| row)
    };
    std::iter::from_fn(next)
        .take(HEAD_LINES)
        .filter(|row| row.filled() > 0)
}

/// Whether the rows' first cells only tell them apart: as text, or by counting up from 0 or 1.
pub(super) fn starts_with_row_names(body: Cursor, separator: Separator) -> bool {
    let (mut count, mut labelled, mut counts_from) = (0, true, [true; 2]);
    for row in first_rows(body, separator) {
        let name = row.cell(0);
        // R quotes its row names, and no number.
        let quoted_alone = row.cells[0].quoted
            && row
                .cells
                .iter()
                .any(|cell| !cell.quoted && !cell.text.is_empty());
        labelled &= quoted_alone || !(name.is_empty() || is_number(name) || is_missing(name));
        for (first, counts) in counts_from.iter_mut().enumerate() {
            *counts &= DecimalMark::Point.read(name) == Some((first + count) as f64);
        }
        count += 1;
    }
    labelled || (count > 1 && counts_from.contains(&true))
}

/// The separator that a line of data seems to have, by itself. A lone number counts as split by tabs.
pub(super) fn separator_of(line: Cursor, dialect: Dialect) -> Separator {
    let cells = |separator| line.row(separator).map_or(0, |row| row.cells.len());
    let all_numbers = |separator| {
        line.row(separator)
            .is_some_and(|row| row.texts().all(is_number))
    };
    let by_spaces = cells(Separator::Spaces);
    let comma_is_decimal =
        dialect.decimal_mark == Some(DecimalMark::Comma) && is_number(line.text().trim());
    dialect.separator.unwrap_or_else(|| {
        if by_spaces > cells(Separator::Tab) && all_numbers(Separator::Spaces) {
            return Separator::Spaces;
        }
        let splitting = Separator::ALL
            .into_iter()
            .find(|&separator| cells(separator) > 1);
        splitting
            .filter(|_| !comma_is_decimal)
            .unwrap_or(Separator::Tab)
    })
}
