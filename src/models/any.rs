//! One type for all of this crate's models.

use crate::growth::stepping::Stepping;
use crate::growth::{Feed, GrowthModel, forward};
use crate::models::round::{DiscModel, RoundModel, SphereModel};
use crate::models::{Cml, CubicCml, HexagonalCml, SeedPointModel, SquareCml, VoronoiMeanField};
use crate::support::error::Result;

/// Any model of this crate. Unlike a `Box<dyn GrowthModel>`, it can be cloned, fed, saved and loaded.
///
/// Make one with `into`, or load one from a checkpoint of unknown kind with `io::load::<Model>`.
///
/// ```
/// use polynuclear::{Feed, GrowthModel, Model, Rates, SeedPointModel, Seeds, SquareCml};
///
/// let (seeds, rates) = (Seeds::random([30, 30], 4, 1)?, Rates { diffusion: 0.2, growth: 1.0 });
/// let models: [Model; 2] = [SquareCml::new(&seeds, rates)?.into(), SeedPointModel::new(&seeds, rates)?.into()];
/// for mut model in models {
///     let mass = model.total_mass();
///     model.feed(0.05)?;
///     model.finish()?;
///     assert!((model.solid() - model.fed() - mass).abs() < 1e-3);
/// }
/// # Ok::<(), polynuclear::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Model {
    /// The square lattice.
    SquareCml(SquareCml),
    /// The cubic lattice.
    CubicCml(CubicCml),
    /// The triangular lattice.
    HexagonalCml(HexagonalCml),
    /// Point sinks in 2D.
    SeedPoint2d(SeedPointModel<2>),
    /// Point sinks in 3D.
    SeedPoint3d(SeedPointModel<3>),
    /// The Voronoi mean field.
    VoronoiMeanField(VoronoiMeanField),
    /// Discs off the lattice.
    DiscModel(DiscModel),
    /// Spheres off the lattice.
    SphereModel(SphereModel),
}

/// Calls a method of whichever model it holds.
macro_rules! on_model {
    ($any:ident, $($call:tt)+) => {
        match $any {
            Model::SquareCml(model) => model.$($call)+,
            Model::CubicCml(model) => model.$($call)+,
            Model::HexagonalCml(model) => model.$($call)+,
            Model::SeedPoint2d(model) => model.$($call)+,
            Model::SeedPoint3d(model) => model.$($call)+,
            Model::VoronoiMeanField(model) => model.$($call)+,
            Model::DiscModel(model) => model.$($call)+,
            Model::SphereModel(model) => model.$($call)+,
        }
    };
}
#[cfg(feature = "io")]
pub(crate) use on_model;

impl Model {
    /// Whether it was asked to leap. The mean field and round crystals never are.
    pub fn stepping(&self) -> Stepping {
        match self {
            Self::SquareCml(model) => model.stepping(),
            Self::CubicCml(model) => model.stepping(),
            Self::HexagonalCml(model) => model.stepping(),
            Self::SeedPoint2d(model) => model.stepping(),
            Self::SeedPoint3d(model) => model.stepping(),
            Self::VoronoiMeanField(_) | Self::DiscModel(_) | Self::SphereModel(_) => {
                Stepping::exact()
            }
        }
    }
}

impl GrowthModel for Model {
    forward!(GrowthModel, on_model);
}

impl Feed for Model {
    forward!(Feed, on_model);
}

macro_rules! from_models {
    ($($variant:ident($model:ty)),+) => {$(
        impl From<$model> for Model {
            fn from(model: $model) -> Self {
                Self::$variant(model)
            }
        }
    )+};
}

from_models!(
    SquareCml(SquareCml),
    CubicCml(CubicCml),
    HexagonalCml(HexagonalCml),
    SeedPoint2d(SeedPointModel<2>),
    SeedPoint3d(SeedPointModel<3>),
    VoronoiMeanField(VoronoiMeanField),
    DiscModel(DiscModel),
    SphereModel(SphereModel)
);

/// Calls the model's own method of that name, which hides the trait's.
macro_rules! on_itself {
    ($model:ident, $($call:tt)+) => { $model.$($call)+ };
}

impl<const D: usize> Feed for Cml<D> {
    forward!(Feed, on_itself);
}

impl<const D: usize> Feed for SeedPointModel<D> {
    forward!(Feed, on_itself);
}

impl Feed for HexagonalCml {
    forward!(Feed, on_itself);
}

impl Feed for VoronoiMeanField {
    forward!(Feed, on_itself);
}

impl<const D: usize> Feed for RoundModel<D> {
    forward!(Feed, on_itself);
}
