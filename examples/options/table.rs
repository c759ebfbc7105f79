//! The table reader's options, as flags.

use std::ops::RangeInclusive;
use std::path::Path;

use polynuclear::io::{Column, DecimalMark, Separator, TableReader};
use polynuclear::{Error, Result};

use crate::console::say;

#[derive(clap::Args)]
pub struct TableOptions {
    /// Read only the rows with this value, as in Phase=garnet; may be repeated
    #[arg(long, value_name = "COLUMN=VALUE", value_parser = column_and_value, help_heading = HEADING)]
    keep: Vec<(Column, String)>,
    /// Pass over rows whose value is empty, NA, NaN or #N/A
    #[arg(long, help_heading = HEADING)]
    skip_missing: bool,
    /// No row sums up others, however much one looks like it
    #[arg(long, help_heading = HEADING)]
    no_summary: bool,
    /// The separator, if the table leaves it open
    #[arg(long, value_parser = ["tab", "semicolon", "comma", "spaces"], help_heading = HEADING)]
    separator: Option<String>,
    /// The decimal mark, if the table leaves it open
    #[arg(long, value_parser = ["point", "comma"], help_heading = HEADING)]
    decimal_mark: Option<String>,
    /// Whether the table starts with a header, if it leaves that open
    #[arg(long, help_heading = HEADING)]
    has_header: Option<bool>,
    /// Where the rows have one more cell than the header, whether it is their first or else their last
    #[arg(long, help_heading = HEADING)]
    row_names: Option<bool>,
    /// The first line to look at
    #[arg(long, default_value_t = 1, help_heading = HEADING)]
    first_line: usize,
    /// The last line to look at
    #[arg(long, help_heading = HEADING)]
    last_line: Option<usize>,
    /// Pass over these lines, as in 2,40-43
    #[arg(long, value_name = "LINES", value_delimiter = ',', value_parser = lines, help_heading = HEADING)]
    omit_lines: Vec<RangeInclusive<usize>>,
}

/// More runs of lines than this would not fit on a line.
const RUNS_SHOWN: usize = 8;

pub const HEADING: &str = "Reading the table";

impl TableOptions {
    /// Opens the table, lets `take` read it, and says which lines that read and how many it skipped.
    pub fn read<T>(
        &self,
        path: &Path,
        coordinates: &[Column],
        take: impl FnOnce(&mut TableReader) -> Result<T>,
    ) -> Result<T> {
        let mut table = self.open(path)?;
        if !coordinates.is_empty() {
            table = table.coordinates(coordinates.iter().cloned());
        }
        let result = take(&mut table).map_err(with_flags)?;
        say!("{}", in_words(&table.lines_read()));
        if self.skip_missing {
            say!("Rows skipped for a missing value: {}", table.skipped());
        }
        Ok(result)
    }

    fn open(&self, path: &Path) -> Result<TableReader> {
        let lines = self.first_line..=self.last_line.unwrap_or(usize::MAX);
        let mut table = TableReader::open(path)?.lines(lines);
        for (column, value) in &self.keep {
            table = table.keep(column.clone(), value);
        }
        for lines in &self.omit_lines {
            table = table.omit_lines(lines.clone());
        }
        if self.skip_missing {
            table = table.skip_missing();
        }
        if self.no_summary {
            table = table.no_summary();
        }
        if let Some(separator) = &self.separator {
            table = table.separator(match separator.as_str() {
                "tab" => Separator::Tab,
                "semicolon" => Separator::Semicolon,
                "comma" => Separator::Comma,
                _ => Separator::Spaces,
            });
        }
        if let Some(mark) = &self.decimal_mark {
            table = table.decimal_mark(match mark.as_str() {
                "comma" => DecimalMark::Comma,
                _ => DecimalMark::Point,
            });
        }
        if let Some(has_header) = self.has_header {
            table = table.has_header(has_header);
        }
        if let Some(row_names) = self.row_names {
            table = table.row_names(row_names);
        }
        Ok(table)
    }
}

fn in_words(runs: &[RangeInclusive<usize>]) -> String {
    let shown = |run: &RangeInclusive<usize>| match (run.start(), run.end()) {
        (first, last) if first == last => first.to_string(),
        (first, last) => format!("{first}-{last}"),
    };
    let mut listed: Vec<String> = runs.iter().map(shown).collect();
    if runs.len() > RUNS_SHOWN {
        listed.splice(RUNS_SHOWN - 1..runs.len() - 1, ["...".into()]);
    }
    let listed = listed.join(", ");
    match runs.iter().map(|run| run.clone().count()).sum::<usize>() {
        1 => format!("Read line {listed}."),
        count => format!("Read {count} lines: {listed}."),
    }
}

fn lines(text: &str) -> Result<RangeInclusive<usize>, String> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    match (first.parse(), last.parse()) {
        (Ok(first), Ok(last)) if first <= last => Ok(first..=last),
        _ => Err("write a line as 2, and several as 40-43".into()),
    }
}

/// A column's number, counted from 1, or else its name.
pub fn column(text: &str) -> Result<Column, String> {
    Ok(text.parse().map_or_else(|_| text.into(), Column::Number))
}

fn column_and_value(text: &str) -> Result<(Column, String), String> {
    let (name, value) = text.split_once('=').ok_or("write it as COLUMN=VALUE")?;
    Ok((column(name)?, value.into()))
}

/// The reader's errors name its methods, for which the examples have flags.
fn with_flags(error: Error) -> Error {
    let methods = [
        "class_sizes",
        "coordinates",
        "cumulative",
        "density",
        "keep",
        "no_summary",
        "omit_lines",
        "plain_weights",
        "row_names",
        "skip_missing",
    ];
    let mut message = error
        .to_string()
        .replace("`lines`", "--first-line and --last-line");
    for method in methods {
        let flag = format!("--{}", method.replace('_', "-"));
        message = message.replace(&format!("`{method}`"), &flag);
    }
    Error::other(message)
}
