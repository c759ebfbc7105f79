//! An empty substrate under a steady supply, on which two atoms that meet make an island. The benchmarks use it too.

use polynuclear::{Model, Nucleation, Rates, SeedPointModel, Seeds, SquareCml, Stepping};

pub const RATES: Rates = Rates {
    diffusion: 0.2,
    growth: 1.0,
};

pub fn substrate(
    side: usize,
    supply: f64,
    has_facets: bool,
    stepping: Stepping,
    rng_seed: u64,
) -> Model {
    let seeds = Seeds::none([side; 2]).unwrap();
    let law = Nucleation::new(4.0 * RATES.diffusion, 2.0, rng_seed)
        .unwrap()
        .with_reference(1.0)
        .unwrap();
    macro_rules! built {
        ($builder:expr) => {
            $builder
                .concentration(0.0)
                .supply(supply)
                .nucleation(law)
                .stepping(stepping)
                .build()
                .unwrap()
                .into()
        };
    }
    match has_facets {
        true => built!(SquareCml::builder(&seeds, RATES).flat_factor(1.0)),
        false => built!(SeedPointModel::builder(&seeds, RATES)),
    }
}
