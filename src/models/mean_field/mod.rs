//! The Voronoi mean field.

mod builder;
mod evolution;
mod model;
mod spectrum;
mod state;

pub use builder::MeanFieldBuilder;
pub(crate) use evolution::growth_share;
pub use model::VoronoiMeanField;
pub use spectrum::DecayMode;
pub(crate) use state::{MeanFieldState, require_cell_sizes, require_mean_field_rates};
