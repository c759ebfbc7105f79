//! What the gamma and lognormal fits share.

use std::f64::consts::SQRT_2;

use statrs::function::erf::erfc;

use super::distribution::SizeDistribution;
use crate::support::error::{Result, require_within};

impl SizeDistribution {
    /// The Kolmogorov-Smirnov distance to any continuous law, given by its `cumulative` distribution.
    ///
    /// It is the largest gap between that and the share of sizes below. The usual tables of p-values
    /// do not hold for a law that was fitted to these same sizes.
    ///
    /// ```
    /// let sizes = polynuclear::statistics::SizeDistribution::new([1.0, 2.0])?;
    /// assert_eq!(sizes.ks_distance(|size| size / 8.0)?, 0.75); // uniform from 0 to 8
    /// # Ok::<(), polynuclear::Error>(())
    /// ```
    ///
    /// # Errors
    /// `cumulative` gives a value that is not from 0 to 1.
    pub fn ks_distance(&self, cumulative: impl Fn(f64) -> f64) -> Result<f64> {
        let share = |rank: usize| rank as f64 / self.len() as f64;
        self.sorted()
            .into_iter()
            .enumerate()
            .try_fold(0.0_f64, |distance, (rank, size)| {
                let law = cumulative(size);
                require_within("the cumulative probability", law, 0.0..=1.0)?;
                Ok(distance.max(law - share(rank)).max(share(rank + 1) - law))
            })
    }

    /// Refuses sizes for which the likelihood has no maximum.
    pub(super) fn require_fittable(&self, name: &str) -> Result<()> {
        self.require_each(|size| size > 0.0, &format!("positive for {name}"))?;
        self.require_spread(name)
    }
}

/// `ln(size / reference)`, to full precision when they are close and without overflow when they are not.
pub(super) fn log_ratio(size: f64, reference: f64) -> f64 {
    let excess = (size - reference) / reference;
    if excess.abs() < 0.5 {
        excess.ln_1p()
    } else {
        size.ln() - reference.ln()
    }
}

/// The standard normal law's probability below `deviate`.
pub(super) fn normal_cumulative(deviate: f64) -> f64 {
    0.5 * erfc(-deviate / SQRT_2)
}
