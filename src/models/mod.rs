//! The paper's four models, and a fifth on the triangular lattice.
//!
//! [`SquareCml`], [`CubicCml`] and [`HexagonalCml`] are coupled map lattices, on which crystals have shapes. In [`SeedPointModel`]
//! they are points, and in [`VoronoiMeanField`] each has a well-mixed cell. A model's `new` takes the paper's settings, and its
//! `builder` lets you change them. Spheres and discs are in [`round`].

// Users reach these four from the crate's root.
#[doc(hidden)]
pub mod diffusion;
#[doc(hidden)]
pub mod round;
#[doc(hidden)]
pub mod theory;
#[doc(hidden)]
pub mod units;

pub(crate) mod any;
mod initial_sizes;
mod lattice;
mod mean_field;
mod printout;
mod seed_point;

pub use lattice::{Cml, CmlBuilder, CubicCml, HexagonalCml, LatticeModel, SquareCml};
pub(crate) use mean_field::MeanFieldState;
pub use mean_field::{DecayMode, MeanFieldBuilder, VoronoiMeanField};
pub use seed_point::{FirstMode, SeedPointBuilder, SeedPointModel};
