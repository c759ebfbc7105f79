//! The way down to the nearest minimum, by Levenberg's method with a correction for curved valleys.

use super::problem::{Point, Problem, Scale, slope};
use super::quadratic::{Quadratic, dot};
use crate::support::parallel;

/// A nudge should change the values by this share: far above the model's noise, and still nearly linearly.
const NUDGED_BY: f64 = 3e-3;
const NUDGES: [f64; 2] = [1e-7, 0.02];
const FIRST_NUDGE: f64 = 3e-4;
/// The length of a step, at first and at most.
const REACHES: [f64; 2] = [0.15, 0.5];

#[derive(Clone, Debug)]
pub(super) struct Descent {
    pub(super) point: Point,
    pub(super) scale: Scale,
    pub(super) misfit: f64,
    /// An unknown that must not move.
    pub(super) held: Option<usize>,
    reach: f64,
    /// For each unknown, the step that its derivatives are taken with.
    pub(super) nudges: Vec<f64>,
    /// Those of the values at the point by each unknown, once they are known.
    slopes: Option<Vec<Vec<f64>>>,
}

impl Descent {
    pub(super) fn new(problem: &Problem<'_>, point: Point, scale: Scale) -> Self {
        Self {
            misfit: problem.misfit(&point.values, scale),
            point,
            scale,
            held: None,
            reach: REACHES[0],
            nudges: vec![FIRST_NUDGE; problem.unknowns],
            slopes: None,
        }
    }

    pub(super) fn on_scale(mut self, problem: &Problem<'_>, scale: Scale) -> Self {
        (self.scale, self.misfit) = (scale, problem.misfit(&self.point.values, scale));
        self
    }

    /// Descends until no step promises to lower the misfit by `tolerance`.
    pub(super) fn settle(&mut self, problem: &Problem<'_>, tolerance: f64, most_steps: usize) {
        let mut slow_steps = 0;
        for _ in 0..most_steps {
            let before = self.misfit;
            if !self.step(problem, tolerance) {
                return;
            }
            slow_steps = if before - self.misfit < tolerance {
                slow_steps + 1
            } else {
                0
            };
            if slow_steps == 2 {
                return;
            }
        }
    }

    /// Takes one step down, unless none promises to lower the misfit by `tolerance`.
    pub(super) fn step(&mut self, problem: &Problem<'_>, tolerance: f64) -> bool {
        let (quadratic, bounds) = (self.quadratic(problem), self.bounds());
        let (mut reach, mut has_failed) = (self.reach, false);
        for _ in 0..12 {
            let damping = quadratic.damping_for(&bounds, reach);
            let step = quadratic.least(&bounds, damping);
            let promised = self.misfit - quadratic.after(&step);
            if promised.is_nan() || promised < tolerance {
                if has_failed || damping == 0.0 || reach >= REACHES[1] {
                    break;
                }
                reach = (4.0 * reach).min(REACHES[1]);
                continue;
            }
            let (length, good) = (dot(&step, &step).sqrt(), self.misfit - 0.6 * promised);
            match self.moved(problem, &quadratic, &bounds, damping, good) {
                Some(next) if next.misfit < self.misfit - 0.02 * promised => {
                    let factor = if next.misfit < good { 2.0 } else { 0.7 };
                    *self = next;
                    self.reach = (factor * length).min(REACHES[1]);
                    return true;
                }
                _ => (reach, has_failed) = (0.3 * length, true),
            }
        }
        false
    }

    /// After the least step of `quadratic`. While the misfit there is not `good`, the step is bent to make up for what was not linear.
    pub(super) fn moved(
        &self,
        problem: &Problem<'_>,
        quadratic: &Quadratic,
        bounds: &[[f64; 2]],
        damping: f64,
        good: f64,
    ) -> Option<Self> {
        let (mut step, mut best) = (quadratic.least(bounds, damping), None::<(f64, Point)>);
        for _ in 0..4 {
            let place = self
                .point
                .place
                .iter()
                .zip(&step)
                .map(|(at, step)| in_range(at + step));
            let Some(point) = problem.point(place.collect(), &self.point) else {
                break;
            };
            let residuals = problem.residuals(&point.values, self.scale);
            let misfit = dot(&residuals, &residuals);
            if best.as_ref().is_some_and(|best| best.0 <= misfit) {
                break;
            }
            best = Some((misfit, point));
            let corrected = quadratic.through(&step, residuals);
            step = corrected.least(bounds, damping);
            if misfit < good || corrected.after(&step) > misfit.midpoint(good) {
                break;
            }
        }
        best.map(|(misfit, point)| Self {
            point,
            misfit,
            nudges: self.nudges.clone(),
            slopes: None,
            ..*self
        })
    }

    /// Of a step that stays in the cube.
    pub(super) fn bounds(&self) -> Vec<[f64; 2]> {
        let bounds = |(index, &at): (usize, &f64)| {
            if self.held == Some(index) {
                [0.0; 2]
            } else {
                [-at, 1.0 - at]
            }
        };
        self.point.place.iter().enumerate().map(bounds).collect()
    }

    pub(super) fn quadratic(&mut self, problem: &Problem<'_>) -> Quadratic {
        let slopes = self.slopes.take().unwrap_or_else(|| {
            let slopes;
            (self.nudges, slopes) =
                parallel::map(problem.unknowns, 1, &|index| self.slopes_by(problem, index))
                    .into_iter()
                    .unzip();
            slopes
        });
        problem.quadratic(&self.point.values, self.slopes.insert(slopes), self.scale)
    }

    /// A nudge that suits this unknown here, and the derivatives. They are 0 if the model fails on both sides.
    fn slopes_by(&self, problem: &Problem<'_>, index: usize) -> (f64, Vec<f64>) {
        let (point, mut nudge) = (&self.point, self.nudges[index]);
        let mut slopes = vec![0.0; point.values.len()];
        let stepped = |step: f64| {
            let mut place = point.place.clone();
            place[index] += step;
            (0.0..=1.0)
                .contains(&place[index])
                .then(|| problem.point(place, point))?
                .map(|near| (step, near.values))
        };
        for _ in 0..2 {
            let Some((step, values)) = stepped(nudge).or_else(|| stepped(-nudge)) else {
                break;
            };
            let mut squares = 0.0;
            for (at, datum) in problem.data.iter().enumerate() {
                let (old, new) = (point.values[at], values[at]);
                slopes[at] = slope(old, new, step);
                squares += ((new - old) / (old.abs().max(new.abs()) + datum.error)).powi(2);
            }
            let change = (squares / slopes.len() as f64).sqrt();
            nudge = (step.abs() * NUDGED_BY / change)
                .clamp(NUDGES[0], NUDGES[1])
                .copysign(step);
            // The next point profits from the better nudge. This one needs it only if the first was far off.
            if (0.1..10.0).contains(&(nudge / step)) {
                break;
            }
        }
        (nudge, slopes)
    }
}

/// A step to a face of the cube must end exactly on it.
fn in_range(at: f64) -> f64 {
    match at {
        ..1e-12 => 0.0,
        _ if at > 1.0 - 1e-12 => 1.0,
        _ => at,
    }
}
