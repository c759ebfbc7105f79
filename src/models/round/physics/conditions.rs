//! What the crystals are subjected to, and when.

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;

use super::births::BirthLaw;
use super::growth::GrowthLaw;
use super::material::Material;
use super::nuclei::Nuclei;
use crate::geometry::space::{Point, Space};
use crate::support::error::Result;

/// The conditions at one time, or those that stand for a time step. The temperature acts through the material.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Conditions {
    pub(crate) material: Material,
    /// What the concentration gains per unit of time.
    pub(crate) supply: f64,
    pub(crate) nuclei: Option<Nuclei>,
}

impl Conditions {
    pub(crate) fn growth_law(&self, dimensions: usize) -> GrowthLaw {
        GrowthLaw::new(self.material, dimensions)
    }

    pub(crate) fn birth_law(&self, dimensions: usize) -> Option<BirthLaw<'static>> {
        Some(BirthLaw::steady(self.nuclei?, self.material, dimensions))
    }
}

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

/// The conditions at all times since the model was last changed. One with a schedule counts its time from the start.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Programme {
    Steady(Conditions),
    Scheduled(Scheduled),
}

impl Programme {
    pub(crate) fn schedule(&self) -> Option<&dyn Schedule> {
        match self {
            Self::Steady(_) => None,
            Self::Scheduled(scheduled) => Some(&*scheduled.schedule),
        }
    }

    /// The conditions at a `time` within a `passage` of this `length`.
    pub(crate) fn at(&self, time: f64, passage: &Passage, length: f64) -> Conditions {
        match self {
            Self::Steady(conditions) => *conditions,
            Self::Scheduled(scheduled) => Conditions {
                material: scheduled.schedule.material(passage.stage, time),
                supply: if length > 0.0 {
                    passage.released / length
                } else {
                    0.0
                },
                nuclei: None,
            },
        }
    }

    /// The passage of this `length` after the one `before`, which ends at `time`.
    pub(crate) fn passage(&self, before: &Passage, time: f64, length: f64) -> Passage {
        let (Some(schedule), stage) = (self.schedule(), before.stage) else {
            return Passage::default();
        };
        let [released, left] = schedule.release(stage, time, length, before.precursor[1]);
        let [first, last] =
            [time, time + length].map(|time| schedule.material(stage, time).solubility());
        Passage {
            stage,
            precursor: [before.precursor[1], left],
            released,
            solubility_change: last - first,
        }
    }

    /// The time from `time` to the end of the stage, or 0 if that has come.
    ///
    /// A stage ends early by some roundings, so that a model that is asked for that very time has begun the next.
    pub(crate) fn time_left(&self, passage: &Passage, time: f64) -> f64 {
        const EARLY: f64 = 4.0 * f64::EPSILON;
        let end = self
            .schedule()
            .map_or(f64::INFINITY, |schedule| schedule.end_of(passage.stage));
        if time >= (1.0 - 2.0 * EARLY) * end {
            0.0
        } else {
            (1.0 - EARLY) * end - time
        }
    }

    /// The seed of the nuclei's random numbers and their limit, if there are any.
    pub(crate) fn nucleation(&self) -> Option<(u64, usize)> {
        match self {
            Self::Steady(conditions) => conditions
                .nuclei
                .map(|nuclei| (nuclei.rng_seed(), nuclei.limit())),
            Self::Scheduled(scheduled) => scheduled
                .schedule
                .has_births()
                .then_some((scheduled.rng_seed, scheduled.most_nuclei)),
        }
    }
}
