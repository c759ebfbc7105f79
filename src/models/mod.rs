//! The paper's four models, the triangular lattice, and their builders.

mod initial_sizes;
mod lattice;
mod mean_field;
mod printout;
mod seed_point;

pub use lattice::{Cml, CmlBuilder, CubicCml, HexagonalCml, LatticeModel, SquareCml};
pub use mean_field::{DecayMode, MeanFieldBuilder, VoronoiMeanField};
pub use seed_point::{FirstMode, SeedPointBuilder, SeedPointModel};

pub(crate) use mean_field::{
    MeanFieldState, growth_share, require_cell_sizes, require_mean_field_rates,
};
