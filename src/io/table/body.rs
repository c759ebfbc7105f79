//! Reading the rows. Each is taken, is plainly no data, or is a fault.

use std::ops::RangeInclusive;

use super::extra_cell;
use super::fault::{Fault, shown};
use super::names::Wanted;
use super::numbers::{DecimalMark, Notation, is_number, is_unmeasured};
use super::rows::{Cursor, Row, Separator};
use super::selection::{Filter, Selection};
use super::structure::{Structure, first_rows};
use super::summary::Watch;

/// The wanted numbers of one row, and where they stand.
#[derive(Clone, Copy)]
pub(super) struct Record<'a> {
    pub row: &'a Row<'a>,
    pub numbers: &'a [f64],
    pub structure: &'a Structure<'a>,
    pub notation: Notation,
}

impl<'a> Record<'a> {
    pub fn name(self, index: usize) -> &'a str {
        self.structure.name(self.structure.columns[index])
    }

    /// A fault of the number at `index`.
    pub fn fault(self, index: usize, problem: String) -> Fault {
        Fault::at_cell(self.row.line, self.structure.columns[index], problem)
    }

    pub fn non_negative(self, index: usize, name: &str) -> Result<f64, Fault> {
        match self.numbers[index] {
            value if value >= 0.0 => Ok(value),
            value => Err(self.fault(index, format!("the {name} {value:?} is negative"))),
        }
    }
}

/// The lines that were read, and how many rows were skipped for a missing value.
#[derive(Clone, Default)]
pub(super) struct Tally {
    pub lines: Vec<RangeInclusive<usize>>,
    pub skipped: usize,
}

/// Passes each selected row to `take`.
pub(super) fn read(
    structure: &Structure,
    stated: Option<DecimalMark>,
    wanted: Wanted,
    selection: &Selection,
    mut take: impl FnMut(Record) -> Result<(), Fault>,
) -> Result<Tally, Fault> {
    require_distinct_columns(structure)?;
    extra_cell::require_no_doubt(structure)?;
    let notation = stated.map_or_else(|| infer_notation(structure, wanted), Notation::Stated);
    let filter = Filter::new(selection, structure)?;
    let columns = &structure.columns[..];
    let mut watch = Watch::new(structure);
    let (mut cursor, mut row) = (structure.body, Row::default());
    let (mut numbers, mut tally, mut rows) = (Vec::new(), Tally::default(), 0);
    while next_row(&mut cursor, structure, &mut row)? {
        let line = row.line;
        if selection.omit.iter().any(|lines| lines.contains(&line)) {
            continue;
        }
        if !wanted.ends_in_bare_edge(&row, columns, structure.width) {
            require_width(&row, structure)?;
        }
        require_no_swallowed_row(&row, structure)?;
        rows += 1;
        let cell = |column| match column {
            first if first == columns[0] => (wanted.first_cell)(&row, first),
            other => row.cell(other),
        };
        let kept = filter.keeps(&row, notation)?;
        let missing = selection.skip_missing && columns.iter().any(|&at| is_unmeasured(cell(at)));
        tally.skipped += usize::from(kept && missing);
        watch.follow(&row, kept && !missing && !selection.no_summary);
        if !kept || missing {
            continue;
        }
        numbers.clear();
        for (index, &column) in columns.iter().enumerate() {
            if wanted.may_be_blank(index, columns.len()) && cell(column).is_empty() {
                numbers.push(f64::NAN);
                continue;
            }
            let fault = |problem| unreadable(&row, column, problem, structure);
            numbers.push(notation.read(cell(column)).map_err(fault)?);
        }
        let record = Record {
            row: &row,
            numbers: &numbers,
            structure,
            notation,
        };
        require_flat(record)?;
        take(record)?;
        match tally.lines.last_mut() {
            Some(run) if run.end() + 1 == line => *run = *run.start()..=cursor.line - 1,
            _ => tally.lines.push(line..=cursor.line - 1),
        }
    }
    let problem = match (rows, tally.skipped) {
        _ if !numbers.is_empty() => return watch.finish().map(|()| tally),
        (0, _) if wanted.along_row => {
            "this is the first line with several numbers, which are taken for the sizes, but no row of weights stands below it".into()
        }
        (0, _) => "there are no rows under the header".into(),
        (_, 0) => return Err(filter.none_kept(&row)),
        (_, skipped) => format!("all {skipped} rows lack a value, so none is left"),
    };
    Err(Fault::at_line(structure.model_line, problem))
}

/// The fault of a cell that is no number. Under a header of one cell, it may be a whole row of them.
fn unreadable(row: &Row, column: usize, mut problem: String, structure: &Structure) -> Fault {
    let cells = row.text.split([',', ';', '\t']);
    if row.cells.len() == 1 && !is_number(row.cell(0)) && cells.clone().all(is_number) {
        let (header, count) = (structure.model_line, cells.count());
        problem += &format!("; the header in line {header} has 1 cell, but this row has {count}");
    }
    Fault::at_cell(row.line, column, problem)
}

