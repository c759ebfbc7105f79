//! Models in closed form, which are quick enough to be fitted a thousand times.

use approx::assert_relative_eq;
use rand::RngExt;
use rand_distr::StandardNormal;

use super::quadratic::Quadratic;
use super::{Datum, Model, Problem, Solution, Trial, Z_95, solve};
use crate::support::random::generator;

type Formula<'a> = &'a (dyn Fn(&[f64], f64) -> f64 + Sync);

/// A formula at the times 0, 1, 2 and so on. It fails where it gives NaN.
struct Curve<'a>(Formula<'a>, usize);

impl Model for Curve<'_> {
    fn at(&self, place: &[f64], _: u64) -> Trial {
        assert!(place.iter().all(|at| (0.0..=1.0).contains(at)), "{place:?}");
        let values = Vec::from_iter((0..self.1).map(|time| self.0(place, time as f64)));
        Trial {
            values: values
                .iter()
                .all(|value| value.is_finite())
                .then_some(values),
            work: 1,
        }
    }
}

/// Eight values of the formula at the `truth`, with noise unless the seed is 0.
fn data_of(formula: Formula<'_>, truth: &[f64], error: f64, rng_seed: u64) -> Vec<Datum> {
    let mut rng = generator(rng_seed);
    let mut noise = || error * f64::from(rng_seed > 0) * rng.sample::<f64, _>(StandardNormal);
    Vec::from_iter((0..8).map(|time| Datum {
        value: formula(truth, f64::from(time)) + noise(),
        error,
        correlation: 0.0,
    }))
}

fn fit(formula: Formula<'_>, unknowns: usize, data: &[Datum]) -> Solution {
    solve(&Problem {
        model: &Curve(formula, data.len()),
        data,
        unknowns,
        ample_work: 10,
    })
    .unwrap()
}

fn fit_at(formula: Formula<'_>, truth: &[f64], error: f64, rng_seed: u64) -> Solution {
    fit(
        formula,
        truth.len(),
        &data_of(formula, truth, error, rng_seed),
    )
}

/// From 1e-3 to 1e3.
fn wide(share: f64) -> f64 {
    1e6_f64.powf(share - 0.5)
}

fn line(at: &[f64], time: f64) -> f64 {
    at[0] + at[1] * time
}

#[test]
fn a_straight_line_has_the_intervals_of_linear_regression() {
    let data = data_of(&line, &[0.4, 0.6], 0.05, 1);
    let found = fit(&line, 2, &data);
    // The times have the mean 3.5, and squared deviations that sum to 42.
    let slope = (0..)
        .zip(&data)
        .map(|(time, datum)| (f64::from(time) - 3.5) * datum.value)
        .sum::<f64>()
        / 42.0;
    let start = data.iter().map(|datum| datum.value).sum::<f64>() / 8.0 - 3.5 * slope;
    let errors =
        [1.0 / 8.0 + 3.5 * 3.5 / 42.0, 1.0 / 42.0].map(|variance: f64| 0.05 * variance.sqrt());
    for (index, (best, error)) in [start, slope].into_iter().zip(errors).enumerate() {
        assert_relative_eq!(found.place[index], best, epsilon = 0.08 * error);
        assert_relative_eq!(
            found.ends[index][0].unwrap(),
            best - Z_95 * error,
            epsilon = 0.02 * error
        );
        assert_relative_eq!(
            found.ends[index][1].unwrap(),
            best + Z_95 * error,
            epsilon = 0.02 * error
        );
        assert_relative_eq!(
            found.covariance[index][index].sqrt(),
            error,
            max_relative = 0.02
        );
    }
    assert_eq!(
        (found.freedom, found.widening, found.groups.len()),
        (6, 1.0, 0)
    );
}

