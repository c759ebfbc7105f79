//! The mean concentration within one time step.
//!
//! The excess `x = u - s` relaxes towards a target, often far faster than the crystals change. If the
//! target moves steadily, `x` is a line plus an exponential. That shape holds however long the time step is.

/// Below this the exponential is a parabola for all purposes, and its formulas would lose digits.
const LEAST_STIFFNESS: f64 = 0.01;

/// `x` as a function of the share of the time step that has passed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ExcessCurve {
    pub(crate) start: f64,
    pub(crate) change: f64,
    /// The part of the change that the exponential makes.
    pub(crate) bend: f64,
    /// The time step over the time of relaxation.
    pub(crate) stiffness: f64,
}

impl ExcessCurve {
    pub(crate) fn straight(start: f64, change: f64) -> Self {
        Self {
            start,
            change,
            bend: 0.0,
            stiffness: LEAST_STIFFNESS,
        }
    }

    pub(crate) fn at(&self, share: f64) -> f64 {
        self.mean_between(share, share)
    }

    pub(crate) fn mean_between(&self, from: f64, to: f64) -> f64 {
        self.start + self.mean_change_between(from, to)
    }

    pub(crate) fn mean_change_between(&self, from: f64, to: f64) -> f64 {
        let middle = from.midpoint(to);
        self.change * middle + self.bend * (relaxed(self.stiffness, from, to) - middle)
    }

    /// The change along a line that would stray as far from its mean, in the integral that crystals feel.
    pub(crate) fn swing(&self) -> f64 {
        let mean = self.mean_change_between(0.0, 1.0);
        let strayed = |to: f64| 8.0 * to * (self.mean_change_between(0.0, to) - mean).abs();
        strayed(0.2).max(strayed(0.5))
    }
}

/// How the time step's mean of `x` depends on its change: `mean = start + offset + weight change`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Relaxation {
    pub(crate) start: f64,
    offset: f64,
    pub(crate) weight: f64,
    stiffness: f64,
}

impl Relaxation {
    /// The target's drift comes from the time step `before`, which is given with its length over this one's.
    ///
    /// For short time steps the result is the trapezoidal rule with its correction for curvature, whatever the
    /// stiffness. So that need only be estimated.
    pub(crate) fn new(start: f64, stiffness: f64, before: Option<(ExcessCurve, f64)>) -> Self {
        let stiffness = stiffness.max(LEAST_STIFFNESS);
        let theta = relaxed(stiffness, 0.0, 1.0);
        let Some((before, length)) = before else {
            return Self {
                start,
                offset: 0.0,
                weight: theta,
                stiffness,
            };
        };
        let drift = (2.0 * theta - 1.0) / (1.0 + length);
        let earlier_mean = before.mean_change_between(0.0, 1.0) - before.change;
        let earlier_target = earlier_mean + before.change / (length * stiffness);
        Self {
            start,
            offset: drift * earlier_target / (1.0 + drift),
            weight: (theta - drift / stiffness) / (1.0 + drift),
            stiffness,
        }
    }

    pub(crate) fn change_for(&self, mean: f64) -> f64 {
        (mean - self.start - self.offset) / self.weight
    }

    pub(crate) fn curve(&self, change: f64) -> ExcessCurve {
        let above_line = self.offset + (self.weight - 0.5) * change;
        ExcessCurve {
            start: self.start,
            change,
            bend: above_line / (relaxed(self.stiffness, 0.0, 1.0) - 0.5),
            stiffness: self.stiffness,
        }
    }
}

/// The mean, between two shares of the time step, of an exponential that rises from 0 to 1 over the whole.
fn relaxed(stiffness: f64, from: f64, to: f64) -> f64 {
    let width = stiffness * (to - from);
    let mean_decay = if width > 0.0 {
        -(-width).exp_m1() / width
    } else {
        1.0
    };
    (1.0 - (-stiffness * from).exp() * mean_decay) / -(-stiffness).exp_m1()
}
