//! Islands on a substrate: a steady supply that turns the solute over thousands of times.

use polynuclear::rayon::prelude::*;
use polynuclear::{
    GrowthModel, Model, Nucleation, Rates, Run, SeedPointModel, Seeds, SquareCml, Stepping,
};

const STEPS: u64 = 250_000;

fn islands(has_facets: bool, stepping: Stepping, rng_seed: u64) -> Model {
    let (seeds, rates) = (
        Seeds::none([64, 64]).unwrap(),
        Rates {
            diffusion: 0.2,
            growth: 1.0,
        },
    );
    let law = Nucleation::new(0.8, 2.0, rng_seed)
        .unwrap()
        .with_reference(1.0)
        .unwrap();
    macro_rules! built {
        ($builder:expr) => {
            $builder
                .concentration(0.0)
                .supply(2e-7)
                .nucleation(law)
                .stepping(stepping)
                .build()
                .unwrap()
                .into()
        };
    }
    match has_facets {
        true => built!(SquareCml::builder(&seeds, rates).flat_factor(1.0)),
        false => built!(SeedPointModel::builder(&seeds, rates)),
    }
}

#[test]
fn long_leaps_keep_the_count_of_islands_and_the_solute_between_them() {
    const RUNS: u64 = 16;
    for has_facets in [false, true] {
        let [exact, leaping] = [Stepping::exact(), Stepping::leap()].map(|stepping| {
            let run = |rng_seed| {
                let (mut model, mut looks) = (islands(has_facets, stepping, rng_seed), 0.0);
                Run::new()
                    .step_limit(STEPS)
                    .on_progress(|_, _| looks += 1.0)
                    .run(&mut model)
                    .unwrap();
                assert!((model.total_mass() / model.supplied() - 1.0).abs() < 1e-10);
                [model.crystals().len() as f64, model.solute(), looks]
            };
            let runs: Vec<_> = (0..RUNS).into_par_iter().map(run).collect();
            [0, 1, 2].map(|at| runs.iter().map(|run| run[at]).sum::<f64>() / RUNS as f64)
        });
        // One run's count scatters by about a tenth.
        assert!(
            (0..2).all(|at| (leaping[at] / exact[at] - 1.0).abs() < 0.1),
            "{leaping:?} {exact:?}"
        );
        assert!(STEPS as f64 / (16.0 * leaping[2]) > 12.0, "{leaping:?}");
    }
}
