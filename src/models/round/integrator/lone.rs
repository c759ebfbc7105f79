//! One crystal in constant surroundings: its reduced size `y`, by the classical Runge-Kutta method.

use super::batch::{BATCH, Batch, Growth};
use super::setup::Setup;
use crate::geometry::ball;
use crate::models::round::physics::{Conditions, GrowthLaw, Particle};
use crate::support::chunks;

/// A disc has no field of its own, so it is given one out to this share of the spacing. The coupling has the rest.
/// With less, Newton's method swings for discs that are about to dissolve; with more, the error of a time step grows.
const OWN_FIELD: f64 = 0.8;
/// Steeper slopes, as just before dissolving, could make Newton's matrix indefinite.
const STEEPEST: f64 = 1.3;
/// At an accuracy of 1, the share by which `y` may change in a substep. The method's error goes as its fourth power, and
/// with this it stays well below that of the time step.
const SUBSTEP: f64 = 1.6;
/// What is left of `y` when a crystal counts as dissolved: well above rounding, and far below any accuracy.
const REMNANT: f64 = 1e-12;

/// The law that all crystals follow in one time step, and the means to integrate it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lone {
    pub(crate) law: GrowthLaw,
    own_field: f64,
    accuracy: f64,
    substep: f64,
}

impl Lone {
    /// For a time step that `count` crystals begin.
    pub(crate) fn new(setup: &Setup, conditions: &Conditions, count: usize) -> Self {
        Self {
            law: conditions.growth_law(setup.space.dimensions),
            own_field: OWN_FIELD * setup.space.spacing(count),
            accuracy: setup.accuracy,
            substep: SUBSTEP * setup.accuracy.powf(0.25),
        }
    }

    /// Without capillarity, if the solubility `is_fixed` and so part of the surroundings.
    pub(crate) fn fixing_solubility(self, is_fixed: bool) -> Self {
        let law = if is_fixed {
            self.law.without_capillarity()
        } else {
            self.law
        };
        Self { law, ..self }
    }

    pub(crate) fn particle(&self, size: f64, rate_factor: f64) -> Particle {
        self.law.particle(size, rate_factor, self.own_field)
    }

    /// What becomes of `count` crystals. `task` gives each one's particle, surroundings and time.
    pub(crate) fn grow(
        &self,
        count: usize,
        task: impl Fn(usize) -> (Particle, f64, f64) + Sync,
    ) -> Vec<Growth> {
        let mut growths = vec![Growth::default(); count];
        chunks::for_pieces(&mut growths, &|first, growths| {
            let batch = &mut Batch::new();
            for (start, growths) in (first..).step_by(BATCH).zip(growths.chunks_mut(BATCH)) {
                for (place, growth) in growths.iter_mut().enumerate() {
                    let (particle, surroundings, duration) = task(start + place);
                    if particle.size > 0.0 && self.law.ripens() {
                        batch.push(place, particle, surroundings, duration);
                    } else if particle.size > 0.0 {
                        *growth =
                            self.growth(&particle, surroundings * duration, duration, duration);
                    }
                }
                while batch.count > 0 {
                    self.advance(batch);
                    self.retire(batch, growths);
                }
            }
        });
        growths
    }

    /// When the crystal dissolves, or `duration` if it lasts so long.
    pub(crate) fn lifetime(&self, particle: &Particle, surroundings: f64, duration: f64) -> f64 {
        let (mut advance, mut left) = (0.0, duration);
        while left > 0.0 && particle.reduced_size() + advance > 0.0 {
            let substep = self.substep(particle, surroundings, advance, left);
            let reduced_size = particle.reduced_size() + advance;
            if substep.time == 0.0
                || (substep.drive < 0.0 && reduced_size < self.accuracy * particle.reduced_size())
            {
                return (duration - left - reduced_size / substep.drive).min(duration);
            }
            (advance, left) = (substep.advance, left - substep.time);
        }
        duration - left
    }

