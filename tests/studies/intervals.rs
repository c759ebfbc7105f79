//! Confidence intervals hold the true value about as often as they claim.

use polynuclear::approx::assert_relative_eq;
use polynuclear::rand::RngExt;
use polynuclear::statistics::SizeDistribution;
use polynuclear::sweep::{Estimate, Sweep, SweepPoint};
use polynuclear::{GrowthModel, Rates, Result, SeedPointModel, Seeds};
use rand_distr::StandardNormal;

use crate::studies::support::*;

const RATES: Rates = Rates {
    diffusion: 0.2,
    growth: 0.01,
};

fn ensemble<M: GrowthModel>(
    build: fn(Rates, u64) -> Result<M>,
    runs: usize,
    rng_seed: u64,
) -> SweepPoint {
    Sweep::new([RATES], build)
        .replicates(runs)
        .rng_seed(rng_seed)
        .run()
        .unwrap()
        .points()[0]
        .clone()
}

/// Asserts that the share of the estimates that hold `truth` is `claim`, within `slack` and three
/// standard errors of the count.
#[track_caller]
fn assert_coverage(
    estimates: impl Iterator<Item = Result<Estimate>>,
    truth: f64,
    claim: f64,
    slack: f64,
) {
    let holds: Vec<bool> = estimates
        .map(Result::unwrap)
        .map(|e| (e.low..=e.high).contains(&truth))
        .collect();
    let share = holds.iter().filter(|&&holds| holds).count() as f64 / holds.len() as f64;
    println!(
        "{share:.3} of {} intervals at {claim} hold the true value",
        holds.len()
    );
    assert!(
        (share - claim).abs() < slack + 3.0 * (claim * (1.0 - claim) / holds.len() as f64).sqrt()
    );
}

/// Gaussian sizes, whose mean and spread are common to a run and scatter from run to run. An interval
/// that took crystals for independent would be far too narrow.
fn correlated(_: Rates, rng_seed: u64) -> Result<Grown> {
    let mut rng = generator(rng_seed);
    let mut gauss = move || rng.sample::<f64, _>(StandardNormal);
    let (mean, spread) = (100.0 + 3.0 * gauss(), 10.0 * (1.0 + 0.2 * gauss()));
    Grown::sizes((0..100).map(|_| mean + spread * gauss()))
}

#[test]
fn the_interval_covers_the_known_width_of_correlated_crystals() {
    let width = (3.0f64.powi(2) + 10.0f64.powi(2) * (1.0 + 0.2f64.powi(2))).sqrt();
    for runs in [3, 8, 32] {
        println!("{runs} runs: W, W, W over the mean");
        let points: Vec<_> = (0..1000)
            .map(|rng_seed| ensemble(correlated, runs, rng_seed))
            .collect();
        assert_coverage(
            points.iter().map(|point| point.width(0.95)),
            width,
            0.95,
            0.01,
        );
        assert_coverage(
            points.iter().map(|point| point.width(0.68)),
            width,
            0.68,
            0.01,
        );
        let variations = points
            .iter()
            .map(|point| point.coefficient_of_variation(0.95));
        assert_coverage(variations, width / 100.0, 0.95, 0.01);
    }
}

#[test]
fn the_interval_covers_the_width_of_a_large_seed_point_ensemble() {
    let model =
        |rates, rng_seed| SeedPointModel::new(&Seeds::random([32, 32], 16, rng_seed)?, rates);
    let points: Vec<_> = (0..1000)
        .map(|rng_seed| ensemble(model, 8, rng_seed))
        .collect();
    // All 8,000 layouts together fix the width 30 times more closely than one ensemble does.
    let variances = points
        .iter()
        .map(|point| point.size_distribution().unwrap().width().powi(2));
    let width = (variances.sum::<f64>() / 1000.0).sqrt();
    assert_coverage(
        points.iter().map(|point| point.width(0.95)),
        width,
        0.95,
        0.02,
    );
}

