//! Units, in a column's name or in a row of their own.

use super::fault::{Fault, shown};
use super::numbers::{is_missing, is_number};
use super::rows::{Cursor, Row, Separator};
use super::structure::first_rows;

const METRIC_LENGTHS: [&str; 7] = ["nm", "um", "µm", "μm", "mm", "cm", "microns"];
const PIXELS: [&str; 2] = ["px", "pixels"];

/// These could be names too, so they count as units only under the header.
const OTHER_UNITS: [&str; 14] = [
    "m", "Å", "micron", "pixel", "voxels", "in", "inch", "%", "vol%", "wt%", "g", "mg", "count",
    "counts",
];

/// TrackMate writes two more rows of names, and then the units.
const MAX_ROWS_UNDER_HEADER: usize = 3;

/// So many rows are enough to show that a column holds numbers, even if some are missing.
const SAMPLE_ROWS: usize = 20;

/// A unit of length, area or volume.
pub(super) fn is_unit(text: &str) -> bool {
    let base = without_power(text);
    METRIC_LENGTHS.contains(&base) || PIXELS.contains(&base)
}

pub(super) fn without_unit(name: &str) -> &str {
    match (
        name.split_once(['(', '[', '（']),
        name.rsplit_once([',', '/', '_', ' ']),
    ) {
        (Some((name, unit)), _)
            if unit
                .split_once([')', ']', '）'])
                .is_some_and(|(_, after)| after.is_empty()) =>
        {
            name
        }
        (None, Some((name, unit))) if is_unit(unit) => name.trim_end_matches([',', '/', ' ']),
        _ => name,
    }
}

/// The row of units at the top of `body` if there is one, and where the data start.
pub(super) fn take_units(body: Cursor<'_>, separator: Separator) -> (Option<Row<'_>>, Cursor<'_>) {
    let holds_no_data = |row: &Row| {
        let is_data = |cell: &str| is_number(cell) || (is_missing(cell) && cell != "-");
        !row.texts().any(is_data)
    };
    let mut rows = first_rows(body, separator).take(MAX_ROWS_UNDER_HEADER + SAMPLE_ROWS);
    for place in 0..MAX_ROWS_UNDER_HEADER {
        let Some(row) = rows.next().filter(holds_no_data) else {
            break;
        };
        let below = || {
            first_rows(body, separator)
                .skip(place + 1)
                .take(SAMPLE_ROWS)
        };
        // A column that gives each row's unit has no numbers below.
        let heads_numbers = |(column, cell): (usize, &str)| {
            is_any_unit(cell) && below().any(|data| is_number(data.cell(column)))
        };
        let all_bracketed = row
            .texts()
            .all(|cell| cell.is_empty() || bracketed(cell).is_some());
        if all_bracketed || row.texts().enumerate().any(heads_numbers) {
            let after = row.line + row.text.lines().count();
            let data = body.lines().find(|line| line.line >= after);
            return (Some(row), data.unwrap_or(body.over("")));
        }
    }
    (None, body)
}

/// Refuses areas or volumes in a unit of length. They may be diameters, and nothing later would show it.
pub(super) fn require_fitting(name: &str, units: &Row, column: usize) -> Result<(), Fault> {
    let unit = units.cell(column);
    let is_named = |quantity: &&str| name.eq_ignore_ascii_case(quantity);
    if ["area", "volume"].iter().any(is_named) && METRIC_LENGTHS.contains(&unit) {
        let (unit, name) = (shown(unit), shown(name));
        let problem = format!("{unit} is a unit of length, so it does not fit {name}; correct one");
        return Err(Fault::at_cell(units.line, column, problem));
    }
    Ok(())
}

fn is_any_unit(cell: &str) -> bool {
    let unit = bracketed(cell).unwrap_or(cell);
    is_unit(unit) || OTHER_UNITS.contains(&without_power(unit))
}

/// What stands in brackets, unless it is a number: accountants write negative ones so.
fn bracketed(cell: &str) -> Option<&str> {
    let inside = cell.strip_prefix(['(', '['])?.strip_suffix([')', ']'])?;
    (!is_number(inside) && !is_missing(inside)).then_some(inside)
}

fn without_power(unit: &str) -> &str {
    unit.trim().trim_end_matches(['^', '2', '3', '²', '³'])
}
