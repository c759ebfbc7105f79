//! An empty substrate under a steady supply, on which two atoms that meet make an island. The benchmarks use it too.

use polynuclear::rayon::prelude::*;
use polynuclear::statistics::SizeDistribution;
use polynuclear::{
    GrowthModel, Model, Nucleation, Rates, SeedPointModel, Seeds, SquareCml, Stepping,
};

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
    let law = meetings(4.0, rng_seed);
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

fn meetings(capture_number: f64, rng_seed: u64) -> Nucleation {
    let law = Nucleation::new(capture_number * RATES.diffusion, 2.0, rng_seed);
    law.unwrap().with_reference(1.0).unwrap()
}

/// The manual's recipe, after a tenth of a layer. `flux` is `F/D`.
pub fn fitted_island_sizes(side: usize, flux: f64, rng_seed: u64) -> Vec<f64> {
    let supply = RATES.diffusion * flux;
    let Model::SquareCml(mut model) = substrate(side, supply, true, Stepping::leap(), rng_seed)
    else {
        unreachable!()
    };
    model
        .set_nucleation(Some(meetings(0.85, rng_seed)))
        .unwrap();
    model.advance((0.1 / supply).round() as u64);
    model.size_distribution_of_all().unwrap().sizes().into()
}

/// The islands per site over `(F/D)^(1/3)`, and the spread of their sizes, in so many `runs` at this `D/F`.
pub fn density_and_spread(
    side: usize,
    ratio: f64,
    runs: u64,
    sizes: fn(usize, f64, u64) -> Vec<f64>,
) -> [f64; 2] {
    let of_run = |rng_seed| sizes(side, ratio.recip(), rng_seed);
    let all: Vec<Vec<f64>> = (0..runs).into_par_iter().map(of_run).collect();
    let all = SizeDistribution::new(all.concat()).unwrap();
    let density = all.len() as f64 / (runs as usize * side * side) as f64;
    [
        density * ratio.cbrt(),
        all.coefficient_of_variation().unwrap(),
    ]
}
