//! One model over a list of rates and an ensemble of layouts, in parallel.
//!
//! A *point* is one entry of the list of rates, a *replicate* is one member of the ensemble, and a
//! *run* is one replicate at one point. Start with [`Sweep`].

mod bootstrap;
mod driver;
mod plan;
mod results;

pub use bootstrap::Estimate;
pub use driver::{Sweep, SweepProgress};
pub use results::{FailedRun, FinishedRun, SweepPoint, SweepResults};

pub(crate) use bootstrap::require_confidence;
pub(crate) use plan::Plan;
#[cfg(feature = "io")]
pub(crate) use {
    plan::{Job, MAX_RUNS},
    results::Record,
};
