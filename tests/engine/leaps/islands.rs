//! Islands on a substrate: a steady supply that turns the solute over thousands of times.

use polynuclear::rayon::prelude::*;
use polynuclear::{GrowthModel, Run, Stepping};

use super::substrate::substrate;

const STEPS: u64 = 250_000;

#[test]
fn long_leaps_keep_the_count_of_islands_and_the_solute_between_them() {
    const RUNS: u64 = 16;
    for has_facets in [false, true] {
        let [exact, leaping] = [Stepping::exact(), Stepping::leap()].map(|stepping| {
            let run = |rng_seed| {
                let (mut model, mut looks) =
                    (substrate(64, 2e-7, has_facets, stepping, rng_seed), 0.0);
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
