//! The coupled map lattices.

mod builder;
mod hexagonal;
mod masks;
mod model;

pub use builder::{CmlBuilder, LatticeModel};
pub use hexagonal::HexagonalCml;
pub use model::{Cml, CubicCml, SquareCml};
