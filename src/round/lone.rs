//! One crystal in constant surroundings.
//!
//! With `w` the excess of its surroundings over a flat face's solubility, and `c(R)` its own, it obeys
//! `(a + b R) dR/dt = w - c(R)`. This is integrated in `y = a R + b R²/2`, which moves at a constant rate unless
//! there is capillarity, and passes through 0 without a singularity.

use std::f64::consts::{LN_2, LOG2_E, PI};

use rayon::prelude::*;

use super::ball;
use super::body::{BATCH, Batch, Body, Change};
use super::settings::Settings;
use crate::algebra::chunks;

/// A solubility is cut off at a million times the solid's own density. Such a crystal is gone at once in any case.
const MOST_SOLUBLE: f64 = 1e6;
/// A disc has no field of its own, so it is given one out to this share of the spacing. The coupling has the rest.
/// With less, Newton's method swings for discs that are about to dissolve; with more, the error of a stride grows.
const OWN_FIELD: f64 = 0.8;
/// Steeper slopes, as just before dissolving, could make Newton's matrix indefinite.
const STEEPEST: f64 = 1.3;
/// What is left of `y` when a crystal counts as dissolved.
const REMNANT: f64 = 1e-12;

/// The rule that all crystals follow in one stride.
#[derive(Clone, Copy, Debug)]
pub(super) struct Law {
    dimensions: usize,
    diffusivity: f64,
    attachment_velocity: f64,
    solubility: f64,
    capillary_length: f64,
    largest_exponent: f64,
    own_field: f64,
    accuracy: f64,
    /// The share by which `y` may change in one step of the integration.
    substep: f64,
}

impl Law {
    /// For a stride that `count` crystals begin.
    pub(super) fn new(settings: &Settings, count: usize) -> Self {
        let material = settings.material;
        Self {
            dimensions: settings.space.dimensions,
            diffusivity: material.diffusivity(),
            attachment_velocity: material.attachment_velocity(),
            solubility: material.solubility(),
            capillary_length: if material.ripens() {
                material.capillary_length()
            } else {
                0.0
            },
            largest_exponent: (MOST_SOLUBLE / material.solubility()).ln().min(700.0),
            own_field: OWN_FIELD * settings.space.spacing(count),
            accuracy: settings.accuracy,
            substep: 1.6 * settings.accuracy.powf(0.25),
        }
    }

    pub(super) fn without_capillarity(self) -> Self {
        Self {
            capillary_length: 0.0,
            ..self
        }
    }

    pub(super) fn body(&self, size: f64, rate_factor: f64) -> Body {
        let radius = ball::radius(self.dimensions, size);
        let reach = match self.dimensions {
            2 if size > 0.0 => (self.own_field / radius).ln_1p(),
            _ => 1.0,
        };
        Body {
            size,
            radius,
            surface_lag: (self.attachment_velocity * rate_factor).recip(),
            diffusion_lag: reach / self.diffusivity,
        }
    }

    /// The part of `M_ii` that this law accounts for, in 2D. In 3D it is `g(R)`.
    pub(super) fn own_potential(&self, body: &Body) -> f64 {
        body.diffusion_lag * self.diffusivity / (2.0 * PI)
    }

    /// The rate of growth per unit of concentration, at this radius.
    pub(super) fn conductance(&self, body: &Body, radius: f64) -> f64 {
        if radius == 0.0 {
            return 0.0;
        }
        ball::surface(self.dimensions, radius) / body.lag(radius)
    }

    /// `c(R) = s exp(l/R) - s`.
    #[inline(always)]
    pub(super) fn excess_solubility(&self, radius: f64) -> f64 {
        let exponent = self.capillary_length / radius.max(f64::MIN_POSITIVE);
        self.solubility * exp_m1(exponent.min(self.largest_exponent))
    }

    /// The rate at which two crystals like this one drift apart in size, if their surroundings are the same.
    pub(super) fn instability(&self, body: &Body) -> f64 {
        self.steepness(body, body.radius, self.excess_solubility(body.radius))
    }

    /// What becomes of `count` crystals. `task` gives each one's body, surroundings and time.
    pub(super) fn grow(
        &self,
        count: usize,
        task: impl Fn(usize) -> (Body, f64, f64) + Sync,
    ) -> Vec<Change> {
        let mut changes = chunks::filled(count, Change::default());
        let batches = changes
            .par_chunks_mut(BATCH)
            .enumerate()
            .with_min_len(chunks::LENGTH / BATCH)
            .with_max_len(chunks::MOST_PIECES * chunks::LENGTH / BATCH);
        batches.for_each_init(Batch::new, |batch, (index, changes)| {
            batch.count = 0;
            for (place, change) in changes.iter_mut().enumerate() {
                let (body, surroundings, duration) = task(index * BATCH + place);
                if body.size > 0.0 && self.capillary_length > 0.0 {
                    batch.push(place, body, surroundings, duration);
                } else if body.size > 0.0 {
                    *change = self.change(&body, surroundings * duration, duration, duration);
                }
            }
            while batch.count > 0 {
                self.advance(batch);
                self.retire(batch, changes);
            }
        });
        changes
    }

