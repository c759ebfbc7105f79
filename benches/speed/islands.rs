//! Islands that nucleate on a substrate under a steady supply.

use polynuclear::rayon::prelude::*;
use polynuclear::{GrowthModel, Stepping};

use crate::hit_and_stick::island_sizes;
use crate::setting::on_threads;
use crate::substrate::{RATES, density_and_spread, fitted_island_sizes, substrate};
use crate::{header, seconds};

const KINDS: [(&str, bool); 2] = [("point sinks", false), ("the lattice", true)];

/// The islands after a tenth of a layer has been supplied.
fn count(side: usize, supply: f64, has_facets: bool, stepping: Stepping, rng_seed: u64) -> f64 {
    let mut model = substrate(side, supply, has_facets, stepping, rng_seed);
    model.advance((0.1 / supply).round() as u64);
    model.crystals().len() as f64
}

/// 256 x 256 for five million steps. `ISLAND_RUNS` sets the size of the ensemble.
pub fn against_exact_steps() {
    let runs: u64 = std::env::var("ISLAND_RUNS").map_or(4, |runs| runs.parse().unwrap());
    header(&[
        "Model",
        "Exact, s",
        "Leaps, s",
        "Speed-up",
        "Counts, exact",
        "Counts, leaps",
    ]);
    for (name, has_facets) in KINDS {
        let (mut times, mut counts) = ([0.0; 2], [Vec::new(), Vec::new()]);
        for rng_seed in 0..runs {
            for (at, stepping) in [Stepping::exact(), Stepping::leap()]
                .into_iter()
                .enumerate()
            {
                let run = || counts[at].push(count(256, 2e-8, has_facets, stepping, rng_seed));
                times[at] += on_threads(1, || seconds(run)) / runs as f64;
            }
        }
        let [exact, leaping] = times;
        println!(
            "| {name} | {exact:.1} | {leaping:.2} | {:.0}x | {:?} | {:?} |",
            exact / leaping,
            counts[0],
            counts[1]
        );
    }
}

/// The density should go as `(F/D)^(1/3)`.
pub fn law() {
    const RUNS: u64 = 4;
    const SIDE: usize = 256;
    header(&[
        "Model",
        "D/F",
        "Islands a site",
        "Over (F/D)^(1/3)",
        "Exponent since the last row",
    ]);
    for (name, has_facets) in KINDS {
        let mut last = None;
        for power in 5..=9 {
            let ratio = 10_f64.powi(power);
            let run = |rng_seed| {
                count(
                    SIDE,
                    RATES.diffusion / ratio,
                    has_facets,
                    Stepping::leap(),
                    rng_seed,
                )
            };
            let density = (0..RUNS).into_par_iter().map(run).sum::<f64>()
                / (RUNS as usize * SIDE * SIDE) as f64;
            let exponent = last
                .replace(density)
                .map(|last: f64| format!("{:.3}", (last / density).log10()));
            let exponent = exponent.unwrap_or_default();
            println!(
                "| {name} | 1e{power} | {density:.2e} | {:.2} | {exponent} |",
                density * ratio.cbrt()
            );
        }
    }
}

/// The lattice with the capture number that fits, beside a Monte Carlo of single atoms.
pub fn against_atoms() {
    header(&[
        "D/F",
        "Atoms: density over (F/D)^(1/3), and spread",
        "The lattice",
    ]);
    for power in 5..=7 {
        let both = [island_sizes, fitted_island_sizes]
            .map(|sizes| density_and_spread(256, 10_f64.powi(power), 16, sizes));
        println!("| 1e{power} | {:.3?} | {:.3?} |", both[0], both[1]);
    }
}
