//! Noticing rows that sum up others, wherever they stand, by a label or by a break in the running index.
//!
//! The numbers that are read play no part: a crystal may well be as large as the mean of the others.

mod index;
mod labels;

use index::Index;
use labels::Labels;

use super::fault::{Fault, shown};
use super::rows::Row;
use super::structure::Structure;

/// Follows the columns that are not read.
pub(super) struct Watch<'a>(Vec<(usize, Labels<'a>, Index<'a>)>);

impl<'a> Watch<'a> {
    pub fn new(structure: &Structure) -> Self {
        // A summary's label may stand just right of the table.
        let all = 0..structure.padded_width.min(structure.width + 1);
        let watch = |column| {
            let leads = structure.columns.iter().all(|&read| column < read);
            let labels = Labels::new(structure.name(column), leads);
            (column, labels, Index::default())
        };
        let others = all.filter(|column| !structure.columns.contains(column));
        Self(others.map(watch).collect())
    }

    /// Takes every row, since those that are not `read` have their place in the index too.
    pub fn follow(&mut self, row: &Row<'a>, read: bool) {
        for (column, labels, index) in &mut self.0 {
            let mark = (row.line, row.cell(*column));
            index.follow(mark, read);
            if read {
                labels.follow(mark);
            }
        }
    }

    /// Refuses the first summary.
    pub fn finish(self) -> Result<(), Fault> {
        let labelled = "marks a summary of other rows";
        let unnumbered = "breaks the running index, so the row may be a summary";
        let signs = self.0.iter().flat_map(|(column, labels, index)| {
            let signs = [(labels.first(), labelled), (index.first(), unnumbered)];
            signs.map(|(mark, sign)| Some((mark?, *column, sign)))
        });
        let first = signs.flatten().min_by_key(|((line, _), ..)| *line);
        first.map_or(Ok(()), |((line, cell), column, sign)| {
            let remedy = "leave it out with `omit_lines`, or state `no_summary`";
            let problem = format!("{} {sign}; {remedy}", shown(cell));
            Err(Fault::at_cell(line, column, problem))
        })
    }
}