fn require_distinct_columns(structure: &Structure) -> Result<(), Fault> {
    let columns = &structure.columns;
    match (1..columns.len()).find(|&index| columns[..index].contains(&columns[index])) {
        Some(index) => Err(Fault::at_cell(
            structure.model_line,
            columns[index],
            "this column is chosen for two axes or quantities",
        )),
        None => Ok(()),
    }
}

/// Moves past empty rows and comments, and splits the next row if there is one.
fn next_row<'a>(
    cursor: &mut Cursor<'a>,
    structure: &Structure,
    row: &mut Row<'a>,
) -> Result<bool, Fault> {
    while !cursor.rest.is_empty() {
        if cursor.comment().is_some() {
            structure.require_plain_comment(*cursor)?;
        } else if !cursor.is_blank() {
            cursor.take_row(structure.separator, row)?;
            // A lone "" is how pandas writes a missing value in a single column.
            if row.filled() > 0 || row.cells.len() == 1 {
                return Ok(true);
            }
            continue;
        }
        *cursor = cursor.next_line();
    }
    Ok(false)
}

fn require_width(row: &Row, structure: &Structure) -> Result<(), Fault> {
    if structure.fits(row) {
        return Ok(());
    }
    let (cells, column) = match row.cells.len() {
        few if few < structure.width => (few, few),
        _ => (row.filled(), structure.padded_width),
    };
    let hint = if structure.separator == Separator::Comma && cells > structure.width {
        "; a decimal comma needs quotes or another separator"
    } else {
        ""
    };
    let is_first = first_rows(structure.body, structure.separator)
        .next()
        .is_some_and(|first| first.line == row.line);
    let option = if is_first && structure.header.is_some() && cells == structure.padded_width + 1 {
        "; if all rows have one more cell than the header, state `row_names`"
    } else {
        ""
    };
    let problem = format!(
        "split at {}, {} has {cells} {}, but line {} calls for {}{hint}{option}",
        structure.separator.plural(),
        shown(row.text),
        if cells == 1 { "cell" } else { "cells" },
        structure.model_line,
        structure.width
    );
    Err(Fault::at_cell(row.line, column, problem))
}

/// Two stray quotes make one cell of all that stands between them.
fn require_no_swallowed_row(row: &Row, structure: &Structure) -> Result<(), Fault> {
    if !row.text.contains('\n') {
        return Ok(());
    }
    // Only quotes let a row go on in the next line.
    let column = row.cells.iter().position(|cell| cell.quoted).unwrap_or(0);
    let unquoted = row.text.replace('"', "'");
    let lines = structure.body.over(&unquoted).lines();
    if lines.filter(|&line| structure.is_whole_row(line)).count() > 1 {
        let problem = "quotes join lines that each look like a row; is a quote stray?";
        return Err(Fault::at_cell(row.line, column, problem));
    }
    Ok(())
}

/// The first mark that a wanted cell shows, or else the first that any cell shows.
fn infer_notation(structure: &Structure, wanted: Wanted) -> Notation {
    let (mut cursor, mut row) = (structure.body, Row::default());
    // The sizes of classes may stand in the header.
    let in_header = |&column: &usize| DecimalMark::shown_by(structure.name(column));
    let mut elsewhere = structure.columns.iter().find_map(in_header);
    // Most tables of whole numbers need no search.
    let rows = structure.body.rest;
    let separates = structure.separator == Separator::Comma && !rows.contains('"');
    let has_marks = rows.contains('.') || (rows.contains(',') && !separates);
    // A fault ends only the search: reading reports it, in its turn.
    while has_marks && next_row(&mut cursor, structure, &mut row).unwrap_or(false) {
        if let Some(mark) = structure
            .columns
            .iter()
            .find_map(|&column| DecimalMark::shown_by(row.cell(column)))
        {
            return Notation::Inferred(mark);
        }
        let first = (wanted.first_cell)(&row, structure.columns[0]);
        elsewhere =
            elsewhere.or_else(|| row.texts().chain([first]).find_map(DecimalMark::shown_by));
    }
    // Semicolons come from places where a point can group thousands.
    let usual = (structure.separator != Separator::Semicolon).then_some(DecimalMark::Point);
    elsewhere
        .or(usual)
        .map_or(Notation::Unknown, Notation::Inferred)
}

/// Programs write z = 0 for a flat image, and CellProfiler 1. Any other z would be lost in two dimensions.
fn require_flat(record: Record) -> Result<(), Fault> {
    let Some(column) = record.structure.spare_z else {
        return Ok(());
    };
    let (cell, name) = (record.row.cell(column), record.structure.name(column));
    let problem = match record.notation.value(cell) {
        Some(0.0) => return Ok(()),
        Some(1.0) if name.ends_with("_Center_Z") => return Ok(()),
        _ => "not 0, but only two dimensions are read; choose the coordinate columns",
    };
    let problem = format!("z is {}, {problem}", shown(cell));
    Err(Fault::at_cell(record.row.line, column, problem))
}
