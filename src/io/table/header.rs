//! Finding the header: the first line that has the wanted names, and numbers under them.

use super::Fault;
use super::layout::{Dialect, HEAD_LINES, Layout, content, first_rows, separator_of, starts_with_row_names};
use super::names::{Wanted, is_unit};
use super::numbers::is_number;
use super::rows::{Cursor, Row, Separator};

/// The layout under the header, if any line has the names. If none has numbers under them, reading by
/// the layout shows what is wrong.
pub(super) fn search<'a>(
    start: Cursor<'a>,
    wanted: Wanted,
    dialect: Dialect,
) -> Result<Option<Layout<'a>>, Fault> {
    let mut doubtful: Vec<(Cursor, Layout)> = Vec::new();
    for line in start.lines().take(HEAD_LINES).filter(|line| !line.is_blank()) {
        for (header, body, separator) in readings(line, wanted, dialect) {
            let Some(columns) = wanted.find_in(&header) else { continue };
            let first = first_rows(body, separator).next().unwrap_or_default();
            let row_names = has_row_names(&header, &first, body, separator);
            let layout =
                |columns: &[usize]| Layout::like(&header, row_names.into(), columns, body, separator);
            let fits = layout(&[]).fits(&first);
            let layout = match columns {
                Ok(columns) => layout(&columns),
                Err(choice) if fits && first.texts().any(is_number) => return Err(choice),
                Err(_) => continue,
            };
            if fits && first.has_numbers_in(&layout.columns) {
                // The same header further up heads rows that must not be passed over.
                if let Some((_, earlier)) =
                    doubtful.into_iter().find(|(earlier, _)| earlier.text() == line.text())
                {
                    return Ok(Some(earlier));
                }
                require_no_rows_above(start, &layout)?;
                return Ok(Some(layout));
            }
            // Prose in a comment or a title can have the names too.
            if line.comment().is_none()
                && (fits || separator != Separator::Spaces || first.texts().any(is_number))
            {
                doubtful.push((line, layout));
            }
        }
        if dialect.has_header == Some(true) && line.comment().is_none() {
            break;
        }
    }
    // The last line that has the names is nearest the rows; its first reading is the likeliest.
    let last = doubtful.last().map(|(line, _)| line.text());
    let best = doubtful.into_iter().find(|(line, _)| Some(line.text()) == last);
    Ok(best.map(|(_, layout)| layout))
}

/// The ways to take `line` as a header: its names, where the rows start, and their separator.
fn readings<'a>(line: Cursor<'a>, wanted: Wanted, dialect: Dialect) -> Vec<(Row<'a>, Cursor<'a>, Separator)> {
    let comment = line.comment();
    let names = comment.map_or(line, |rest| Cursor { rest, ..line });
    let mut readings = Vec::new();
    for separator in dialect.separators() {
        let (mut after, mut header) = (names, Row::default());
        if after.take_row(separator, &mut header).is_err() {
            continue;
        }
        let body = below_rule(if comment.is_some() { line.next_line() } else { after });
        let first = first_rows(body, separator).next().unwrap_or_default();
        let one_number = wanted.count() == 1 && is_number(first.text.trim());
        // In "Area, mm" over "2,5" no comma separates, and in "Grain area" no space.
        let splits_one_name = match separator {
            Separator::Comma => header.cells.len() == 2 && is_unit(header.cell(1)),
            Separator::Spaces => one_number || (header.text.contains([',', ';']) && !header.cells[0].quoted),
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
    let typed = names.text().split_once(':').map(|(_, rest)| rest).into_iter().chain(comment);
    let body = below_rule(line.next_line());
    for (rest, first) in typed.filter_map(|rest| Some((rest, content(body).next()?))) {
        let one_number = wanted.count() == 1 && is_number(first.text().trim());
        let separator = if one_number {
            dialect.separator.unwrap_or(Separator::Tab)
        } else {
            separator_of(first, dialect)
        };
        let headers = Separator::ALL.into_iter().filter_map(|split| Cursor { rest, ..line }.row(split));
        let width = first.row(separator).map(|row| row.filled());
        readings.extend(
            headers.filter(|header| Some(header.filled()) == width).map(|header| (header, body, separator)),
        );
    }
    readings
}

/// Passes a line of dashes that underlines the header.
pub(super) fn below_rule(line: Cursor) -> Cursor {
    let dashes = line.rest.bytes().take_while(|byte| b"-= \t".contains(byte)).count();
    let (rule, after) = line.rest.split_at(dashes);
    if after.starts_with('\n') && (rule.contains("----") || rule.contains("====")) {
        line.next_line()
    } else {
        line
    }
}

/// R and pandas can leave the column of row names out of the header.
fn has_row_names(header: &Row, first: &Row, body: Cursor, separator: Separator) -> bool {
    // Bare "1,5" may be a decimal that was split.
    let split_decimal =
        || separator == Separator::Comma && !first.cells[0].quoted && is_number(first.cell(0));
    first.filled() == header.cells.len() + 1 && !split_decimal() && starts_with_row_names(body, separator)
}

fn require_no_rows_above(start: Cursor, layout: &Layout) -> Result<(), Fault> {
    let above = content(start).take_while(|line| line.line < layout.model_line);
    let is_data =
        |row: &Row| layout.fits(row) && row.has_numbers_in(&layout.columns) && is_number(row.cell(0));
    match above.filter_map(|line| line.row(layout.separator)).find(is_data) {
        Some(row) => {
            let header = layout.model_line;
            let problem = format!(
                "a row of numbers stands above the header in line {header}; remove it, or choose the lines to read"
            );
            Err(Fault::at_line(row.line, problem))
        }
        None => Ok(()),
    }
}
