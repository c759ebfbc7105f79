//! The width that one batch would show.

use polynuclear::approx::assert_relative_eq;
use polynuclear::design::{Design, Verdict};
use polynuclear::rand::RngExt;
use polynuclear::statistics::SizeDistribution;
use polynuclear::sweep::{FinishedRun, Sweep, SweepResults};
use polynuclear::{Crystal, Rates, Result};

use crate::studies::support::*;

/// From 1 to 9 crystals around a mean of the run's own, and a giant that has collided.
fn batch([scale]: [f64; 1], rng_seed: u64) -> Result<Grown> {
    let mut rng = generator(rng_seed);
    let (count, mean) = (rng.random_range(1..10), rng.random_range(50.0..90.0));
    let sizes = (0..count).map(|_| scale * (mean + rng.random::<f64>()));
    let mut grown = Grown::sizes(sizes)?;
    grown.0.push(collided(scale * 200.0));
    Ok(grown)
}

fn batches<const N: usize>(scales: [f64; N]) -> SweepResults<[f64; 1]> {
    let points = scales.map(|scale| [scale]);
    Sweep::over(["scale"], points, batch).run().unwrap()
}

/// The definition, in plain sums.
fn plain_width(runs: &[FinishedRun], counts: fn(&&Crystal) -> bool) -> f64 {
    let (mut squares, mut crystals) = (0.0, 0.0);
    for run in runs {
        let sizes: Vec<f64> = run
            .crystals
            .iter()
            .filter(counts)
            .map(|one| one.size)
            .collect();
        let mean = sizes.iter().sum::<f64>() / sizes.len() as f64;
        squares += sizes.iter().map(|size| (size - mean).powi(2)).sum::<f64>();
        crystals += sizes.len() as f64;
    }
    (squares / crystals).sqrt()
}

#[test]
fn it_is_the_root_mean_square_distance_from_the_runs_own_mean() {
    let results = batches([1.0]);
    let point = &results.points()[0];
    let free = plain_width(point.runs(), |crystal| !crystal.collided);
    let all = plain_width(point.runs(), |_| true);
    let mean = |sizes: Result<SizeDistribution>| sizes.unwrap().mean();
    for (estimate, expected) in [
        (point.width_within_runs(0.9), free),
        (point.width_within_runs_of_all(0.9), all),
        (
            point.coefficient_of_variation_within_runs(0.9),
            free / mean(point.size_distribution()),
        ),
        (
            point.coefficient_of_variation_within_runs_of_all(0.9),
            all / mean(point.size_distribution_of_all()),
        ),
    ] {
        assert_relative_eq!(estimate.unwrap().value, expected, max_relative = 1e-12);
    }
}

#[test]
fn it_scales_with_the_sizes_to_the_ends_of_their_range() {
    let results = batches([1.0, 1e-200, 1e200]);
    let unit = results.points()[0].width_within_runs(0.9).unwrap();
    for point in results.points() {
        let ([scale], scaled) = (point.parameters(), point.width_within_runs(0.9).unwrap());
        assert_relative_eq!(scaled.low / scale, unit.low, max_relative = 1e-9);
        assert_relative_eq!(scaled.high / scale, unit.high, max_relative = 1e-9);
    }
}

#[test]
fn batches_that_are_each_even_have_none_however_they_differ() {
    let even = |_, rng_seed: u64| Grown::sizes([0.1 * (rng_seed % 100) as f64; 3]);
    let results = Sweep::new(pot_rates(), even).run().unwrap();
    let point = &results.points()[0];
    let within = point.width_within_runs(0.95).unwrap();
    assert_eq!([within.value, within.low, within.high], [0.0; 3]);
    assert!(point.width(0.95).unwrap().value > 1.0);
}

#[test]
fn a_design_within_runs_does_not_see_the_differences_between_batches() {
    // Each batch spreads by c/D around its own mean. Its collided pair brings that to twice as much.
    let model = |rates: Rates, rng_seed| {
        let mean = generator(rng_seed).random_range(0.5..1.5);
        let mut grown = Grown::sizes([-1.0, 1.0].map(|sign| mean + sign * rates.ratio()))?;
        let reach = 7.0_f64.sqrt() * rates.ratio();
        grown.0.extend([mean - reach, mean + reach].map(collided));
        Ok(grown)
    };
    let search = || Design::new(0.05, model).precision(1e-6);
    assert!(matches!(
        search().run().unwrap().verdict(),
        Verdict::NeverMet { .. }
    ));
    for (keep_collided, spread) in [(false, 1.0), (true, 2.0)] {
        let results = search()
            .within_runs(true)
            .keep_collided(keep_collided)
            .run()
            .unwrap();
        let Verdict::Found(threshold) = results.verdict() else {
            panic!("{}", results.verdict())
        };
        let mean = results.trials()[0]
            .point
            .size_distribution()
            .unwrap()
            .mean();
        assert_relative_eq!(threshold.ratio, 0.05 * mean / spread, max_relative = 2e-6);
    }
}

#[cfg(feature = "io")]
#[test]
fn its_table_has_every_digit() {
    let results = batches([2.0]);
    let table = polynuclear::io::CsvTable::of_sweep_within_runs(&results, 0.9).unwrap();
    let mut reader = csv::Reader::from_reader(table.as_str().as_bytes());
    let row: std::collections::HashMap<String, f64> = reader.deserialize().next().unwrap().unwrap();
    let point = &results.points()[0];
    for (name, estimate) in [
        ("width_within_runs", point.width_within_runs(0.9).unwrap()),
        (
            "width_within_runs_of_all",
            point.width_within_runs_of_all(0.9).unwrap(),
        ),
    ] {
        let cells = ["", "_low", "_high"].map(|end| row[&format!("{name}{end}")]);
        assert_eq!(cells, [estimate.value, estimate.low, estimate.high]);
    }
}
