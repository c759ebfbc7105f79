//! The surroundings in which all crystals, each growing alone, deplete one another just that much.

use super::batch::Growth;
use super::coupling::Coupling;
use super::excess::Relaxation;
use super::lone::Lone;
use super::setup::Setup;
use crate::algebra::conjugate_gradients::{Goal, Unsolved};
use crate::models::round::physics::Particle;
use crate::support::chunks;

/// Two or three usually do. After so many, a shorter time step is the quicker cure.
const MOST_ITERATIONS: usize = 12;
/// The balance of mass is given at most this weight in the linear solve, which more would make ill-conditioned, and Newton's method does the rest.
const MOST_STIFFNESS: f64 = 1e3;
/// A dissolving crystal keeps this share of its slope, so that the solve finds its surroundings too.
const TRACER: f64 = 1e-12;
/// The error allowed in the rates, over the accuracy. The rest is left for the length of the time step.
const TOLERANCE: f64 = 0.8;
/// The guess must meet this share of the tolerance, since its errors add up from time step to time step.
const GUESS_SHARE: f64 = 0.15;
/// A linear solve stops at this share of the tolerance, to leave room for what is not linear.
const LINEAR_SHARE: f64 = 0.5;

/// One time step's equations.
pub(crate) struct Equations<'a> {
    pub(crate) setup: &'a Setup,
    pub(crate) lone: &'a Lone,
    pub(crate) supply: f64,
    pub(crate) accuracy: f64,
    pub(crate) particles: &'a [Particle],
    /// The sum of the particles' conductances.
    pub(crate) conductance: f64,
    pub(crate) length: f64,
    pub(crate) relaxation: Relaxation,
    /// If the crystals are all alike, their solubility is fixed at its value in mid-time step. This is then by how
    /// much they lower it as they grow, over how much they lower `u`. They are stable while that is below 1.
    pub(crate) fixed_feedback: Option<f64>,
    /// The solve gives up if more solid than this moves.
    pub(crate) most_turnover: f64,
}

pub(crate) struct Answer {
    /// The excess of the mean concentration, as the time step's mean.
    pub(crate) mean: f64,
    /// What each crystal sees, less any fixed solubility.
    pub(crate) surroundings: Vec<f64>,
    pub(crate) growths: Vec<Growth>,
}

pub(crate) enum Failure {
    TooLong,
    Unsolved(Unsolved),
}

/// The equations, made linear around a guess.
struct Tangent {
    /// Of each crystal's rate, by its surroundings.
    slopes: Vec<f64>,
    slope: f64,
    /// The mean concentration that each crystal implies, less any fixed solubility, and their weighted mean.
    implied: Vec<f64>,
    level: f64,
    /// By how much the sum of the rates falls short of the balance of mass.
    shortfall: f64,
    /// The error allowed in the sum of the rates.
    allowed: f64,
}

