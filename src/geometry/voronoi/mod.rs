//! Voronoi cells. A seed's cell is the part of the box that is nearer to it than to any other seed.
//!
//! [`cell_sizes`] gives their areas or volumes.

mod carving;
mod insertion;
mod polyhedron;
mod real;
mod sizes;

pub(crate) use real::RealCells;
pub use sizes::cell_sizes;
