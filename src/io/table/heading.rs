//! Finding a column by its name.

use super::fault::{Fault, shown};
use super::rows::Row;
use super::units::without_unit;

/// The place of a name in `header`: `None` if it is not there, and a fault if there is a choice.
pub(super) fn find(name: &str, header: &Row) -> Option<Result<usize, Fault>> {
    let (name, folded_name) = (name.trim(), folded(name));
    let tests: [&dyn Fn(&str) -> bool; 4] = [
        &|cell| cell.replace("\"\"", "\"") == name,
        &|cell| folded(cell) == folded_name,
        &|cell| folded(without_unit(cell)) == folded_name,
        &|cell| folded(cell).strip_prefix("areashape ") == Some(&folded_name),
    ];
    tests.into_iter().find_map(|test| {
        let mut places = header
            .texts()
            .enumerate()
            .filter(|(_, cell)| !cell.is_empty() && test(cell));
        let (first, _) = places.next()?;
        Some(places.next().map_or(Ok(first), |(second, _)| {
            let problem = format!(
                "columns {} and {} could both be {}; choose one",
                first + 1,
                second + 1,
                shown(name)
            );
            Err(Fault::at_line(header.line, problem))
        }))
    })
}

/// Lower case, with any run of spaces or underscores as one space.
fn folded(name: &str) -> String {
    name.to_lowercase()
        .replace('_', " ")
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
}