impl Equations<'_> {
    /// Newton's method, from a guess at the `surroundings`. A stirred pot has no `coupling`.
    pub(crate) fn solve(
        &self,
        mut coupling: Option<&mut Coupling>,
        mut surroundings: Vec<f64>,
    ) -> Result<Answer, Failure> {
        let (particles, count, length) = (self.particles, self.particles.len(), self.length);
        let lone = self.lone.fixing_solubility(self.fixed_feedback.is_some());
        let (mut past, mut residual) = (Past::default(), f64::NAN);
        for iteration in 0..MOST_ITERATIONS {
            let growths = lone.grow(count, |index| {
                (particles[index], surroundings[index], length)
            });
            let [gained, moved] = chunks::totals(count, |index| {
                [growths[index].gain, growths[index].gain.abs()]
            });
            if moved.is_nan() || moved > self.most_turnover {
                return Err(Failure::TooLong);
            }
            let mut implied = match &mut coupling {
                Some(coupling) => {
                    // Later changes are slight, and the slopes know nothing of them.
                    if iteration < 2 {
                        coupling.set_radii(&lone, particles, |index| growths[index].radius);
                    }
                    let scale = (length * lone.law.diffusivity).recip();
                    coupling.times(chunks::map(count, |index| growths[index].gain * scale))
                }
                None => vec![0.0; count],
            };
            chunks::combine(&mut implied, &surroundings, |depletion, seen| {
                seen + depletion
            });
            let slopes = chunks::map(count, |index| match past.slope(index, &growths[index]) {
                0.0 => {
                    TRACER
                        * lone
                            .law
                            .conductance(&particles[index], particles[index].radius)
                }
                slope => slope / length,
            });
            let [slope, weighted] = chunks::totals(count, |index| {
                [slopes[index], slopes[index] * implied[index]]
            });
            let level = weighted / slope;
            let mean = level
                + self
                    .fixed_feedback
                    .map_or(0.0, |_| self.mid_solubility(&growths));
            let wanted = self.setup.space.volume()
                * (self.supply - self.relaxation.change_for(mean) / length);
            // What crystals with a fixed solubility gain lowers that, and so frees more for them.
            let freed = self.fixed_feedback.unwrap_or(0.0)
                / (2.0 * (self.relaxation.weight + self.setup.space.volume() / (slope * length)));
            let shortfall = (wanted - gained / length) / (1.0 - freed.min(0.9));
            let noise = 1e-14 * mean.abs() * self.conductance;
            let allowed = TOLERANCE * self.accuracy * moved / length + noise;
            let tangent = Tangent {
                slopes,
                slope,
                implied,
                level,
                shortfall,
                allowed,
            };

            let share = if iteration == 0 { GUESS_SHARE } else { 1.0 };
            let Some(corrections) = self
                .corrections(&tangent, coupling.as_deref_mut(), share)
                .map_err(Failure::Unsolved)?
            else {
                return Ok(Answer {
                    mean,
                    surroundings,
                    growths,
                });
            };
            let [wrong] = chunks::totals(count, |index| {
                [(tangent.slopes[index] * corrections[index]).abs()]
            });
            residual = wrong * length / moved;
            chunks::combine(&mut surroundings, &corrections, |seen, correction| {
                seen + correction
            });
            past = Past {
                growths,
                earlier_corrections: past.corrections,
                corrections,
            };
        }
        Err(Failure::Unsolved(Unsolved {
            iterations: MOST_ITERATIONS,
            residual,
        }))
    }

    /// What to add to the surroundings, unless the error is within this `share` of the allowed one.
    fn corrections(
        &self,
        tangent: &Tangent,
        coupling: Option<&mut Coupling>,
        share: f64,
    ) -> Result<Option<Vec<f64>>, Unsolved> {
        let Tangent {
            slope,
            level,
            shortfall,
            allowed,
            ..
        } = *tangent;
        let (count, diffusivity) = (self.particles.len(), self.lone.law.diffusivity);
        let stiffness = self.relaxation.weight * self.length / self.setup.space.volume();
        let Some(coupling) = coupling else {
            let shift = shortfall / (slope + stiffness.recip());
            let is_solved = shift.abs() * self.conductance <= share * allowed;
            return Ok((!is_solved).then(|| vec![shift; count]));
        };
        let stiffness = stiffness.min(MOST_STIFFNESS / slope);
        let roots = chunks::map(count, |index| (tangent.slopes[index] / diffusivity).sqrt());
        let target = chunks::map(count, |index| {
            roots[index] * (level - tangent.implied[index] + stiffness * shortfall)
        });
        let energy = |share: f64| (share * allowed).powi(2) / (self.conductance * diffusivity);
        let goal = Goal::Energy {
            at_first: energy(share),
            at_last: energy(LINEAR_SHARE),
        };
        let mut solution = coupling.solve(&roots, stiffness * diffusivity, target, goal)?;
        chunks::combine(&mut solution.values, &roots, |value, root| {
            if root > 0.0 { value / root } else { 0.0 }
        });
        Ok((solution.iterations > 0).then_some(solution.values))
    }

    fn mid_solubility(&self, growths: &[Growth]) -> f64 {
        let mut both = self.particles.iter().zip(growths);
        let living = both.find(|(particle, _)| particle.size > 0.0);
        living.map_or(0.0, |(particle, growth)| {
            self.lone
                .law
                .excess_solubility(particle.mid_radius(growth.radius))
        })
    }
}

/// The last two steps of Newton's method.
#[derive(Default)]
struct Past {
    growths: Vec<Growth>,
    corrections: Vec<f64>,
    earlier_corrections: Vec<f64>,
}

impl Past {
    /// A crystal on the brink of dissolving responds more steeply than its slope admits, and swings to and fro. The secant ends that.
    fn slope(&self, index: usize, growth: &Growth) -> f64 {
        match self.earlier_corrections.get(index) {
            Some(earlier) if earlier * self.corrections[index] < 0.0 => growth
                .slope
                .max((growth.gain - self.growths[index].gain) / self.corrections[index]),
            _ => growth.slope,
        }
    }
}

/// Shares out the mass by which the crystals and the solution miss their balance, and returns the change of `u`.
///
/// The crystals take `given` less the solution's gain, which is `volume` times `change` so far. All see the
/// concentration rise by one amount, of which the solution's change is `1/weight` times. None falls below size 0.
pub(crate) fn conserve_mass(
    particles: &[Particle],
    growths: &mut [Growth],
    given: f64,
    volume: f64,
    mut change: f64,
    weight: f64,
) -> f64 {
    /// The books may be off by this share of the mass that moved.
    const ROUNDING: f64 = 4e-15;
    let count = growths.len();
    let by_books = |growths: &[Growth]| {
        (given - chunks::exact_total(count, |index| growths[index].gain)) / volume
    };
    for _ in 0..MOST_ITERATIONS {
        let [slope, moved] = chunks::totals(count, |index| {
            [growths[index].slope, growths[index].gain.abs()]
        });
        let missing = (by_books(growths) - change) * volume;
        // Then `change` is the better figure, since the books subtract large numbers.
        if missing.abs() <= ROUNDING * (moved + given.abs()) {
            return change;
        }
        let shift = missing / (slope + volume / weight);
        change += shift / weight;
        chunks::update(growths, |index, each| {
            each.gain += each.slope * shift;
            if each.gain <= -particles[index].size {
                *each = Growth::dissolving(&particles[index]);
            }
        });
    }
    by_books(growths)
}
