//! The potential `g + H` between points of a periodic box, and the means to solve for their charges.

mod cloud;
mod ewald;
mod near;
mod screening;
#[cfg(test)]
mod tests;

pub(crate) use ewald::{Ewald, Scratch};
pub(crate) use screening::Screening;
