//! Moments, quantiles, histograms, fits and slopes.

mod classes;
mod derived;
mod fits;
mod histograms;
mod moments;
mod quantiles;
mod slopes;
mod weighted;

use polynuclear::statistics::SizeDistribution;
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand_distr::Distribution;

fn sizes(values: impl IntoIterator<Item = f64>) -> SizeDistribution {
    SizeDistribution::new(values).unwrap()
}

fn sample(law: impl Distribution<f64>, count: usize, rng_seed: u64) -> SizeDistribution {
    sizes(
        law.sample_iter(Xoshiro256PlusPlus::seed_from_u64(rng_seed))
            .take(count),
    )
}
