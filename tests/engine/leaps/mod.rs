//! Leaps, against the exact map.

mod accuracy;
mod changes;
mod hit_and_stick;
mod islands;
#[cfg(feature = "proptest")]
mod laws;
mod limits;
mod nuclei;
mod protocols;
mod random;
mod reservoir;
mod shown;
mod sinks;
mod substrate;
mod uneven;

use polynuclear::models::CmlBuilder;
use polynuclear::{GrowthModel, Rates, Seeds, SquareCml, Stepping};

const SLOW: Rates = Rates {
    diffusion: 0.2,
    growth: 0.0625,
};
const BOTH: [Stepping; 2] = [Stepping::exact(), Stepping::leap()];

fn square(rates: Rates) -> CmlBuilder<2> {
    SquareCml::builder(&Seeds::spaced([64, 64], 5, 15, 2).unwrap(), rates)
}

/// The largest difference in a crystal's size, over the mean size.
fn size_error(leaping: &impl GrowthModel, exact: &impl GrowthModel) -> f64 {
    let pairs = leaping.crystals().into_iter().zip(exact.crystals());
    let largest = pairs
        .map(|(a, b)| (a.size - b.size).abs())
        .max_by(f64::total_cmp)
        .unwrap();
    largest / exact.size_distribution_of_all().unwrap().mean()
}

/// The steps between the model's next two looks, which is 16 to 64 leaps unless it steps exactly.
fn stride_length(model: &(impl GrowthModel + Clone)) -> u64 {
    let mut model = model.clone();
    model.advance_to_next_look(u64::MAX);
    let start = model.steps();
    model.advance_to_next_look(u64::MAX);
    model.steps() - start
}
