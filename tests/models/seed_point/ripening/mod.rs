//! Focusing, ripening and the steady supply.

mod bad_input;
mod endings;
mod late_stage;
#[cfg(feature = "proptest")]
mod laws;
mod leaps;
mod nuclei;
mod reference;
#[cfg(all(feature = "io", feature = "plot"))]
mod results;
mod supply;

use polynuclear::models::SeedPointBuilder;
use polynuclear::{GrowthModel, Rates, SeedPointModel, Seeds};

const fn rates(diffusion: f64, growth: f64) -> Rates {
    Rates { diffusion, growth }
}

/// Twelve crystals, of which most dissolve within 5,000 steps.
fn batch(rng_seed: u64) -> SeedPointBuilder<2> {
    SeedPointModel::builder(
        &Seeds::random([24, 20], 12, rng_seed).unwrap(),
        rates(0.2, 0.5),
    )
    .concentration(0.03)
    .initial_sizes((0..12).map(|label| 1.0 + 0.25 * f64::from(label)))
    .capillarity(0.05)
}

fn sizes(model: &impl GrowthModel) -> Vec<f64> {
    model
        .crystals()
        .iter()
        .map(|crystal| crystal.size)
        .collect()
}
