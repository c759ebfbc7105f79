//! Which columns are wanted, and which names in a header stand for them.

use super::axes::Axes;
use super::fault::{Fault, shown};
use super::heading::find;
use super::numbers::{is_number, is_pan, stands_for_number};
use super::rows::Row;
use super::units::without_unit;

/// A message lists so many of a header's names.
const NAMES_SHOWN: usize = 20;

/// A column of a table. Text converts to a name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Column {
    /// By its name in the header. Failing an exact match, case and then a unit are ignored, so that
    /// `area` finds `Area (µm²)`, and then CellProfiler's `AreaShape_Area`.
    Name(String),
    /// By its place, counted from 1 as in error messages.
    Number(usize),
}

impl From<&str> for Column {
    fn from(name: &str) -> Self {
        Self::Name(name.into())
    }
}

impl From<String> for Column {
    fn from(name: String) -> Self {
        Self::Name(name)
    }
}

impl From<&String> for Column {
    fn from(name: &String) -> Self {
        name.as_str().into()
    }
}

/// The columns of numbers to read: first any coordinates to be found by their usual names, then others.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wanted<'a> {
    pub axes: Option<Axes>,
    pub columns: &'a [Column],
    /// The text to read in a row's first wanted column. A sieve's may be no plain number.
    pub first_cell: for<'r> fn(&Row<'r>, usize) -> &'r str,
    /// Whether the wanted columns are instead all those whose names are numbers.
    pub along_row: bool,
    /// Whether a weight may be empty, beside an edge that only ends the classes. It is then read as NaN.
    pub bare_edge: bool,
}

/// The places of the wanted columns, from 0.
pub(super) struct Places {
    pub numbers: Vec<usize>,
    /// A column of z beside the x and y of two dimensions.
    pub spare_z: Option<usize>,
}

impl<'a> Wanted<'a> {
    pub fn new(axes: Option<Axes>, columns: &'a [Column]) -> Self {
        Self {
            axes,
            columns,
            first_cell: |row, column| row.cell(column),
            along_row: false,
            bare_edge: false,
        }
    }

    /// For the wanted column at `index`, of `count`.
    pub fn may_be_blank(self, index: usize, count: usize) -> bool {
        self.bare_edge && (index + 1 == count || (self.along_row && index == 0))
    }

    /// Whether `row` lacks only its last cell, which is a weight that may be empty.
    pub fn ends_in_bare_edge(self, row: &Row, columns: &[usize], width: usize) -> bool {
        self.bare_edge && row.cells.len() + 1 == width && columns.last() == Some(&row.cells.len())
    }

    pub fn count(self) -> usize {
        self.axes.map_or(0, |axes| axes.count) + self.columns.len()
    }

    /// For each wanted column, its place if that is how it is given.
    pub fn stated_places(self) -> impl Iterator<Item = Option<usize>> {
        let place = |column: &Column| match column {
            Column::Name(_) => None,
            Column::Number(number) => number.checked_sub(1),
        };
        let axes = std::iter::repeat_n(None, self.count() - self.columns.len());
        let further = std::iter::repeat_n(None, if self.along_row { usize::MAX } else { 0 });
        axes.chain(self.columns.iter().map(place)).chain(further)
    }

    /// The places, if all columns are given by number.
    pub fn places(self) -> Option<Vec<usize>> {
        self.stated_places().collect()
    }

    /// The places of the columns in `header`: `None` if it lacks one, and a fault if there is a choice.
    pub fn find_in(self, header: &Row) -> Option<Result<Places, Fault>> {
        if self.along_row {
            // A damaged size, or one such as "<10", must be reported and not lose its class.
            let cells = || {
                header
                    .cells
                    .iter()
                    .map(|cell| without_unit(cell.text).trim())
            };
            let is_size = |cell| stands_for_number(cell) || is_pan(cell);
            let numbers = (cells().position(is_size)?..=cells().rposition(is_size)?).collect();
            let several = cells().filter(|cell| is_number(cell)).count() > 1;
            let spare_z = None;
            return several.then_some(Ok(Places { numbers, spare_z }));
        }
        let place = |column: &Column| match column {
            Column::Name(name) => find(name, header),
            Column::Number(number) => number.checked_sub(1).map(Ok),
        };
        let others: Vec<_> = self.columns.iter().map(place).collect::<Option<_>>()?;
        let (axes, count) = match self.axes {
            Some(axes) => (axes.find_in(header)?, axes.count),
            None => (Ok(Vec::new()), 0),
        };
        Some(axes.and_then(|axes| {
            let numbers = axes[..count].iter().copied().map(Ok).chain(others);
            Ok(Places {
                numbers: numbers.collect::<Result<_, _>>()?,
                spare_z: axes.get(count).copied(),
            })
        }))
    }

    /// The fault of a header that lacks a wanted column.
    pub fn missing_from(self, header: &Row) -> Fault {
        let (wanted, found) = (self.described(), listed(header));
        let remedy = self.axes.map_or("", |_| "; `coordinates` chooses others");
        let problem = format!("the header must name {wanted}, but has {found}{remedy}");
        Fault::at_line(header.line, problem)
    }

    pub fn described(self) -> String {
        let one = |column: &Column| match column {
            Column::Name(name) => shown(name),
            Column::Number(number) => format!("column {number}"),
        };
        let axes = self.axes.map(Axes::described).into_iter();
        let all: Vec<_> = axes.chain(self.columns.iter().map(one)).collect();
        all.join(" and ")
    }
}

/// A header's names, for a message.
pub(super) fn listed(header: &Row) -> String {
    let names = header.texts().filter(|name| !name.is_empty());
    let mut names: Vec<_> = names.take(NAMES_SHOWN + 1).map(shown).collect();
    if let Some(last) = names.get_mut(NAMES_SHOWN) {
        *last = "...".into();
    }
    names.join(", ")
}
