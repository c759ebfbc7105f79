//! The crystals of the triangular lattice, at their true places.

use super::crystals::Pattern;
use crate::geometry::tiling::ROW_HEIGHT;
use crate::geometry::window::Window;
use crate::growth::GrowthModel;
use crate::models::HexagonalCml;
use crate::support::error::Result;

impl Pattern<2> {
    /// Each crystal at its seed's true [position](HexagonalCml::position), in units of the distance between neighbours.
    ///
    /// Sizes stay numbers of sites. The window has the area of all sites, `sqrt(3)/2` each, and so the
    /// [Voronoi cells](Self::cell_sizes) add up to that.
    ///
    /// # Errors
    /// There are no crystals.
    pub fn of_hexagons(model: &HexagonalCml) -> Result<Self> {
        let (crystals, [rows, columns]) = (
            model.crystals(),
            model.grid().shape().map(|side| side as f64),
        );
        let mut window = Window::new([
            -0.5 * ROW_HEIGHT..=(rows - 0.5) * ROW_HEIGHT,
            -0.25..=columns - 0.25,
        ])?;
        window.boundaries = Some(model.grid().boundaries());
        let positions = crystals
            .iter()
            .map(|crystal| HexagonalCml::position([crystal.seed[0], crystal.seed[1]]));
        Self::new(
            window,
            positions,
            crystals.iter().map(|crystal| crystal.size),
        )
    }
}
