//! Eq. 1 on the lattice, and its Green's function.

mod green;
mod steps;

pub use crate::engine::field::instruction_set;
pub use green::GreenFunction;
pub use steps::diffuse;
