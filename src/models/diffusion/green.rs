//! The lattice Green's function.

use std::fmt;

use crate::algebra::lattice::Green;
use crate::geometry::grid::{Grid, IntoGrid};
use crate::support::error::{Error, Result};

/// The steady concentration `G(a, b)` at site `a` around a unit source at site `b`, at `D = 1`.
///
/// The source is balanced by an even sink over all `V` sites, and `G` has the mean 0:
///
/// ```text
/// sum over the neighbours n of a of (G(a, b) - G(n, b)) = δ(a, b) - 1/V
/// ```
///
/// ```
/// use polynuclear::diffusion::GreenFunction;
///
/// // Across one square of a large grid of unit resistors.
/// let green = GreenFunction::new([400, 400])?;
/// assert!((green.resistance([0, 0], [1, 1])? - 2.0 / std::f64::consts::PI).abs() < 1e-5);
/// # Ok::<(), polynuclear::Error>(())
/// ```
///
/// It depends on the lattice and its walls alone, so one serves all layouts and rates in
/// [`SeedPointModel::finish_with`](crate::SeedPointModel::finish_with). It takes about `8 V` bytes,
/// halved for each periodic axis. Its last bits may differ between instruction sets, but not with threads.
#[derive(Clone)]
pub struct GreenFunction<const D: usize>(Green<D>);

impl<const D: usize> GreenFunction<D> {
    /// Computes it, by fast Fourier transforms.
    ///
    /// # Errors
    /// The lattice has over 2<sup>31</sup> sites, or there is not the memory.
    pub fn new(grid: impl IntoGrid<D>) -> Result<Self> {
        Green::of(grid.into_grid()?).map(Self)
    }

    /// The lattice.
    pub fn grid(&self) -> Grid<D> {
        self.0.grid()
    }

    /// `G(a, b)`, which equals `G(b, a)`. Without walls it depends on `a - b` alone.
    ///
    /// # Errors
    /// A site lies outside the lattice.
    pub fn between(&self, a: [usize; D], b: [usize; D]) -> Result<f64> {
        match [a, b].into_iter().find(|&site| !self.grid().contains(site)) {
            Some(site) => {
                let reason = format!(
                    "it lies outside the lattice of shape {:?}",
                    self.grid().shape()
                );
                Err(Error::undefined(
                    format!("the Green's function at {site:?}"),
                    reason,
                ))
            }
            None => Ok(self.0.between(a, b)),
        }
    }

    /// The resistance between two sites if each bond has resistance 1: `G(a, a) + G(b, b) - 2 G(a, b)`.
    ///
    /// # Errors
    /// A site lies outside the lattice.
    pub fn resistance(&self, a: [usize; D], b: [usize; D]) -> Result<f64> {
        Ok(self.between(a, a)? + self.between(b, b)? - 2.0 * self.between(a, b)?)
    }

    /// The standard deviation of `G` over all pairs of sites.
    pub fn standard_deviation(&self) -> f64 {
        self.0.sum_of_squares().sqrt() / self.grid().volume() as f64
    }

    pub(crate) fn operator(&self) -> &Green<D> {
        &self.0
    }
}

/// Leaves out the values, which may be billions.
impl<const D: usize> fmt::Debug for GreenFunction<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GreenFunction")
            .field("grid", &self.grid())
            .finish_non_exhaustive()
    }
}
