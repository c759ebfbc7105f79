//! Size distributions, simulated or measured.
//!
//! Start from a [`SizeDistribution`]. Its methods give moments, [`Percentiles`], a [`Histogram`], a
//! [`GammaFit`] and a [`LognormalFit`]. [`WeightedSizes`] are sizes in classes, as from sieves.
//! [`Slope`] fits a line through the origin, such as that of `W` against `c/D`.

mod classes;
mod distribution;
mod edges;
mod fitting;
mod gamma;
mod histogram;

mod lognormal;
mod moments;
mod quantiles;
mod slope;
mod weighted;

pub use classes::ClassSizes;
pub use distribution::SizeDistribution;
pub(crate) use distribution::rounded;
pub use gamma::GammaFit;
pub use histogram::{Bins, Histogram};
pub use lognormal::LognormalFit;
pub use quantiles::Percentiles;
pub use slope::Slope;
pub use weighted::WeightedSizes;
