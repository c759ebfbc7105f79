//! The search for a target spread.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use polynuclear::approx::assert_relative_eq;
use polynuclear::design::{Design, DesignResults, Threshold, Verdict};
use polynuclear::rand::RngExt;
use polynuclear::statistics::SizeDistribution;
use polynuclear::sweep::Sweep;
use polynuclear::{Crystal, Error, Rates, Result, Seeds, VoronoiMeanField, voronoi};

use crate::studies::support::*;

fn threshold(results: &DesignResults) -> Threshold {
    match results.verdict() {
        Verdict::Found(threshold) => threshold,
        other => panic!("{other}"),
    }
}

fn layout(rng_seed: u64) -> Result<Seeds<2>> {
    Seeds::random([120, 100], 30, rng_seed)
}

fn mean_field(rates: Rates, rng_seed: u64) -> Result<VoronoiMeanField> {
    VoronoiMeanField::new(&layout(rng_seed)?, rates)
}

/// Where the mean field, which keeps `c/(c + D)` of the cells' spread, reaches the target.
fn closed_form(target: f64, spread_of_cells: f64) -> f64 {
    target / (spread_of_cells - target)
}

/// A search on two crystals whose coefficient of variation is `law(c/D)` in every run.
fn with_law(target: f64, law: fn(f64) -> f64) -> Design<'static, Grown> {
    Design::new(target, move |rates: Rates, _| {
        Grown::sizes([-1.0, 1.0].map(|s| 1.0 + s * law(rates.ratio())))
    })
}

#[test]
fn the_search_recovers_the_mean_field_closed_form() {
    for target in [0.002, 0.05, 0.45] {
        let results = Design::new(target, mean_field)
            .precision(1e-7)
            .run()
            .unwrap();
        let runs = results.trials()[0].point.runs();
        let cells = runs
            .iter()
            .flat_map(|run| voronoi::cell_sizes(&layout(run.rng_seed).unwrap()).unwrap());
        let spread = SizeDistribution::new(cells)
            .unwrap()
            .coefficient_of_variation()
            .unwrap();
        let found = threshold(&results);
        assert_relative_eq!(
            found.ratio,
            closed_form(target, spread),
            max_relative = 2e-7
        );
        assert_relative_eq!(found.rates.ratio(), found.ratio, max_relative = 1e-15);
        assert!(
            found.low.unwrap() < found.ratio && found.high.is_none_or(|high| found.ratio < high)
        );
    }
}

#[test]
fn the_interval_covers_the_threshold_of_an_endless_ensemble() {
    // Uniform on 1 to 3, which is a spread of 1/sqrt(12). Cells come in pairs, so all runs have one mean.
    let model = |rates, rng_seed| {
        let mut rng = generator(rng_seed);
        let cells = (0..10)
            .map(|_| rng.random::<f64>())
            .flat_map(|half| [2.0 - half, 2.0 + half]);
        VoronoiMeanField::from_cell_sizes(cells, rates)
    };
    let truth = closed_form(0.1, 12.0f64.sqrt().recip());
    let covered = (0..300).filter(|&rng_seed| {
        let search = Design::new(0.1, model)
            .ratios(0.2..=2.0)
            .confidence(0.8)
            .precision(0.002);
        let found = threshold(&search.rng_seed(rng_seed).run().unwrap());
        (found.low.unwrap()..=found.high.unwrap()).contains(&truth)
    });
    let share = covered.count() as f64 / 300.0;
    assert!((0.73..0.87).contains(&share), "{share}"); // three standard errors
}

#[test]
fn a_target_that_is_always_or_never_met_is_reported_as_such() {
    let easy = Design::new(0.9, mean_field).run().unwrap();
    assert!(matches!(
        easy.verdict(),
        Verdict::AlwaysMet { ratio: 100.0, .. }
    ));
    assert_eq!(easy.trials().len(), 1);
    assert!(easy.verdict().to_string().contains("always met"));

    let floored = with_law(0.05, |ratio| 0.06 + 0.001 * ratio)
        .run()
        .unwrap()
        .verdict();
    let Verdict::NeverMet {
        ratio,
        coefficient_of_variation,
        ..
    } = floored
    else {
        panic!("{floored}")
    };
    assert_eq!(ratio, 0.001);
    assert_relative_eq!(
        coefficient_of_variation.value,
        0.060001,
        max_relative = 1e-12
    );
    assert!(
        floored
            .to_string()
            .contains("never met: at best c/D = 0.001 gives 0.06 (")
    );
}

#[test]
fn an_interval_that_leaves_the_range_is_open() {
    let wide = threshold(&Design::new(0.05, mean_field).run().unwrap());
    let range = 0.98 * wide.ratio..=1.02 * wide.ratio;
    let narrow = threshold(&Design::new(0.05, mean_field).ratios(range).run().unwrap());
    assert_eq!((narrow.low, narrow.high), (None, None));
}

