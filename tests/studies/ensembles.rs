//! What a sweep runs, and how it pools and reports it.

use std::collections::HashSet;
use std::sync::Mutex;

use polynuclear::approx::assert_relative_eq;
use polynuclear::sweep::{Sweep, SweepPoint};
use polynuclear::{Crystal, Error, GrowthModel, Rates, Run, StopReason};

use crate::studies::support::*;

fn rng_seeds(point: &SweepPoint) -> Vec<u64> {
    point.runs().iter().map(|run| run.rng_seed).collect()
}

#[test]
fn a_users_own_model_ends_at_its_closed_form() {
    let results = Sweep::new(pot_rates(), Pot::new)
        .replicates(4)
        .run()
        .unwrap();
    assert_eq!(results.points().len(), 3);
    for (point, rates) in results.points().iter().zip(pot_rates()) {
        assert_eq!((point.rates(), point.runs().len()), (rates, 4));
        let sizes = rng_seeds(point).into_iter().flat_map(|rng_seed| {
            let shares = Pot::shares(rates, rng_seed);
            shares.map(|share| Pot::SUPPLY * share / shares.iter().sum::<f64>())
        });
        let variance = sizes.map(|size| (size - 20.0).powi(2)).sum::<f64>() / 20.0;
        assert_relative_eq!(
            point.width(0.95).unwrap().value,
            variance.sqrt(),
            max_relative = 1e-5
        );
    }
}

#[test]
fn each_run_is_the_model_run_by_hand_on_any_number_of_threads() {
    let boxed =
        |rates, rng_seed| Ok(Box::new(small_lattice(rates, rng_seed)?) as Box<dyn GrowthModel>);
    let sweep = Sweep::new(lattice_rates(), boxed).replicates(4);
    let results = on_threads(1, || sweep.run().unwrap());
    assert_eq!(on_threads(3, || sweep.run().unwrap()), results);
    for point in results.points() {
        assert_eq!(
            point
                .runs()
                .iter()
                .map(|run| run.replicate)
                .collect::<Vec<_>>(),
            [0, 1, 2, 3]
        );
        for run in point.runs() {
            let mut model = small_lattice(point.rates(), run.rng_seed).unwrap();
            assert_eq!(model.finish().unwrap(), run.outcome);
            assert_eq!(model.crystals(), run.crystals);
        }
    }
}

#[test]
fn an_rng_seed_depends_only_on_the_sweeps_seed_and_the_replicate() {
    let seeds = |points: usize, replicates, rng_seed| {
        let sweep = Sweep::new(pot_rates().into_iter().take(points), Pot::new);
        let results = sweep
            .replicates(replicates)
            .rng_seed(rng_seed)
            .run()
            .unwrap();
        results.points().iter().map(rng_seeds).collect::<Vec<_>>()
    };
    let six = seeds(1, 6, 7).remove(0);
    assert_eq!(seeds(3, 4, 7), [&six[..4]; 3]);

    let neighbours: HashSet<u64> = (0..10)
        .flat_map(|rng_seed| seeds(1, 10, rng_seed).remove(0))
        .collect();
    assert_eq!(neighbours.len(), 100);
}

#[test]
fn collided_crystals_are_counted_and_left_out_unless_asked_for() {
    let model = |_, _| {
        Ok(Grown(vec![
            Crystal::new(1.0),
            collided(11.0),
            Crystal::new(3.0),
        ]))
    };
    let results = Sweep::new(pot_rates(), model).replicates(4).run().unwrap();
    let point = &results.points()[1];
    let free = point.size_distribution().unwrap();
    assert_eq!((point.collided(), free.left_out(), free.len()), (4, 4, 8));
    assert_eq!(point.size_distribution_of_all().unwrap().len(), 12);

    let width_of_all = (56.0f64 / 3.0).sqrt();
    assert_relative_eq!(point.width(0.9).unwrap().value, 1.0);
    assert_relative_eq!(point.coefficient_of_variation(0.9).unwrap().value, 0.5);
    assert_relative_eq!(point.width_of_all(0.9).unwrap().value, width_of_all);
    assert_relative_eq!(
        point.coefficient_of_variation_of_all(0.9).unwrap().value,
        width_of_all / 5.0
    );
}

