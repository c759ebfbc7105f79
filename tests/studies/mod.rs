//! Sweeps and the design search.

mod design;
mod ensembles;
mod intervals;
mod named;
mod printing;
pub mod support;
mod within_runs;
