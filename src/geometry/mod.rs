//! Boxes, lattices, the points in them, and their neighbours.

pub(crate) mod ball;
pub(crate) mod grid;
pub(crate) mod neighbours;
pub(crate) mod seeds;
pub(crate) mod space;
pub(crate) mod tiling;
pub mod voronoi;
pub(crate) mod window;