#[test]
fn an_error_a_panic_or_a_nan_loses_no_other_run() {
    let model = |rates: Rates, rng_seed: u64| Grown::sizes([rates.growth, rng_seed as f64]);
    let whole = Sweep::new(pot_rates(), model).replicates(5).run().unwrap();
    let seeds = rng_seeds(&whole.points()[1]);
    let flawed = |rates, rng_seed| match seeds.iter().position(|&seed| seed == rng_seed) {
        _ if rates != pot_rates()[1] => model(rates, rng_seed),
        Some(0) => Err(Error::other("no such layout")),
        Some(2) => panic!("out of bounds"),
        Some(3) => Grown::sizes([1.0, f64::NAN]),
        _ => model(rates, rng_seed),
    };
    let results = Sweep::new(pot_rates(), flawed).replicates(5).run().unwrap();

    assert_eq!(
        [&results.points()[0], &results.points()[2]],
        [&whole.points()[0], &whole.points()[2]]
    );
    assert_eq!(
        results.points()[1].runs(),
        [1, 4].map(|run| whole.points()[1].runs()[run].clone())
    );
    let causes = [
        (0, "no such layout"),
        (2, "panicked: out of bounds"),
        (3, "crystal 1 is NaN"),
    ];
    assert_eq!(results.failures().count(), causes.len());
    for (failure, (replicate, cause)) in results.failures().zip(causes) {
        assert_eq!(
            (failure.point, failure.replicate, failure.rng_seed),
            (1, replicate, seeds[replicate])
        );
        assert!(failure.message.contains(cause), "{failure}");
    }
    assert_refused(results.require_no_failures(), "replicate 0 of point 1");
}

#[test]
fn a_point_whose_rates_the_model_refuses_says_so() {
    let results = Sweep::new(
        [Rates {
            diffusion: 0.3,
            growth: 1.0,
        }],
        small_lattice,
    )
    .run()
    .unwrap();
    assert_refused(results.points()[0].width(0.95), "is 0.3, but must be");
}

#[test]
fn progress_tells_of_each_run_once() {
    let seen = Mutex::new(Vec::new());
    let sweep = Sweep::new(pot_rates(), Pot::new).replicates(4);
    let results = sweep
        .on_progress(|progress| seen.lock().unwrap().push(*progress))
        .run()
        .unwrap();
    let mut seen = seen.into_inner().unwrap();
    seen.sort_by_key(|progress| progress.done);
    assert!(
        seen.iter()
            .map(|progress| (progress.done, progress.total))
            .eq((1..=12).map(|done| (done, 12)))
    );
    let runs: HashSet<_> = seen
        .iter()
        .map(|progress| (progress.point, progress.replicate))
        .collect();
    assert_eq!(runs.len(), 12);
    for progress in seen {
        assert_eq!(
            progress.outcome,
            Some(results.points()[progress.point].runs()[progress.replicate].outcome)
        );
    }
}

#[test]
fn a_run_can_end_by_the_callers_own_rule() {
    let sweep =
        Sweep::new(pot_rates(), Pot::new).finish_with(|pot| Run::new().step_limit(3).run(pot));
    let outcome = sweep.run().unwrap().points()[2].runs()[7].outcome;
    assert_eq!((outcome.reason, outcome.steps), (StopReason::StepLimit, 3));
}

#[test]
fn an_empty_endless_or_senseless_sweep_is_refused() {
    let sweep = || Sweep::new(pot_rates(), Pot::new);
    assert_refused(Sweep::new([], Pot::new).run(), "list of rates");
    assert_refused(
        Sweep::new(std::iter::repeat(pot_rates()[0]), Pot::new).run(),
        "2^20",
    );
    assert_refused(sweep().replicates(0).run(), "replicates is 0");
    assert_refused(sweep().replicates(usize::MAX).run(), "2^20");
    assert_refused(
        Sweep::new(
            [Rates {
                diffusion: 0.1,
                growth: f64::NAN,
            }],
            Pot::new,
        )
        .run(),
        "c of point 0",
    );
    assert_refused(
        Sweep::new(
            [Rates {
                diffusion: -0.1,
                growth: 1.0,
            }],
            Pot::new,
        )
        .run(),
        "D of point 0",
    );
}
