//! Layouts and their cells.

mod seeds;
mod voronoi;
