//! The equations of a trial time step, for the crystals that exist at its start, and its error.

use super::batch::Growth;
use super::control::{Controller, Estimator, worse};
use super::coupling::Coupling;
use super::excess::{ExcessCurve, Relaxation};
use super::layout::Layout;
use super::lone::Lone;
use super::newton::{Equations, Failure, conserve_mass};
use super::poisson::{Birth, PoissonClock};
use super::setup::Setup;
use super::stop::Cause;
use super::time_step::{Member, Regime, TimeStep};
use crate::algebra::continuum::Care;
use crate::models::round::physics::{BirthLaw, Conditions, Fate, Particle, Passage};
use crate::support::chunks;

/// A solve gives up at this ratio of turnover, far beyond what could be accepted.
pub(super) const GIVING_UP: f64 = 4.0;
/// Above this solid fraction, crystals relax `u` so much faster together than alone that the rate is solved for.
/// If it is taken five times too low, `u` swings about its curve for ever.
const DENSE: f64 = 0.1;

/// Below this solid fraction, a sphere's own resistance so outweighs what its neighbours add that Newton's method can go by rough sums.
const DILUTE: f64 = 0.05;

/// What the next time step starts from.
pub(crate) struct Outset<'a> {
    pub(crate) setup: &'a Setup,
    pub(crate) fates: &'a [Fate],
    pub(crate) before: &'a TimeStep,
    /// With their sizes now.
    pub(crate) members: &'a [Member],
    pub(crate) layout: Option<&'a Layout>,
    pub(crate) controller: Controller,
    pub(crate) poisson: PoissonClock,
    /// How many nuclei to draw at most.
    pub(crate) most_births: usize,
}

/// What all trials of one time step share, as long as their conditions are the same.
pub(super) struct Search<'a> {
    pub(super) outset: &'a Outset<'a>,
    pub(super) conditions: Conditions,
    pub(super) passage: Passage,
    pub(super) lone: Lone,
    /// The existing crystals, and then the nuclei of the present trial.
    pub(super) particles: Vec<Particle>,
    pub(super) estimator: Estimator<'a>,
    pub(super) coupling: Option<Coupling<'a>>,
    /// How many times faster `u` relaxes than the crystals' own conductances say. It is at least 1.
    enhancement: f64,
    /// The share of the usual tolerance that Newton's method gets.
    strictness: f64,
}

/// A time step before it is judged.
pub(super) struct Trial {
    pub(super) length: f64,
    pub(super) regime: Regime,
    pub(super) relaxation: Relaxation,
    pub(super) curve: ExcessCurve,
    pub(super) depletions: Vec<f64>,
    pub(super) growths: Vec<Growth>,
    pub(super) births: Vec<Birth>,
    pub(super) poisson: PoissonClock,
}

impl<'a> Search<'a> {
    /// Under the conditions that stand for a time step of this `length`.
    pub(super) fn new(outset: &'a Outset<'a>, length: f64) -> Result<Self, Cause> {
        let (setup, members, start) = (outset.setup, outset.members, outset.before.end());
        let passage = setup
            .programme
            .passage(&outset.before.passage, start, length);
        let conditions = setup.programme.at(start + 0.5 * length, &passage, length);
        let lone = Lone::new(setup, &conditions, members.len());
        let particles = chunks::map(members.len(), |index| {
            let Member { label, size, .. } = members[index];
            lone.particle(size, outset.fates[label as usize].rate_factor)
        });
        let estimator = Estimator::new(
            setup,
            &conditions,
            &lone,
            &particles,
            outset.controller.peak_solid,
        );
        let strictness = strictness(outset, &lone, &particles);

        let mut coupling = outset.layout.map(Coupling::new);
        if let Some(coupling) = &mut coupling
            && setup.space.dimensions == 3
            && strictness == 1.0
            && estimator.present_solid < DILUTE * setup.space.volume()
        {
            coupling.care = Care::Rough;
        }
        let enhancement = match &mut coupling {
            Some(coupling) if estimator.present_solid > DENSE * setup.space.volume() => {
                coupling.enhancement(&lone, &particles)?.max(1.0)
            }
            _ => 1.0,
        };
        Ok(Self {
            outset,
            conditions,
            passage,
            lone,
            particles,
            estimator,
            coupling,
            enhancement,
            strictness,
        })
    }

