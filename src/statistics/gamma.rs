//! The gamma law that fits best.
//!
//! Slow growth gives shapes of 1e8 and more, where the textbook formulas cancel to noise. So all is
//! written in terms of a size's relative excess over the mean.

use std::f64::consts::TAU;

use statrs::function::gamma::{checked_gamma_lr, digamma, ln_gamma};

use super::distribution::{SizeDistribution, representable};
use super::fitting::{log_ratio, normal_cumulative};
use super::moments::average;
use crate::support::error::{Result, require};

/// From this shape on, expansions in `1 / shape` replace the special functions.
const LARGE_SHAPE: f64 = 1000.0;

/// The most likely gamma law, with density `S^(shape - 1) exp(-S / scale) / (Γ(shape) scale^shape)`.
///
/// The paper's exponent `γ` is `shape - 1`, and its `α` is `1 / scale`.
///
/// ```
/// // For a narrow distribution the shape tends to (mean / W)².
/// let fit = polynuclear::statistics::SizeDistribution::new([99.999, 100.001])?.fit_gamma()?;
/// assert!((fit.shape() / 1e10 - 1.0).abs() < 1e-9);
/// # Ok::<(), polynuclear::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GammaFit {
    shape: f64,
    mean: f64,
    ks_distance: f64,
}

impl SizeDistribution {
    /// Fits a gamma law by maximum likelihood, with its origin at 0.
    ///
    /// # Errors
    /// A size is not positive, all are equal, they span over 300 decades, or the scale overflows.
    pub fn fit_gamma(&self) -> Result<GammaFit> {
        self.require_fittable("the gamma fit")?;
        let decades = self.max().log10() - self.min().log10();
        require(
            "the sizes' range in decades",
            decades,
            decades <= 300.0,
            "at most 300 for the gamma fit",
        )?;

        // This is ln(mean) - mean(ln S). The second term makes up for the rounding of the mean.
        let mean = self.mean();
        let rounding = average(self.sizes(), |size| (size - mean) / mean);
        let log_gap = average(self.sizes(), |size| deviance(size, mean)) - 0.5 * rounding.powi(2);

        let law = GammaFit {
            shape: shape_with(log_gap),
            mean,
            ks_distance: 0.0,
        };
        representable("the gamma fit's scale", law.scale())?;
        Ok(GammaFit {
            ks_distance: self.ks_distance(|size| law.cumulative(size))?,
            ..law
        })
    }
}

impl GammaFit {
    /// The shape. The law's coefficient of variation is `1 / sqrt(shape)`.
    pub fn shape(&self) -> f64 {
        self.shape
    }

    /// The scale, in the unit of the sizes. Their mean is `shape * scale`.
    pub fn scale(&self) -> f64 {
        self.mean / self.shape
    }

    /// The [Kolmogorov-Smirnov distance](SizeDistribution::ks_distance) from the fitted sizes.
    pub fn ks_distance(&self) -> f64 {
        self.ks_distance
    }

    /// The probability density at `size`, which is 0 unless `size` is positive.
    pub fn density(&self, size: f64) -> f64 {
        if size <= 0.0 || size == f64::INFINITY {
            return 0.0;
        }
        let shape = self.shape;
        let log_peak = if shape < LARGE_SHAPE {
            shape * shape.ln() - shape - ln_gamma(shape)
        } else {
            0.5 * (shape / TAU).ln() - 1.0 / (12.0 * shape)
        };
        (log_peak - shape * deviance(size, self.mean)).exp() / size
    }

    /// The probability of a size below `size`, to within 1e-7.
    pub fn cumulative(&self, size: f64) -> f64 {
        let (shape, scaled) = (self.shape, size / self.mean * self.shape);
        if scaled <= 0.0 {
            return 0.0;
        }
        if scaled == f64::INFINITY {
            return 1.0;
        }
        let probability = if shape < LARGE_SHAPE {
            checked_gamma_lr(shape, scaled).unwrap_or(f64::NAN)
        } else {
            // The leading terms of Temme's uniform expansion.
            let deviance = deviance(size, self.mean);
            let eta = (2.0 * deviance).sqrt().copysign(size - self.mean);
            let weight = (-shape * deviance).exp() / (TAU * shape).sqrt();
            normal_cumulative(eta * shape.sqrt())
                + weight * (1.0 / 3.0 - eta / 12.0 + deviance * (4.0 / 135.0))
        };
        probability.clamp(0.0, 1.0)
    }
}

/// `r - ln(1 + r)`, where `r` is the relative excess of `size` over `mean`.
fn deviance(size: f64, mean: f64) -> f64 {
    /// Below this the difference would lose digits, and the series is exact to rounding by this power.
    const SERIES_BELOW: f64 = 0.01;
    const LAST_POWER: i32 = 9;
    let excess = (size - mean) / mean;
    if excess.abs() < SERIES_BELOW {
        (2..=LAST_POWER)
            .rev()
            .map(|power| (-excess).powi(power) / f64::from(power))
            .sum()
    } else {
        excess - log_ratio(size, mean)
    }
}

/// Solves the likelihood equation, `ln(shape) - digamma(shape) = log_gap`.
fn shape_with(log_gap: f64) -> f64 {
    let gap_at = |shape: f64| {
        if shape < LARGE_SHAPE {
            shape.ln() - digamma(shape)
        } else {
            (0.5 + 1.0 / (12.0 * shape)) / shape
        }
    };
    // The left side falls, and lies between 1 / (2 shape) and 1 / shape.
    let (mut low, mut high) = (0.5 / log_gap, 1.0 / log_gap);
    for _ in 0..f64::MANTISSA_DIGITS {
        let middle = low.midpoint(high);
        if gap_at(middle) > log_gap {
            low = middle
        } else {
            high = middle
        }
    }
    low
}
