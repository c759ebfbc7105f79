//! Functions of the lattice Laplacian between sites, and the means to solve for their charges.

mod coupling;
mod modes;
mod near_pairs;
mod operator;
mod preconditioner;
mod sinks;
mod split;
mod triangle;

pub(crate) use coupling::Coupling;
pub(crate) use near_pairs::NearPairs;
pub(crate) use operator::{Green, Operator};
pub(crate) use preconditioner::Matrix;
pub(crate) use sinks::{Sinks, times_departures};
pub(crate) use split::Precision;
