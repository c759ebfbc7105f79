//! The lognormal law that fits best.

use std::f64::consts::TAU;

use super::distribution::SizeDistribution;
use super::fitting::{log_ratio, normal_cumulative};
use super::moments::Moments;
use crate::support::error::Result;

/// The most likely lognormal law: `ln S` is normal, with mean `mu` and standard deviation `sigma`.
///
/// ```
/// let fit = polynuclear::statistics::SizeDistribution::new([1.0, 100.0])?.fit_lognormal()?;
/// assert!((fit.mu().exp() - 10.0).abs() < 1e-12 && (fit.sigma().exp() - 10.0).abs() < 1e-12);
/// # Ok::<(), polynuclear::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LognormalFit {
    /// Logarithms are taken relative to this size, or nearly equal sizes would lose their differences.
    reference: f64,
    offset: f64,
    sigma: f64,
    ks_distance: f64,
}

impl SizeDistribution {
    /// Fits a lognormal law by maximum likelihood, with its origin at 0.
    ///
    /// # Errors
    /// A size is not positive, or all are equal.
    pub fn fit_lognormal(&self) -> Result<LognormalFit> {
        self.require_fittable("the lognormal fit")?;
        let reference = self.mean();
        let logarithms: Vec<f64> = self
            .sizes()
            .iter()
            .map(|&size| log_ratio(size, reference))
            .collect();
        let moments = Moments::of(&logarithms);
        let law = LognormalFit {
            reference,
            offset: moments.mean(),
            sigma: moments.width(),
            ks_distance: 0.0,
        };
        Ok(LognormalFit {
            ks_distance: self.ks_distance(|size| law.cumulative(size))?,
            ..law
        })
    }
}

impl LognormalFit {
    /// The mean of `ln S`. Its exponential is the law's median.
    pub fn mu(&self) -> f64 {
        self.reference.ln() + self.offset
    }

    /// The population standard deviation of `ln S`.
    pub fn sigma(&self) -> f64 {
        self.sigma
    }

    /// The [Kolmogorov-Smirnov distance](SizeDistribution::ks_distance) from the fitted sizes.
    pub fn ks_distance(&self) -> f64 {
        self.ks_distance
    }

    /// The probability density at `size`, which is 0 unless `size` is positive.
    pub fn density(&self, size: f64) -> f64 {
        if size <= 0.0 {
            return 0.0;
        }
        (-0.5 * self.deviate(size).powi(2)).exp() / (self.sigma * TAU.sqrt()) / size
    }

    /// The probability of a size below `size`.
    pub fn cumulative(&self, size: f64) -> f64 {
        if size <= 0.0 {
            0.0
        } else {
            normal_cumulative(self.deviate(size))
        }
    }

    fn deviate(&self, size: f64) -> f64 {
        (log_ratio(size, self.reference) - self.offset) / self.sigma
    }
}
