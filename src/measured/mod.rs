//! Measured crystals: their positions and sizes, and what a plane shows of them.

pub mod pattern;
pub mod sections;
