//! The control of the time step's length.
//!
//! Each criterion gives an *error ratio*: the length over the one that the criterion allows. The constants were set so that
//! no criterion leaves more than the accuracy in `cargo bench --bench round -- accuracy` or in the tests of nucleation.

use super::excess::ExcessCurve;
use super::lone::Lone;
use super::poisson::Intensity;
use super::setup::Setup;
use crate::models::round::physics::{BirthLaw, Conditions, Particle};
use crate::support::chunks;

/// A trial with a larger ratio is rejected. At 1, the scatter of the estimates would reject half of them.
pub(crate) const LARGEST_RATIO: f64 = 1.5;
/// The safety factor: the next time step aims a little low, since a rejection costs a whole solve.
const SAFETY: f64 = 0.92;
/// The usual bounds on the change of the length, beyond which the last ratio says too little.
const MOST_GROWTH: f64 = 4.0;
const LEAST_SHARE: f64 = 0.1;
/// The error that changing surroundings may cause, over the accuracy. It adds up over some ten time steps.
const SURROUNDINGS_ERROR: f64 = 0.1;
/// In units of the turnover, the most by which the rates may decay, equal crystals diverge, and the rate of nucleation
/// change. The method follows all three to second order, so they may be several times the turnover itself.
const DECAY: f64 = 4.0;
const DIVERGENCE: f64 = 5.0;
const NUCLEATION_CHANGE: f64 = 5.0;
/// Errors in the number of births are measured against these too: a share of the living crystals, beside which more hardly
/// matter, and a part of one, so that a rate that rises from nothing is not followed through all its decades.
const LIVING_SHARE: f64 = 0.02;
const PART_OF_A_NUCLEUS: f64 = 0.05;
/// By how much the nuclei of one time step may change the rate of nucleation that they ignore: through the mean concentration,
/// over the accuracy, and close by, over the turnover. Half of either acts on average, and only until the next time step.
const UPTAKE_EFFECT: f64 = 4.0;
const SHADE_EFFECT: f64 = 0.3;

/// What one time step tells the next.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Controller {
    /// 0 before the first time step.
    pub(crate) next_length: f64,
    /// The most solid since the model was last changed.
    pub(crate) peak_solid: f64,
    /// Whether the crystals are at one with the solution, to rounding.
    pub(crate) is_at_equilibrium: bool,
}

pub(crate) fn next_length(length: f64, ratio: f64) -> f64 {
    let factor = if ratio.is_nan() { 0.0 } else { SAFETY / ratio };
    length * factor.clamp(LEAST_SHARE, MOST_GROWTH)
}

/// The larger error ratio. Unlike `max`, it keeps a NaN, which no time step passes with.
pub(crate) fn worse(first: f64, second: f64) -> f64 {
    if first > second || first.is_nan() {
        first
    } else {
        second
    }
}

/// The criteria, for the crystals that begin a time step.
pub(crate) struct Estimator<'a> {
    setup: &'a Setup,

    supply: f64,
    diffusivity: f64,
    pub(crate) living: usize,
    pub(crate) present_solid: f64,
    /// The measure of errors. It does not follow the solid all the way to 0, or dissolving would never end.
    solid: f64,
    pub(crate) peak_solid: f64,
    /// The sum of the crystals' conductances.
    pub(crate) conductance: f64,
    /// The mean of the crystals' excess solubilities, weighted by their conductances.
    solubility: f64,
    instability: f64,
}

impl<'a> Estimator<'a> {
    pub(crate) fn new(
        setup: &'a Setup,
        conditions: &Conditions,
        lone: &Lone,
        particles: &[Particle],
        peak_solid: f64,
    ) -> Self {
        let [living, solid, conductance, solubility] = chunks::totals(particles.len(), |index| {
            let particle = &particles[index];
            let conductance = lone.law.conductance(particle, particle.radius);
            [
                f64::from(particle.size > 0.0),
                particle.size,
                conductance,
                conductance * lone.law.excess_solubility(particle.radius),
            ]
        });
        let peak_solid = peak_solid.max(solid);
        let present_solid = solid;
        let solid = solid.max(setup.turnover() * peak_solid);
        let mut estimator = Self {
            setup,

            supply: conditions.supply,
            diffusivity: lone.law.diffusivity,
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
            let typical = lone.particle(solid / living, 1.0);
            let share = conductance / living / lone.law.conductance(&typical, typical.radius);
            estimator.instability = share * lone.law.instability(&typical);
        }
        estimator
    }

