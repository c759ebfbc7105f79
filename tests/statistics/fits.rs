use approx::assert_relative_eq;
use polynuclear::statistics::SizeDistribution;
use rand_distr::{Gamma, LogNormal};
use statrs::distribution::{self as textbook, Continuous, ContinuousCDF};
use statrs::function::gamma::digamma;

use super::{sample, sizes};
use crate::common::assert_says;

const COUNT: usize = 20_000;

fn gamma_sample(shape: f64, scale: f64, count: usize) -> SizeDistribution {
    sample(Gamma::new(shape, scale).unwrap(), count, 1)
}

/// From the far left tail to the far right one.
fn across(sizes: &SizeDistribution) -> [f64; 7] {
    [0.0, 0.05, 0.3, 0.5, 0.7, 0.95, 1.0].map(|fraction| sizes.quantile(fraction).unwrap())
}

#[test]
fn the_gamma_fit_recovers_known_parameters() {
    // Four standard errors.
    let tolerance = 4.0 * (2.0 / COUNT as f64).sqrt();
    for (shape, scale) in [
        (0.3, 1e-200),
        (1.0, 2.0),
        (3.5, 25.4),
        (2000.0, 1e200),
        (1e12, 1e-10),
    ] {
        let fit = gamma_sample(shape, scale, COUNT).fit_gamma().unwrap();
        assert_relative_eq!(fit.shape() / shape, 1.0, max_relative = tolerance);
        assert_relative_eq!(fit.scale() / scale, 1.0, max_relative = 1.5 * tolerance);
        assert!(
            fit.ks_distance() < 1.36 / (COUNT as f64).sqrt(),
            "shape {shape}: {fit:?}"
        );
    }
}

#[test]
fn the_lognormal_fit_recovers_known_parameters() {
    let error = (COUNT as f64).sqrt().recip();
    for (mu, sigma) in [(0.0, 1.0), (4.4, 0.5), (-300.0, 20.0), (4.4, 1e-9)] {
        let fit = sample(LogNormal::new(mu, sigma).unwrap(), COUNT, 2)
            .fit_lognormal()
            .unwrap();
        assert_relative_eq!(fit.mu(), mu, epsilon = 4.0 * sigma * error);
        assert_relative_eq!(fit.sigma() / sigma, 1.0, max_relative = 3.0 * error);
        assert!(fit.ks_distance() < 1.36 * error, "sigma {sigma}: {fit:?}");
    }
}

#[test]
fn the_gamma_fit_solves_the_likelihood_equation_and_is_the_textbook_law() {
    for shape in [0.2, 3.5, 60.0, 800.0, 1300.0, 20_000.0] {
        let values = gamma_sample(shape, 3.0, 1000);
        let fit = values.fit_gamma().unwrap();
        let log_gap = (values.mean() / values.geometric_mean().unwrap()).ln();
        assert_relative_eq!(
            fit.shape().ln() - digamma(fit.shape()),
            log_gap,
            max_relative = 1e-8
        );
        assert_relative_eq!(
            fit.shape() * fit.scale(),
            values.mean(),
            max_relative = 1e-14
        );

        let law = textbook::Gamma::new(fit.shape(), 1.0 / fit.scale()).unwrap();
        for size in across(&values) {
            assert_relative_eq!(fit.density(size).ln(), law.ln_pdf(size), epsilon = 1e-8);
            assert_relative_eq!(fit.cumulative(size), law.cdf(size), epsilon = 1e-7);
        }
    }
}

#[test]
fn the_lognormal_fit_has_the_moments_of_the_logarithms_and_is_the_textbook_law() {
    let values = gamma_sample(3.5, 25.0, 1000);
    let (fit, logarithms) = (
        values.fit_lognormal().unwrap(),
        sizes(values.sizes().iter().map(|s| s.ln())),
    );
    assert_relative_eq!(fit.mu(), logarithms.mean(), max_relative = 1e-14);
    assert_relative_eq!(fit.sigma(), logarithms.width(), max_relative = 1e-14);
    let law = textbook::LogNormal::new(fit.mu(), fit.sigma()).unwrap();
    for size in across(&values) {
        assert_relative_eq!(fit.density(size), law.pdf(size), max_relative = 1e-12);
        assert_relative_eq!(fit.cumulative(size), law.cdf(size), max_relative = 1e-10);
    }
}

#[test]
fn both_laws_tend_to_the_normal_one_as_sizes_agree_to_their_last_digits() {
    for other in [88.900_01, 88.900_000_001, 88.9_f64.next_up()] {
        let values = sizes([88.9, other]);
        let variation = values.coefficient_of_variation().unwrap();
        assert_relative_eq!(
            values.fit_gamma().unwrap().shape() * variation.powi(2),
            1.0,
            epsilon = 1e-6
        );
        assert_relative_eq!(
            values.fit_lognormal().unwrap().sigma() / variation,
            1.0,
            epsilon = 1e-6
        );
    }
}

#[test]
fn the_ks_distance_picks_the_law_that_made_the_sample() {
    let distances = |values: SizeDistribution| {
        [
            values.fit_gamma().unwrap().ks_distance(),
            values.fit_lognormal().unwrap().ks_distance(),
        ]
    };
    let [gamma, lognormal] = distances(gamma_sample(3.5, 25.0, COUNT));
    assert!(3.0 * gamma < lognormal);
    let [gamma, lognormal] = distances(sample(LogNormal::new(4.0, 0.55).unwrap(), COUNT, 3));
    assert!(3.0 * lognormal < gamma);
}

#[test]
fn the_ks_distance_is_the_largest_gap_on_either_side() {
    let distance = |values: [f64; 4]| sizes(values).ks_distance(|size| size / 16.0).unwrap();
    assert_eq!(distance([2.0, 6.0, 10.0, 14.0]), 2.0 / 16.0);
    assert_eq!(distance([14.0, 3.0, 2.0, 10.0]), 5.0 / 16.0);
    assert_eq!(distance([2.0, 6.0, 13.0, 14.0]), 5.0 / 16.0);
    assert_eq!(distance([8.0; 4]), 0.5);
    assert_says(
        sizes([1.0]).ks_distance(|_| 1.5),
        "the cumulative probability is 1.5",
    );
}

#[test]
fn fitted_laws_hold_nothing_below_zero_or_at_infinity() {
    for values in [sizes([1.0, 40.0]), sizes([1.0, 1.001])] {
        let (gamma, lognormal) = (values.fit_gamma().unwrap(), values.fit_lognormal().unwrap());
        for (size, below) in [
            (-1.0, 0.0),
            (0.0, 0.0),
            (f64::MAX, 1.0),
            (f64::INFINITY, 1.0),
        ] {
            assert_eq!(
                [gamma.density(size), lognormal.density(size)],
                [0.0; 2],
                "at {size}"
            );
            assert_eq!(
                [gamma.cumulative(size), lognormal.cumulative(size)],
                [below; 2],
                "at {size}"
            );
        }
    }
}

#[test]
fn sizes_without_a_most_likely_law_are_refused() {
    for (values, cause) in [
        (vec![2.0], "all are 2.0"),
        (vec![2.0; 9], "all are 2.0"),
        (vec![2.0, 0.0], "size 1 is 0"),
    ] {
        assert_says(sizes(values.clone()).fit_gamma(), cause);
        assert_says(sizes(values).fit_lognormal(), cause);
    }
    assert_says(
        sizes([1e-200, 1e200]).fit_gamma(),
        "range in decades is 400",
    );
    assert_says(sizes([1e30, 1e308]).fit_gamma(), "beyond the range");
}
