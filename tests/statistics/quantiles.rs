use approx::assert_relative_eq;
use polynuclear::statistics::Percentiles;
use rand_distr::{LogNormal, Uniform};

use super::{sample, sizes};
use crate::common::assert_says;

fn parts(percentiles: polynuclear::Result<Percentiles>) -> [f64; 4] {
    let Percentiles {
        d10,
        d50,
        d90,
        span,
        ..
    } = percentiles.unwrap();
    [d10, d50, d90, span]
}

#[test]
fn quantiles_run_straight_between_the_sorted_sizes() {
    let shuffled = sizes([16.0, 1.0, 8.0, 2.0, 4.0]);
    for (fraction, expected) in [
        (0.0, 1.0),
        (0.125, 1.5),
        (0.25, 2.0),
        (0.5625, 5.0),
        (1.0, 16.0),
    ] {
        assert_eq!(shuffled.quantile(fraction).unwrap(), expected);
    }
    assert_eq!(
        (shuffled.min(), shuffled.median(), shuffled.max()),
        (1.0, 4.0, 16.0)
    );
    assert_eq!(sizes([7.0]).quantile(0.3).unwrap(), 7.0);
}

#[test]
fn quantiles_hold_where_the_gap_between_sizes_overflows() {
    assert_relative_eq!(
        sizes([-1e308, 1.4e308]).quantile(0.25).unwrap(),
        -4e307,
        max_relative = 1e-15
    );
}

#[test]
fn evenly_spaced_sizes_have_evenly_spaced_percentiles() {
    assert_eq!(
        parts(sizes((0..=100).map(f64::from)).percentiles_by_number()),
        [10.0, 50.0, 90.0, 1.6]
    );
    assert_eq!(
        parts(sizes([5.0; 4]).percentiles_by_number()),
        [5.0, 5.0, 5.0, 0.0]
    );
}

#[test]
fn percentiles_by_mass_are_those_of_a_list_that_repeats_each_size_by_its_mass() {
    for exponent in 1..=3 {
        for rng_seed in 0..30 {
            let drawn = sample(
                Uniform::new(1.0, 10.0).unwrap(),
                1 + rng_seed as usize,
                rng_seed,
            );
            let whole: Vec<usize> = drawn.sizes().iter().map(|&size| size as usize).collect();
            let mut repeated: Vec<usize> = whole
                .iter()
                .flat_map(|&size| vec![size; size.pow(exponent)])
                .collect();
            repeated.sort_unstable();
            let expected =
                [1, 5, 9].map(|tenths| repeated[(repeated.len() * tenths).div_ceil(10) - 1] as f64);
            let found =
                sizes(whole.iter().map(|&size| size as f64)).percentiles_by_mass(exponent as usize);
            assert_eq!(
                parts(found)[..3],
                expected,
                "{whole:?} to the power {exponent}"
            );
        }
    }
}

#[test]
fn lognormal_medians_by_mass_obey_hatch_and_choate_in_any_unit() {
    let sigma = 0.3_f64;
    for mu in [-600.0, 2.0, 600.0] {
        let diameters = sample(LogNormal::new(mu, sigma).unwrap(), 100_000, 2);
        for exponent in 1..=3 {
            let median = diameters.percentiles_by_mass(exponent).unwrap().d50;
            assert_relative_eq!(
                median.ln() - mu,
                exponent as f64 * sigma.powi(2),
                epsilon = 0.008
            );
        }
    }
}

#[test]
fn bad_fractions_exponents_and_sizes_are_named() {
    for fraction in [-0.1, 1.1, f64::NAN] {
        assert_says(sizes([1.0]).quantile(fraction), "from 0 to 1");
    }
    for exponent in [0, 4] {
        assert_says(sizes([1.0]).percentiles_by_mass(exponent), "1, 2 or 3");
    }
    assert_says(sizes([1.0, -2.0]).percentiles_by_mass(1), "size 1 is -2");
    assert_says(
        sizes([0.0, 0.0]).percentiles_by_mass(3),
        "the median size is 0",
    );
    assert_says(
        sizes([0.0, 0.0, 1.0]).percentiles_by_number(),
        "the median size is 0",
    );
    assert_eq!(
        sizes([0.0, 0.0, 1.0]).percentiles_by_mass(1).unwrap().d10,
        1.0
    );
}

#[test]
fn a_size_whose_mass_exactly_reaches_the_share_is_the_percentile() {
    assert_eq!(
        sizes([1.0, 1.0, 2.0]).percentiles_by_mass(1).unwrap().d50,
        1.0
    );
}

#[test]
fn a_mass_that_just_reaches_its_share_does_so_in_any_unit() {
    for unit in (1..200).map(|hundredths| f64::from(hundredths) / 100.0) {
        // 1 and 2 hold half of 1, 2 and 3.
        let masses = sizes([1.0, 2.0, 3.0].map(|size| size * unit));
        assert_eq!(masses.percentiles_by_mass(1).unwrap().d50, 2.0 * unit);
    }
}
