//! Many runs of a model: ensembles, and the search for a target width.

pub mod design;
pub mod sweep;
