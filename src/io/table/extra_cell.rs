//! Rows with one more cell than their header: a row name, an unnamed last column, or half of a decimal.

use super::fault::Fault;
use super::numbers::is_number;
use super::rows::{Cursor, Row, Separator};
use super::structure::{Dialect, Structure, first_rows, starts_with_row_names};

/// Names for a column that tells the rows apart.
const LABELS: [&str; 8] = ["id", "index", "no", "no.", "nr", "number", "label", "name"];

/// R and pandas can leave the column of row names out of the header.
pub(super) fn has_row_names(
    header: &Row,
    first: &Row,
    body: Cursor,
    separator: Separator,
    dialect: Dialect,
) -> bool {
    // Bare "1,5" may be a decimal that was split.
    let split_decimal =
        || separator == Separator::Comma && !first.cells[0].quoted && is_number(first.cell(0));
    let seems_so = || !split_decimal() && starts_with_row_names(body, separator);
    match dialect.row_names {
        Some(stated) => {
            stated && (first.cells.len() > header.cells.len() || first.filled() > header.filled())
        }
        None => first.filled() == header.cells.len() + 1 && seems_so(),
    }
}

/// Makes room for a last cell that is stated to have no name, or notes a doubt about the row names.
///
/// `places` are those of the wanted names in the header.
pub(super) fn settle(structure: &mut Structure, first: &Row, places: &[usize], dialect: Dialect) {
    let Some(header) = &structure.header else {
        return;
    };
    if dialect.row_names == Some(false) && first.filled() == header.cells.len() + 1 {
        structure.padded_width += 1;
    }
    // A separator at the end of every line gives the extra cell an empty name.
    let is_hidden =
        first.cells.len() == header.cells.len() + 1 && first.filled() == header.filled() + 1;
    if is_hidden && header.filled() < header.cells.len() {
        structure.extra_cell_in_doubt = dialect.row_names.is_none();
        return;
    }
    if dialect.row_names.is_some() || structure.row_names == 0 {
        return;
    }
    let is_text = !is_number(first.cell(0));
    let heads_labels = (LABELS.iter()).any(|name| header.cell(0).eq_ignore_ascii_case(name));
    // R quotes its row names, and no number.
    let is_from_r = first.cells[0].quoted && first.cells.iter().any(|cell| !cell.quoted);
    if is_from_r && !(is_text && heads_labels && is_number(first.cell(1))) {
        return;
    }
    let rows = || first_rows(structure.body, structure.separator);
    let reads_unshifted = !places.is_empty() && rows().any(|row| row.has_numbers_in(places));
    let may_split =
        structure.separator == Separator::Comma && rows().all(|row| may_hold_a_split_decimal(&row));
    structure.extra_cell_in_doubt = may_split || ((is_text || heads_labels) && reads_unshifted);
}

/// Whether two whole numbers follow each other, after the row's label.
fn may_hold_a_split_decimal(row: &Row) -> bool {
    let digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let mut pairs = row.cells.windows(2).skip(1);
    pairs.any(|two| digits(two[0].text.trim_start_matches('-')) && digits(two[1].text))
}

pub(super) fn require_no_doubt(structure: &Structure) -> Result<(), Fault> {
    if !structure.extra_cell_in_doubt {
        return Ok(());
    }
    let decimals = match structure.separator {
        Separator::Comma => "; a decimal comma needs quotes or another separator",
        _ => "",
    };
    let problem = format!(
        "the rows have one more cell than the header; state `row_names` as true if their first cell has no name, \
         or as false if their last has none{decimals}"
    );
    Err(Fault::at_line(structure.model_line, problem))
}
