//! Writing tables as CSV.

use std::io::Write;
use std::path::Path;

use crate::support::atomic_file;
use crate::support::error::{Error, Result};

/// Far beyond what any spreadsheet opens. It stops an endless iterator.
const MAX_COLUMNS: usize = 1 << 20;

/// One cell of a [`CsvTable`]. Make it with `into()` from a number, a `bool`, text, or an `Option` of
/// those, whose `None` is an empty cell.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cell(String);

impl From<f64> for Cell {
    fn from(number: f64) -> Self {
        // Debug gives the shortest digits that read back to the same bits, and an exponent for extremes.
        Self(format!("{number:?}"))
    }
}

macro_rules! cell_from_display {
    ($($kind:ty),*) => {$(
        impl From<$kind> for Cell {
            fn from(value: $kind) -> Self {
                Self(value.to_string())
            }
        }
    )*};
}
cell_from_display!(bool, i32, i64, u32, u64, usize);

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        let mut safe = String::with_capacity(text.len());
        let mut at_start = true;
        for letter in text.chars() {
            if at_start && "=+-@＝＋－＠".contains(letter) {
                safe.push('\'');
            }
            // A spreadsheet that expects another separator ignores our quotes, and starts a cell there.
            at_start = ";\t\r\n".contains(letter)
                || (at_start && (letter.is_whitespace() || letter == '"'));
            safe.push(letter);
        }
        Self(safe)
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map(Into::into).unwrap_or_default()
    }
}

/// A table to write as CSV: UTF-8, commas, decimal points and one header row.
///
/// Numbers keep every digit. Text that a spreadsheet would run as a formula gets a `'` in front.
///
/// R takes `true` and `false` for text, and rounds RNG seeds, unless it is told:
///
/// ```r
/// read.csv("crystals.csv", colClasses = c(collided = "logical"))
/// read.csv("runs.csv", colClasses = c(rng_seed = "character"))
/// ```
///
/// ```
/// use polynuclear::io::CsvTable;
///
/// let mut table = CsvTable::new(["run", "W"]);
/// table.push([1.0, 0.1 + 0.2])?;
/// table.push_cells(["=slow".into(), None::<f64>.into()])?;
/// assert_eq!(table.as_str(), "run,W\n1.0,0.30000000000000004\n'=slow,\n");
/// # Ok::<(), polynuclear::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CsvTable {
    columns: usize,
    text: String,
}

impl CsvTable {
    /// A table with these column names and no rows.
    ///
    /// With more than 2<sup>20</sup> names it has no text, and refuses to take a row or be saved.
    pub fn new(names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let names = names.into_iter().take(MAX_COLUMNS + 1);
        let names: Vec<Cell> = names.map(|name| name.as_ref().into()).collect();
        let mut table = Self {
            columns: names.len(),
            text: String::new(),
        };
        if table.columns <= MAX_COLUMNS {
            table.append(&names);
        }
        table
    }

    /// Adds a row of values of one type.
    ///
    /// # Errors
    /// There is not one value per column. The table stays as it was.
    pub fn push(&mut self, row: impl IntoIterator<Item = impl Into<Cell>>) -> Result<()> {
        self.push_cells(row.into_iter().map(Into::into))
    }

    /// Adds a row of mixed types, such as `["slow".into(), 0.5.into()]`.
    ///
    /// # Errors
    /// As for [`push`](Self::push).
    pub fn push_cells(&mut self, row: impl IntoIterator<Item = Cell>) -> Result<()> {
        self.require_few_enough_columns()?;
        let cells: Vec<Cell> = row.into_iter().take(MAX_COLUMNS + 1).collect();
        if cells.len() != self.columns {
            let allowed = format!("[{}], one cell per column", self.columns);
            return Err(Error::shape("the row", &[cells.len()], allowed));
        }
        self.append(&cells);
        Ok(())
    }

    /// The table as it would be written.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// Writes the table. A file already at `path` is replaced whole or not at all.
    ///
    /// # Errors
    /// The file cannot be written, or the table has too many columns.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.require_few_enough_columns()?;
        atomic_file::write(path.as_ref(), |out: &mut dyn Write| {
            out.write_all(self.text.as_bytes())
        })
    }

    fn require_few_enough_columns(&self) -> Result<()> {
        if self.columns > MAX_COLUMNS {
            return Err(Error::shape(
                "the header",
                &[self.columns],
                "at most [2^20]",
            ));
        }
        Ok(())
    }

    pub(super) fn append(&mut self, cells: &[Cell]) {
        debug_assert_eq!(cells.len(), self.columns);
        for (index, Cell(cell)) in cells.iter().enumerate() {
            if index > 0 {
                self.text.push(',');
            }
            // Unquoted, `#` could start a comment and a lone blank cell would be an empty line.
            if cell.contains([',', ';', '\t', '"', '\r', '\n', '#'])
                || (cells.len() == 1 && cell.trim().is_empty())
            {
                self.text.extend(["\"", &cell.replace('"', "\"\""), "\""]);
            } else {
                self.text.push_str(cell);
            }
        }
        self.text.push('\n');
    }
}
