//! Headers that number their columns, as in `Size[1]`, `Size[2]`, `Share[1]`, `Share[2]`.

use super::fault::{Fault, shown};
use super::numbers::stands_for_number;
use super::rows::Cursor;
use super::structure::{Structure, content};

/// Under two such series each row holds sizes and weights, so the first row is no header of sizes.
pub(super) fn require_none_above(start: Cursor, structure: &Structure) -> Result<(), Fault> {
    let above = content(start).take_while(|line| line.line < structure.model_line);
    for row in above.filter_map(|line| line.row(structure.separator)) {
        let pairs = row.cells.windows(2).map(|two| [two[0].text, two[1].text]);
        let mut starts = pairs.filter(|&[first, second]| {
            !stands_for_number(first)
                && first.contains('1')
                && first.replacen('1', "2", 1) == second
        });
        let Some([one, _]) = starts.next() else {
            continue;
        };
        let letters = |name: &str| name.replace(char::is_numeric, "");
        if let Some([other, _]) = starts.find(|[other, _]| letters(other) != letters(one)) {
            let problem = format!(
                "each row holds several series side by side, which start at {} and {}; \
                 put the sizes in one row and their weights in the next, or save them as two columns",
                shown(one),
                shown(other)
            );
            return Err(Fault::at_line(row.line, problem));
        }
    }
    Ok(())
}
