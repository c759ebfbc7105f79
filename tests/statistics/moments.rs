use approx::assert_relative_eq;
use polynuclear::statistics::SizeDistribution;
use rand_distr::Exp1;

use super::{sample, sizes};
use crate::common::assert_says;

#[test]
fn the_first_million_integers_have_their_closed_form_moments() {
    let n = 1e6_f64;
    let integers = sizes((1..=1_000_000).map(f64::from));
    assert_eq!(integers.mean(), (n + 1.0) / 2.0);
    assert_relative_eq!(
        integers.width(),
        ((n * n - 1.0) / 12.0).sqrt(),
        max_relative = 1e-15
    );
    let deviation = integers.sample_standard_deviation().unwrap();
    assert_relative_eq!(
        deviation,
        (n * (n + 1.0) / 12.0).sqrt(),
        max_relative = 1e-15
    );
    assert!(integers.skewness().unwrap().abs() < 1e-15);
}

#[test]
fn two_values_have_the_moments_of_a_biased_coin_in_any_unit() {
    let p = 0.2_f64;
    for unit in [1e-300, 1.0, 3.0, 1e300] {
        let coin = sizes([0.0, 0.0, unit, 0.0, 0.0]);
        let width = (p * (1.0 - p)).sqrt();
        assert_relative_eq!(coin.mean() / unit, p, max_relative = 1e-15);
        assert_relative_eq!(coin.width() / unit, width, max_relative = 1e-15);
        assert_relative_eq!(
            coin.coefficient_of_variation().unwrap(),
            width / p,
            max_relative = 1e-15
        );
        assert_relative_eq!(
            coin.skewness().unwrap(),
            (1.0 - 2.0 * p) / width,
            max_relative = 1e-14
        );
    }
}

#[test]
fn a_shift_changes_neither_width_nor_skewness_even_in_the_last_digits() {
    let offsets = [0.0, 0.0, 1.0, 3.0, 7.0, 2.0];
    let near_zero = sizes(offsets);
    for shift in [1e8, -1e12, 2.0_f64.powi(52)] {
        let shifted = sizes(offsets.map(|offset| shift + offset));
        assert_relative_eq!(shifted.width(), near_zero.width(), max_relative = 1e-14);
        assert_relative_eq!(
            shifted.skewness().unwrap(),
            near_zero.skewness().unwrap(),
            max_relative = 1e-13
        );
    }
}

#[test]
fn an_exponential_sample_has_unit_variation_and_a_skewness_of_two() {
    let waits = sample(Exp1, 400_000, 1);
    assert_relative_eq!(
        waits.coefficient_of_variation().unwrap(),
        1.0,
        max_relative = 0.01
    );
    assert_relative_eq!(waits.skewness().unwrap(), 2.0, max_relative = 0.03);
    let euler_gamma = 0.577_215_664_9_f64;
    assert_relative_eq!(
        waits.geometric_mean().unwrap(),
        (-euler_gamma).exp(),
        max_relative = 0.01
    );
}

#[test]
fn equal_sizes_are_their_own_mean_and_have_no_width() {
    for (size, count) in [
        (0.1, 3),
        (0.1, 1),
        (88.9, 180),
        (0.7, 49),
        (f64::MAX, 7),
        (5e-324, 3),
    ] {
        let equal = sizes(vec![size; count]);
        assert_eq!(
            (equal.mean(), equal.width(), equal.median()),
            (size, 0.0, size)
        );
        assert_eq!(equal.geometric_mean().unwrap(), size);
        assert_eq!(equal.coefficient_of_variation().unwrap(), 0.0);
        assert_says(equal.skewness(), "two different sizes");
    }
}

#[test]
fn what_does_not_exist_is_refused_with_its_cause() {
    assert_says(SizeDistribution::new([]), "no sizes");
    assert_says(SizeDistribution::new([1.0, f64::NAN]), "size 1 is NaN");
    assert_says(SizeDistribution::new([f64::INFINITY]), "size 0 is inf");
    assert_says(sizes([3.0]).sample_standard_deviation(), "only one size");
    assert_says(
        sizes([-1.0, 1.0]).coefficient_of_variation(),
        "the mean size is 0",
    );
    assert_says(sizes([1.0, 0.0]).geometric_mean(), "size 1 is 0");

    let extremes = sizes([f64::MIN, f64::MAX]);
    assert_eq!((extremes.mean(), extremes.width()), (0.0, f64::MAX));
    assert_says(extremes.sample_standard_deviation(), "beyond the range");
}
