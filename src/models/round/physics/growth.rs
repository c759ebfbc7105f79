//! The law of growth of one crystal.
//!
//! With `w` the excess of its surroundings over a flat face's solubility, and `c(R)` its own, it obeys
//! `(a + b R) dR/dt = w - c(R)`. The bracket is its *resistance*, and the right side its *driving force*. The *reduced
//! size* `y = a R + b R²/2` moves at the rate of that force, and passes through 0 without a singularity.

use std::f64::consts::{LN_2, LOG2_E, PI};

use super::material::Material;
use crate::geometry::ball;

/// A solubility is cut off at a million times the solid's own density. Such a crystal is gone at once in any case.
const MOST_SOLUBLE: f64 = 1e6;
/// The exponential of more than this would overflow.
const LARGEST_EXPONENT: f64 = 700.0;

/// A crystal as its law sees it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Particle {
    pub(crate) size: f64,
    pub(crate) radius: f64,
    /// `a` and `b`.
    pub(crate) surface_resistance: f64,
    pub(crate) diffusion_resistance: f64,
}

impl Particle {
    #[inline(always)]
    fn resistance(&self, radius: f64) -> f64 {
        self.surface_resistance + self.diffusion_resistance * radius
    }

    #[inline(always)]
    pub(crate) fn reduced_size(&self) -> f64 {
        self.radius * self.resistance(0.5 * self.radius)
    }

    /// The change of the radius, if the reduced size changes by `advance`.
    #[inline(always)]
    pub(crate) fn radius_change(&self, advance: f64) -> f64 {
        let resistance = self.resistance(self.radius);
        let at_end = resistance * resistance + 2.0 * self.diffusion_resistance * advance;
        2.0 * advance / (resistance + at_end.max(0.0).sqrt())
    }

