//! What is wrong with a table, and where.

use std::path::Path;

use crate::support::error::Error;

/// Lines and columns count from 1.
#[derive(Debug)]
pub(super) struct Fault {
    pub line: Option<usize>,
    pub column: Option<usize>,
    pub problem: String,
}

impl Fault {
    pub fn new(problem: impl Into<String>) -> Self {
        Self {
            line: None,
            column: None,
            problem: problem.into(),
        }
    }

    pub fn at_line(line: usize, problem: impl Into<String>) -> Self {
        Self {
            line: Some(line),
            ..Self::new(problem)
        }
    }

    /// For the cell at `index`, counted from 0.
    pub fn at_cell(line: usize, index: usize, problem: impl Into<String>) -> Self {
        Self {
            column: Some(index + 1),
            ..Self::at_line(line, problem)
        }
    }

    pub fn in_file(self, path: &Path) -> Error {
        Error::Format {
            path: path.into(),
            line: self.line,
            column: self.column,
            problem: self.problem,
        }
    }
}

/// A file's text for a message: short, quoted, and with control characters escaped.
pub(super) fn shown(text: &str) -> String {
    /// Half a line of a terminal.
    const MOST_CHARACTERS: usize = 40;
    match text.char_indices().nth(MOST_CHARACTERS) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
