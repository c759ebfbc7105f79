//! Finding the header: the first line that has the wanted names, and numbers under them.

use super::extra_cell::{self, has_row_names};
use super::fault::Fault;
use super::names::Wanted;
use super::numbers::is_number;
use super::rows::{Cursor, Row, Separator};
use super::structure::{Dialect, HEAD_LINES, Structure, content, first_rows, separator_of};
use super::units::{is_unit, require_fitting, take_units};

/// The structure under the header, if any line has the names. If none has numbers under them, reading by
/// the structure shows what is wrong.
pub(super) fn search<'a>(
    start: Cursor<'a>,
    wanted: Wanted,
    dialect: Dialect,
) -> Result<Option<Structure<'a>>, Fault> {
    let mut found: Vec<(&str, Structure)> = Vec::new();
    for line in start
        .lines()
        .take(HEAD_LINES)
        .filter(|line| !line.is_blank())
    {
        let same = found.iter().position(|(text, _)| *text == line.text());
        match (judge(line, wanted, dialect)?, same) {
            (Verdict::Header(structure), None) => {
                found.push((line.text(), structure));
                break;
            }
            // The same header further up heads rows that must not be passed over.
            (Verdict::Header(_), Some(earlier)) => {
                found.truncate(earlier + 1);
                break;
            }
            (Verdict::Doubtful(structure), None) => found.push((line.text(), structure)),
            _ => {}
        }
        if dialect.has_header == Some(true) && line.comment().is_none() {
            break;
        }
    }
    found
        .pop()
        .map(|(_, structure)| require_no_rows_above(start, &structure).map(|()| structure))
        .transpose()
}

enum Verdict<'a> {
    Header(Structure<'a>),
    /// The line has the names, but the next row does not suit it.
    Doubtful(Structure<'a>),
    Other,
}

fn judge<'a>(line: Cursor<'a>, wanted: Wanted, dialect: Dialect) -> Result<Verdict<'a>, Fault> {
    let mut doubtful = Vec::new();
    for (header, body, separator) in readings(line, wanted, dialect) {
        let Some(places) = wanted.find_in(&header) else {
            continue;
        };
        let (units, body) = take_units(body, separator);
        let first = first_rows(body, separator).next().unwrap_or_default();
        let row_names = usize::from(has_row_names(&header, &first, body, separator, dialect));
        let mut structure = Structure::like(&header, row_names, body, separator);
        let has_a_number = first.texts().any(is_number);
        let places = match places {
            Ok(places) => places,
            Err(choice) if structure.fits(&first) && has_a_number => return Err(choice),
            Err(_) => continue,
        };
        for (place, stated) in places.numbers.iter().copied().zip(wanted.stated_places()) {
            if let Some(units) = &units {
                require_fitting(header.cell(place), units, place)?;
            }
            structure
                .columns
                .push(stated.unwrap_or_else(|| place + row_names));
        }
        structure.spare_z = places.spare_z.map(|place| place + row_names);
        (structure.header, structure.units) = (Some(header), units);
        extra_cell::settle(&mut structure, &first, &places.numbers, dialect);
        let fits = structure.fits(&first)
            || wanted.ends_in_bare_edge(&first, &structure.columns, structure.width);
        let is_read = |(index, &column): (usize, &usize)| {
            let cell = first.cell(column);
            is_number(cell)
                || (cell.is_empty() && wanted.may_be_blank(index, structure.columns.len()))
        };
        if fits && structure.columns.iter().enumerate().all(is_read) {
            return Ok(Verdict::Header(structure));
        }
        // Prose in a comment or a title can have the names too.
        if line.comment().is_none() && (fits || has_a_number || separator != Separator::Spaces) {
            doubtful.push((fits, structure));
        }
    }
    let likeliest = doubtful.into_iter().min_by_key(|(fits, _)| !fits);
    Ok(likeliest.map_or(Verdict::Other, |(_, structure)| {
        Verdict::Doubtful(structure)
    }))
}

