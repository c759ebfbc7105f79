//! What the tests by simulation share: their size, their shuffles and their verdict.

use rand::Rng;

use crate::support::error::{Result, require_within};
use crate::support::random;

/// So many simulations lie beyond the test's threshold. With fewer, it wavers from seed to seed.
const BEYOND_THRESHOLD: f64 = 10.0;

/// A test's level, as whole numbers, so that its false alarms are exactly as common as it says.
#[derive(Clone, Copy)]
pub(super) struct Level {
    pub simulations: usize,
    /// The observation counts as unusual if it is among this many most extreme, itself included.
    pub extremes: usize,
}

impl Level {
    /// With at least `fewest` simulations.
    pub fn new(confidence: f64, fewest: usize) -> Result<Self> {
        require_within("the confidence", confidence, 0.5..=0.999)?;
        // 1 - 0.9 is a little below 0.1 in `f64`.
        let level = 1.0 - confidence + f64::EPSILON;
        let samples = ((BEYOND_THRESHOLD / level).ceil() as usize).max(fewest + 1);
        Ok(Self {
            simulations: samples - 1,
            extremes: (level * samples as f64) as usize,
        })
    }

    /// For an observation that `as_extreme` samples match or pass, itself included.
    pub fn p_value(self, as_extreme: usize) -> f64 {
        as_extreme as f64 / (self.simulations + 1) as f64
    }
}

/// The values in a random order, by Fisher and Yates's method.
pub(super) fn shuffled(values: &[f64], rng: &mut impl Rng) -> Vec<f64> {
    let mut values = values.to_vec();
    for last in (1..values.len()).rev() {
        values.swap(last, random::below(rng, last + 1));
    }
    values
}
