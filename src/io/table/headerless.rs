//! Tables whose columns are known only by their places.

use super::header::below_rule;
use super::layout::{Dialect, Layout, content, first_rows, separator_of, starts_with_row_names};
use super::names::{Wanted, mentions_axes_out_of_order};
use super::numbers::{is_missing, is_number};
use super::rows::{Cursor, Row, Separator};
use super::{Fault, shown};

pub(super) fn layout<'a>(start: Cursor<'a>, wanted: Wanted, dialect: Dialect) -> Result<Layout<'a>, Fault> {
    let separator = commonest_separator(start, dialect);
    let (header, mut body) =
        top(start, separator, dialect).ok_or_else(|| no_rows(start, separator, wanted))?;
    let (rows_start, mut first) = (body, Row::default());
    body.take_row(separator, &mut first)?;
    let header =
        header.filter(|header| names_the_columns(header, &first) || dialect.has_header == Some(true));

    if header.is_none() && dialect.has_header.is_none() && is_pandas_header(&first, separator) {
        let problem = format!(
            "{} may be data, or the header that pandas gives unnamed columns; state whether there is a header",
            shown(first.text)
        );
        return Err(Fault::at_line(first.line, problem));
    }
    let whole_numbers = || first_rows(rows_start, separator).all(|row| is_number(row.text.trim()));
    let undecided = dialect.separator.is_none() && dialect.decimal_mark.is_none();
    if wanted.count() == 1
        && separator == Separator::Comma
        && undecided
        && header.is_none()
        && whole_numbers()
    {
        let problem = format!(
            "{} may be two cells, or one with a decimal comma; add a header, or state the decimal mark",
            shown(first.text)
        );
        return Err(Fault::at_line(first.line, problem));
    }

    let columns = match wanted.places() {
        Some(places) => places,
        None => {
            require_no_other_names(start, header.as_ref(), &first, wanted, dialect)?;
            only_columns(rows_start, &first, separator, wanted)?
        }
    };
    let model = header.as_ref().filter(|header| header.filled() >= first.filled()).unwrap_or(&first);
    Ok(Layout::like(model, 0, &columns, rows_start, separator))
}

fn commonest_separator(start: Cursor, dialect: Dialect) -> Separator {
    let votes: Vec<_> = content(start)
        .map(|line| (line, separator_of(line, dialect)))
        .filter(|&(line, separator)| line.row(separator).is_some_and(|row| row.texts().any(is_number)))
        .map(|(_, separator)| separator)
        .collect();
    let unvoted = content(start).next().map_or(Separator::Tab, |line| separator_of(line, dialect));
    let count = |separator: &Separator| votes.iter().filter(|&vote| vote == separator).count();
    Separator::ALL.into_iter().rev().max_by_key(count).filter(|_| !votes.is_empty()).unwrap_or(unvoted)
}

/// The last line of text above the rows, and where they start.
fn top(start: Cursor<'_>, separator: Separator, dialect: Dialect) -> Option<(Option<Row<'_>>, Cursor<'_>)> {
    let mut above = None;
    for line in content(start) {
        let row = line.row(separator);
        let is_data = match dialect.has_header {
            Some(has_header) => !has_header || above.is_some(),
            None => row
                .as_ref()
                .map_or(line.text().contains(|letter: char| letter.is_ascii_digit()), could_be_data),
        };
        if above.is_some() && below_rule(line).line > line.line {
            continue;
        }
        if is_data {
            return Some((above, line));
        }
        above = row.filter(|row| row.filled() > 0).or(above);
    }
    None
}

/// Damaged rows count too, so that they are reported and not taken for a title.
fn could_be_data(row: &Row) -> bool {
    let starts_as_number = |cell: &str| {
        cell.trim_start_matches(['-', '+', '.', '<', '>', '~', '(', '[']).starts_with(char::is_numeric)
    };
    let indexed_pandas_header = row.cell(0).is_empty() && counts_from_zero(row.texts().skip(1));
    !indexed_pandas_header
        && row.texts().any(|cell| is_number(cell) || is_missing(cell) || starts_as_number(cell))
}

/// Whether a line of text is as wide as a header would be, rather than a title.
fn names_the_columns(text: &Row, first: &Row) -> bool {
    text.filled() >= first.filled()
        || (text.filled() > 1 && text.filled() + 1 == first.filled())
        || text.cells[0].quoted && text.cells.len() < first.filled()
}

fn is_pandas_header(first: &Row, separator: Separator) -> bool {
    separator != Separator::Spaces && counts_from_zero(first.texts())
}

fn counts_from_zero<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let mut cells = cells.enumerate().peekable();
    cells.peek().is_some() && cells.all(|(index, cell)| cell == index.to_string())
}

/// Columns may be taken in their order only if nothing in the file calls them something else.
fn require_no_other_names(
    start: Cursor,
    header: Option<&Row>,
    first: &Row,
    wanted: Wanted,
    dialect: Dialect,
) -> Result<(), Fault> {
    if dialect.has_header == Some(false) {
        return Ok(());
    }
    if let Some(header) = header {
        let names = || header.texts().filter(|name| !name.is_empty());
        let numbered_by_r = names()
            .zip(1..)
            .all(|(name, number)| [format!("V{number}"), format!("X{number}")].contains(&name.into()));
        if !numbered_by_r && !counts_from_zero(names()) {
            return Err(wanted.missing_from(header));
        }
    }
    for line in start.lines().take_while(|line| line.line < first.line) {
        if wanted.count() > 1 && mentions_axes_out_of_order(line.text()) {
            let problem = "the axes are named out of order, but not one to a column; add a header, or choose the coordinate columns";
            return Err(Fault::at_line(line.line, problem));
        }
        let names = line.comment().and_then(|rest| Cursor { rest, ..line }.row(Separator::Spaces));
        let heads_the_rows = header.is_none() && line.line + 1 == first.line && wanted.count() == 1;
        if let Some(names) = names.filter(|names| heads_the_rows && names.filled() == first.filled()) {
            return Err(wanted.missing_from(&names));
        }
    }
    Ok(())
}

/// All columns but empty ones and row names, if those are as many as are wanted.
fn only_columns(
    body: Cursor,
    first: &Row,
    separator: Separator,
    wanted: Wanted,
) -> Result<Vec<usize>, Fault> {
    let mut columns: Vec<_> = (0..first.cells.len()).collect();
    if columns.len() > wanted.count() {
        let mut used = vec![false; columns.len()];
        for row in first_rows(body, separator) {
            used.iter_mut()
                .zip(row.texts())
                .for_each(|(used, cell)| *used |= is_number(cell) || is_missing(cell));
        }
        columns.retain(|&column| used[column]);
    }
    if columns.len() == wanted.count() + 1 && columns[0] == 0 && starts_with_row_names(body, separator) {
        columns.remove(0);
    }
    if columns.len() != wanted.count() {
        let problem = format!(
            "no header names {}, and the number of columns of numbers is {}, not {}; add a header, or choose columns by number",
            wanted.described(),
            columns.len(),
            wanted.count()
        );
        return Err(Fault::at_line(first.line, problem));
    }
    Ok(columns)
}

fn no_rows(start: Cursor, separator: Separator, wanted: Wanted) -> Fault {
    match content(start).next().and_then(|line| line.row(separator)) {
        Some(_) => Fault::new(format!(
            "no header with {} and no row of numbers is in the first 1000 lines",
            wanted.described()
        )),
        None => Fault::new("the table has no rows in its first 1000 lines"),
    }
}