    /// The length over the time in which `u` relaxes.
    pub(crate) fn stiffness(&self, length: f64) -> f64 {
        length * self.conductance / self.setup.space.volume()
    }

    /// A cautious length, for when nothing is known of the past. `speed` is the sum of the magnitudes of the rates.
    pub(crate) fn first_length(&self, speed: f64, excess: f64, births: Option<BirthLaw>) -> f64 {
        let (setup, space) = (self.setup, self.setup.space);
        let rates = [
            self.stiffness(2.0 / (DECAY * setup.turnover())),
            4.0 * speed / self.most_turnover(),
            self.divergence_ratio(2.0),
            births.map_or(0.0, |law| space.volume() * law.rate(0.0, excess)),
            (births.and_then(|law| law.fixed_size()))
                .map_or(0.0, |size| space.volume() * self.supply / size),
        ];
        rates.into_iter().fold(0.0, f64::max).recip()
    }

    /// How much solid may move.
    pub(crate) fn most_turnover(&self) -> f64 {
        self.setup.turnover() * self.solid
    }

    pub(crate) fn divergence_ratio(&self, length: f64) -> f64 {
        length * self.instability / (DIVERGENCE * self.setup.turnover())
    }

    /// `strays` is the sum over the crystals of the squared errors that their changing surroundings cause.
    pub(crate) fn surroundings_ratio(&self, squared_errors: f64) -> f64 {
        let error = (squared_errors * self.living as f64).sqrt() / self.solid;
        (error / (SURROUNDINGS_ERROR * self.setup.accuracy)).sqrt()
    }

    /// Follows `u` while its relaxation is what drives the crystals, so that small remainders are right too.
    pub(crate) fn decay_ratio(&self, curve: &ExcessCurve, length: f64, moved: f64) -> f64 {
        // Crystals in a cluster screen one another, so what they take understates what drives them.
        let excess = curve.mean_between(0.0, 1.0) - self.solubility;
        let drive =
            (moved / (length * self.conductance)).max(excess.abs()) + 1e-11 * curve.start.abs();
        self.stiffness(length).min(curve.swing() / drive) / (DECAY * self.setup.turnover())
    }

    /// The rate of nucleation must change little, wherever it matters.
    pub(crate) fn intensity_ratio(&self, intensity: &Intensity) -> f64 {
        let matters = intensity.expected() + LIVING_SHARE * self.living as f64 + PART_OF_A_NUCLEUS;
        let by_change =
            intensity.variation() / (NUCLEATION_CHANGE * self.setup.turnover() * matters);
        by_change.max(intensity.expected() / intensity.most(self.living))
    }

    /// Nuclei act on the others only from the next time step on, so those of one time step must not matter much.
    pub(crate) fn cohort_ratio(&self, cohort: &Cohort, law: &BirthLaw, excess: f64) -> f64 {
        let (setup, space) = (self.setup, self.setup.space);
        let effect = |fall: f64| (law.rate(1.0, excess - fall) / law.rate(1.0, excess) - 1.0).abs();
        let by_growth = cohort.grown / (setup.turnover() * (self.solid + cohort.born_solid));
        // A single nucleus cannot be divided. `min` also passes over an effect that is 0/0.
        let by_number = cohort.count as f64 / LARGEST_RATIO;
        let by_uptake = by_number.min(effect(cohort.uptake) / (UPTAKE_EFFECT * setup.accuracy));
        if setup.is_stirred || cohort.survivors == 0 {
            return by_growth.max(by_uptake);
        }
        let distance = if space.dimensions == 3 {
            space.spacing(cohort.survivors)
        } else {
            1.0
        };
        let shade = cohort.rate
            / (cohort.survivors as f64 * std::f64::consts::TAU * self.diffusivity * distance);
        let by_share = cohort.survivors as f64
            / (0.5 * setup.turnover() * self.living as f64).max(LARGEST_RATIO);
        let by_shade = by_share.min(effect(shade) / (SHADE_EFFECT * setup.turnover()));
        by_growth.max(by_uptake).max(by_shade)
    }
}

/// The nuclei of one time step, at its end.
#[derive(Debug, Default)]
pub(crate) struct Cohort {
    pub(crate) count: usize,
    pub(crate) survivors: usize,
    /// What the survivors were born with, what they have gained since, and the sum of their rates.
    pub(crate) born_solid: f64,
    pub(crate) grown: f64,
    pub(crate) rate: f64,
    /// By how much they have lowered `u`.
    pub(crate) uptake: f64,
}