    /// When the crystal dissolves, or `duration` if it lasts so long.
    pub(super) fn lifetime(&self, body: &Body, surroundings: f64, duration: f64) -> f64 {
        let (mut advance, mut left) = (0.0, duration);
        while left > 0.0 && body.height() + advance > 0.0 {
            let substep = self.substep(body, surroundings, advance, left);
            let height = body.height() + advance;
            if substep.time == 0.0
                || (substep.drive < 0.0 && height < self.accuracy * body.height())
            {
                return (duration - left - height / substep.drive).min(duration);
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
                    let (body, left) = (batch.body(k), batch.left[k]);
                    let substep =
                        self.substep(&body, batch.surroundings[k], batch.advance[k], left);
                    // Dissolving only ever speeds up, so a crystal that is doomed at its present rate is doomed.
                    let height = body.height() + batch.advance[k] + substep.drive * left;
                    let is_doomed = (height < REMNANT * body.height())
                        | (body.height() + substep.advance <= 0.0);
                    batch.advance[k] = if is_doomed {
                        -body.height()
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
    fn retire(&self, batch: &mut Batch, changes: &mut [Change]) {
        for k in (0..batch.count).rev() {
            // A NaN is done too, and the stride is then refused.
            if batch.left[k] > 0.0 && !batch.advance[k].is_nan() {
                continue;
            }
            let sensitivity = (batch.drive[k] * batch.delay[k]).max(batch.duration[k]);
            changes[batch.place[k]] = self.change(
                &batch.body(k),
                batch.advance[k],
                sensitivity,
                batch.duration[k],
            );
            batch.remove(k);
        }
    }

    /// `sensitivity` is the derivative of the `advance` of `y` by `w`.
    fn change(&self, body: &Body, advance: f64, sensitivity: f64, duration: f64) -> Change {
        if body.height() + advance <= 0.0 {
            return Change::dissolving(body);
        }
        let step = body.step(advance);
        let radius = (body.radius + step).max(0.0);
        let steepest = STEEPEST * duration * self.conductance(body, radius.max(body.radius));
        Change {
            gain: ball::gain(self.dimensions, body.radius, step).max(-body.size),
            radius,
            slope: (sensitivity * self.conductance(body, radius)).min(steepest),
        }
    }

    /// One step of the classical Runge-Kutta method, of at most the time that is `left`.
    #[inline(always)]
    fn substep(&self, body: &Body, surroundings: f64, advance: f64, left: f64) -> Substep {
        let radius = body.radius + body.step(advance);
        let solubility = self.excess_solubility(radius);
        let drive = surroundings - solubility;
        let pace =
            (drive.abs() / (body.height() + advance)).max(self.steepness(body, radius, solubility));
        let time = if drive == 0.0 {
            left
        } else {
            left.min(self.substep / pace)
        };
        let second = self.drive(body, surroundings, advance + 0.5 * time * drive);
        let third = self.drive(body, surroundings, advance + 0.5 * time * second);
        let fourth = self.drive(body, surroundings, advance + time * third);
        Substep {
            time,
            advance: advance + time * (1.0 / 6.0) * (drive + 2.0 * (second + third) + fourth),
            drive,
            middle_drive: third,
            end_drive: fourth,
        }
    }

    #[inline(always)]
    fn drive(&self, body: &Body, surroundings: f64, advance: f64) -> f64 {
        surroundings - self.excess_solubility(body.radius + body.step(advance))
    }

    /// `-dc/dy`, where `c` is `excess_solubility`.
    #[inline(always)]
    fn steepness(&self, body: &Body, radius: f64, excess_solubility: f64) -> f64 {
        let exponent = self.capillary_length / radius;
        let steepness =
            (self.solubility + excess_solubility) * exponent / (radius * body.lag(radius));
        if exponent > self.largest_exponent {
            0.0
        } else {
            steepness
        }
    }
}

struct Substep {
    time: f64,
    /// Of `y`, since the stride's start.
    advance: f64,
    /// `w - c(R)` at the start, in the middle and at the end.
    drive: f64,
    middle_drive: f64,
    end_drive: f64,
}

/// `exp(x) - 1` for `x` from 0 to 700, to rounding. The standard library's cannot be vectorised.
#[inline(always)]
fn exp_m1(x: f64) -> f64 {
    /// Adding this leaves the nearest whole number in the lowest bits.
    const ROUNDER: f64 = (3_u64 << 51) as f64;
    let shifted = x * LOG2_E + ROUNDER;
    let rest = x - (shifted - ROUNDER) * LN_2;
    let power = f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52);
    let mut series = 1.0;
    for order in [
        13.0, 12.0, 11.0, 10.0, 9.0, 8.0, 7.0, 6.0, 5.0, 4.0, 3.0, 2.0,
    ] {
        series = 1.0 + series * (rest * (1.0 / order));
    }
    power * rest * series + (power - 1.0)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_exponential_agrees_with_the_standard_one() {
        for x in (0..3000)
            .map(|step| 700.0 * 0.99_f64.powi(step))
            .chain([0.0])
        {
            let tolerance = 4.0 * f64::EPSILON * x.max(1.0);
            approx::assert_relative_eq!(
                super::exp_m1(x),
                x.exp_m1(),
                epsilon = 0.0,
                max_relative = tolerance
            );
        }
    }
}
