//! The four models and their builders.

pub(crate) mod engine;
mod lattice;
pub mod mean_field;
mod seed_point;

pub use lattice::{Cml, CmlBuilder, CubicCml, SquareCml};
pub use mean_field::VoronoiMeanField;
pub use seed_point::{SeedPointBuilder, SeedPointModel};
