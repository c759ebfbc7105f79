//! The surroundings in which all crystals, each growing alone, deplete one another just that much.

use super::body::{Body, Change};
use super::coupling::Coupling;
use super::course::Relaxation;
use super::lone::Law;
use super::settings::Settings;
use crate::algebra::chunks;
use crate::algebra::conjugate_gradients::{Goal, Unsolved};

const MOST_STEPS: usize = 12;
/// The balance of mass is given at most this weight in the linear solve, and Newton's method does the rest.
const MOST_STIFFNESS: f64 = 1e3;
/// A dissolving crystal keeps this share of its slope, so that the solve finds its surroundings too.
const TRACER: f64 = 1e-12;
/// The error allowed in the rates, over the accuracy.
const TOLERANCE: f64 = 0.8;
/// The guess must meet this share of the tolerance, since its errors add up from stride to stride.
const GUESS_SHARE: f64 = 0.15;
/// A linear solve stops at this share of the tolerance, to leave room for what is not linear.
const LINEAR_SHARE: f64 = 0.5;

/// One stride's equations.
pub(super) struct Equations<'a> {
    pub(super) settings: &'a Settings,
    pub(super) law: &'a Law,
    pub(super) bodies: &'a [Body],
    /// The sum of the bodies' conductances.
    pub(super) conductance: f64,
    pub(super) length: f64,
    pub(super) relaxation: Relaxation,
    /// If the crystals are all alike, their solubility is held at its value in mid-stride. This is then by how
    /// much they lower it as they grow, over how much they lower `u`. They are stable while that is below 1.
    pub(super) held_feedback: Option<f64>,
    /// The solve gives up if more solid than this moves.
    pub(super) most_turnover: f64,
}

pub(super) struct Answer {
    /// The excess of the mean concentration, as the stride's mean.
    pub(super) mean: f64,
    /// What each crystal sees, less any held solubility.
    pub(super) surroundings: Vec<f64>,
    pub(super) changes: Vec<Change>,
}

pub(super) enum Failure {
    TooLong,
    Unsolved(Unsolved),
}

/// The equations, made linear around a guess.
struct Tangent {
    /// Of each crystal's rate, by its surroundings.
    slopes: Vec<f64>,
    slope: f64,
    /// The mean concentration that each crystal implies, less any held solubility, and their weighted mean.
    implied: Vec<f64>,
    level: f64,
    /// By how much the sum of the rates falls short of the balance of mass.
    shortfall: f64,
    /// The error allowed in the sum of the rates.
    allowed: f64,
}

