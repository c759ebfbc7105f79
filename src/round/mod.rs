//! Spheres and discs without a lattice, in any consistent units: [`SphereModel`] and [`DiscModel`].
//!
//! Choose a [`Material`], lay out [`Centres`], and give the crystals radii or let [`Nuclei`] form.
//! [`RoundModel`] has the equations, and the repository's `docs/round.md` says what they assume.
//!
//! ```
//! use polynuclear::round::{Centres, Material};
//! use polynuclear::{GrowthModel, SphereModel};
//!
//! // Metres and seconds. A concentration is the solid fraction that it would make.
//! let material = Material::new(1e-11)?.with_attachment_velocity(1e-7)?.with_solubility(2e-5, 2.4e-9)?;
//! let mut flask = SphereModel::builder(&Centres::random([4e-7; 3], 200, 1)?, material)
//!     .radii((0..200).map(|k| 1.3e-9 + 7e-12 * f64::from(k)))
//!     .concentration(2.2e-4)
//!     .stirred()
//!     .build()?;
//! flask.advance(600);
//!
//! // In ten minutes the smallest have dissolved, and the rest have grown.
//! let radii = flask.radius_distribution()?;
//! assert!(radii.len() < 150 && radii.mean() > 2.8e-9);
//! # Ok::<(), polynuclear::Error>(())
//! ```

mod ball;
mod births;
mod body;
mod builder;
mod centres;
mod contacts;
mod coupling;
mod course;
mod fault;
mod lone;
mod material;
mod measuring;
mod model;
mod newton;
mod nuclei;
mod pace;
mod running;
mod settings;
mod state;
mod stored;
mod stride;
mod trial;

pub use builder::RoundBuilder;
pub use centres::Centres;
pub use material::Material;
pub use model::{DiscModel, RoundModel, SphereModel};
pub use nuclei::{NucleationLaw, Nuclei};

/// What a checkpoint is made of.
pub(crate) mod parts {
    pub(crate) use super::births::Luck;
    pub(crate) use super::course::Course;
    pub(crate) use super::fault::{Cause, Fault};
    pub(crate) use super::pace::Pace;
    pub(crate) use super::settings::Settings;
    pub(crate) use super::state::State;
    pub(crate) use super::stride::{Manner, Member, Record, Stride};
}