    /// One substep for the whole batch, without a branch, so that it is vectorised.
    fn advance(&self, batch: &mut Batch) {
        chunks::vectorised(
            #[inline(always)]
            || {
                for k in 0..batch.count.next_multiple_of(8).min(BATCH) {
                    let (particle, left) = (batch.particle(k), batch.left[k]);
                    let substep =
                        self.substep(&particle, batch.surroundings[k], batch.advance[k], left);
                    // Dissolving only ever speeds up, so a crystal that is doomed at its present rate is doomed.
                    let reduced_size =
                        particle.reduced_size() + batch.advance[k] + substep.drive * left;
                    let is_doomed = (reduced_size < REMNANT * particle.reduced_size())
                        | (particle.reduced_size() + substep.advance <= 0.0);
                    batch.advance[k] = if is_doomed {
                        -particle.reduced_size()
                    } else {
                        substep.advance
                    };
                    // Only an overflow leaves a substep no time, and it must not be repeated for ever.
                    batch.left[k] = if is_doomed | (substep.time == 0.0) {
                        0.0
                    } else {
                        left - substep.time
                    };
                    batch.delay[k] += substep.time / substep.middle_drive;
                    batch.drive[k] = substep.end_drive;
                }
            },
        );
    }

    /// Takes the crystals that are done out of the batch.
    fn retire(&self, batch: &mut Batch, growths: &mut [Growth]) {
        for k in (0..batch.count).rev() {
            // A NaN is done too, and the time step is then refused.
            if batch.left[k] > 0.0 && !batch.advance[k].is_nan() {
                continue;
            }
            let sensitivity = (batch.drive[k] * batch.delay[k]).max(batch.duration[k]);
            growths[batch.place[k]] = self.growth(
                &batch.particle(k),
                batch.advance[k],
                sensitivity,
                batch.duration[k],
            );
            batch.remove(k);
        }
    }

    /// `sensitivity` is the derivative of the `advance` of `y` by `w`.
    fn growth(&self, particle: &Particle, advance: f64, sensitivity: f64, duration: f64) -> Growth {
        if particle.reduced_size() + advance <= 0.0 {
            return Growth::dissolving(particle);
        }
        let widening = particle.radius_change(advance);
        let radius = (particle.radius + widening).max(0.0);
        let steepest =
            STEEPEST * duration * self.law.conductance(particle, radius.max(particle.radius));
        Growth {
            gain: ball::gain(self.law.dimensions, particle.radius, widening).max(-particle.size),
            radius,
            slope: (sensitivity * self.law.conductance(particle, radius)).min(steepest),
        }
    }

    /// One step of the classical Runge-Kutta method, of at most the time that is `left`.
    #[inline(always)]
    fn substep(&self, particle: &Particle, surroundings: f64, advance: f64, left: f64) -> Substep {
        let radius = particle.radius + particle.radius_change(advance);
        let solubility = self.law.excess_solubility(radius);
        let drive = surroundings - solubility;
        let rate = (drive.abs() / (particle.reduced_size() + advance))
            .max(self.law.steepness(particle, radius, solubility));
        let time = if drive == 0.0 {
            left
        } else {
            left.min(self.substep / rate)
        };
        let second = self.drive(particle, surroundings, advance + 0.5 * time * drive);
        let third = self.drive(particle, surroundings, advance + 0.5 * time * second);
        let fourth = self.drive(particle, surroundings, advance + time * third);
        Substep {
            time,
            advance: advance + time * (1.0 / 6.0) * (drive + 2.0 * (second + third) + fourth),
            drive,
            middle_drive: third,
            end_drive: fourth,
        }
    }

    #[inline(always)]
    fn drive(&self, particle: &Particle, surroundings: f64, advance: f64) -> f64 {
        surroundings
            - self
                .law
                .excess_solubility(particle.radius + particle.radius_change(advance))
    }
}

struct Substep {
    time: f64,
    /// Of `y`, since the time step's start.
    advance: f64,
    /// `w - c(R)` at the start, in the middle and at the end.
    drive: f64,
    middle_drive: f64,
    end_drive: f64,
}
