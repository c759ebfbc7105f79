//! The potential `g + H` between points of a periodic box, and the means to solve for their charges.

mod cloud;
mod ewald;
mod near;
mod plan;
mod screening;
mod squeeze;
#[cfg(test)]
mod tests;

pub(crate) use ewald::{Care, Ewald, ROUGH_ERROR, Scratch};
pub(crate) use plan::{MESH_POINTS, too_much_work};
pub(crate) use screening::Screening;