#[test]
fn two_correlated_values_have_the_error_of_their_closed_form() {
    let data = [0.0, 0.6].map(|correlation| Datum {
        value: 0.5,
        error: 0.01,
        correlation,
    });
    let high = fit(&|at, _| at[0], 1, &data).ends[0][1].unwrap();
    assert_relative_eq!(
        high - 0.5,
        Z_95 * 0.01 * (1.6_f64 / 2.0).sqrt(),
        max_relative = 0.01
    );
}

#[test]
fn the_ends_are_where_a_plain_profile_reaches_the_threshold() {
    let saturating = |at: &[f64], time: f64| wide(at[0]) * time / (wide(at[1]) + time);
    for rng_seed in 1..=20 {
        let data = data_of(&saturating, &[0.55, 0.6], 0.08, rng_seed);
        let found = fit(&saturating, 2, &data);
        let misfit = |at: [f64; 2]| {
            (0..)
                .zip(&data)
                .map(|(time, datum)| {
                    ((saturating(&at, f64::from(time)) - datum.value) / datum.error).powi(2)
                })
                .sum::<f64>()
        };
        for (index, end) in (0..2).flat_map(|index| found.ends[index].map(|end| (index, end))) {
            let Some(end) = end else { continue };
            let others = (0..=10_000).map(|step| f64::from(step) / 1e4);
            let least = others
                .map(|other| {
                    misfit(if index == 0 {
                        [end, other]
                    } else {
                        [other, end]
                    })
                })
                .fold(f64::INFINITY, f64::min);
            assert_relative_eq!(
                least - found.misfit,
                (Z_95 * found.widening).powi(2),
                max_relative = 0.05
            );
        }
    }
}

