//! How far leaps may go. `docs/internals/leaps.md` gives the reason for each limit.
//!
//! The constants are for an accuracy of 1. `cargo bench --bench speed -- protocols errors` shows
//! what a change to one does.

use super::findings;
use super::pace::Pace;
use super::probe::{Dependence, Fastest, Findings, Probe};
use crate::engine::field::{Balance, Drift};
use crate::engine::system::{Birth, System, Tempo};
use crate::labelling::Phase;

/// The share by which the lag may falsify the rate of growth or of nucleation.
const RATE_ERROR: f64 = 0.1;
/// The share by which the lag may falsify the field, by which one leap may change a sink, and of
/// the sites that may nucleate in one leap.
const CHANGE: f64 = 0.05;
/// The share of the solute that may be pending beside a reservoir. A review sees it at one moment, and not at its crest.
const PENDING: f64 = 0.02;
/// What one leap may fill of a flat site, and of any other.
const FLAT_FILLING: f64 = 1.0 / 60.0;
const KINK_FILLING: f64 = 5.0;
/// A leap, as a share of the time since the start or the last large change. The state that users see
/// is up to one leap old.
const LEAP_PER_AGE: f64 = 0.5;

/// The lag, as a share of the time in which the solute decays; and the most at any accuracy, since
/// from about 0.3 on the solute as a whole oscillates.
const LAG_PER_DECAY_TIME: f64 = 0.5;
const MOST_LAG_PER_DECAY_TIME: f64 = 0.2;
/// A burst that is still to come counts as a decay time of this many times the wait for it.
const DECAY_TIME_PER_WAIT: f64 = 2.5;
/// This share of the solute barely changes a size, but takes most of a run. There the lag may double, and then
/// grow in proportion as the rest is used up, up to so many times.
pub const DREGS: f64 = 0.02;
const MOST_WIDENING: f64 = 16.0;
/// But only while a stride lasts a quarter of the decay time at most. Longer ones overdraw the solute on their way.
const WIDENED_LEAP_PER_DECAY_TIME: f64 = 1.0 / 64.0;
/// Nucleation limits the leaps while this many nuclei can be expected in one decay time.
const NUCLEI_THAT_MATTER: f64 = 0.01;

/// The most that a review allows, in steps.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    lag: f64,
    leap: f64,
}

impl Limits {
    /// Whether leaps at this pace were more than twice too long. The lag goes as their square.
    pub fn condemn(self, pace: Pace) -> bool {
        pace.steps > 1 && (pace.steps as f64 > 2.0 * self.leap || pace.lag() > 4.0 * self.lag)
    }

    /// The most steps that each of the next leaps may stand for.
    pub fn most_steps(self, system: &System) -> u64 {
        let most = self.leap.min(Pace::steps_for_lag(self.lag, system));
        (most as u64).clamp(1, Pace::MOST_STEPS)
    }

    fn and(self, other: Self) -> Self {
        Self {
            lag: self.lag.min(other.lag),
            leap: self.leap.min(other.leap),
        }
    }
}

/// How things stand at the end of a stride.
pub struct Review<'a> {
    pub system: &'a System,
    pub accuracy: f64,
    pub balance: Balance,
    /// `None` after exact steps.
    pub drift: Option<Drift>,
    /// The pace and the length of the last stride.
    pub pace: Pace,
    pub steps: u64,
    /// The steps in which the solute would be gone, at the rate of the last stride.
    pub decay_time: f64,
    /// The share of the solute that is left, in a run that uses it up, or else 1.
    pub left: f64,
}

