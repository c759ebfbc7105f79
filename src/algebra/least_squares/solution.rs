//! The best fit, the verdict on it, and its intervals.

use super::descent::Descent;
use super::problem::{LEAST_CHANCE, Problem, chance_of};
use super::profile::{End, Profile, open_false_ends};
use super::quadratic::Quadratic;
use super::starts::{minima, polish};
use super::ties;
use crate::support::parallel;

/// A normal variable is within so many standard deviations 95 times in 100.
pub(crate) const Z_95: f64 = 1.959_963_984_540_054;
/// The inverse variance of an unknown that is spread evenly over its range. No unknown is less certain than that.
const RANGE_WEIGHT: f64 = 12.0;
/// The profiles start again from a better fit that they find, so many times at most.
const MOST_RESTARTS: usize = 6;

#[derive(Clone)]
pub(crate) struct Solution {
    pub(crate) place: Vec<f64>,
    pub(crate) values: Vec<f64>,
    pub(crate) misfit: f64,
    /// The data, less the combinations of unknowns that they determine.
    pub(crate) freedom: usize,
    /// Of so large a misfit, were the model and the errors right.
    pub(crate) chance: f64,
    /// The factor by which the errors were enlarged for all that follows.
    pub(crate) widening: f64,
    pub(crate) ends: Vec<[Option<f64>; 2]>,
    pub(crate) groups: Vec<Vec<usize>>,
    /// Places that just fit: one for each end.
    pub(crate) rim: Vec<Vec<f64>>,
    pub(crate) covariance: Vec<Vec<f64>>,
    /// For each unknown, a step within the cube that suits a derivative.
    pub(crate) nudges: Vec<f64>,
}

/// It is `None` if every trial fails. It does not depend on threads.
pub(crate) fn solve(problem: &Problem<'_>) -> Option<Solution> {
    let (mut minima, count) = (minima(problem), problem.unknowns);
    minima.first()?;
    problem.model.has_fitted();
    let mut restarts = 0;
    loop {
        let quadratic = minima[0].quadratic(problem);
        let best = &minima[0];
        let freedom = problem.data.len().saturating_sub(determined(&quadratic));
        let chance = chance_of(best.misfit, freedom);
        let variance = if chance < LEAST_CHANCE {
            best.misfit / freedom.max(1) as f64
        } else {
            1.0
        };
        let threshold = Z_95 * Z_95 * variance;

        let mut ends = parallel::map(2 * count, 1, &|end| {
            let (index, edge) = (end / 2, (end % 2) as f64);
            // An interval spans all the minima that fit.
            let gap = |minimum: &Descent| (minimum.point.place[index] - edge).abs();
            let fitting = minima
                .iter()
                .filter(|minimum| minimum.misfit < best.misfit + threshold);
            let outermost = fitting.fold(best, |outermost, other| {
                if gap(other) < gap(outermost) - 0.02 {
                    other
                } else {
                    outermost
                }
            });
            Profile {
                problem,
                best,
                at_best: &quadratic,
                threshold,
                index,
                edge,
                may_restart: restarts < MOST_RESTARTS,
            }
            .end(outermost.clone())
        });
        let better = ends.iter_mut().filter_map(|end| end.better.take());
        if let Some(mut better) = better.min_by(|a, b| a.misfit.total_cmp(&b.misfit)) {
            better.held = None;
            polish(problem, &mut better);
            minima.insert(0, better);
            restarts += 1;
            continue;
        }

        ends.as_chunks_mut().0.iter_mut().for_each(open_false_ends);
        let (ends, place, damping) = (
            ends.as_chunks::<2>().0,
            &best.point.place,
            RANGE_WEIGHT * variance,
        );
        let covariance = |index: usize| {
            let column = quadratic.inverse_column(&vec![true; count], damping, index);
            column.into_iter().map(|each| each * variance).collect()
        };
        let inwards = |(&nudge, at): (&f64, &f64)| {
            if (0.0..=1.0).contains(&(at + nudge)) {
                nudge
            } else {
                -nudge
            }
        };
        return Some(Solution {
            place: place.clone(),
            values: best.point.values.clone(),
            misfit: best.misfit,
            freedom,
            chance,
            widening: variance.sqrt(),
            ends: ends.iter().map(|[low, high]| [low.at, high.at]).collect(),
            groups: ties::groups(&quadratic, place, ends, damping, variance),
            rim: ends
                .iter()
                .flatten()
                .map(|End { rim, .. }| rim.clone())
                .collect(),
            covariance: (0..count).map(covariance).collect(),
            nudges: best.nudges.iter().zip(place).map(inwards).collect(),
        });
    }
}

/// How many combinations of the unknowns the data fix better than the ranges do.
fn determined(quadratic: &Quadratic) -> usize {
    let all = vec![true; quadratic.curvature.len()];
    let left_open: f64 = (0..all.len())
        .map(|index| RANGE_WEIGHT * quadratic.inverse_column(&all, RANGE_WEIGHT, index)[index])
        .sum();
    (all.len() as f64 - left_open).round() as usize
}
