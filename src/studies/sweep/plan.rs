//! Which runs a sweep consists of.

use super::parameters::{Names, Parameters};
use crate::support::error::{Error, Result, require};
use crate::support::random;

pub(crate) const MAX_RUNS: usize = 1 << 20;

/// Runs are numbered point by point, and within a point by replicate.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Plan {
    pub(crate) names: Names,
    /// Each has one value for each name.
    pub(crate) points: Vec<Vec<f64>>,
    pub(crate) replicates: usize,
    pub(crate) rng_seed: u64,
}

/// One run's place in its sweep, and all that its model is built from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Job<'a> {
    pub(crate) point: usize,
    pub(crate) replicate: usize,
    pub(crate) values: &'a [f64],
    pub(crate) rng_seed: u64,
}

impl Plan {
    const DEFAULT_REPLICATES: usize = 8;

    /// Reads no further than it takes to see that there are too many points.
    pub(super) fn new(names: Names, points: impl IntoIterator<Item = impl Parameters>) -> Self {
        let points = points.into_iter().take(MAX_RUNS + 1);
        Self {
            names,
            points: points.map(|point| point.to_values()).collect(),
            replicates: Self::DEFAULT_REPLICATES,
            rng_seed: 0,
        }
    }

    /// The same ensemble at one point.
    pub(crate) fn at(&self, point: impl Parameters) -> Self {
        Self {
            names: self.names.clone(),
            points: vec![point.to_values()],
            ..*self
        }
    }

    pub(crate) fn require_valid(&self) -> Result<()> {
        self.names.require_distinct()?;
        let points = self.points.len();
        if !(1..=MAX_RUNS).contains(&points) {
            let list = match self.names {
                Names::Rates => "the list of rates",
                Names::Numbers(_) => "the list of points",
            };
            return Err(Error::shape(list, &[points], "from [1] to [2^20]"));
        }
        let most = MAX_RUNS / points;
        let allowed = format!("from 1 to {most}, which makes at most 2^20 runs");
        let fits = (1..=most).contains(&self.replicates);
        require(
            "the number of replicates",
            self.replicates as f64,
            fits,
            &allowed,
        )?;
        for (point, values) in self.points.iter().enumerate() {
            self.names.require_valid_point(point, values)?;
        }
        Ok(())
    }

    pub(crate) fn jobs(&self) -> impl Iterator<Item = Job<'_>> {
        let points = self.points.iter().enumerate();
        points.flat_map(move |(point, values)| {
            (0..self.replicates).map(move |replicate| Job {
                point,
                replicate,
                values,
                rng_seed: random::derive_seed(self.rng_seed, replicate as u64),
            })
        })
    }
}
