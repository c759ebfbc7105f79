//! What every model that can be fed can do.

use super::model::GrowthModel;
use crate::support::error::Result;

/// A model that takes more solute between steps. All models of this crate do.
///
/// A model's own `feed` method may take more, such as one value for each site.
///
/// ```
/// use polynuclear::{Feed, GrowthModel, Rates, Seeds, SquareCml, VoronoiMeanField};
///
/// fn dose(model: &mut dyn Feed) -> polynuclear::Result<()> {
///     model.feed(0.25)?;
///     model.advance(100);
///     Ok(())
/// }
///
/// let (seeds, rates) = (Seeds::random([20, 20], 3, 1)?, Rates { diffusion: 0.2, growth: 0.5 });
/// let (mut lattice, mut cells) = (SquareCml::new(&seeds, rates)?, VoronoiMeanField::new(&seeds, rates)?);
/// dose(&mut lattice)?;
/// dose(&mut cells)?;
/// assert!(lattice.fed() == 100.0 && (cells.fed() - 100.0).abs() < 1e-10);
/// # Ok::<(), polynuclear::Error>(())
/// ```
pub trait Feed: GrowthModel {
    /// Raises the concentration `u` everywhere by this much.
    ///
    /// # Errors
    /// The amount is out of the model's range. The model is then unchanged.
    fn feed(&mut self, concentration: f64) -> Result<()>;

    /// The mass added since the start, by feeding or in any other way, so that `total_mass() - fed()` is conserved.
    fn fed(&self) -> f64;
}
