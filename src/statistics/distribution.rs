//! A set of sizes and its moments.

use crate::error::require;
use crate::summation::sum;
use crate::{Error, Result};

/// A set of at least one size.
#[derive(Clone, Debug, PartialEq)]
pub struct SizeDistribution {
    sizes: Vec<f64>,
    left_out: usize,
}

impl SizeDistribution {
    /// Takes the sizes, in any unit.
    ///
    /// # Errors
    /// There are none, or one is not finite.
    pub fn new(sizes: impl IntoIterator<Item = f64>) -> Result<Self> {
        let sizes: Vec<f64> = sizes.into_iter().collect();
        if sizes.is_empty() {
            return Err(Error::undefined("the size distribution", "there are no sizes"));
        }
        if let Some(index) = sizes.iter().position(|size| !size.is_finite()) {
            return Err(Error::parameter(format!("size {index}"), sizes[index], "finite"));
        }
        Ok(Self { sizes, left_out: 0 })
    }

    /// Records how many collided crystals were set aside.
    pub(crate) fn leaving_out(self, left_out: usize) -> Self {
        Self { left_out, ..self }
    }

    /// How many collided crystals were left out of this distribution.
    pub fn left_out(&self) -> usize {
        self.left_out
    }

    /// The sizes, in the order given.
    pub fn sizes(&self) -> &[f64] {
        &self.sizes
    }

    /// The number of sizes.
    #[expect(clippy::len_without_is_empty, reason = "it is never empty")]
    pub fn len(&self) -> usize {
        self.sizes.len()
    }

    /// The mean size.
    pub fn mean(&self) -> f64 {
        sum(self.sizes.iter().copied()) / self.len() as f64
    }

    /// The width `W`: the population standard deviation.
    pub fn width(&self) -> f64 {
        let mean = self.mean();
        (sum(self.sizes.iter().map(|size| (size - mean).powi(2))) / self.len() as f64).sqrt()
    }

    /// The size below which `fraction` of the sizes lie, by NumPy's default rule.
    pub fn quantile(&self, fraction: f64) -> Result<f64> {
        require("the quantile's fraction", fraction, (0.0..=1.0).contains(&fraction), "from 0 to 1")?;
        let mut sorted = self.sizes.clone();
        sorted.sort_unstable_by(f64::total_cmp);
        let rank = fraction * (self.len() - 1) as f64;
        let (low, high) = (sorted[rank.floor() as usize], sorted[rank.ceil() as usize]);
        Ok(low + rank.fract() * (high - low))
    }
}
