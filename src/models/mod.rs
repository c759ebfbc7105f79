//! The four models and their builders.

pub mod mean_field;

pub use mean_field::VoronoiMeanField;