#[test]
fn intervals_hold_the_truth_about_95_times_in_100_and_a_right_model_is_seldom_rejected() {
    const TRIES: u64 = 400;
    let decay = |at: &[f64], time: f64| wide(at[0]) * (-wide(at[1]) * time).exp() + 2.0 * at[2];
    // An activation energy in the logarithm makes a narrow, curved valley.
    let arrhenius =
        |at: &[f64], time: f64| (40.0 * at[0] - 100_f64.powf(at[1]) / (1.0 + 0.01 * time)).exp();
    for (formula, truth, error) in [
        (&decay as Formula<'_>, &[0.5, 0.43, 0.3][..], 0.06),
        (&arrhenius, &[0.4, 0.6], 0.03),
    ] {
        let (mut held, mut rejected) = (vec![0; truth.len()], 0);
        for rng_seed in 1..=TRIES {
            let found = fit_at(formula, truth, error, rng_seed);
            for ((held, [low, high]), &truth) in held.iter_mut().zip(&found.ends).zip(truth) {
                *held += u64::from((low.unwrap_or(0.0)..=high.unwrap_or(1.0)).contains(&truth));
            }
            rejected += u64::from(found.widening > 1.0);
        }
        assert!(
            held.iter()
                .all(|held| (90 * TRIES..=99 * TRIES).contains(&(100 * held))),
            "{held:?}"
        );
        assert!(100 * rejected <= 3 * TRIES, "{rejected}");
    }
}

#[test]
fn factors_of_a_product_have_no_bounds_and_are_named_together() {
    let product = |at: &[f64], time: f64| wide(at[0]) * wide(at[2]).sqrt() * time + at[1];
    for rng_seed in 0..20 {
        let found = fit_at(&product, &[0.3, 0.5, 0.8], 0.02, rng_seed);
        assert_eq!([found.ends[0], found.ends[2]], [[None; 2]; 2]);
        assert!(found.ends[1].iter().all(Option::is_some));
        assert_eq!((found.groups, found.freedom), (vec![vec![0, 2]], 6));
    }
}

#[test]
fn resistances_in_series_are_each_bounded_on_one_side() {
    let series = |at: &[f64], time: f64| time / (wide(at[0]).recip() + wide(at[1]).recip());
    for rng_seed in 0..20 {
        let found = fit_at(&series, &[0.5, 0.6], 0.02, rng_seed);
        assert!(
            found.ends.iter().all(
                |[low, high]| low.is_some_and(|low| (0.47..0.49).contains(&low)) && high.is_none()
            ),
            "{:?}",
            found.ends
        );
        assert_eq!(found.groups, [[0, 1]]);
    }
}

#[test]
fn an_unknown_without_effect_has_no_bounds_and_no_partner() {
    let found = fit_at(&line, &[0.4, 0.6, 0.5], 0.05, 1);
    assert_eq!(
        (found.ends[2], found.groups.len(), found.freedom),
        ([None; 2], 0, 6)
    );
    assert!(found.ends[..2].iter().flatten().all(Option::is_some));
}

#[test]
fn a_best_value_beyond_the_range_leaves_that_end_open() {
    let found = fit_at(&line, &[-0.02, 0.6], 0.05, 0);
    assert_eq!((found.place[0], found.ends[0][0]), (0.0, None));
    assert!(found.ends[0][1].is_some() && found.ends[1][0].is_some());
}

#[test]
fn an_interval_spans_two_minima_that_fit_equally() {
    let [low, high] = fit_at(
        &|at, time| 1.0 + (at[0] - 0.5).powi(2) * time,
        &[0.8],
        0.01,
        0,
    )
    .ends[0]
        .map(Option::unwrap);
    assert!(
        (0.19..0.2).contains(&low) && (0.8..0.81).contains(&high),
        "{low} {high}"
    );
}

#[test]
fn the_fit_is_found_where_most_of_the_cube_is_barren_or_fails() {
    let burst = |at: &[f64], time: f64| match at {
        [..0.85, ..] => 0.0,
        [_, 0.3..2.0, _] => f64::NAN,
        _ => (200.0 * (at[0] - 0.9) + at[1] * time).exp() + at[2] * time * time,
    };
    let found = fit_at(&burst, &[0.9, 0.2, 0.5], 0.01, 0);
    assert!(found.misfit < 0.01, "{:?}", found.place);
}

#[test]
fn trials_that_fail_set_no_bound() {
    let found = fit_at(
        &|at, time| {
            if at[0] > 0.41 {
                f64::NAN
            } else {
                line(at, time)
            }
        },
        &[0.4, 0.6],
        0.05,
        0,
    );
    assert!(
        found.ends[0][0].is_some() && found.ends[0][1].is_none(),
        "{:?}",
        found.ends
    );
}

#[test]
fn errors_that_are_stated_too_small_are_caught_and_enlarged() {
    let mut data = data_of(&line, &[0.4, 0.6], 0.05, 1);
    let honest = fit(&line, 2, &data);
    data.iter_mut().for_each(|datum| datum.error /= 1e4);
    let found = fit(&line, 2, &data);
    let width = |found: &Solution| found.ends[1][1].unwrap() - found.ends[1][0].unwrap();
    assert!(found.chance < 1e-100);
    assert_relative_eq!(
        width(&found),
        width(&honest) * (honest.misfit / 6.0).sqrt(),
        max_relative = 0.02
    );
}

#[test]
fn no_nearby_step_within_the_bounds_beats_the_least() {
    let mut rng = generator(1);
    for _ in 0..200 {
        let mut list =
            |count: usize| Vec::from_iter((0..count).map(|_| rng.random_range(-1.0..1.0_f64)));
        let quadratic = Quadratic::new((0..5).map(|_| list(6)).collect(), &list(6));
        let bounds = Vec::from_iter(
            list(5)
                .into_iter()
                .map(|middle| [0.5 * middle - 0.4, 0.5 * middle + 0.4]),
        );
        let least = quadratic.least(&bounds, 0.0);
        for (index, change) in (0..5).flat_map(|index| [(index, -1e-4), (index, 1e-4)]) {
            let mut step = least.clone();
            step[index] = (step[index] + change).clamp(bounds[index][0], bounds[index][1]);
            assert!(
                (step[index] - least[index]).abs() < 1.1e-4
                    && quadratic.after(&step) >= quadratic.after(&least) - 1e-11
            );
        }
    }
}
