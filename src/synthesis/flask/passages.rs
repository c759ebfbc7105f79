//! The moments at which the mean radius passes a target.

use super::aliquot::Aliquot;
use crate::support::error::Result;

/// A yield below this is no batch. The first nuclei are few and large, and would else meet any target.
const TRACE: f64 = 1e-6;

pub(crate) struct Passages {
    target: f64,
    pub(crate) aliquots: Vec<Aliquot>,
    /// The mean radius that came nearest to the target, by ratio.
    pub(crate) nearest: Option<f64>,
}

impl Passages {
    pub(super) fn of(target: f64) -> Self {
        Self {
            target,
            aliquots: Vec::new(),
            nearest: None,
        }
    }

    /// Looks through a time step, which starts at the mean radius `first`, up to the share `last` of it.
    pub(super) fn look(
        &mut self,
        first: f64,
        last: f64,
        aliquot_at: &dyn Fn(f64) -> Result<Aliquot>,
    ) -> Result<()> {
        let target = self.target;
        let miss = |radius: f64| (radius / target).ln();
        let mut aliquot = aliquot_at(last)?;
        let Ok(radius) = aliquot.mean_radius() else {
            return Ok(());
        };
        if aliquot.solid_yield >= TRACE
            && self
                .nearest
                .is_none_or(|old| miss(radius).abs() < miss(old).abs())
        {
            self.nearest = Some(radius);
        }
        let (mut kept, mut newest) = ([0.0, miss(first)], [last, miss(radius)]);
        if first.is_nan() || (kept[1] < 0.0) == (newest[1] < 0.0) {
            return Ok(());
        }
        // The Illinois method.
        for _ in 0..40 {
            if newest[1].abs() < 1e-9 {
                break;
            }
            let share = (kept[0] * newest[1] - newest[0] * kept[1]) / (newest[1] - kept[1]);
            aliquot = aliquot_at(share.max(f64::MIN_POSITIVE))?;
            let found = [share, miss(aliquot.mean_radius()?)];
            kept = if (found[1] < 0.0) == (newest[1] < 0.0) {
                [kept[0], 0.5 * kept[1]]
            } else {
                newest
            };
            newest = found;
        }
        // The mean jumps where seeds of one radius dissolve, and may jump over the target.
        if aliquot.solid_yield >= TRACE && newest[1].abs() < 1e-4 {
            self.aliquots.push(aliquot);
        }
        Ok(())
    }
}
