//! What the seed-point model predicts for each crystal, from the strongest competition to none.

use ndarray::{Array1, Array2, ArrayView1};
use statrs::distribution::{ContinuousCDF, Normal};

use super::potential::Potential;
use super::sample::Sample;
use super::shares;
use crate::algebra::lattice::Precision;
use crate::support::error::Result;
use crate::support::{parallel, random};

/// With this many, their scatter is known to 13%, which widens an interval by 4%.
const SURROUNDINGS: usize = 32;

/// The surroundings are always the same ones, so that a fit depends on its input alone.
const RNG_SEED: u64 = 0x5eed_0001;

/// About what the lattice itself resists a point sink with. Sizes change evenly with the logarithm of this
/// plus the sink's own resistance, so the rungs are even in that.
const LATTICE_RESISTANCE: f64 = 0.25;

/// Straight lines between rungs miss that sum by about `step² / 8` of itself, well within the error allowed for.
const RUNG_STEP: f64 = 0.025;
const INTERPOLATION_ERROR: f64 = 1e-3;

/// They reach a resistance of 10,000. Beyond that, departures are in proportion to its inverse.
const SOLVED_RUNGS: usize = 425;

/// The last rung, where the resistance is infinite and all sizes are equal.
pub(super) const TOP: usize = SOLVED_RUNGS;

/// Sizes over their mean, on a ladder of resistances `D (1 - c) / c` that starts at 0.
///
/// A *height* is a rung's number, or a fraction between two.
pub(super) struct Prediction {
    /// For each surrounding, a row of sizes on each rung.
    simulated: Vec<Array2<f64>>,
    /// Their mean.
    pub mean: Array2<f64>,
}

impl Prediction {
    pub fn new<const D: usize>(sample: &Sample<D>) -> Result<Self> {
        let potential = Potential::new(sample.shape, sample.boundaries)?;
        let resistances: Vec<f64> = (0..TOP).map(|rung| resistance(rung as f64)).collect();
        let whole = sample.sinks() == sample.measured();
        // Random surroundings scatter the sizes far more than a rough product does.
        let (count, precision) = match whole {
            true => (1, Precision::FULL),
            false => (SURROUNDINGS, Precision::ROUGH),
        };
        let simulate = |index: usize| -> Result<Array2<f64>> {
            let mut rng = random::generator(random::derive_seed(RNG_SEED, index as u64));
            // Evenly spaced quantiles cover the densities better than so few random ones.
            let deviate = Normal::standard().inverse_cdf((index as f64 + 0.5) / count as f64);
            let sites = sample.surrounded(deviate, &mut rng);
            let green = potential.among(&sites, precision)?;
            let mut rows = shares::solve(green, sites.len(), sample.measured(), &resistances)?;
            let even = Array1::ones(sample.measured());
            rows.push_row(even.view()).expect("one size per crystal");
            Ok(rows)
        };

        let simulated = parallel::map(count, 1, &simulate).into_iter();
        let simulated = simulated.collect::<Result<Vec<_>>>()?;
        let mut mean = Array2::zeros(simulated[0].dim());
        simulated.iter().for_each(|rows| mean += rows);
        mean /= count as f64;
        Ok(Self { simulated, mean })
    }

    /// The mean prediction at a height.
    pub fn at(&self, height: f64) -> Array1<f64> {
        interpolated(&self.mean, height)
    }

    /// How the prediction changes towards stronger competition.
    pub fn slope(&self, height: f64) -> Array1<f64> {
        let (rung, _) = split(height);
        &self.mean.row(rung) - &self.mean.row(rung + 1)
    }

    /// How each surrounding moves the sizes from the mean prediction.
    pub fn departures(&self, height: f64) -> Vec<Array1<f64>> {
        let mean = self.at(height);
        let departure = |rows| interpolated(rows, height) - &mean;
        self.simulated.iter().map(departure).collect()
    }

    /// The height whose prediction is nearest to `sizes`, by least squares.
    pub fn nearest(&self, sizes: ArrayView1<f64>) -> f64 {
        let mut best = (f64::INFINITY, TOP as f64);
        for rung in 0..TOP {
            let (slope, excess) = (self.slope(rung as f64), &self.mean.row(rung) - &sizes);
            let share = excess.dot(&slope) / slope.dot(&slope).max(f64::MIN_POSITIVE);
            let share = share.clamp(0.0, 1.0);
            let miss = excess - slope * share;
            if miss.dot(&miss) < best.0 {
                best = (miss.dot(&miss), rung as f64 + share);
            }
        }
        best.1
    }
}

/// The resistance at a height. Between rungs it is the inverse that runs straight, as sizes nearly do.
pub(super) fn resistance(height: f64) -> f64 {
    let conductance = |rung: usize| match rung {
        TOP => 0.0,
        _ => (-RUNG_STEP * rung as f64).exp() / LATTICE_RESISTANCE,
    };
    let (rung, share) = split(height);
    let between = (1.0 - share) * conductance(rung) + share * conductance(rung + 1);
    between.recip() - LATTICE_RESISTANCE
}

/// The resistances at the lowest and the highest height of an interval, moved apart by what they may err.
pub(super) fn resistances_around(heights: [f64; 2]) -> [f64; 2] {
    let [lowest, highest] = heights.map(resistance);
    let error = |resistance: f64| INTERPOLATION_ERROR * (resistance + LATTICE_RESISTANCE);
    [(lowest - error(lowest)).max(0.0), highest + error(highest)]
}

/// The rung below a height, and the share of the way to the next.
fn split(height: f64) -> (usize, f64) {
    let rung = (height as usize).min(TOP - 1);
    (rung, height - rung as f64)
}

fn interpolated(rows: &Array2<f64>, height: f64) -> Array1<f64> {
    let (rung, share) = split(height);
    &rows.row(rung) * (1.0 - share) + &rows.row(rung + 1) * share
}