/// The ways to take `line` as a header: its names, where the rows start, and their separator.
fn readings<'a>(
    line: Cursor<'a>,
    wanted: Wanted,
    dialect: Dialect,
) -> Vec<(Row<'a>, Cursor<'a>, Separator)> {
    let comment = line.comment();
    let names = comment.map_or(line, |rest| line.over(rest));
    let mut readings = Vec::new();
    for separator in dialect.separators() {
        let (mut after, mut header) = (names, Row::default());
        if after.take_row(separator, &mut header).is_err() {
            continue;
        }
        let body = below_rule(if comment.is_some() {
            line.next_line()
        } else {
            after
        });
        let first = first_rows(body, separator).next().unwrap_or_default();
        let one_number = wanted.count() == 1 && is_number(first.text.trim());
        // In "Area, mm" over "2,5" no comma separates, and in "Grain area" no space.
        let splits_one_name = match separator {
            Separator::Comma => header.cells.len() == 2 && is_unit(header.cell(1)),
            Separator::Spaces => {
                one_number || (header.text.contains([',', ';']) && !header.cells[0].quoted)
            }
            _ => false,
        };
        if splits_one_name && dialect.separator.is_none() {
            continue;
        }
        // Once a separator splits both lines alike, a likelier one to stand inside cells must not.
        let settled = header.cells.len() > 1 && header.cells.len() == first.cells.len();
        readings.push((header, body, separator));
        if settled {
            break;
        }
    }

    // Typed headers, as in "# y x" over commas or "Columns: y x", need not be split as their rows are.
    let typed = names
        .text()
        .split_once(':')
        .map(|(_, rest)| rest)
        .into_iter()
        .chain(comment);
    let body = below_rule(line.next_line());
    for (rest, first) in typed.filter_map(|rest| Some((rest, content(body).next()?))) {
        let one_number = wanted.count() == 1 && is_number(first.text().trim());
        let separator = if one_number {
            dialect.separator.unwrap_or(Separator::Tab)
        } else {
            separator_of(first, dialect)
        };
        let headers = Separator::ALL
            .into_iter()
            .filter_map(|split| line.over(rest).row(split));
        let width = first.row(separator).map(|row| row.filled());
        readings.extend(
            headers
                .filter(|header| Some(header.filled()) == width)
                .map(|header| (header, body, separator)),
        );
    }
    readings
}

/// Passes a line of dashes that underlines the header.
pub(super) fn below_rule(line: Cursor) -> Cursor {
    let dashes = line
        .rest
        .bytes()
        .take_while(|byte| b"-= \t".contains(byte))
        .count();
    let (rule, after) = line.rest.split_at(dashes);
    if after.starts_with('\n') && (rule.contains("----") || rule.contains("====")) {
        line.next_line()
    } else {
        line
    }
}

/// Sorting in a spreadsheet can move the header down. `Scale:,0.5` is no row, nor `Scale,0.5` above a gap.
fn require_no_rows_above(start: Cursor, structure: &Structure) -> Result<(), Fault> {
    let above = || {
        start
            .lines()
            .take_while(|line| line.line < structure.model_line)
    };
    let gap = above()
        .filter(|line| line.is_blank())
        .last()
        .map_or(0, |line| line.line);
    let is_data = |line: &Cursor| {
        let label = line.row(structure.separator).map_or("", |row| row.cell(0));
        let setting = !is_number(label) && (line.line < gap || label.ends_with([':', '=']));
        line.comment().is_none() && structure.is_whole_row(*line) && !setting
    };
    let Some(row) = above().find(is_data) else {
        return Ok(());
    };
    let problem = format!(
        "a row of numbers stands above the header in line {}; remove it, or choose the lines to read",
        structure.model_line
    );
    Err(Fault::at_line(row.line, problem))
}
