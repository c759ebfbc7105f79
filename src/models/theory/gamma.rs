//! The sizes of crystals that each take their own Voronoi cell.

use statrs::distribution::{Continuous, ContinuousCDF, Gamma};

use crate::support::error::{Error, Result, require, require_within};

/// The gamma law `P(S) ∝ S^γ exp(-α S)` (the paper's Eqs. 7-9).
///
/// It describes crystals that each take the solute of their own Voronoi cell, as in the mean field
/// at large `c/D`. On a lattice, diffusion keeps the distribution narrower than this.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GammaLaw(Gamma);

impl GammaLaw {
    /// The law with this exponent `γ` and this mean.
    ///
    /// # Errors
    /// `γ` is not above -1 and at most 1000, or the mean is not from 1e-200 to 1e200.
    pub fn new(exponent: f64, mean: f64) -> Result<Self> {
        let valid = exponent > -1.0 && exponent <= 1000.0;
        let shape = require(
            "the exponent gamma",
            exponent,
            valid,
            "above -1 and at most 1000",
        )? + 1.0;
        require_within("the mean size", mean, 1e-200..=1e200)?;
        Gamma::new(shape, shape / mean)
            .map(Self)
            .map_err(Error::other)
    }

    /// The paper's law for random seeds in 2D, with `γ = 2.5`.
    ///
    /// It is a fit: its relative variance is 2/7, and that of the cells 0.280. In 3D that of the cells
    /// is 0.179, which [`new`](Self::new) matches with `γ = 4.6`.
    ///
    /// # Errors
    /// The mean is not from 1e-200 to 1e200.
    pub fn of_voronoi_cells(mean: f64) -> Result<Self> {
        Self::new(2.5, mean)
    }

    /// The exponent `γ`.
    pub fn exponent(&self) -> f64 {
        self.0.shape() - 1.0
    }

    /// `α = (γ + 1) / mean` (Eq. 9).
    pub fn alpha(&self) -> f64 {
        self.0.rate()
    }

    /// The mean size (Eq. 8).
    pub fn mean(&self) -> f64 {
        self.0.shape() / self.alpha()
    }

    /// The standard deviation, `W = mean / sqrt(γ + 1)`.
    pub fn width(&self) -> f64 {
        self.0.shape().sqrt() / self.alpha()
    }

    /// The probability density at `size`, which is 0 unless `size` is positive.
    pub fn density(&self, size: f64) -> f64 {
        if size <= 0.0 {
            0.0
        } else {
            self.0.ln_pdf(size).exp()
        }
    }

    /// The probability of a size below `size`.
    pub fn cumulative(&self, size: f64) -> f64 {
        self.0.cdf(size)
    }
}