#[test]
fn the_interval_covers_the_known_width_within_runs() {
    // A run's own mean takes one of its 100 degrees of freedom.
    let width = 10.0 * (0.99 * (1.0 + 0.2f64.powi(2))).sqrt();
    for runs in [3, 8, 32] {
        println!("{runs} runs: W within runs, the same, and over the mean");
        let points: Vec<_> = (0..1000)
            .map(|rng_seed| ensemble(correlated, runs, rng_seed))
            .collect();
        for claim in [0.95, 0.68] {
            let widths = points.iter().map(|point| point.width_within_runs(claim));
            assert_coverage(widths, width, claim, 0.01);
        }
        let variations = points
            .iter()
            .map(|point| point.coefficient_of_variation_within_runs(0.95));
        assert_coverage(variations, width / 100.0, 0.95, 0.01);
    }
}

#[test]
fn the_interval_covers_the_width_within_seed_point_runs_of_unequal_counts() {
    let model = |rates, rng_seed: u64| {
        let count = 12 + (rng_seed % 9) as usize;
        SeedPointModel::new(&Seeds::random([32, 32], count, rng_seed)?, rates)
    };
    let points: Vec<_> = (0..1000)
        .map(|rng_seed| ensemble(model, 8, rng_seed))
        .collect();
    let (mut squares, mut crystals) = (0.0, 0.0);
    for run in points.iter().flat_map(SweepPoint::runs) {
        let sizes = SizeDistribution::new(run.crystals.iter().map(|crystal| crystal.size)).unwrap();
        squares += sizes.len() as f64 * sizes.width().powi(2);
        crystals += sizes.len() as f64;
    }
    let widths = points.iter().map(|point| point.width_within_runs(0.95));
    assert_coverage(widths, (squares / crystals).sqrt(), 0.95, 0.02);
}

#[test]
fn two_runs_give_a_finite_interval_that_widens_with_the_confidence() {
    let uneven = |_, rng_seed: u64| Grown::sizes([1.0, 2.0 + (rng_seed % 100) as f64]);
    let point = ensemble(uneven, 2, 0);
    for statistic in [
        SweepPoint::width,
        SweepPoint::width_within_runs,
        SweepPoint::coefficient_of_variation,
    ] {
        let confidences = [0.5, 0.95, 0.99, 0.999, 0.9999];
        let nested = confidences.map(|confidence| statistic(&point, confidence).unwrap());
        assert!(nested.is_sorted_by(|a, b| b.low < a.low && a.high < b.high));

        // With one degree of freedom, Student's quantile is 1 at 50% and tan(0.49995 π) at 99.99%.
        let [usual, .., widest] = nested.map(|estimate| estimate.high / estimate.value);
        let exponent = usual.ln() * (0.49995 * std::f64::consts::PI).tan();
        assert_relative_eq!(
            widest,
            1e6 * (1.0 + exponent - 1e6_f64.ln()),
            max_relative = 1e-6
        );
    }
}

#[test]
fn an_offset_that_dwarfs_the_width_leaves_the_interval_alone() {
    let shifted = |rates, rng_seed| {
        Grown::sizes(
            correlated(rates, rng_seed)?
                .0
                .iter()
                .map(|crystal| crystal.size + 1e10),
        )
    };
    let [near, far] = [correlated, shifted].map(|model| ensemble(model, 8, 0).width(0.95).unwrap());
    assert_relative_eq!(near.low, far.low, max_relative = 1e-6);
    assert_relative_eq!(near.high, far.high, max_relative = 1e-6);
}

#[test]
fn equal_sizes_have_no_width_and_no_doubt() {
    let Estimate {
        value, low, high, ..
    } = ensemble(|_, _| Grown::sizes([0.1; 3]), 5, 0)
        .width(0.95)
        .unwrap();
    assert_eq!([value, low, high], [0.0; 3]);
}

#[test]
fn an_interval_that_does_not_exist_is_refused() {
    assert_refused(ensemble(correlated, 1, 0).width(0.95), "two runs");
    assert_refused(ensemble(correlated, 2, 0).width(95.0), "confidence is 95");
    assert_refused(
        ensemble(correlated, 2, 0).width(f64::NAN),
        "confidence is NaN",
    );
    assert_refused(
        ensemble(|_, _| Ok(Grown(vec![collided(1.0)])), 3, 0).width(0.95),
        "all 3 crystals",
    );
    let negative = ensemble(|_, _| Grown::sizes([-3.0, 1.0]), 3, 0);
    assert_refused(negative.coefficient_of_variation(0.95), "mean size is -1");
}
