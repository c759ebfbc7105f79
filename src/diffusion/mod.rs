//! Eq. 1 on the lattice: the stepping kernel and the Green's function.

mod backend;
mod green;
pub(crate) mod layout;
pub(crate) mod schedule;
pub(crate) mod stencil;

pub(crate) use backend::Backend;
pub use backend::instruction_set;
pub use green::GreenFunction;
pub(crate) use green::{Coupling, Kernel, Response};
