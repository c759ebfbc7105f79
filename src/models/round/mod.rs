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

mod integrator;
mod model;
mod physics;

pub use model::{Centres, DiscModel, RoundBuilder, RoundModel, SphereModel};
pub use physics::{Material, NucleationLaw, Nuclei};

/// What recipes share with round crystals.
pub(crate) mod laws {
    pub(crate) use super::physics::{Addition, MOST_CRYSTALS, Schedule, SphereLaw};
}

/// What a checkpoint is made of.
pub(crate) mod parts {
    pub(crate) use super::integrator::{
        Cause, Controller, ExcessCurve, Member, PoissonClock, Regime, Setup, Stop, TimeStep,
    };
    pub(crate) use super::model::{Clock, Instant, State};
    pub(crate) use super::physics::{Conditions, Fate, Passage, Programme, Scheduled};
}
