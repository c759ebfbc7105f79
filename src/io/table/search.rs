//! From a table's text to its structure, with a header or without.

use std::ops::{Bound, RangeBounds};

use super::fault::Fault;
use super::names::Wanted;
use super::rows::{Cursor, Separator};
use super::structure::{Dialect, Structure};
use super::{header, headerless, series};

pub(super) fn structure<'a>(
    mut start: Cursor<'a>,
    wanted: Wanted,
    mut dialect: Dialect,
) -> Result<Structure<'a>, Fault> {
    // Excel's way to state the separator.
    if let Some(hint) = start.text().trim_matches(['"', ' ']).strip_prefix("sep=") {
        let hinted = Separator::ALL
            .into_iter()
            .find(|separator| hint.starts_with(separator.letters()));
        dialect.separator = dialect.separator.or(hinted);
        start = start.next_line();
    }
    let by_name = wanted.places().is_none() && dialect.has_header != Some(false);
    if by_name && let Some(structure) = header::search(start, wanted, dialect)? {
        if wanted.along_row {
            series::require_none_above(start, &structure)?;
        }
        return Ok(structure);
    }
    if wanted.along_row {
        return Err(Fault::new("no header lists two or more sizes"));
    }
    headerless::structure(start, wanted, dialect)
}

/// The part of `text` in these `lines`, which count from 1.
pub(super) fn chosen_lines(text: &str, lines: (Bound<usize>, Bound<usize>)) -> Cursor<'_> {
    let all = Cursor {
        rest: text,
        line: 1,
    };
    let start = all
        .lines()
        .find(|line| lines.contains(&line.line))
        .unwrap_or(all.over(""));
    if lines.1 == Bound::Unbounded {
        return start;
    }
    let after = start
        .lines()
        .find(|line| !lines.contains(&line.line))
        .map_or(0, |line| line.rest.len());
    start.over(&start.rest[..start.rest.len() - after])
}
