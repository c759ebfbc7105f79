//! Crystals as point sinks.

mod builder;
mod first_mode;
mod model;
mod solver;
mod stability;

pub use builder::SeedPointBuilder;
pub use first_mode::FirstMode;
pub use model::SeedPointModel;
