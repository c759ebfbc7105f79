//! Diffusion on the lattice, the paper's Eq. 1.
//!
//! [`diffuse`] applies it to an array of your own. [`GreenFunction`] is the steady concentration around a point source.

mod green;
mod steps;

pub use green::GreenFunction;
pub use steps::diffuse;

pub use crate::engine::field::instruction_set;