#[test]
fn the_last_crossing_is_found_on_steps_dips_and_plateaus_in_few_trials() {
    let laws: [fn(f64) -> f64; 4] = [
        |ratio| 0.05 * (ratio / 0.7).sqrt(),
        |ratio| if ratio <= 0.7 { 0.0 } else { 0.5 },
        |ratio| if ratio <= 0.7 { 0.0499999 } else { 0.9 },
        |ratio| 0.05 * (ratio / 0.7).max(0.1 / ratio),
    ];
    for law in laws {
        let reported = AtomicUsize::new(0);
        let results = with_law(0.05, law)
            .on_progress(|_| _ = reported.fetch_add(1, Relaxed))
            .run()
            .unwrap();
        assert!(
            (0.7 / 1.01..=0.7 + 1e-12).contains(&threshold(&results).ratio),
            "{}",
            results.verdict()
        );
        assert!(results.trials().is_sorted_by(|a, b| a.ratio < b.ratio));
        assert!(results.trials().len() < 30 && results.trials()[0].ratio > 0.7 / 4.0);
        assert_eq!(reported.load(Relaxed), results.trials().len());
    }
}

#[test]
fn the_finest_precision_ends_on_a_curve_of_pure_noise() {
    let noise = |ratio: f64| {
        generator(ratio.to_bits()).random::<f64>() * if ratio < 50.0 { 0.1 } else { 9.0 }
    };
    let results = with_law(0.05, noise).precision(1e-12).run().unwrap();
    assert!(noise(threshold(&results).rates.ratio()) <= 0.05);
}

#[test]
fn collided_crystals_count_only_if_asked() {
    let search = || {
        Design::new(0.1, |_, _| {
            Ok(Grown(vec![Crystal::new(1.0), collided(2.0)]))
        })
    };
    assert!(matches!(
        search().run().unwrap().verdict(),
        Verdict::AlwaysMet { .. }
    ));
    assert!(matches!(
        search().keep_collided(true).run().unwrap().verdict(),
        Verdict::NeverMet { .. }
    ));
}

#[test]
fn a_lattice_search_is_the_same_on_any_number_of_threads() {
    let search = Design::new(0.2, small_lattice)
        .keep_collided(true)
        .ratios(0.5..=50.0)
        .replicates(3);
    let results = on_threads(1, || search.run().unwrap());
    assert!(results.trials().len() > 1);
    assert_eq!(on_threads(3, || search.run().unwrap()), results);
}

#[test]
fn bad_settings_and_failed_runs_are_errors() {
    let search = || with_law(0.05, |ratio| ratio);
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_refused(with_law(bad, |ratio| ratio).run(), "the target");
        assert_refused(search().ratios(bad..=1.0).run(), "the lowest c/D");
        assert_refused(search().ratios(1.0..=bad).run(), "the highest c/D");
        assert_refused(search().diffusion(bad).run(), "diffusion constant");
        assert_refused(search().confidence(bad).run(), "the confidence");
        assert_refused(search().precision(bad).run(), "the precision");
    }
    assert_refused(search().replicates(1).run(), "at least 2");
    assert_refused(search().replicates(usize::MAX).run(), "2^20");
    assert_refused(
        search().finish_with(|_| Err(Error::other("gave up"))).run(),
        "c/D = 100",
    );
}

#[test]
fn a_failed_trial_keeps_the_error_that_caused_it() {
    let failure = |result| match result {
        Err::<DesignResults, _>(Error::FailedTrial {
            ratio,
            rng_seed,
            cause,
            ..
        }) => (ratio, rng_seed, *cause),
        other => panic!("{other:?}"),
    };

    // No square lattice is stable at this D.
    let search = Design::new(0.1, small_lattice).diffusion(0.3);
    let (ratio, rng_seed, cause) = failure(search.ratios(0.5..=2.0).run());
    let first = Sweep::new(pot_rates(), Pot::new).run().unwrap().points()[0].runs()[0].rng_seed;
    assert_eq!((ratio, rng_seed), (2.0, Some(first)));
    assert!(matches!(cause, Error::Parameter { value: 0.3, .. }));

    let crowded = Design::new(0.1, |_, _| Ok(Grown(vec![collided(1.0)])));
    let (_, rng_seed, cause) = failure(crowded.replicates(3).run());
    assert_eq!(rng_seed, None);
    assert!(matches!(cause, Error::AllCollided { count: 3, .. }));
}

#[test]
fn results_print_every_trial_and_then_the_verdict() {
    let results = with_law(0.05, |ratio| ratio / (1.0 + ratio)).run().unwrap();
    let text = format!("{results:.4}");
    let lines: Vec<&str> = text.lines().collect();
    assert_eq!(lines.len(), results.trials().len() + 2);
    for (line, trial) in lines[1..].iter().zip(results.trials()) {
        assert!(
            line.ends_with(&format!("{:.4}", trial.coefficient_of_variation)),
            "{text}"
        );
    }
    assert_eq!(lines[lines.len() - 1], results.verdict().to_string());
}
