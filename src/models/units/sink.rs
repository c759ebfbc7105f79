//! The point sink that absorbs as a real cube or square does.

use std::f64::consts::{PI, TAU};

use crate::kinetics::Rates;

/// The radius of the sphere that draws as much by diffusion as a cube of side 1: its capacitance.
const CUBE_RADIUS: f64 = 0.660_678;
/// The same for a square and a disc: `Γ(1/4)² / (4 π^(3/2))`.
const SQUARE_RADIUS: f64 = 0.590_170_3;
/// The cubic lattice's Green's function at its origin, which is a site's resistance at `D = 1`.
const CUBIC_SITE_RESISTANCE: f64 = 0.252_731_01;
/// The radius of the disc that draws as much as a site of the square lattice: `exp(-γ) / √8`.
const SQUARE_SITE_RADIUS: f64 = 0.198_505_9;

/// A sink that is matched to crystals of one side. `docs/internals/theory.md` derives it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Sink {
    /// `ρ`: the crystal's resistance less the site's, at `D = 1`. It does not depend on the step.
    resistance: f64,
    /// `L^m`.
    size_factor: f64,
}

impl Sink {
    /// For a `side` in sites, and the `ratio` `k h / D_p`. `None` if no site can absorb so fast.
    pub(super) fn matching<const D: usize>(
        rate_exponent: u32,
        side: f64,
        ratio: f64,
    ) -> Option<Self> {
        let surface = (2 * D) as f64 * side.powi(D as i32 - 1);
        let diffusion = match D {
            2 => (SQUARE_SITE_RADIUS / (SQUARE_RADIUS * side)).ln() / TAU,
            _ => (4.0 * PI * CUBE_RADIUS * side).recip() - CUBIC_SITE_RESISTANCE,
        };
        let resistance = (ratio * surface).recip() + diffusion;
        (resistance > 0.0).then(|| Self {
            resistance,
            size_factor: side.powi(rate_exponent as i32),
        })
    }

    /// The `c` that goes with this `D`.
    pub(super) fn growth(self, diffusion: f64) -> f64 {
        diffusion / (diffusion + self.resistance) / self.size_factor
    }

    /// The rates that take the fewest steps, while `D <= diffusion` and `c <= 1`.
    pub(super) fn fastest_rates(self, diffusion: f64) -> Rates {
        let growth = self.growth(diffusion);
        if growth <= 1.0 {
            Rates { diffusion, growth }
        } else {
            Rates {
                diffusion: self.resistance * self.size_factor / (1.0 - self.size_factor),
                growth: 1.0,
            }
        }
    }
}
