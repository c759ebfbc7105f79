//! Tables whose columns are known only by their places.

use super::axes::mentions_axes_out_of_order;
use super::extra_cell::{self, has_row_names};
use super::fault::{Fault, shown};
use super::header::below_rule;
use super::names::Wanted;
use super::numbers::{DecimalMark, is_missing, is_number, stands_for_number};
use super::rows::{Cursor, Row, Separator};
use super::structure::{
    Dialect, HEAD_LINES, Structure, content, first_rows, separator_of, starts_with_row_names,
};
use super::units::take_units;

pub(super) fn structure<'a>(
    start: Cursor<'a>,
    wanted: Wanted,
    mut dialect: Dialect,
) -> Result<Structure<'a>, Fault> {
    let separator = commonest_separator(start, dialect);
    let (text_above, body) =
        top(start, separator, dialect).ok_or_else(|| no_rows(start, wanted))?;
    let mut first = Row::default();
    { body }.take_row(separator, &mut first)?;
    // A title is narrower than a header, which lacks at most the cell above the row names.
    let is_header = |text: &Row| {
        text.filled() >= first.filled()
            || text.filled() + 1 == first.filled() && text.filled() >= wanted.count()
    };
    let header = text_above.filter(|text| is_header(text) || dialect.has_header == Some(true));

    if dialect.has_header.is_none() && separator != Separator::Spaces {
        require_no_pandas_doubt(header.as_ref(), &first)?;
    }
    if wanted.count() == 1
        && separator == Separator::Comma
        && header.as_ref().is_none_or(|header| header.filled() < 2)
    {
        require_no_split_decimals(body, dialect)?;
    }

    let columns = match wanted.places() {
        Some(places) => places,
        None => {
            require_no_other_names(start, header.as_ref(), &first, wanted, dialect)?;
            only_columns(body, &first, separator, wanted)?
        }
    };
    if header.is_none() && dialect.has_header.is_none() && names_numbers(body, separator, &columns)?
    {
        dialect.has_header = Some(true);
        return structure(body, wanted, dialect);
    }
    let row_names = header
        .as_ref()
        .is_some_and(|header| has_row_names(header, &first, body, separator, dialect));
    let model = header.as_ref().filter(|_| !row_names).unwrap_or(&first);
    if let Some(&column) = columns.iter().find(|&&column| column >= model.cells.len()) {
        let problem = "the table has no such column";
        return Err(Fault::at_cell(model.line, column, problem));
    }
    let below = |header: &Row| start.lines().find(|line| line.line > header.line);
    let mut structure = Structure {
        columns,
        header: header.clone(),
        units: (header.as_ref().and_then(below)).and_then(|line| take_units(line, separator).0),
        row_names: row_names.into(),
        ..Structure::like(model, 0, body, separator)
    };
    extra_cell::settle(&mut structure, &first, &[], dialect);
    let top = header.as_ref().map_or(0, |header| header.line);
    for line in start
        .lines()
        .take_while(|line| line.line < first.line)
        .filter(|line| line.line > top)
    {
        structure.require_plain_comment(line)?;
    }
    Ok(structure)
}

/// Whether the first row is a header whose wanted names are numbers, as in `Grain,400,500`.
///
/// It shows in another column, where it alone is not numbered. Above a running index that is plain, and
/// above other numbers it is a fault.
fn names_numbers(body: Cursor, separator: Separator, wanted: &[usize]) -> Result<bool, Fault> {
    let mut rows = first_rows(body, separator);
    let (Some(first), Some(second)) = (rows.next(), rows.next()) else {
        return Ok(false);
    };
    let has_digit = |cell: &str| cell.contains(|letter: char| letter.is_ascii_digit());
    let is_name = |cell: &str| !has_digit(cell) && !is_missing(cell);
    let mut names: Vec<usize> = (0..first.cells.len())
        .filter(|column| !wanted.contains(column) && is_name(first.cell(*column)))
        .filter(|&column| column == 0 || !first.cell(column).is_empty())
        .collect();
    let below = body
        .lines()
        .find(|line| line.line == second.line)
        .unwrap_or(body);
    for row in first_rows(below, separator) {
        names.retain(|&column| has_digit(row.cell(column)));
    }
    let Some(&column) = names.first().filter(|_| first.has_numbers_in(wanted)) else {
        return Ok(false);
    };
    if column == 0 && is_number(second.cell(0)) && starts_with_row_names(below, separator) {
        return Ok(true);
    }
    if first.cell(column).is_empty() {
        return Ok(false);
    }
    Err(header_in_doubt(&first, "a header whose names are numbers"))
}

fn header_in_doubt(row: &Row, kind: &str) -> Fault {
    let text = shown(row.text);
    let problem = format!("{text} may be data, or {kind}; state whether there is a header");
    Fault::at_line(row.line, problem)
}

/// pandas calls unnamed columns 0, 1, 2. Only above its index is that plainly a header.
fn require_no_pandas_doubt(header: Option<&Row>, first: &Row) -> Result<(), Fault> {
    let top = header.unwrap_or(first);
    let above_index = top.cell(0).is_empty() && !first.cell(0).is_empty();
    if above_index || !counts_from_zero(top.texts().filter(|cell| !cell.is_empty())) {
        return Ok(());
    }
    let kind = "the header that pandas gives unnamed columns";
    Err(header_in_doubt(top, kind))
}

