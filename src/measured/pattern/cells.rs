//! Each crystal's room, and what that has to do with its size.

use super::crystals::Pattern;
use crate::geometry::grid::Boundary;
use crate::geometry::voronoi::RealCells;
use crate::statistics::SizeDistribution;
use crate::support::error::{Error, Result, require_positive};
use crate::support::summation::sum;

impl<const D: usize> Pattern<D> {
    /// The area or volume of each crystal's Voronoi cell. They sum to that of the window.
    ///
    /// Cells are cut at the window's edges, unless those are periodic. Positions are first rounded to
    /// 2<sup>-24</sup> of the longest side, or 2<sup>-18</sup> in 3D, and crystals that then coincide share
    /// one cell equally.
    ///
    /// # Errors
    /// The window's area or volume lies beyond the range of `f64`.
    pub fn cell_sizes(&self) -> Result<Vec<f64>> {
        let volume = self.window().sides().iter().product();
        require_positive("the window's area or volume", volume)?;
        let shares = self.cells().shares;
        Ok(shares.iter().map(|share| share * volume).collect())
    }

    /// Pearson's correlation of the sizes with the [cells](Self::cell_sizes).
    ///
    /// It is near 1 if each crystal took what lay nearest to it, and near 0 if room made no difference.
    /// Cells that the window cuts are not the true ones, which weakens it.
    ///
    /// # Errors
    /// There are fewer than 3 crystals, or the sizes or the cells are all equal.
    pub fn size_cell_correlation(&self) -> Result<f64> {
        self.require_crystals("the correlation of size with cell", 3)?;
        self.require_spread()?;
        let RealCells { shares, resolution } = self.cells();
        let cells = SizeDistribution::new(shares)?;
        if cells.width() <= resolution * cells.mean() {
            return Err(Error::NoSpread {
                name: "Voronoi cells",
            });
        }
        let products = scores(self.size_distribution())
            .zip(scores(&cells))
            .map(|(size, cell)| size * cell);
        Ok((sum(products) / cells.len() as f64).clamp(-1.0, 1.0))
    }

    fn cells(&self) -> RealCells {
        let window = self.window();
        let boundaries = window.boundaries.unwrap_or([Boundary::Wall; D]);
        let points = self.positions().iter().map(|&point| window.shares(point));
        RealCells::new(window.sides(), boundaries, points)
    }
}

/// How many widths each value lies above the mean.
fn scores(values: &SizeDistribution) -> impl Iterator<Item = f64> {
    let (mean, width) = (values.mean(), values.width());
    values.sizes().iter().map(move |size| (size - mean) / width)
}
