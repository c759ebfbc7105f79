//! What the crystals are subjected to, and when.

use super::births::BirthLaw;
use super::growth::GrowthLaw;
use super::material::Material;
use super::nuclei::Nuclei;
use super::schedule::{Passage, Schedule, Scheduled};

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