    /// The length over the time in which `u` relaxes.
    pub(super) fn stiffness(&self, length: f64) -> f64 {
        self.enhancement * self.estimator.stiffness(length)
    }

    pub(super) fn first_length(&self) -> f64 {
        let (lone, excess) = (&self.lone, self.outset.before.end_excess());
        let [speed] = chunks::totals(self.particles.len(), |index| {
            let particle = &self.particles[index];
            [lone.law.conductance(particle, particle.radius)
                * (excess - lone.law.excess_solubility(particle.radius)).abs()]
        });
        self.estimator
            .first_length(speed, excess, self.birth_law(0.0, 0.0))
    }

    /// In a time step of this `length`, in which the existing crystals `gain` so much solid.
    pub(super) fn birth_law(&self, length: f64, gain: f64) -> Option<BirthLaw<'a>> {
        let Outset { setup, before, .. } = *self.outset;
        let Some(schedule) = setup.programme.schedule() else {
            return self.conditions.birth_law(setup.space.dimensions);
        };
        schedule.has_births().then(|| BirthLaw::Scheduled {
            schedule,
            passage: self.passage,
            times: [before.end(), length],
            solubility: schedule
                .material(self.passage.stage, before.end())
                .solubility(),
            solid_fraction: self.estimator.present_solid / setup.space.volume(),
            solid_gain: gain / setup.space.volume(),
        })
    }

    /// What `u - s` gains per unit of time, apart from the crystals.
    pub(super) fn net_supply(&self, length: f64) -> f64 {
        self.conditions.supply - self.passage.solubility_change / length
    }

    /// Solves for the existing crystals alone.
    pub(super) fn solve(&mut self, length: f64) -> Result<Trial, Failure> {
        let Outset {
            setup,
            before,
            members,
            poisson,
            ..
        } = *self.outset;
        self.particles.truncate(members.len());
        let supply = self.net_supply(length);
        let (excess, volume) = (before.end_excess(), setup.space.volume());
        let past = (before.length > 0.0).then(|| (before.curve, before.length / length));
        let relaxation = Relaxation::new(
            excess,
            self.stiffness(length),
            past.filter(|_| self.estimator.living > 0),
        );
        let fixed_feedback = self.fixed_feedback(length);
        let mut trial = Trial {
            length,
            regime: if fixed_feedback.is_some() {
                Regime::Monodisperse
            } else {
                Regime::General
            },
            relaxation,
            curve: ExcessCurve::straight(excess, supply * length),
            depletions: Vec::new(),
            growths: Vec::new(),
            births: Vec::new(),
            poisson,
        };
        if self.estimator.living == 0 {
            trial.depletions = vec![0.0; members.len()];
            trial.growths = vec![Growth::default(); members.len()];
            return Ok(trial);
        }

        let trend = past.map_or(trial.curve.change, |(curve, length)| curve.change / length);
        let guess = chunks::map(members.len(), |index| match (trial.regime, before.regime) {
            (Regime::Monodisperse, _) => 0.0,
            (_, Regime::Monodisperse) => excess,
            _ => excess + 0.5 * trend - members[index].depletion,
        });
        let equations = Equations {
            setup,
            lone: &self.lone,
            supply,
            accuracy: self.strictness * setup.accuracy,
            particles: &self.particles,
            conductance: self.estimator.conductance,
            length,
            relaxation,
            fixed_feedback,
            most_turnover: GIVING_UP * self.estimator.most_turnover(),
        };
        let answer = equations.solve(self.coupling.as_mut(), guess)?;
        let is_even = setup.is_stirred && trial.regime != Regime::Monodisperse;
        trial.depletions = answer.surroundings;
        chunks::update(&mut trial.depletions, |_, seen| {
            *seen = if is_even { 0.0 } else { answer.mean - *seen };
        });
        trial.growths = answer.growths;
        let (given, change) = (volume * supply * length, relaxation.change_for(answer.mean));
        trial.curve = relaxation.curve(conserve_mass(
            &self.particles,
            &mut trial.growths,
            given,
            volume,
            change,
            relaxation.weight,
        ));
        Ok(trial)
    }

    /// The [feedback](Equations::fixed_feedback), if the solubility is to be fixed.
    ///
    /// Crystals that are all alike cannot drift apart, so the limit on that is lifted before it binds.
    fn fixed_feedback(&self, length: f64) -> Option<f64> {
        let (before, estimator) = (self.outset.before, &self.estimator);
        let mut living = self.particles.iter().filter(|particle| particle.size > 0.0);
        let first = living.next()?;
        let instability = self.lone.law.instability(first);
        let feedback = instability / estimator.stiffness(1.0);
        let is_wanted = before.length > 0.0 && length * instability > self.outset.setup.turnover();
        if !is_wanted || feedback > 0.98 || living.any(|other| other != first) {
            return None;
        }
        // While they are still on their way to equilibrium, the usual limits are needed.
        let moved: f64 = before
            .members
            .iter()
            .map(|member| (member.end_size - member.size).abs())
            .sum();
        let has_arrived = before.regime == Regime::Monodisperse
            || moved < 0.01 * estimator.most_turnover()
            || estimator.stiffness(length) > 100.0;
        has_arrived.then_some(feedback)
    }

    /// Whether `u` ends below 0, by more than rounding.
    pub(super) fn overdraws(&self, trial: &Trial) -> bool {
        let (start, space) = (
            self.outset.before.end_concentration(),
            self.outset.setup.space,
        );
        let rise = self.passage.solubility_change;
        let rounding =
            1e-14 * (start + rise.abs() + self.estimator.most_turnover() / space.volume());
        let end = start + trial.curve.change + rise;
        end < -rounding || end.is_nan()
    }

    pub(super) fn growth_ratio(&self, trial: &Trial) -> f64 {
        let (estimator, before, length) = (&self.estimator, self.outset.before, trial.length);
        if estimator.living == 0 {
            return 0.0;
        }
        // Depletions are means over time steps, so they tell how fast they change between the middles of two.
        let has_past = before.regime == Regime::General;
        let stretch = if has_past {
            2.0 * length / (length + before.length)
        } else {
            0.0
        };
        let swing = trial.curve.swing();
        let [moved, squared_errors] = chunks::totals(self.particles.len(), |index| {
            let (particle, growth) = (&self.particles[index], &trial.growths[index]);
            let shift = stretch * (trial.depletions[index] - self.outset.members[index].depletion);
            let response = length
                * self
                    .lone
                    .law
                    .conductance(particle, particle.mid_radius(growth.radius))
                / 8.0;
            [
                growth.gain.abs(),
                (response * shift).powi(2) + (response * swing).powi(2),
            ]
        });
        let by_turnover = moved / estimator.most_turnover();
        if trial.regime == Regime::Monodisperse {
            return by_turnover;
        }
        let ratios = [
            estimator.surroundings_ratio(squared_errors),
            estimator.divergence_ratio(length),
            estimator.decay_ratio(&trial.curve, length, moved),
        ];
        ratios.into_iter().fold(by_turnover, worse)
    }
}

/// The factor on the tolerance of the solves, for crystals so close that they magnify its errors.
///
/// It falls as the square of the magnification, since such errors also add up from one time step to the next.
fn strictness(outset: &Outset<'_>, lone: &Lone, particles: &[Particle]) -> f64 {
    /// Dilute crystals at random have up to this [magnification](Layout::magnification), which the tolerance allows for.
    const USUAL_FOR_DISCS: f64 = 2.0;
    const USUAL_FOR_SPHERES: f64 = 1.25;
    match outset.layout {
        None => 1.0,
        Some(layout) if outset.setup.space.dimensions == 2 => (USUAL_FOR_DISCS
            / layout.magnification(lone, particles))
        .powi(2)
        .min(1.0),
        // A sphere's resistance lies close around it, and a neighbour that touches takes away half.
        Some(_) => {
            let [count, squares] = chunks::totals(particles.len(), |index| {
                let touches = outset.fates[outset.members[index].label as usize].collided;
                [1.0, if touches { 4.0 } else { 1.0 }]
            });
            (USUAL_FOR_SPHERES.powi(2) * count / squares).min(1.0)
        }
    }
}
