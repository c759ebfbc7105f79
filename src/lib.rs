//! Crystal size distributions from many crystals that compete for one solution.

pub mod design;
pub mod diffusion;
pub mod flatness;
pub mod growth;
#[cfg(feature = "io")]
pub mod io;
pub mod kinetics;
pub mod labelling;
pub mod models;
#[cfg(feature = "plot")]
pub mod plot;
pub mod statistics;
#[cfg(feature = "proptest")]
pub mod strategies;
pub mod sweep;
pub mod theory;
pub mod units;
pub mod voronoi;

#[cfg(any(feature = "io", feature = "plot"))]
mod atomic_file;
mod concentration;
mod error;
mod grid;
mod nucleation;
mod random;
mod seeds;
mod summation;

pub use concentration::Concentration;
pub use error::{Error, Result};
pub use grid::{Boundary, Field, Grid, IntoGrid};
pub use growth::{Crystal, GrowthModel, Outcome, Run, StopReason};
pub use kinetics::Rates;
pub use models::engine::Stepping;
pub use models::{Cml, CubicCml, SeedPointModel, SquareCml, VoronoiMeanField};
pub use nucleation::Nucleation;
pub use seeds::Seeds;

pub use approx;
pub use ndarray;
#[cfg(feature = "proptest")]
pub use proptest;
pub use rand;
pub use rayon;
