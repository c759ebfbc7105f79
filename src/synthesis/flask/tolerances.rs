//! All that the accuracy decides.
//!
//! The factors were set so that `cargo bench --bench synthesis -- accuracy` finds errors of a fraction of the accuracy, and
//! derivatives that are smooth.

use crate::support::error::{Result, require_within};

pub(crate) const USUAL_ACCURACY: f64 = 1e-3;
/// Fewer births per m³ than this in one time step are none: one crystal in a cubic kilometre.
pub(super) const FEWEST: f64 = 1e-9;
/// A share of the crystals so small that no ripening brings it to light.
pub(super) const NEGLIGIBLE: f64 = 1e-14;

pub(crate) fn require_accuracy(accuracy: f64) -> Result<f64> {
    require_within("the accuracy", accuracy, 1e-6..=0.05)
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Tolerances {
    /// The share of the solid that may move in one time step.
    pub(super) turnover: f64,
    /// The most change in one time step of the logarithm of a property or of the dilution, and of the rate of births.
    pub(super) conditions: f64,
    pub(super) birth_rate: f64,
    /// The relative effect of the gap between the cubic and the parabola of a concentration. A solute that the crystals hold in
    /// balance is off by about as much, and all else by far less.
    pub(super) gap: f64,
    /// The relative effect of Newton's last correction.
    pub(super) correction: f64,
    /// The relative error of a radius, or of the time at which it is reached, in one substep.
    pub(super) path: f64,
    /// The share of the crystals above a radius that one panel's interpolation may put on the wrong side of it.
    pub(super) misplaced: f64,
    /// A crystal counts as dissolved when it has this share of a time step left.
    pub(super) last_moment: f64,
    pub(super) most_panels: usize,
    /// How many times more work a run may take than at the usual accuracy.
    pub(super) effort: u64,
}

impl Tolerances {
    pub(super) fn new(accuracy: f64) -> Self {
        let scale = accuracy / USUAL_ACCURACY;
        // The method is of the fifth order at the end of a time step, and of the fourth within it.
        let length = scale.powf(0.25);
        // These errors are far below the usual accuracy, for the sake of smoothness, so they need not follow it closely.
        let fine = scale.sqrt();
        Self {
            turnover: 0.15 * length,
            conditions: 0.3 * length,
            birth_rate: 3.0 * length,
            gap: 3e-4 * scale.min(fine),
            correction: 5e-5 * scale.min(fine),
            path: 1e-8 * fine,
            misplaced: 2e-6 * fine,
            last_moment: 1e-6 * fine,
            most_panels: (128.0 / length.min(1.0)) as usize,
            effort: fine.recip().max(1.0) as u64,
        }
    }

    /// Those that suffice to weigh the solid, which hardly depends on just where the smallest crystals lie.
    pub(super) fn for_weighing(&self) -> Self {
        Self {
            path: 1e3 * self.path,
            misplaced: 1e3 * self.misplaced,
            last_moment: 1e4 * self.last_moment,
            ..*self
        }
    }
}
