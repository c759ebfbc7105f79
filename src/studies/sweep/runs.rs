//! How one run of a sweep ended.

use std::fmt;

use super::plan::Job;
use crate::growth::{Crystal, Outcome};
use crate::support::error::{Error, Result};

pub(crate) type Record = Result<FinishedRun, FailedRun>;

pub(crate) const THIS_RELEASE: &str = env!("CARGO_PKG_VERSION");

/// A run that ended without an error. Equal results are equal runs, whichever release made them.
#[derive(Clone, Debug)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
#[non_exhaustive]
pub struct FinishedRun {
    /// Its place in the ensemble.
    pub replicate: usize,
    /// The RNG seed that its model was built from.
    pub rng_seed: u64,
    /// Why and when it ended. A run stopped by a step limit is pooled like any other.
    pub outcome: Outcome,
    /// Its crystals at the end.
    pub crystals: Vec<Crystal>,
    pub(crate) release: String,
}

impl FinishedRun {
    /// The release of this crate that did the run, such as `0.3.0`. In a stored sweep it may be an older one.
    ///
    /// Release 0.2.0 signed its files as 0.1.0. Where a file does not show which of the two wrote it,
    /// this is `0.1.0 or 0.2.0`.
    pub fn release(&self) -> &str {
        &self.release
    }
}

impl PartialEq for FinishedRun {
    fn eq(&self, other: &Self) -> bool {
        let Self {
            replicate,
            rng_seed,
            outcome,
            crystals,
            release: _,
        } = self;
        (replicate, rng_seed, outcome, crystals)
            == (
                &other.replicate,
                &other.rng_seed,
                &other.outcome,
                &other.crystals,
            )
    }
}

/// Each release that did one of the `runs`, in the order of its first.
pub(crate) fn releases_of<'a>(runs: impl IntoIterator<Item = &'a FinishedRun>) -> Vec<&'a str> {
    let mut releases = Vec::new();
    for run in runs {
        if !releases.contains(&run.release()) {
            releases.push(run.release());
        }
    }
    releases
}

/// A run that ended in an error or a panic.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
#[non_exhaustive]
pub struct FailedRun {
    /// Its place in the list of points.
    pub point: usize,
    /// Its place in the ensemble.
    pub replicate: usize,
    /// The RNG seed with which to repeat it.
    pub rng_seed: u64,
    /// What the error or the panic said.
    pub message: String,
}

impl FailedRun {
    pub(crate) fn new(job: &Job, error: &Error) -> Self {
        Self {
            point: job.point,
            replicate: job.replicate,
            rng_seed: job.rng_seed,
            message: error.to_string(),
        }
    }
}

impl fmt::Display for FailedRun {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            point,
            replicate,
            rng_seed,
            message,
        } = self;
        write!(
            f,
            "replicate {replicate} of point {point} (RNG seed {rng_seed}) failed: {message}"
        )
    }
}
