//! Reading tables of numbers, as people really save them.
//!
//! Bytes become text (`decode`) and rows (`rows`). The header is found by the wanted names (`header`)
//! or there is none (`headerless`); either gives a `Structure`, by which every row is checked (`body`),
//! chosen (`selection`) and told from a summary (`summary`). Sieves and particle sizers have `classes`.

mod axes;
mod body;
mod classes;
mod decode;
mod header;
mod headerless;
mod names;
mod numbers;
mod points;
mod reader;
mod rows;
mod search;
mod selection;
mod structure;
mod summary;
mod units;

pub use names::Column;
pub use numbers::DecimalMark;
pub use reader::{TableReader, read_points, read_seeds, read_sizes};
pub use rows::Separator;

use std::path::Path;

use crate::error::Error;

/// What is wrong with a table, and where. Lines and columns count from 1.
#[derive(Debug)]
struct Fault {
    line: Option<usize>,
    column: Option<usize>,
    problem: String,
}

impl Fault {
    fn new(problem: impl Into<String>) -> Self {
        Self {
            line: None,
            column: None,
            problem: problem.into(),
        }
    }

    fn at_line(line: usize, problem: impl Into<String>) -> Self {
        Self {
            line: Some(line),
            ..Self::new(problem)
        }
    }

    /// For the cell at `index`, counted from 0.
    fn at_cell(line: usize, index: usize, problem: impl Into<String>) -> Self {
        Self {
            column: Some(index + 1),
            ..Self::at_line(line, problem)
        }
    }

    fn in_file(self, path: &Path) -> Error {
        Error::Format {
            path: path.into(),
            line: self.line,
            column: self.column,
            problem: self.problem,
        }
    }
}

/// A file's text for a message: short, quoted, and with control characters escaped.
fn shown(text: &str) -> String {
    /// Half a line of a terminal.
    const MOST_CHARACTERS: usize = 40;
    match text.char_indices().nth(MOST_CHARACTERS) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
