//! Which `c/D` to try next.

use std::ops::RangeInclusive;

use super::{DesignResults, Threshold, Trial, Verdict};
use crate::studies::sweep::Estimate;
use crate::support::error::Result;

/// The factor between trials on the way down.
const STRIDE: f64 = 4.0;

pub(super) fn run(
    target: f64,
    ratios: RangeInclusive<f64>,
    precision: f64,
    measure: &dyn Fn(f64) -> Result<Trial>,
) -> Result<DesignResults> {
    let trials = vec![measure(*ratios.end())?];
    let mut search = Search {
        target,
        lowest: *ratios.start(),
        precision,
        measure,
        trials,
    };
    let verdict = search.verdict()?;
    Ok(DesignResults {
        verdict,
        trials: search.trials,
    })
}

struct Search<'a> {
    target: f64,
    lowest: f64,
    precision: f64,
    measure: &'a dyn Fn(f64) -> Result<Trial>,
    /// By rising ratio. The last is the top of the range.
    trials: Vec<Trial>,
}

/// An estimate's value, or one end of its interval.
type Curve = fn(&Estimate) -> f64;

impl Search<'_> {
    fn verdict(&mut self) -> Result<Verdict> {
        let [value, upper, lower]: [Curve; 3] = [|cv| cv.value, |cv| cv.high, |cv| cv.low];
        if self.close_in(value)? {
            // On a noisy curve, trials for one crossing can move another.
            let mut tried = 0;
            while tried < self.trials.len() {
                tried = self.trials.len();
                for curve in [upper, lower, value] {
                    self.close_in(curve)?;
                }
            }
        }

        let spread = |trial: &Trial| trial.coefficient_of_variation.value;
        let ratio_at = |index: usize| self.trials.get(index).map(|trial| trial.ratio);
        let Some(index) = self.last_to_meet(value) else {
            let best = self
                .trials
                .iter()
                .min_by(|a, b| spread(a).total_cmp(&spread(b)));
            let &Trial {
                ratio,
                coefficient_of_variation,
                ..
            } = best.expect("the top has been tried");
            return Ok(Verdict::NeverMet {
                ratio,
                coefficient_of_variation,
            });
        };
        let Trial {
            ratio,
            coefficient_of_variation,
            ref point,
        } = self.trials[index];
        Ok(if index + 1 == self.trials.len() {
            Verdict::AlwaysMet {
                ratio,
                coefficient_of_variation,
            }
        } else {
            let low = self.last_to_meet(upper).and_then(ratio_at);
            let high = self
                .last_to_meet(lower)
                .and_then(|index| ratio_at(index + 1));
            Verdict::Found(Threshold {
                ratio,
                rates: point.rates(),
                low,
                high,
            })
        })
    }

    fn last_to_meet(&self, curve: Curve) -> Option<usize> {
        self.trials
            .iter()
            .rposition(|trial| curve(&trial.coefficient_of_variation) <= self.target)
    }

    /// Adds trials until two enclose `curve`'s last crossing to the precision. Returns whether it has one.
    fn close_in(&mut self, curve: Curve) -> Result<bool> {
        let tolerance = self.precision.ln_1p();
        let mut earlier_gaps = [f64::INFINITY; 2];
        loop {
            let ratio = match self.last_to_meet(curve).map(|index| &self.trials[index..]) {
                None if self.trials[0].ratio > self.lowest => {
                    (self.trials[0].ratio / STRIDE).max(self.lowest)
                }
                Some([meets, misses, ..]) => {
                    let gap = (misses.ratio / meets.ratio).ln();
                    if gap <= tolerance {
                        return Ok(true);
                    }
                    // Spreads follow power laws, so interpolate on log axes; bisect where that is slow.
                    let height =
                        |trial: &Trial| (curve(&trial.coefficient_of_variation) / self.target).ln();
                    let share = height(meets) / (height(meets) - height(misses));
                    let share = if share.is_finite() && gap < earlier_gaps[0] / 2.0 {
                        share
                    } else {
                        0.5
                    };
                    earlier_gaps = [earlier_gaps[1], gap];
                    // Keep away from both ends, so that a good guess is followed by one across it.
                    /// Just under 1, so that two such trials lie within the tolerance despite rounding.
                    const MARGIN_PER_TOLERANCE: f64 = 0.9;
                    let margin = (MARGIN_PER_TOLERANCE * tolerance).min(gap / 2.0);
                    meets.ratio * (share * gap).clamp(margin, gap - margin).exp()
                }
                _ => return Ok(false),
            };
            let place = self.trials.partition_point(|trial| trial.ratio < ratio);
            self.trials.insert(place, (self.measure)(ratio)?);
        }
    }
}
