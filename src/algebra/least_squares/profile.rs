//! One end of one interval. The unknown is moved away from its best value, with all others fitted again, until the misfit has
//! risen by a threshold.

use super::descent::Descent;
use super::problem::Problem;
use super::quadratic::Quadratic;

const MOST_MOVES: usize = 24;
/// The longest first move, of the unknown and of all others together.
const FIRST_STRIDE: f64 = 0.2;

pub(super) struct Profile<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) best: &'a Descent,
    /// The misfit around the best place.
    pub(super) at_best: &'a Quadratic,
    /// The rise of the misfit at an end.
    pub(super) threshold: f64,
    pub(super) index: usize,
    /// The end of the range towards which it moves: 0 or 1.
    pub(super) edge: f64,
    /// Whether to stop at a place that fits better.
    pub(super) may_restart: bool,
}

pub(super) struct End {
    /// `None` if the data do not bound it.
    pub(super) at: Option<f64>,
    /// The farthest place that was found to fit, or one right by the end.
    pub(super) rim: Vec<f64>,
    /// How much farther it would lie, were the ranges doubled of those other unknowns that are at an end of theirs.
    slack: f64,
    /// A place on the way that fits clearly better than the best.
    pub(super) better: Option<Descent>,
}

impl Profile<'_> {
    /// `inside` is a minimum within the threshold.
    pub(super) fn end(&self, mut inside: Descent) -> End {
        let (problem, tolerance) = (self.problem, 0.02 * self.threshold);
        inside.held = Some(self.index);
        let (mut outside, mut is_latest_outside) = (None::<Descent>, false);
        // The stride shrinks before an obstacle: a wall in the misfit, or trials that fail.
        let (mut stride, mut is_wall) = (FIRST_STRIDE, false);
        for _ in 0..MOST_MOVES {
            let near = self.along(&inside);
            if self.may_restart && self.rise(inside.misfit) < -0.08 {
                return End {
                    at: None,
                    rim: Vec::new(),
                    slack: 0.0,
                    better: Some(inside),
                };
            } else if near == self.edge {
                return self.ending(None, inside, None);
            }
            let far = outside
                .as_ref()
                .map_or(self.edge, |outside| self.along(outside));
            let between = outside
                .as_ref()
                .map(|outside| self.interpolated(&inside, outside));
            if (far - near).abs().min(stride) < 0.01 * self.distance(near) + 1e-9
                && (between.is_some() || stride < FIRST_STRIDE)
            {
                return self.ending(between.or(is_wall.then_some(near)), inside, outside);
            }

            let from = outside
                .as_mut()
                .filter(|_| is_latest_outside)
                .unwrap_or(&mut inside);
            let (quadratic, start) = (from.quadratic(problem), self.along(from));
            let mut aim = self.crossing(from, &quadratic, [near, far], stride);
            if (self.rise(from.misfit) - 1.0).abs() < 0.15
                && (aim - start).abs() < 0.06 * self.distance(start)
                && aim != self.edge
            {
                return self.ending(Some(aim), from.clone(), None);
            }
            if let Some(between) =
                between.filter(|_| !(0.03..0.97).contains(&((aim - near) / (far - near))))
            {
                aim = near + (far - near) * ((between - near) / (far - near)).clamp(0.2, 0.8);
            }
            aim = aim.clamp(start - stride, start + stride);

            let (bounds, damping) = self.bounds_to(from, &quadratic, aim, stride);
            let good = quadratic.after(&quadratic.least(&bounds, damping)) + 0.1 * self.threshold;
            let mut moved = from.moved(problem, &quadratic, &bounds, damping, good);
            match &mut moved {
                Some(next) if self.rise(next.misfit) < 0.5 => {}
                Some(next) if self.rise(next.misfit) < 1.0 && aim == self.edge => {}
                // From farther out, the descent could end in another valley.
                Some(next) if self.rise(next.misfit) < 30.0 => next.settle(problem, tolerance, 8),
                _ => {}
            }
            match moved {
                Some(next) if self.rise(next.misfit) < 1.0 => {
                    (inside, is_latest_outside, stride) = (next, false, (1.7 * stride).min(0.5))
                }
                Some(next) if self.rise(next.misfit) < 3.0 => {
                    (outside, is_latest_outside) = (Some(next), true)
                }
                other => {
                    (stride, is_wall, is_latest_outside) =
                        (0.35 * (aim - start).abs(), other.is_some(), false)
                }
            }
        }
        self.ending(
            outside.as_ref().map(|outside| self.along(outside)),
            inside,
            outside,
        )
    }

    fn ending(&self, at: Option<f64>, near: Descent, beyond: Option<Descent>) -> End {
        let rim = near.point.place.clone();
        End {
            at,
            rim,
            slack: at.map_or(0.0, |_| self.slack(beyond.unwrap_or(near))),
            better: None,
        }
    }

    fn along(&self, descent: &Descent) -> f64 {
        descent.point.place[self.index]
    }

    fn distance(&self, at: f64) -> f64 {
        (at - self.along(self.best)).abs()
    }

    /// In thresholds.
    fn rise(&self, misfit: f64) -> f64 {
        (misfit - self.best.misfit) / self.threshold
    }

    /// The root of the rise is linear in the unknown, if the residuals are.
    fn interpolated(&self, inside: &Descent, outside: &Descent) -> f64 {
        let [low, high] =
            [inside, outside].map(|descent| self.rise(descent.misfit).max(0.0).sqrt());
        self.along(inside) + (1.0 - low) / (high - low) * (self.along(outside) - self.along(inside))
    }

    /// The bounds and the damping of a step that takes the unknown to `aim`, and the others no farther than twice the `stride`.
    fn bounds_to(
        &self,
        from: &Descent,
        quadratic: &Quadratic,
        aim: f64,
        stride: f64,
    ) -> (Vec<[f64; 2]>, f64) {
        let mut bounds = from.bounds();
        bounds[self.index] = [aim - self.along(from); 2];
        // Even a short move of this unknown may need a long one of another. An unknown without effect should stay where it is.
        let damping = quadratic.damping_for(&bounds, 2.0 * stride.max(0.25 * FIRST_STRIDE));
        (bounds, damping.max(0.1 * self.threshold))
    }

    /// Where `quadratic` reaches the threshold, from `near` to `far`.
    fn crossing(
        &self,
        from: &Descent,
        quadratic: &Quadratic,
        [mut near, mut far]: [f64; 2],
        stride: f64,
    ) -> f64 {
        let is_inside = |aim: f64| {
            let (bounds, damping) = self.bounds_to(from, quadratic, aim, stride);
            self.rise(quadratic.after(&quadratic.least(&bounds, damping))) < 1.0
        };
        if is_inside(far) {
            return far;
        }
        for _ in 0..36 {
            let middle = near.midpoint(far);
            *(if is_inside(middle) {
                &mut near
            } else {
                &mut far
            }) = middle;
        }
        near
    }

    fn slack(&self, mut end: Descent) -> f64 {
        let at_end = end.quadratic(self.problem);
        let is_at_edge =
            |index: usize| index != self.index && [0.0, 1.0].contains(&end.point.place[index]);
        let widened = |from: &Descent| {
            let mut bounds = from.bounds();
            for index in (0..bounds.len()).filter(|&index| is_at_edge(index)) {
                let side = end.point.place[index];
                bounds[index][side as usize] += 2.0 * side - 1.0;
            }
            bounds
        };
        let level = self
            .at_best
            .after(&self.at_best.least(&widened(self.best), 0.0))
            + self.threshold;
        let fits = |&slack: &f64| {
            let mut bounds = widened(&end);
            bounds[self.index] = [slack * (2.0 * self.edge - 1.0); 2];
            (0..bounds.len()).any(is_at_edge) && at_end.after(&at_end.least(&bounds, 0.0)) < level
        };
        (0..100)
            .map(|power| 0.8_f64.powi(power))
            .find(fits)
            .unwrap_or(0.0)
    }
}

/// Opens an end at which the misfit rises only because another unknown has reached the end of its range.
pub(super) fn open_false_ends(ends: &mut [End; 2]) {
    let length = ends[1].at.unwrap_or(1.0) - ends[0].at.unwrap_or(0.0);
    for end in ends.iter_mut().filter(|end| end.slack > 0.5 * length) {
        end.at = None;
    }
}
