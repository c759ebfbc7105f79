//! A column that numbers the rows, as in `7` or `grain 7`, and the rows that it leaves out.

use crate::io::table::numbers::{is_missing, is_pan};
use crate::io::table::rows::Mark;

/// Fewer numbers do not show that a column counts.
const FEWEST_NUMBERED: usize = 3;

/// Even a short table may have a count, a sum, a mean, a median, two deviations and the extremes.
const USUAL_SUMMARIES: usize = 8;

#[derive(Default)]
pub(super) struct Index<'a> {
    rows: usize,
    numbered: usize,
    /// How many rows have the number after that of the row above.
    counting: usize,
    /// The latest number, its row, and whether it stood without a word before it.
    latest: (usize, usize, bool),
    /// The first row without a number since then. The next number may still leave a place for it.
    pending: Option<Mark<'a>>,
    broken: Option<Mark<'a>>,
}

impl<'a> Index<'a> {
    pub fn follow(&mut self, mark @ (_, cell): Mark<'a>, read: bool) {
        self.rows += 1;
        let (last, last_row, was_bare) = self.latest;
        let digits = cell.trim_start_matches(|letter: char| !letter.is_ascii_digit());
        let bare = digits.len() == cell.len();
        if digits.is_empty() || (was_bare && !bare) {
            if read && self.pending.is_none() && !is_missing(cell) && !is_pan(cell) {
                self.pending = Some(mark);
            }
            return;
        }
        self.numbered += 1;
        let whole = digits.trim_end_matches(|letter: char| !letter.is_ascii_digit());
        let Ok(number) = whole.trim_end_matches(".0").parse::<usize>() else {
            return;
        };
        let in_step = number.checked_sub(last) == Some(self.rows - last_row);
        self.counting += usize::from(in_step && self.rows == last_row + 1);
        self.broken = self.broken.or(self.pending.take().filter(|_| !in_step));
        self.latest = (number, self.rows, bare);
    }

    /// The first row that has no place in the count, if the column counts in most of its rows.
    pub fn first(&self) -> Option<Mark<'a>> {
        let counts = self.numbered >= FEWEST_NUMBERED
            && 2 * self.counting > self.numbered
            && self.rows <= 2 * self.numbered + USUAL_SUMMARIES;
        self.broken.or(self.pending).filter(|_| counts)
    }
}
