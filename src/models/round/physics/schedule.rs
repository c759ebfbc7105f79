//! Conditions that vary as laid down in advance.

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;

use super::material::Material;
use crate::geometry::space::{Point, Space};
use crate::support::error::Result;

/// Conditions that are laid down in advance, in stages within which they are smooth. A recipe is one.
pub(crate) trait Schedule: Any + Debug + Send + Sync {
    /// How many stages there are. The last has no end.
    fn stages(&self) -> usize;

    fn end_of(&self, stage: usize) -> f64;

    /// What is added at the start of a stage.
    fn addition(&self, stage: usize, space: Space, rng_seed: u64) -> Result<Addition>;

    fn material(&self, stage: usize, time: f64) -> Material;

    /// How much of the `precursor`, or of a pump's load, becomes solute in this time, and how much precursor is then left.
    fn release(&self, stage: usize, time: f64, length: f64, precursor: f64) -> [f64; 2];

    /// The longest time, up to `length`, in which the conditions change by no more than about this share.
    fn gentle_length(
        &self,
        stage: usize,
        time: f64,
        length: f64,
        precursor: f64,
        share: f64,
    ) -> f64;

    /// Whether nothing changes any more in this stage.
    fn is_steady(&self, stage: usize, precursor: f64) -> bool;

    fn has_births(&self) -> bool;

    /// The nuclei per volume and time, and their radius.
    fn births(
        &self,
        stage: usize,
        time: f64,
        concentration: f64,
        solid_fraction: f64,
    ) -> Result<[f64; 2]>;
}

pub(crate) struct Addition {
    pub(crate) concentration: f64,
    pub(crate) precursor: f64,
    /// The centres and sizes.
    pub(crate) seeds: Vec<(Point, f64)>,
}

/// How a time step moves along a schedule. It is all 0 without one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Passage {
    pub(crate) stage: usize,
    /// At the start and at the end, as a concentration.
    pub(crate) precursor: [f64; 2],
    /// What the concentration and the solubility gain. Both are taken to do so evenly.
    pub(crate) released: f64,
    pub(crate) solubility_change: f64,
}

impl Passage {
    /// One that takes no time, at the end of this one.
    pub(crate) fn halt(&self) -> Self {
        Self {
            stage: self.stage,
            precursor: [self.precursor[1]; 2],
            ..Self::default()
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Scheduled {
    pub(crate) schedule: Arc<dyn Schedule>,
    pub(crate) rng_seed: u64,
    pub(crate) most_nuclei: usize,
}

impl PartialEq for Scheduled {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.schedule, &other.schedule)
            && (self.rng_seed, self.most_nuclei) == (other.rng_seed, other.most_nuclei)
    }
}
