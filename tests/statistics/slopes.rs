use approx::assert_relative_eq;
use polynuclear::statistics::Slope;
use rand_distr::StandardNormal;

use super::{sample, sizes};
use crate::common::assert_says;

#[test]
fn the_slope_and_its_error_match_a_fit_by_hand_in_any_unit() {
    // The residuals from y = 2 x are (2, -1), at right angles to x = (1, 2).
    for unit in [1e-200, 1.0, 1e200] {
        let slope = Slope::fit([(unit, 4.0 * unit), (2.0 * unit, 3.0 * unit)]).unwrap();
        assert_relative_eq!(slope.value, 2.0, max_relative = 1e-15);
        assert_relative_eq!(slope.standard_error, 1.0, max_relative = 1e-15);
    }
}

#[test]
fn the_stated_error_is_the_scatter_of_the_slope_over_repeated_experiments() {
    let ratios = [0.1, 0.2, 0.4, 0.8, 1.6];
    let noise = sample(StandardNormal, 5 * 4000, 1);
    let even = |noise: &[f64]| {
        Slope::fit(
            ratios
                .iter()
                .zip(noise)
                .map(|(&x, z)| (x, 74.0 * x + 3.0 * z)),
        )
    };
    let relative = |noise: &[f64]| {
        Slope::fit_weighted(
            ratios
                .iter()
                .zip(noise)
                .map(|(&x, z)| (x, (74.0 + 3.0 * z) * x, 3.0 * x)),
        )
    };
    for fit in [
        &even as &dyn Fn(&[f64]) -> polynuclear::Result<Slope>,
        &relative,
    ] {
        let slopes: Vec<Slope> = noise
            .sizes()
            .chunks(5)
            .map(|noise| fit(noise).unwrap())
            .collect();
        let values = sizes(slopes.iter().map(|slope| slope.value));
        let stated = sizes(slopes.iter().map(|slope| slope.standard_error.powi(2)))
            .mean()
            .sqrt();
        assert_relative_eq!(values.mean(), 74.0, epsilon = 0.1);
        assert_relative_eq!(values.width(), stated, max_relative = 0.04);
    }
}

#[test]
fn points_that_fix_no_slope_are_refused() {
    assert_says(Slope::fit([(1.0, 2.0)]), "the number of points is 1");
    assert_says(
        Slope::fit([(0.0, 2.0), (0.0, 3.0)]),
        "no point has an x other than 0",
    );
    assert_says(
        Slope::fit([(1.0, 2.0), (2.0, f64::NAN)]),
        "y of point 1 is NaN",
    );
    assert_says(
        Slope::fit([(1e-200, 1e200), (1e-200, 1e200)]),
        "beyond the range",
    );
    assert_says(Slope::fit_weighted([]), "no point");
    assert_says(
        Slope::fit_weighted([(1.0, 2.0, 0.0)]),
        "the standard error of point 0 is 0",
    );
}