impl Review<'_> {
    pub fn limits(&self) -> Limits {
        let (system, left) = (self.system, self.left);
        let chance = system.highest_chance(system.settings.peak_after(self.balance.survey.peak, 0));
        let nuclei = chance * system.medium.volume() as f64 * self.decay_time;
        let law = (system.settings.nucleation).filter(|_| nuclei >= NUCLEI_THAT_MATTER);
        let is_idle = left <= DREGS && law.is_none();
        let probe = Probe {
            medium: &system.medium,
            diffusion: system.settings.rates.diffusion,
            balance: self.balance,
            drift: self.drift.filter(|_| !is_idle),
            horizon: self.decay_time / DECAY_TIME_PER_WAIT,
            change: self.steps as f64 / self.decay_time,
        };
        let change = chance.max(self.newborn_change(&probe));
        let by_decay = |found: &Findings| match self.by_decay(found, left) {
            lag if is_idle => self.widened(lag, left),
            lag => lag,
        };
        let is_enough = |found: &Findings| {
            let longest = Pace::steps_for_lag(by_decay(found), system);
            is_idle && self.by_change(found.fastest, change) >= longest
        };
        let glance = findings::at_a_glance(&system.nature, &probe).filter(is_enough);
        let found = glance.unwrap_or_else(|| findings::of(system, &probe));
        let power_of_u = |order| Dependence {
            drift: order * found.field_drift,
            gain: order,
        };

        // An error in what little is left changes the sizes less, but not the number of nuclei.
        Limits {
            lag: by_decay(&found),
            leap: self.by_change(found.fastest, change),
        }
        .and(self.by_error(power_of_u(1.0), CHANGE / left))
        .and(self.by_pending())
        .and(self.by_error(
            Dependence {
                drift: 0.0,
                gain: found.steepness,
            },
            RATE_ERROR / left,
        ))
        .and(self.by_error(found.uptake, RATE_ERROR / left))
        .and(self.by_error(power_of_u(law.map_or(0.0, |law| law.order())), RATE_ERROR))
    }

    /// The drift acts for as long as the field lags, and the change of all `u` for one leap.
    fn by_error(&self, process: Dependence, error: f64) -> Limits {
        let tolerance = self.accuracy * error;
        Limits {
            lag: tolerance * self.steps as f64 / process.drift,
            leap: tolerance * self.decay_time / process.gain,
        }
    }

    /// A reservoir lets the solute as a whole ripple. That hardly shows in the drift, but what is pending magnifies it in
    /// proportion to the lag, and users see that total.
    fn by_pending(&self) -> Limits {
        let has_reservoir = self.system.settings.reservoir.is_some();
        let share = if has_reservoir {
            self.balance.pending_share.abs()
        } else {
            0.0
        };
        Limits {
            lag: self.accuracy * PENDING * self.pace.lag().max(1.0) / share,
            leap: f64::INFINITY,
        }
    }

    /// The longest lag that the solute as a whole can bear, now and in the next burst.
    fn by_decay(&self, found: &Findings, left: f64) -> f64 {
        let (medium, rates) = (&self.system.medium, self.system.settings.rates);
        let in_burst =
            medium.volume() as f64 / (rates.growth * medium.count(Phase::Interface) as f64);
        let coming = DECAY_TIME_PER_WAIT * found.time_to_burst + in_burst;
        let share = LAG_PER_DECAY_TIME * self.accuracy * if left > DREGS { 1.0 } else { 2.0 };
        // What a steep rule lives on, such as the excess over a solubility, decays that much sooner.
        share.min(MOST_LAG_PER_DECAY_TIME)
            * (self.decay_time / found.steepness.max(1.0)).min(coming)
    }

    /// What becomes of a limit on the `lag` once only the share `left` of the solute remains.
    fn widened(&self, lag: f64, left: f64) -> f64 {
        let survey = self.balance.survey;
        // Ripples that reach below 0 hide the time of decay.
        if survey.absolute > (1.0 + 1e-9) * survey.total {
            return lag;
        }
        let longest = (WIDENED_LEAP_PER_DECAY_TIME * self.decay_time) as u64;
        let longest = Pace::new(longest.clamp(1, Pace::MOST_STEPS), self.system).lag();
        (lag * (DREGS / left).min(MOST_WIDENING))
            .min(longest)
            .max(lag)
    }

    /// The longest leap that keeps the order of events at the surface.
    fn by_change(&self, fastest: Fastest, of_nuclei: f64) -> f64 {
        let age = (self.system.ledger.steps - self.system.ledger.disturbed_at) as f64;
        let change = of_nuclei.max(fastest.sink);
        let by_filling = (FLAT_FILLING / fastest.flat).min(KINK_FILLING / fastest.kink);
        self.accuracy * by_filling.min(CHANGE / change).min(LEAP_PER_AGE * age)
    }

    /// How fast things change at a nucleus of the last stride, as a share in a step.
    fn newborn_change(&self, probe: &Probe<'_>) -> f64 {
        let (system, ledger) = (self.system, &self.system.ledger);
        // At the limit of stability a hole leaves a checkerboard that never fades, and so stays new.
        let lasts = !Pace::damps_checkerboards(system) && system.settings.nucleation.is_some();
        let is_new = |birth: &Birth| lasts || birth.step + self.steps > ledger.steps;
        // Its hole rings, with crests of up to one neighbour's share of its depth. High ones breed nuclei.
        let neighbours = system.settings.surface.tiling.neighbours();
        let crest = (1.0 - self.pace.held()) * system.nature.nucleus_size / neighbours as f64;
        match ledger.births.last().is_some_and(is_new) {
            false => 0.0,
            true if crest > self.accuracy * self.balance.survey.peak => f64::INFINITY,
            true => findings::newborn_change(system, probe, self.accuracy),
        }
    }
}
