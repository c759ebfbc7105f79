//! How long a stride may be.
//!
//! Each limit gives a *load*: the stride's length over the length that the limit allows.

use super::ball;
use super::births::Outlook;
use super::body::Body;
use super::course::Course;
use super::lone::Law;
use super::settings::Settings;
use crate::algebra::chunks;

/// A stride whose load is above this is tried again.
pub(super) const HEAVIEST: f64 = 1.5;
/// The next stride aims at this load.
const AIM: f64 = 0.92;
/// A stride is at most this many times as long as the last, and at least this share of one that failed.
const MOST_GROWTH: f64 = 4.0;
const LEAST_SHARE: f64 = 0.1;
/// The error that changing surroundings may cause within a stride, over the accuracy.
const STRAY: f64 = 0.1;
/// These are in units of the turnover: the decay of the rates, the drift of equal crystals apart, and
/// the change in the rate of nucleation.
const DECAY: f64 = 4.0;
const DRIFT: f64 = 5.0;
const NUCLEATION_CHANGE: f64 = 5.0;

/// What one stride tells the next.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Pace {
    /// 0 before the first stride.
    pub(crate) next_length: f64,
    /// The most solid since the model was last changed.
    pub(crate) peak_solid: f64,
    /// Whether the crystals are at one with the solution, to rounding.
    pub(crate) is_settled: bool,
}

pub(super) fn next_length(length: f64, load: f64) -> f64 {
    let factor = if load.is_nan() { 0.0 } else { AIM / load };
    length * factor.clamp(LEAST_SHARE, MOST_GROWTH)
}

/// The larger load. Unlike `max`, it keeps a NaN, which no stride passes with.
pub(super) fn heavier(first: f64, second: f64) -> f64 {
    if first > second || first.is_nan() {
        first
    } else {
        second
    }
}

/// The limits, for the crystals that begin a stride.
pub(super) struct Limits<'a> {
    settings: &'a Settings,
    pub(super) living: usize,
    pub(super) present_solid: f64,
    /// The measure of errors. It does not follow the solid all the way to 0, or dissolving would never end.
    solid: f64,
    pub(super) peak_solid: f64,
    /// The sum of the crystals' conductances.
    pub(super) conductance: f64,
    /// The mean of the crystals' excess solubilities, weighted by their conductances.
    solubility: f64,
    instability: f64,
}

impl<'a> Limits<'a> {
    pub(super) fn new(settings: &'a Settings, law: &Law, bodies: &[Body], peak_solid: f64) -> Self {
        let [living, solid, conductance, solubility] = chunks::totals(bodies.len(), |index| {
            let body = &bodies[index];
            let conductance = law.conductance(body, body.radius);
            [
                f64::from(body.size > 0.0),
                body.size,
                conductance,
                conductance * law.excess_solubility(body.radius),
            ]
        });
        let peak_solid = peak_solid.max(solid);
        let present_solid = solid;
        let solid = solid.max(settings.turnover() * peak_solid);
        let mut limits = Self {
            settings,
            living: living as usize,
            present_solid,
            solid,
            peak_solid,
            conductance,
            solubility: solubility / conductance,
            instability: 0.0,
        };
        if living > 0.0 {
            // A crystal of the mean size, with the mean conductance.
            let typical = law.body(solid / living, 1.0);
            let share = conductance / living / law.conductance(&typical, typical.radius);
            limits.instability = share * law.instability(&typical);
        }
        limits
    }

    /// The length over the time in which `u` relaxes.
    pub(super) fn stiffness(&self, length: f64) -> f64 {
        length * self.conductance / self.settings.space.volume()
    }

    /// A cautious length, for when nothing is known of the past. `speed` is the sum of the magnitudes of the rates.
    pub(super) fn first_length(&self, speed: f64, excess: f64) -> f64 {
        let (settings, space) = (self.settings, self.settings.space);
        let nucleus = settings
            .nuclei
            .map(|nuclei| ball::size(space.dimensions, nuclei.radius()));
        let rates = [
            self.stiffness(2.0 / (DECAY * settings.turnover())),
            4.0 * speed / self.most_turnover(),
            self.drift_load(2.0),
            space.volume() * settings.nucleation_rate(excess),
            nucleus.map_or(0.0, |size| space.volume() * settings.supply / size),
        ];
        rates.into_iter().fold(0.0, f64::max).recip()
    }

    /// How much solid may move.
    pub(super) fn most_turnover(&self) -> f64 {
        self.settings.turnover() * self.solid
    }

    pub(super) fn drift_load(&self, length: f64) -> f64 {
        length * self.instability / (DRIFT * self.settings.turnover())
    }

    /// `strays` is the sum over the crystals of the squared errors that their changing surroundings cause.
    pub(super) fn stray_load(&self, strays: f64) -> f64 {
        let error = (strays * self.living as f64).sqrt() / self.solid;
        (error / (STRAY * self.settings.accuracy)).sqrt()
    }

    /// Follows `u` while its relaxation is what drives the crystals, so that small remainders are right too.
    pub(super) fn decay_load(&self, course: &Course, length: f64, moved: f64) -> f64 {
        // Crystals in a cluster screen one another, so what they take understates what drives them.
        let excess = course.mean_between(0.0, 1.0) - self.solubility;
        let drive =
            (moved / (length * self.conductance)).max(excess.abs()) + 1e-11 * course.start.abs();
        self.stiffness(length).min(course.swing() / drive) / (DECAY * self.settings.turnover())
    }

    /// The rate of nucleation must change little, wherever it matters.
    pub(super) fn outlook_load(&self, outlook: &Outlook) -> f64 {
        let matters = outlook.expected() + 0.02 * self.living as f64 + 0.05;
        let by_change =
            outlook.variation() / (NUCLEATION_CHANGE * self.settings.turnover() * matters);
        by_change.max(outlook.expected() / outlook.most(self.living))
    }

    /// Nuclei act on the others only from the next stride on, so those of one stride must not matter much.
    pub(super) fn brood_load(&self, brood: &Brood, excess: f64) -> f64 {
        let (settings, space) = (self.settings, self.settings.space);
        let effect = |fall: f64| {
            (settings.nucleation_rate(excess - fall) / settings.nucleation_rate(excess) - 1.0).abs()
        };
        let by_growth = brood.grown / (settings.turnover() * (self.solid + brood.born_solid));
        // A single nucleus cannot be divided. `min` also passes over an effect that is 0/0.
        let by_number = brood.count as f64 / HEAVIEST;
        let by_uptake = by_number.min(effect(brood.uptake) / (4.0 * settings.accuracy));
        if settings.is_stirred || brood.survivors == 0 {
            return by_growth.max(by_uptake);
        }
        let distance = if space.dimensions == 3 {
            space.spacing(brood.survivors)
        } else {
            1.0
        };
        let shade = brood.rate
            / (brood.survivors as f64
                * std::f64::consts::TAU
                * settings.material.diffusivity()
                * distance);
        let by_share =
            brood.survivors as f64 / (0.5 * settings.turnover() * self.living as f64).max(HEAVIEST);
        let by_shade = by_share.min(effect(shade) / (0.3 * settings.turnover()));
        by_growth.max(by_uptake).max(by_shade)
    }
}

/// The nuclei of one stride, at its end.
#[derive(Debug, Default)]
pub(super) struct Brood {
    pub(super) count: usize,
    pub(super) survivors: usize,
    /// What the survivors were born with, what they have gained since, and the sum of their rates.
    pub(super) born_solid: f64,
    pub(super) grown: f64,
    pub(super) rate: f64,
    /// By how much they have lowered `u`.
    pub(super) uptake: f64,
}
