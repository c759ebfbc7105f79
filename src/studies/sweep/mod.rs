//! Many runs of one model in parallel: at each of a list of parameters, on several random layouts of the seeds.
//!
//! A *point* is one entry of the list: a pair of rates, or any named numbers. A *replicate* is one of the layouts, which
//! together are the *ensemble*. A *run* is one replicate at one point. Start with [`Sweep`].

mod bootstrap;
mod driver;
mod estimate;
mod parameters;
mod plan;
mod point;
mod results;
pub(crate) mod runner;
mod runs;
#[cfg(feature = "serde")]
mod stored;
mod summary;

pub(crate) use bootstrap::require_confidence;
pub use driver::Sweep;
pub use estimate::Estimate;
pub(crate) use estimate::to_digits;
pub use parameters::Parameters;
#[cfg(any(feature = "io", feature = "plot"))]
pub(crate) use plan::MAX_RUNS;
pub(crate) use plan::Plan;
pub use point::SweepPoint;
pub use results::SweepResults;
pub use runner::SweepProgress;
pub use runs::{FailedRun, FinishedRun};
pub(crate) use summary::aligned;
#[cfg(feature = "io")]
pub(crate) use {
    parameters::Names,
    plan::Job,
    runs::{Record, THIS_RELEASE, releases_of},
};