    /// The radius that stands for the way to `end`. Unlike the plain mean, it is smooth as a disc vanishes.
    pub(crate) fn mid_radius(&self, end: f64) -> f64 {
        (0.5 * (self.radius * self.radius + end * end)).sqrt()
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct GrowthLaw {
    pub(crate) dimensions: usize,
    pub(crate) diffusivity: f64,
    attachment_velocity: f64,
    solubility: f64,
    capillary_length: f64,
    largest_exponent: f64,
}

impl GrowthLaw {
    pub(super) fn new(material: Material, dimensions: usize) -> Self {
        Self {
            dimensions,
            diffusivity: material.diffusivity(),
            attachment_velocity: material.attachment_velocity(),
            solubility: material.solubility(),
            capillary_length: if material.ripens() {
                material.capillary_length()
            } else {
                0.0
            },
            largest_exponent: (MOST_SOLUBLE / material.solubility())
                .ln()
                .min(LARGEST_EXPONENT),
        }
    }

    pub(crate) fn without_capillarity(self) -> Self {
        Self {
            capillary_length: 0.0,
            ..self
        }
    }

    /// Whether the driving force depends on the radius.
    pub(crate) fn ripens(&self) -> bool {
        self.capillary_length > 0.0
    }

    /// A lone disc has no steady field, so its surroundings are taken at the distance `cutoff`.
    pub(crate) fn particle(&self, size: f64, rate_factor: f64, cutoff: f64) -> Particle {
        let radius = ball::quick_radius(self.dimensions, size);
        let depth = match self.dimensions {
            2 if size > 0.0 => (cutoff / radius).ln_1p(),
            _ => 1.0,
        };
        Particle {
            size,
            radius,
            surface_resistance: (self.attachment_velocity * rate_factor).recip(),
            diffusion_resistance: depth / self.diffusivity,
        }
    }

    /// The part of `M_ii` that this law accounts for, in 2D. In 3D it is `g(R)`.
    pub(crate) fn own_potential(&self, particle: &Particle) -> f64 {
        particle.diffusion_resistance * self.diffusivity / (2.0 * PI)
    }

    /// The rate at which the size grows per unit of concentration, at this radius.
    pub(crate) fn conductance(&self, particle: &Particle, radius: f64) -> f64 {
        if radius == 0.0 {
            return 0.0;
        }
        ball::surface(self.dimensions, radius) / particle.resistance(radius)
    }

    /// `c(R) = s exp(l/R) - s`.
    #[inline(always)]
    pub(crate) fn excess_solubility(&self, radius: f64) -> f64 {
        let exponent = self.capillary_length / radius.max(f64::MIN_POSITIVE);
        self.solubility * exp_m1(exponent.min(self.largest_exponent))
    }

    /// The rate at which two crystals like this one diverge in size, if their surroundings are the same.
    pub(crate) fn instability(&self, particle: &Particle) -> f64 {
        self.steepness(
            particle,
            particle.radius,
            self.excess_solubility(particle.radius),
        )
    }

    /// `-dc/dy`, where `c` is the `excess_solubility` at this radius.
    #[inline(always)]
    pub(crate) fn steepness(
        &self,
        particle: &Particle,
        radius: f64,
        excess_solubility: f64,
    ) -> f64 {
        let exponent = self.capillary_length / radius;
        let steepness = (self.solubility + excess_solubility) * exponent
            / (radius * particle.resistance(radius));
        if exponent > self.largest_exponent {
            0.0
        } else {
            steepness
        }
    }
}

/// The same law for a lone sphere, as the rate of its radius, for a solver that follows radii.
pub(crate) struct SphereLaw {
    pub(crate) solubility: f64,
    pub(crate) capillary_length: f64,
    pub(crate) surface_resistance: f64,
    pub(crate) diffusion_resistance: f64,
}

impl SphereLaw {
    #[inline(always)]
    pub(crate) fn resistance(&self, radius: f64) -> f64 {
        self.surface_resistance + self.diffusion_resistance * radius
    }

    /// `dR/dt`, times a `factor`. Each result waits for the last, so it is arranged for the shortest chain of operations.
    #[inline(always)]
    pub(crate) fn speed(&self, excess: f64, radius: f64, factor: f64) -> f64 {
        // Half of the range is left for the products with rates and times.
        const LARGEST: f64 = 0.5 * LARGEST_EXPONENT;
        let exponent = self.capillary_length / radius;
        let (power, rest) = halvings(if exponent < LARGEST {
            exponent
        } else {
            LARGEST
        });
        let mobility = factor / self.resistance(radius);
        let scale = self.solubility * mobility;
        (excess * mobility - scale * (power - 1.0)) - scale * power * rest * estrin_series(rest)
    }
}

/// `exp(x) - 1` for `x` from 0 to 700, to rounding. The standard library's cannot be vectorised.
#[inline(always)]
fn exp_m1(x: f64) -> f64 {
    let (power, rest) = halvings(x);
    let mut series = 1.0;
    for order in [
        13.0, 12.0, 11.0, 10.0, 9.0, 8.0, 7.0, 6.0, 5.0, 4.0, 3.0, 2.0,
    ] {
        series = 1.0 + series * (rest * (1.0 / order));
    }
    power * rest * series + (power - 1.0)
}

/// `(exp(x) - 1) / x` for the rest of [`halvings`], by Estrin's scheme.
#[inline(always)]
fn estrin_series(x: f64) -> f64 {
    let square = x * x;
    let four = |first: f64, order: f64| {
        let second = first / (order + 1.0);
        let third = second / (order + 2.0);
        (first + second * x) + square * (third + third / (order + 3.0) * x)
    };
    let fourth = square * square;
    (four(1.0, 1.0) + fourth * four(1.0 / 120.0, 5.0))
        + fourth * fourth * four(1.0 / 362_880.0, 9.0)
}

/// The power of two that is nearest to `exp(x)`, and the rest of `x`.
#[inline(always)]
fn halvings(x: f64) -> (f64, f64) {
    /// Adding this leaves the nearest whole number in the lowest bits.
    const ROUNDER: f64 = (3_u64 << 51) as f64;
    let shifted = x * LOG2_E + ROUNDER;
    (
        f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52),
        x - (shifted - ROUNDER) * LN_2,
    )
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
            let law = super::SphereLaw {
                solubility: 1.0,
                capillary_length: 0.5 * x,
                surface_resistance: 0.5,
                diffusion_resistance: 0.5,
            };
            approx::assert_relative_eq!(
                law.speed(0.0, 1.0, -1.0),
                (0.5 * x).exp_m1(),
                epsilon = 0.0,
                max_relative = 1e-13
            );
        }
    }
}
