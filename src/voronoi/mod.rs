//! voronoi.
