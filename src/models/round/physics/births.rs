//! The law of births within one time step: how fast nuclei form, and how large.

use super::material::Material;
use super::nuclei::{NucleationLaw, Nuclei};
use super::schedule::{Passage, Schedule};
use crate::geometry::ball;
use crate::support::error::Result;

/// Higher rates could overflow when they are summed over a box and a time.
const FASTEST: f64 = 1e150;

/// Its methods take the share of the time step that has passed, and the `excess`, which is `u - s`.
#[derive(Clone, Copy, Debug)]
pub(crate) enum BirthLaw<'a> {
    Steady {
        law: NucleationLaw,
        solubility: f64,
        /// The volume or area of a nucleus.
        size: f64,
    },
    Scheduled {
        schedule: &'a dyn Schedule,
        passage: Passage,
        /// The time step's start and length.
        times: [f64; 2],
        /// These two at the start. The solid fraction then gains so much.
        solubility: f64,
        solid_fraction: f64,
        solid_gain: f64,
    },
}

impl BirthLaw<'_> {
    pub(super) fn steady(nuclei: Nuclei, material: Material, dimensions: usize) -> Self {
        Self::Steady {
            law: nuclei.law(),
            solubility: material.solubility(),
            size: ball::size(dimensions, nuclei.radius()),
        }
    }

    /// Whether the rate is above 0 at this `excess`, though it may underflow.
    pub(crate) fn is_possible(&self, excess: f64) -> bool {
        let Self::Steady { law, .. } = *self else {
            return true;
        };
        let (NucleationLaw::Classical { prefactor, .. }
        | NucleationLaw::ClassicalDiscs { prefactor, .. }
        | NucleationLaw::Power { prefactor, .. }) = law;
        excess > 0.0 && prefactor > 0.0
    }

    /// The size of all nuclei, if they have one.
    pub(crate) fn fixed_size(&self) -> Option<f64> {
        match *self {
            Self::Steady { size, .. } => Some(size),
            Self::Scheduled { .. } => None,
        }
    }

    /// The nuclei per volume and time. It is NaN where [`at`](Self::at) fails.
    pub(crate) fn rate(&self, share: f64, excess: f64) -> f64 {
        self.at(share, excess).map_or(f64::NAN, |[rate, _]| rate)
    }

    /// The rate, and the size of a nucleus.
    #[inline]
    pub(crate) fn at(&self, share: f64, excess: f64) -> Result<[f64; 2]> {
        match *self {
            Self::Steady {
                law,
                solubility,
                size,
            } => Ok([steady_rate(law, solubility, excess), size]),
            Self::Scheduled {
                schedule,
                passage,
                times: [start, length],
                solubility,
                solid_fraction,
                solid_gain,
            } => {
                let concentration = solubility + share * passage.solubility_change + excess;
                let [rate, radius] = schedule.births(
                    passage.stage,
                    start + share * length,
                    concentration,
                    solid_fraction + share * solid_gain,
                )?;
                Ok([rate, ball::size(3, radius)])
            }
        }
    }
}

fn steady_rate(law: NucleationLaw, solubility: f64, excess: f64) -> f64 {
    if excess <= 0.0 {
        return 0.0;
    }
    let over_barrier = |barrier: f64, power| match barrier {
        0.0 => 1.0,
        _ => (-barrier / (excess / solubility).ln_1p().powi(power)).exp(),
    };
    match law {
        NucleationLaw::Classical { prefactor, barrier } => prefactor * over_barrier(barrier, 2),
        NucleationLaw::ClassicalDiscs { prefactor, barrier } => {
            prefactor * over_barrier(barrier, 1)
        }
        NucleationLaw::Power { prefactor, order } => (prefactor * excess.powf(order)).min(FASTEST),
    }
}
