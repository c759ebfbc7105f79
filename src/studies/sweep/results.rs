//! What a sweep found.

use super::parameters::{Names, Parameters};
use super::plan::Plan;
use super::point::SweepPoint;
use super::runs::{FailedRun, Record, releases_of};
use crate::kinetics::Rates;
use crate::support::error::{Error, Result};

/// Every point of a [`Sweep`](super::Sweep). It prints as a table.
///
/// With `serde`, the fields are `names` and `points`, and each point has `parameters`, `runs` and `failures`. Reading refuses
/// what no sweep could have given, such as a point that lacks a replicate.
#[derive(Clone, Debug, PartialEq)]
pub struct SweepResults<P = Rates> {
    pub(crate) names: Names,
    points: Vec<SweepPoint<P>>,
}

impl<P: Parameters> SweepResults<P> {
    /// Takes one record for each of the plan's jobs, in their order. The plan is one over `P`.
    pub(crate) fn assemble(plan: &Plan, records: Vec<Record>) -> Self {
        let mut records = records.into_iter();
        let point = |values: &Vec<f64>| {
            SweepPoint::new(
                P::from_values(values),
                records.by_ref().take(plan.replicates),
            )
        };
        Self {
            names: plan.names.clone(),
            points: plan.points.iter().map(point).collect(),
        }
    }

    /// The points, in the order in which they were given.
    pub fn points(&self) -> &[SweepPoint<P>] {
        &self.points
    }

    /// The failed runs of all points.
    pub fn failures(&self) -> impl Iterator<Item = &FailedRun> {
        self.points.iter().flat_map(SweepPoint::failures)
    }

    /// The [releases](super::FinishedRun::release) of this crate that did the finished runs, each once, in
    /// the order of the runs.
    ///
    /// A stored sweep has several if one release resumed what another began. Leaps differ between
    /// releases, and so do results that the changelog lists as corrected. `==` compares only results.
    pub fn releases(&self) -> Vec<&str> {
        releases_of(self.points.iter().flat_map(SweepPoint::runs))
    }

    /// Passes the results on if every run finished.
    ///
    /// # Errors
    /// A run failed. The error describes the first.
    pub fn require_no_failures(self) -> Result<Self> {
        let first = self.failures().next().cloned();
        first.map_or(Ok(self), |failure| Err(Error::other(failure)))
    }
}

impl<const N: usize> SweepResults<[f64; N]> {
    /// The names of each point's [parameters](SweepPoint::parameters).
    pub fn names(&self) -> [&str; N] {
        let names = self.names.columns();
        std::array::from_fn(|index| names[index])
    }
}
