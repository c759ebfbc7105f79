//! Extremes, quantiles, and the D10, D50 and D90 of particle sizing.

use super::distribution::{SizeDistribution, representable};
use super::moments::unit_of;
use crate::support::error::{Result, require, require_within};

/// A cumulative share this near to the one asked for has reached it: 0.7 + 0.2 is below 0.9 in `f64`.
pub(super) const SHARE_ROUNDING: f64 = 1e-12;

/// The sizes below which 10%, 50% and 90% of the crystals, or of their mass, lie.
///
/// ```
/// use polynuclear::statistics::SizeDistribution;
///
/// let diameters = SizeDistribution::new([1.0, 1.0, 1.0, 1.0, 2.0])?;
/// assert_eq!(diameters.percentiles_by_number()?.d50, 1.0);
/// assert_eq!(diameters.percentiles_by_mass(3)?.d50, 2.0); // the large sphere holds 8 parts of 12
/// # Ok::<(), polynuclear::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Percentiles {
    /// The 10th percentile.
    pub d10: f64,
    /// The median.
    pub d50: f64,
    /// The 90th percentile.
    pub d90: f64,
    /// The relative spread, `(d90 - d10) / d50`.
    pub span: f64,
}

impl Percentiles {
    pub(super) fn from_quantiles(quantile: impl Fn(f64) -> f64) -> Result<Self> {
        let [d10, d50, d90] = [0.1, 0.5, 0.9].map(quantile);
        require("the median size", d50, d50 > 0.0, "positive to have a span")?;
        Ok(Self {
            d10,
            d50,
            d90,
            span: representable("the span", (d90 - d10) / d50)?,
        })
    }
}

impl SizeDistribution {
    /// The smallest size.
    pub fn min(&self) -> f64 {
        self.sizes().iter().copied().fold(f64::INFINITY, f64::min)
    }

    /// The largest size.
    pub fn max(&self) -> f64 {
        self.sizes()
            .iter()
            .copied()
            .fold(f64::NEG_INFINITY, f64::max)
    }

    /// The middle size, or the mean of the middle two.
    pub fn median(&self) -> f64 {
        interpolate(&self.sorted(), 0.5)
    }

    /// The size below which `fraction` of the sizes lie.
    ///
    /// By NumPy's default rule, it interpolates the sorted sizes at rank `fraction (n - 1)`.
    ///
    /// # Errors
    /// `fraction` is not from 0 to 1.
    pub fn quantile(&self, fraction: f64) -> Result<f64> {
        require_within("the quantile's fraction", fraction, 0.0..=1.0)?;
        Ok(interpolate(&self.sorted(), fraction))
    }

    /// D10, D50, D90 and span with every crystal counting alike, by the rule of [`quantile`](Self::quantile).
    ///
    /// # Errors
    /// The median is not positive, or the span overflows.
    pub fn percentiles_by_number(&self) -> Result<Percentiles> {
        let sorted = self.sorted();
        Percentiles::from_quantiles(|fraction| interpolate(&sorted, fraction))
    }

    /// D10, D50, D90 and span with every crystal counting by its mass, `size^exponent`.
    ///
    /// The exponent is 1 for a model's sizes and for areas or volumes, 2 for diameters of discs, and
    /// 3 for diameters of spheres. Each percentile is the smallest size at which the cumulative mass
    /// reaches its share: NumPy's `inverted_cdf` rule with weights.
    ///
    /// # Errors
    /// `exponent` is not 1, 2 or 3, a size is negative, or all are 0.
    pub fn percentiles_by_mass(&self, exponent: usize) -> Result<Percentiles> {
        require(
            "the exponent of mass",
            exponent as f64,
            (1..=3).contains(&exponent),
            "1, 2 or 3",
        )?;
        self.require_each(|size| size >= 0.0, "at least 0 to have a mass")?;
        let (sorted, unit) = (self.sorted(), unit_of(self.sizes()));
        let mut total = 0.0;
        let accumulate = |size: &f64| {
            total += (size / unit).powi(exponent as i32);
            total
        };
        let cumulative: Vec<f64> = sorted.iter().map(accumulate).collect();
        Percentiles::from_quantiles(|share| {
            sorted[cumulative.partition_point(|mass| mass / total < share - SHARE_ROUNDING)]
        })
    }
}

fn interpolate(sorted: &[f64], fraction: f64) -> f64 {
    let rank = fraction * (sorted.len() - 1) as f64;
    between(
        sorted[rank.floor() as usize],
        sorted[rank.ceil() as usize],
        rank.fract(),
    )
}

/// The point `share` of the way from `low` to `high`, even if their difference overflows.
pub(super) fn between(low: f64, high: f64, share: f64) -> f64 {
    let gap = high - low;
    if gap.is_finite() {
        low + share * gap
    } else {
        (1.0 - share) * low + share * high
    }
}
