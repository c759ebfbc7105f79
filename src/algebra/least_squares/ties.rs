//! Which unknowns only act together.

use super::profile::End;
use super::quadratic::Quadratic;

/// An unknown is tied to others if their freedom widens its interval by more than this.
const MOST_WIDENING: f64 = 20.0;
/// An unknown has moved if moving it alone so far would cost this many standard errors.
const FAR: f64 = 6.0;

/// Groups of two or more, in rising order. `damping` stands for the ranges, and `variance` is the misfit of one standard error.
pub(super) fn groups(
    quadratic: &Quadratic,
    best: &[f64],
    ends: &[[End; 2]],
    damping: f64,
    variance: f64,
) -> Vec<Vec<usize>> {
    let count = best.len();
    let mut group_of = Vec::from_iter(0..count);
    let mut join = |first: usize, second: usize| {
        let (kept, gone) = (
            group_of[first].min(group_of[second]),
            group_of[first].max(group_of[second]),
        );
        group_of
            .iter_mut()
            .filter(|group| **group == gone)
            .for_each(|group| *group = kept);
    };
    let stiffness = |index: usize| quadratic.curvature[index][index];
    for index in 0..count {
        let is_tied = |is_free: &[bool]| {
            quadratic.inverse_column(is_free, damping, index)[index] * stiffness(index)
                > MOST_WIDENING.powi(2)
        };
        let mut is_free = vec![true; count];
        if is_tied(&is_free) {
            // Keeps only those that it takes.
            for other in (0..count).filter(|&other| other != index) {
                is_free[other] = false;
                is_free[other] = !is_tied(&is_free);
            }
            (0..count)
                .filter(|&other| is_free[other])
                .for_each(|other| join(index, other));
        }
        // A valley that is open need not be straight or narrow at the best place.
        for End { rim, .. } in ends[index].iter().filter(|end| end.at.is_none()) {
            let has_moved = |index: usize| {
                (rim[index] - best[index]).powi(2) * stiffness(index) > FAR * FAR * variance
            };
            let is_open = |index: usize| ends[index].iter().any(|end| end.at.is_none());
            (0..count)
                .filter(|&other| has_moved(index) && has_moved(other) && is_open(other))
                .for_each(|other| join(index, other));
        }
    }
    let members =
        |group: usize| Vec::from_iter((0..count).filter(|&index| group_of[index] == group));
    (0..count)
        .map(members)
        .filter(|members| members.len() > 1)
        .collect()
}
