//! Islands on a substrate: a steady supply that turns the solute over thousands of times.

use polynuclear::rayon::prelude::*;
use polynuclear::{GrowthModel, Run, Stepping};

use super::hit_and_stick::island_sizes;
use super::substrate::{density_and_spread, fitted_island_sizes, substrate};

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

#[test]
fn the_manuals_capture_number_gives_as_many_islands_as_single_atoms_do() {
    let [atoms, lattice] =
        [island_sizes, fitted_island_sizes].map(|sizes| density_and_spread(128, 1e6, 12, sizes));
    // Each has about 500 islands, whose number scatters by 3%.
    assert!((atoms[0] / 0.25 - 1.0).abs() < 0.1, "{atoms:?}");
    assert!(
        (lattice[0] / atoms[0] - 1.0).abs() < 0.12,
        "{lattice:?} {atoms:?}"
    );
}