fn require_no_split_decimals(body: Cursor, dialect: Dialect) -> Result<(), Fault> {
    let ends_in_decimal = |row: Row| {
        row.text
            .split_whitespace()
            .last()
            .is_some_and(|word| is_number(word) && word.contains(','))
    };
    let stated = dialect.separator.is_some() || dialect.decimal_mark == Some(DecimalMark::Point);
    if stated || !first_rows(body, Separator::Comma).all(ends_in_decimal) {
        return Ok(());
    }
    let doubt =
        "may be two cells, or one with a decimal comma; add a header, or state the separator";
    Err(Fault::at_line(
        body.line,
        format!("{} {doubt} or the decimal mark", shown(body.text())),
    ))
}

fn commonest_separator(start: Cursor, dialect: Dialect) -> Separator {
    let votes: Vec<_> = content(start)
        .map(|line| (line, separator_of(line, dialect)))
        .filter(|&(line, separator)| {
            line.row(separator)
                .is_some_and(|row| row.texts().any(is_number))
        })
        .map(|(_, separator)| separator)
        .collect();
    let unvoted = content(start)
        .next()
        .map_or(Separator::Tab, |line| separator_of(line, dialect));
    let count = |separator: &Separator| votes.iter().filter(|&vote| vote == separator).count();
    Separator::ALL
        .into_iter()
        .rev()
        .max_by_key(count)
        .filter(|_| !votes.is_empty())
        .unwrap_or(unvoted)
}

/// The last line of text above the rows, and where they start.
fn top(
    start: Cursor<'_>,
    separator: Separator,
    dialect: Dialect,
) -> Option<(Option<Row<'_>>, Cursor<'_>)> {
    let (mut above, mut data_from) = (None, 0);
    for line in content(start) {
        if line.line < data_from {
            continue;
        }
        let row = line.row(separator);
        let is_data = match dialect.has_header {
            Some(has_header) => !has_header || above.is_some(),
            None => row.as_ref().map_or(
                line.text().contains(|letter: char| letter.is_ascii_digit()),
                could_be_data,
            ),
        };
        if above.is_some() && below_rule(line).line > line.line {
            continue;
        }
        if is_data {
            return Some((above, line));
        }
        // A title is narrower than the row of units, and must not be taken for its header.
        if let (Some(units), data) = take_units(line.next_line(), separator)
            && row
                .as_ref()
                .is_some_and(|row| row.filled() >= units.filled())
        {
            data_from = data.line;
        }
        above = row.filter(|row| row.filled() > 0).or(above);
    }
    None
}

/// Damaged rows count too, so that they are reported and not taken for a title.
fn could_be_data(row: &Row) -> bool {
    let indexed_pandas_header = row.cell(0).is_empty() && counts_from_zero(row.texts().skip(1));
    let missing_alone = row.cells.len() == 1 && row.filled() == 0;
    missing_alone || !indexed_pandas_header && row.texts().any(stands_for_number)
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
        let numbered_by_r = names().zip(1..).all(|(name, number)| {
            [format!("V{number}"), format!("X{number}")].contains(&name.into())
        });
        if !numbered_by_r && !counts_from_zero(names()) {
            return Err(wanted.missing_from(header));
        }
    }
    for line in start.lines().take_while(|line| line.line < first.line) {
        if wanted.count() > 1 && mentions_axes_out_of_order(line.text()) {
            let problem = "the axes are named out of order, but not one to a column; \
                add a header, or choose the coordinate columns";
            return Err(Fault::at_line(line.line, problem));
        }
        let names = line
            .comment()
            .and_then(|rest| line.over(rest).row(Separator::Spaces));
        let heads_the_rows = header.is_none() && line.line + 1 == first.line && wanted.count() == 1;
        if let Some(names) = names.filter(|names| {
            heads_the_rows && names.filled() == first.filled() && !could_be_data(names)
        }) {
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
    if columns.len() == wanted.count() + 1
        && columns[0] == 0
        && starts_with_row_names(body, separator)
    {
        columns.remove(0);
    }
    if columns.len() != wanted.count() {
        let problem = format!(
            "no header names {}, and the number of columns of numbers is {}, not {}; \
             add a header, or choose columns by number",
            wanted.described(),
            columns.len(),
            wanted.count()
        );
        return Err(Fault::at_line(first.line, problem));
    }
    let differs =
        |(stated, &column): (Option<usize>, _)| stated.is_some_and(|place| place != column);
    if wanted.stated_places().zip(&columns).any(differs) {
        let problem = format!(
            "no header names {}; choose all columns by number",
            wanted.described()
        );
        return Err(Fault::at_line(first.line, problem));
    }
    Ok(columns)
}

fn no_rows(start: Cursor, wanted: Wanted) -> Fault {
    if start.lines().all(Cursor::is_blank) {
        return Fault::new("the table is empty");
    }
    let names = wanted.described();
    Fault::new(format!(
        "the first {HEAD_LINES} lines have no header with {names}, and no row of numbers"
    ))
}
