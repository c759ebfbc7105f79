//! From measured crystals to round ones, and back.

use super::crystals::Pattern;
use crate::geometry::window::Window;
use crate::growth::GrowthModel;
use crate::models::round::{Centres, RoundModel};
use crate::support::error::Result;

impl<const D: usize> Centres<D> {
    /// The positions of measured crystals, from the near corner of their window, which becomes the box.
    ///
    /// Give their sizes to the builder's [`sizes`](crate::round::RoundBuilder::sizes). The box is periodic, so
    /// crystals near an edge get other neighbours than they had.
    ///
    /// # Errors
    /// A side of the window is out of range, or two crystals face each other exactly on opposite edges.
    pub fn of_pattern(pattern: &Pattern<D>) -> Result<Self> {
        let (window, positions) = (pattern.window(), pattern.positions().iter());
        let corner = window.ranges().map(|range| *range.start());
        let shifted =
            |position: &[f64; D]| std::array::from_fn(|axis| position[axis] - corner[axis]);
        Self::at(window.sides(), positions.map(shifted))
    }
}

impl<const D: usize> RoundModel<D> {
    /// The crystals that have not dissolved, with their sizes, in the periodic box.
    ///
    /// # Errors
    /// As for [`radius_distribution`](Self::radius_distribution).
    pub fn pattern(&self) -> Result<Pattern<D>> {
        let sizes = self.size_distribution_of_all()?;
        let both = self.centres().into_iter().zip(self.radii());
        let centres = both.filter_map(|(centre, radius)| (radius > 0.0).then_some(centre));
        Pattern::new(
            Window::periodic(self.sides()),
            centres,
            sizes.sizes().iter().copied(),
        )
    }
}
