use std::f64::consts::PI;

use approx::{assert_abs_diff_eq, assert_abs_diff_ne, assert_relative_eq, assert_relative_ne};
use polynuclear::statistics::{SizeDistribution, Slope};
use polynuclear::{GrowthModel, Rates, Seeds, SquareCml};
use rand_distr::{Exp1, Gamma};

use super::{sample, sizes};
use crate::common::assert_says;

/// One free seed of size 1, beside two that touch.
fn one_with_two_left_out() -> SizeDistribution {
    let seeds = Seeds::at([20, 20], [[2, 2], [2, 3], [12, 12]]).unwrap();
    SquareCml::new(
        &seeds,
        Rates {
            diffusion: 0.2,
            growth: 1.0,
        },
    )
    .unwrap()
    .size_distribution()
    .unwrap()
}

#[test]
fn discs_and_spheres_get_their_diameters_back() {
    let diameters = [0.0, 0.5, 3.0, 1e100];
    let discs = sizes(diameters.map(|diameter: f64| PI * diameter.powi(2) / 4.0));
    let spheres = sizes(diameters.map(|diameter: f64| PI * diameter.powi(3) / 6.0));
    assert_relative_eq!(
        discs.equivalent_diameters(2).unwrap(),
        sizes(diameters),
        max_relative = 1e-15
    );
    assert_relative_eq!(
        spheres.equivalent_diameters(3).unwrap(),
        sizes(diameters),
        max_relative = 1e-15
    );
    assert_eq!(
        one_with_two_left_out()
            .equivalent_diameters(2)
            .unwrap()
            .left_out(),
        2
    );

    assert_says(discs.equivalent_diameters(1), "2 or 3");
    assert_says(sizes([1.0, -1.0]).equivalent_diameters(2), "size 1 is -1");
}

#[test]
fn convolution_adds_the_first_three_cumulants() {
    let cumulants = |sizes: &SizeDistribution| {
        [
            sizes.mean(),
            sizes.width().powi(2),
            sizes.skewness().unwrap() * sizes.width().powi(3),
        ]
    };
    let (gains, initial) = (
        sample(Gamma::new(3.5, 2.0).unwrap(), 180, 1),
        sample(Exp1, 50, 2),
    );
    let sums = gains.convolve(&initial).unwrap();
    assert_eq!(sums.len(), 180 * 50);
    for ((sum, gain), start) in cumulants(&sums)
        .into_iter()
        .zip(cumulants(&gains))
        .zip(cumulants(&initial))
    {
        assert_relative_eq!(sum, gain + start, max_relative = 1e-12);
    }
}

#[test]
fn a_convolution_that_is_too_large_is_refused() {
    let many = sizes(vec![1.0; 6000]);
    assert_says(many.convolve(&many), "at most 2^25");
    assert_says(
        sizes([f64::MAX]).convolve(&sizes([f64::MAX])),
        "beyond the range",
    );
}

#[test]
fn distributions_compare_by_their_sizes_and_by_what_they_left_out() {
    assert_abs_diff_eq!(sizes([100.0]), sizes([100.01]), epsilon = 0.1);
    assert_relative_eq!(sizes([100.0]), sizes([100.01]), max_relative = 1e-3);
    assert_abs_diff_eq!(sizes([0.3]), sizes([0.1 + 0.2]));
    assert_relative_eq!(sizes([100.0]), sizes([100.0_f64.next_up()]));
    for other in [sizes([1.01]), sizes([1.0, 1.0]), one_with_two_left_out()] {
        assert_abs_diff_ne!(sizes([1.0]), other);
        assert_relative_ne!(sizes([1.0]), other);
    }
}

#[test]
fn an_endless_list_is_refused() {
    use std::iter::repeat;
    let limit = "at most 134217728";
    assert_says(SizeDistribution::new(repeat(1.0)), limit);
    assert_says(Slope::fit(repeat((1.0, 1.0))), limit);
    assert_says(Slope::fit_weighted(repeat((1.0, 1.0, 1.0))), limit);
}

#[test]
fn a_distribution_prints_as_one_line() {
    let wide = sizes([1.234_56e-9, 3e20]);
    assert_eq!(
        wide.to_string(),
        "2 sizes from 1.235e-9 to 3e20, mean 1.5e20, W 1.5e20"
    );
    assert_eq!(sizes([f64::MAX]).to_string(), "1 size of 1.798e308");
    assert_eq!(
        format!("{:.2}", one_with_two_left_out()),
        "1 size of 1.00 (2 collided left out)"
    );
}
