//! The Voronoi mean field.

/// The Voronoi mean field.
#[derive(Debug)]
pub struct VoronoiMeanField;
