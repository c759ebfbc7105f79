//! How a system moves through time: the one choice between exact steps and leaps.

use super::exact::Exact;
use super::leaps::{LeapState, Leaps};
use crate::engine::field::Survey;
use crate::engine::surface::{Draft, Medium, MediumView, contradiction};
use crate::engine::system::{Change, Ledger, Settings, System};
use crate::growth::LOOK_INTERVAL;
use crate::support::error::Result;

#[derive(Clone)]
pub enum Stepper {
    Exact(Exact),
    Leaping(Leaps),
}

impl Stepper {
    /// The stepper that the system's settings ask for. Leaps start from single steps.
    pub fn new(system: &mut System) -> Self {
        match leap_accuracy(&system.settings) {
            Some(accuracy) => Self::Leaping(Leaps::new(accuracy, &mut system.medium)),
            None => {
                system.medium.release();
                system.medium.remove_pending_field_and_copy();
                Self::Exact(Exact::default())
            }
        }
    }

    /// Forgets all that went before, on a lattice with nothing pending.
    pub fn start_afresh(&mut self) {
        match self {
            Self::Exact(exact) => *exact = Exact::default(),
            Self::Leaping(leaps) => leaps.start_afresh(),
        }
    }

    pub fn state<'a>(&'a self, medium: &'a Medium) -> Option<LeapState<MediumView<'a>>> {
        match self {
            Self::Exact(_) => None,
            Self::Leaping(leaps) => Some(leaps.state(medium)),
        }
    }

    /// `rebuild` checks a lattice against a ledger.
    pub fn from_state(
        system: &mut System,
        state: Option<LeapState<Draft>>,
        rebuild: impl Fn(&Ledger, Draft) -> Result<Medium>,
    ) -> Result<Self> {
        match (leap_accuracy(&system.settings), state) {
            (Some(accuracy), Some(state)) => {
                Leaps::from_state(accuracy, state, system, rebuild).map(Self::Leaping)
            }
            (None, Some(_)) => Err(contradiction("it steps exactly, but is in mid-leap")),
            (_, None) => {
                let bytes = Self::bytes_per_value(&system.settings);
                system.medium.require_memory_to_leap(bytes)?;
                Ok(Self::new(system))
            }
        }
    }

    /// The memory that stepping under `settings` needs beside the lattice's own.
    pub fn bytes_per_value(settings: &Settings) -> usize {
        leap_accuracy(settings).map_or(0, |_| Leaps::BYTES_PER_VALUE)
    }

    pub fn advance(&mut self, system: &mut System, steps: u64) {
        match self {
            Self::Exact(exact) => exact.advance(system, steps),
            Self::Leaping(leaps) => leaps.advance(system, steps),
        }
    }

    /// The steps that have been counted, but not yet taken.
    pub fn steps_carried(&self) -> u64 {
        match self {
            Self::Exact(_) => 0,
            Self::Leaping(leaps) => leaps.steps_carried(),
        }
    }

    /// Whether a run may stop here. No way of splitting the steps moves these places.
    pub fn is_at_look(&self, system: &System) -> bool {
        match self {
            Self::Exact(_) => Exact::is_at_look(system),
            Self::Leaping(leaps) => leaps.is_at_look(),
        }
    }

    pub fn steps_between_looks(&self, system: &System) -> u64 {
        match self {
            Self::Exact(_) => LOOK_INTERVAL,
            Self::Leaping(leaps) => leaps.steps_between_looks(system),
        }
    }

    pub fn advance_to_next_look(&mut self, system: &mut System, at_most: u64) {
        match self {
            Self::Exact(exact) => {
                exact.advance(system, Exact::steps_to_next_look(system).min(at_most));
            }
            Self::Leaping(leaps) => leaps.advance_to_next_look(system, at_most),
        }
    }

    pub fn survey(&self, system: &System) -> Survey {
        match self {
            Self::Exact(exact) => exact.survey(&system.medium),
            Self::Leaping(leaps) => leaps.survey(&system.medium),
        }
    }

    /// `u` in row-major order, as users see it.
    pub fn concentration(&self, system: &System) -> Vec<f64> {
        match self {
            Self::Exact(_) => system.medium.collect(|slab, offset| slab.level.u[offset]),
            Self::Leaping(leaps) => leaps.concentration(&system.medium),
        }
    }

    /// Readies the system for a change. [`resume`](Self::resume) must follow it.
    pub fn pause(&mut self, system: &mut System, change: Change<'_>) {
        if let Self::Leaping(leaps) = self {
            let keeps_leaping = match change {
                Change::Feed(_) => true,
                Change::Settings(settings) => leap_accuracy(settings).is_some(),
            };
            if keeps_leaping && leaps.can_ride_out(system, change) {
                return leaps.come_to_rest(system);
            }
            leaps.catch_up(system, change);
        }
        system.ledger.disturbed_at = system.ledger.steps;
    }

    /// Takes note of a system that is new, or has been changed.
    pub fn resume(&mut self, system: &mut System) {
        if matches!(self, Self::Leaping(_)) != leap_accuracy(&system.settings).is_some() {
            *self = Self::new(system);
        }
        match self {
            Self::Exact(exact) => exact.resume(system),
            Self::Leaping(leaps) => leaps.resume(system),
        }
    }
}

/// The accuracy of the leaps, if there are to be any.
fn leap_accuracy(settings: &Settings) -> Option<f64> {
    (settings.stepping.accuracy()).filter(|_| settings.surface().nature().is_tame)
}
