//! Whether the model fits the sizes better than it fits them shuffled.

use ndarray::{Array1, ArrayView1};

use super::prediction::{Prediction, TOP};
use crate::measured::pattern::permutation::{Level, shuffled};
use crate::support::{parallel, random};

/// The shuffles are always the same ones, so that a fit depends on its input alone.
const RNG_SEED: u64 = 0x5eed_0002;

pub(super) struct Evidence {
    pub p_value: f64,
    /// How far the sizes lie beyond the threshold of "explained", along the prediction, if they do.
    pub lead: Option<f64>,
}

impl Evidence {
    /// `sizes` have the mean 1.
    pub fn new(prediction: &Prediction, sizes: &[f64], level: Level) -> Self {
        let departures = &prediction.mean - 1.0;
        let squares: Array1<f64> = departures.outer_iter().map(|row| row.dot(&row)).collect();
        // By how much the best height lowers the sum of squares.
        let gain = |sizes: &[f64]| {
            let products = departures.dot(&(&ArrayView1::from(sizes) - 1.0));
            // Above the last solved rung, departures only shrink, to any share of its own.
            let (product, square) = (products[TOP - 1], squares[TOP - 1]);
            let share = (product / square.max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            let weakest = share * (2.0 * product - share * square);
            (products * 2.0 - &squares).fold(weakest, |best, &gain| best.max(gain))
        };
        let gain_by_chance = |index: usize| {
            let mut rng = random::generator(random::derive_seed(RNG_SEED, index as u64));
            gain(&shuffled(sizes, &mut rng))
        };
        let mut chance = parallel::map(level.simulations, 1, &gain_by_chance);
        chance.sort_unstable_by(f64::total_cmp);
        chance.reverse();

        let (observed, threshold) = (gain(sizes), chance[level.extremes - 1]);
        Self {
            p_value: level.p_value(1 + chance.partition_point(|&gain| gain >= observed)),
            lead: (observed > threshold).then(|| observed.sqrt() - threshold.sqrt()),
        }
    }
}