impl Equations<'_> {
    /// Newton's method, from a guess at the `surroundings`. A stirred pot has no `coupling`.
    pub(super) fn solve(
        &self,
        mut coupling: Option<&mut Coupling>,
        mut surroundings: Vec<f64>,
    ) -> Result<Answer, Failure> {
        let (bodies, count, length) = (self.bodies, self.bodies.len(), self.length);
        let material = self.settings.material;
        let law = if self.held_feedback.is_some() {
            self.law.without_capillarity()
        } else {
            *self.law
        };
        let (mut past, mut residual) = (Past::default(), f64::NAN);
        for step in 0..MOST_STEPS {
            let changes = law.grow(count, |index| (bodies[index], surroundings[index], length));
            let [gained, moved] = chunks::totals(count, |index| {
                [changes[index].gain, changes[index].gain.abs()]
            });
            if moved.is_nan() || moved > self.most_turnover {
                return Err(Failure::TooLong);
            }
            let mut implied = chunks::filled(count, 0.0);
            if let Some(coupling) = &mut coupling {
                // Later changes are slight, and the slopes know nothing of them.
                if step < 2 {
                    coupling.set_radii(&law, bodies, |index| changes[index].radius);
                }
                let scale = (length * material.diffusivity()).recip();
                coupling.times(
                    &chunks::map(count, |index| changes[index].gain * scale),
                    &mut implied,
                );
            }
            chunks::combine(&mut implied, &surroundings, |depletion, seen| {
                seen + depletion
            });
            let slopes = chunks::map(count, |index| match past.slope(index, &changes[index]) {
                0.0 => TRACER * law.conductance(&bodies[index], bodies[index].radius),
                slope => slope / length,
            });
            let [slope, weighted] = chunks::totals(count, |index| {
                [slopes[index], slopes[index] * implied[index]]
            });
            let level = weighted / slope;
            let mean = level
                + self
                    .held_feedback
                    .map_or(0.0, |_| self.mid_solubility(&changes));
            let wanted = self.settings.space.volume()
                * (self.settings.supply - self.relaxation.change_for(mean) / length);
            // What crystals with a held solubility gain lowers that, and so frees more for them.
            let freed = self.held_feedback.unwrap_or(0.0)
                / (2.0
                    * (self.relaxation.weight + self.settings.space.volume() / (slope * length)));
            let shortfall = (wanted - gained / length) / (1.0 - freed.min(0.9));
            let noise = 1e-14 * mean.abs() * self.conductance;
            let allowed = TOLERANCE * self.settings.accuracy * moved / length + noise;
            let tangent = Tangent {
                slopes,
                slope,
                implied,
                level,
                shortfall,
                allowed,
            };

            let share = if step == 0 { GUESS_SHARE } else { 1.0 };
            let Some(corrections) = self
                .corrections(&tangent, coupling.as_deref_mut(), share)
                .map_err(Failure::Unsolved)?
            else {
                return Ok(Answer {
                    mean,
                    surroundings,
                    changes,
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
                changes,
                earlier_corrections: past.corrections,
                corrections,
            };
        }
        Err(Failure::Unsolved(Unsolved {
            iterations: MOST_STEPS,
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
        let (count, diffusivity) = (self.bodies.len(), self.settings.material.diffusivity());
        let stiffness = self.relaxation.weight * self.length / self.settings.space.volume();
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

    fn mid_solubility(&self, changes: &[Change]) -> f64 {
        let mut both = self.bodies.iter().zip(changes);
        let living = both.find(|(body, _)| body.size > 0.0);
        living.map_or(0.0, |(body, change)| {
            self.law.excess_solubility(body.mid_radius(change.radius))
        })
    }
}

/// The last two steps of Newton's method.
#[derive(Default)]
struct Past {
    changes: Vec<Change>,
    corrections: Vec<f64>,
    earlier_corrections: Vec<f64>,
}

impl Past {
    /// A crystal on the brink of dissolving responds more steeply than its slope admits, and swings to and fro. The secant ends that.
    fn slope(&self, index: usize, change: &Change) -> f64 {
        match self.earlier_corrections.get(index) {
            Some(earlier) if earlier * self.corrections[index] < 0.0 => change
                .slope
                .max((change.gain - self.changes[index].gain) / self.corrections[index]),
            _ => change.slope,
        }
    }
}

/// Shares out the mass by which the crystals and the solution miss their balance, and returns the change of `u`.
///
/// The crystals take `given` less the solution's gain, which is `volume` times `change` so far. All see the
/// concentration rise by one amount, of which the solution's change is `1/weight` times. None falls below size 0.
pub(super) fn balance(
    bodies: &[Body],
    changes: &mut [Change],
    given: f64,
    volume: f64,
    mut change: f64,
    weight: f64,
) -> f64 {
    /// The books may be off by this share of the mass that moved.
    const ROUNDING: f64 = 4e-15;
    let count = changes.len();
    let by_books = |changes: &[Change]| {
        (given - chunks::exact_total(count, |index| changes[index].gain)) / volume
    };
    for _ in 0..MOST_STEPS {
        let [slope, moved] = chunks::totals(count, |index| {
            [changes[index].slope, changes[index].gain.abs()]
        });
        let missing = (by_books(changes) - change) * volume;
        // Then `change` is the better figure, since the books subtract large numbers.
        if missing.abs() <= ROUNDING * (moved + given.abs()) {
            return change;
        }
        let shift = missing / (slope + volume / weight);
        change += shift / weight;
        chunks::update(changes, |index, each| {
            each.gain += each.slope * shift;
            if each.gain <= -bodies[index].size {
                *each = Change::dissolving(&bodies[index]);
            }
        });
    }
    by_books(changes)
}
