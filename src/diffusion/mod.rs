//! Eq. 1 on the lattice: the stepping kernel and the Green's function.

mod green;

pub use green::GreenFunction;
