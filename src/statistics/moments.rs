//! Means, widths and skewness, safe from cancellation and overflow.

use super::distribution::{SizeDistribution, representable};
use crate::support::error::{Error, Result, require};
use crate::support::summation::sum;

impl SizeDistribution {
    /// The mean size.
    pub fn mean(&self) -> f64 {
        Moments::of(self.sizes()).mean()
    }

    /// The width `W`: the population standard deviation, which divides by `n`.
    pub fn width(&self) -> f64 {
        Moments::of(self.sizes()).width()
    }

    /// The sample standard deviation, which divides by `n - 1`.
    ///
    /// # Errors
    /// There is only one size, or the result overflows.
    pub fn sample_standard_deviation(&self) -> Result<f64> {
        let name = "the sample standard deviation";
        if self.len() == 1 {
            return Err(Error::undefined(name, "there is only one size"));
        }
        let count = self.len() as f64;
        representable(name, self.width() * (count / (count - 1.0)).sqrt())
    }

    /// The relative width, `W / mean`.
    ///
    /// # Errors
    /// The mean is not positive, or the result overflows.
    pub fn coefficient_of_variation(&self) -> Result<f64> {
        let moments = Moments::of(self.sizes());
        let mean = moments.mean();
        require(
            "the mean size",
            mean,
            mean > 0.0,
            "positive to have a coefficient of variation",
        )?;
        representable("the coefficient of variation", moments.width() / mean)
    }

    /// The third central moment over `W³`, without a correction for bias, as in SciPy.
    ///
    /// It is positive when the tail is on the right.
    ///
    /// # Errors
    /// All sizes are equal.
    pub fn skewness(&self) -> Result<f64> {
        self.require_spread("the skewness")?;
        let moments = Moments::of(self.sizes());
        Ok(moments.central(3) / moments.central(2).powf(1.5))
    }

    /// The exponential of the mean logarithm.
    ///
    /// # Errors
    /// A size is not positive.
    pub fn geometric_mean(&self) -> Result<f64> {
        self.require_each(|size| size > 0.0, "positive to have a geometric mean")?;
        let mean_logarithm = average(self.sizes(), f64::ln);
        Ok(mean_logarithm.exp().clamp(self.min(), self.max()))
    }

    pub(super) fn require_spread(&self, name: &str) -> Result<()> {
        if self.min() < self.max() {
            Ok(())
        } else {
            Err(Error::undefined(
                name,
                format!("it needs two different sizes, but all are {:?}", self.min()),
            ))
        }
    }
}

/// The mean of `term` over `values`.
pub(super) fn average(values: &[f64], term: impl Fn(f64) -> f64) -> f64 {
    sum(values.iter().map(|&value| term(value))) / values.len() as f64
}

/// A power of two near the largest magnitude. Dividing by it rounds nothing, and keeps powers in range.
pub(super) fn unit_of(values: &[f64]) -> f64 {
    const EXPONENT_BITS: u64 = f64::INFINITY.to_bits();
    let largest = values
        .iter()
        .fold(f64::MIN_POSITIVE, |largest, value| largest.max(value.abs()));
    f64::from_bits(largest.to_bits() & EXPONENT_BITS)
}

/// Values in a unit near the largest, about their mean.
pub(super) struct Moments<'a> {
    values: &'a [f64],
    unit: f64,
    centre: f64,
    /// What rounding took from `centre`. It matters when values differ only in their last digits.
    remainder: f64,
}

impl<'a> Moments<'a> {
    pub(super) fn of(values: &'a [f64]) -> Self {
        let unit = unit_of(values);
        let centre = average(values, |value| value / unit);
        // Subtracted as terms of their own: `value - centre` would round where the two are far apart.
        let remainder =
            sum(values.iter().flat_map(|value| [value / unit, -centre])) / values.len() as f64;
        Self {
            values,
            unit,
            centre,
            remainder,
        }
    }

    pub(super) fn mean(&self) -> f64 {
        (self.centre + self.remainder) * self.unit
    }

    pub(super) fn width(&self) -> f64 {
        (self.central(2).sqrt() * self.unit).min(f64::MAX)
    }

    fn central(&self, order: i32) -> f64 {
        average(self.values, |value| {
            (value / self.unit - self.centre - self.remainder).powi(order)
        })
    }
}
