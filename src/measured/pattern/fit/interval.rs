//! The heights at which simulated samples could have given the observed fit.
//!
//! A sample simulated at some height has one random surrounding, and noise on each size. Refitted, it
//! lands above or below that height as its residuals point against or along the prediction's slope. So
//! that one number, the *score*, stands for the refit. The simulated surroundings give their part of its
//! scatter, and that of the noise has a closed form.

use ndarray::{Array1, ArrayView1};
use statrs::distribution::{ContinuousCDF, StudentsT};

use super::prediction::{Prediction, TOP};
use crate::support::error::{Error, Result};

/// They narrow an end down to a millionth of a rung.
const BISECTIONS: usize = 20;

pub(super) struct Scores<'a> {
    prediction: &'a Prediction,
    sizes: ArrayView1<'a, f64>,
    best: f64,
    /// The variance of a size about the model, less what the surroundings account for.
    noise: f64,
    law: StudentsT,
}

impl<'a> Scores<'a> {
    /// `sizes` have the mean 1, and fit best at the height `best`.
    pub fn new(prediction: &'a Prediction, sizes: ArrayView1<'a, f64>, best: f64) -> Result<Self> {
        let residuals = &sizes - &prediction.at(best);
        let departures = prediction.departures(best);
        let surrounding = scatter(departures.iter().map(|each| each.dot(each)));
        // The mean and the height were fitted.
        let freedom = sizes.len() - 2;
        let known_from = match departures.len() {
            1 => freedom,
            count => freedom.min(count - 1),
        };
        Ok(Self {
            prediction,
            sizes,
            best,
            noise: (residuals.dot(&residuals) - surrounding).max(0.0) / freedom as f64,
            law: StudentsT::new(0.0, 1.0, known_from as f64).map_err(Error::other)?,
        })
    }

    /// The lowest height and the highest. `lead` is that of the [`Evidence`](super::evidence::Evidence).
    pub fn interval(&self, confidence: f64, lead: f64) -> [f64; 2] {
        let tail = (1.0 - confidence) / 2.0;
        let not_too_strong = |height| {
            let (score, deviation) = self.score(height);
            self.law.cdf(score / deviation) >= tail
        };
        // Only samples that count as explained get an interval, and under weak competition those are the
        // lucky ones. So the observation is ranked among them alone.
        let not_too_weak = |height| {
            let (score, deviation) = self.score(height);
            let explained = self.law.sf((score - lead) / deviation);
            self.law.sf(score / deviation) > tail * explained
        };
        [
            self.last_that(not_too_strong, 0.0),
            self.last_that(not_too_weak, TOP as f64),
        ]
    }

    /// The observed score at a height, and the standard deviation of simulated ones.
    fn score(&self, height: f64) -> (f64, f64) {
        let (predicted, slope) = (self.prediction.at(height), self.prediction.slope(height));
        let direction = &slope / slope.dot(&slope).sqrt().max(f64::MIN_POSITIVE);
        let departures = self.prediction.departures(height);
        let surrounding = scatter(departures.iter().map(|each| each.dot(&direction).powi(2)));

        // Noise may be the same for all crystals, or in proportion to their sizes. Allow for the worse.
        let mean_pull = predicted.dot(&direction) / predicted.len() as f64;
        let pulls: Array1<f64> = (&direction - mean_pull) * &predicted;
        let proportional = pulls.dot(&pulls) * predicted.len() as f64 / predicted.dot(&predicted);
        let variance = surrounding + self.noise * proportional.max(1.0);
        let score = (&self.sizes - &predicted).dot(&direction);
        (score, variance.sqrt().max(f64::EPSILON))
    }

    /// How far from the best height towards `end` the test still `holds`.
    fn last_that(&self, holds: impl Fn(f64) -> bool, end: f64) -> f64 {
        let mut inside = self.best;
        while inside != end {
            let mut outside = end.clamp(inside - 1.0, inside + 1.0);
            if holds(outside) {
                inside = outside;
                continue;
            }
            for _ in 0..BISECTIONS {
                let middle = inside.midpoint(outside);
                if holds(middle) {
                    inside = middle;
                } else {
                    outside = middle;
                }
            }
            break;
        }
        inside
    }
}

/// The variance of a new surrounding about the mean of the simulated ones, from their own `squares`.
fn scatter(squares: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = squares.len() as f64;
    squares.sum::<f64>() / (count - 1.0).max(1.0) * (1.0 + 1.0 / count)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_new_value_scatters_by_the_variance_and_by_the_error_of_the_mean() {
        // The values 1, 2, 3 and 6 have the variance 14/3.
        let squares = [4.0, 1.0, 0.0, 9.0].into_iter();
        approx::assert_relative_eq!(super::scatter(squares), 14.0 / 3.0 + 14.0 / 12.0);
    }
}
