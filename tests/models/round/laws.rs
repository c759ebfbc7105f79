//! The laws of many spheres. `cargo bench --bench round` measures them with more.

use approx::assert_relative_eq;
use polynuclear::statistics::SizeDistribution;
use polynuclear::theory::RipeningLaw::{LifshitzSlyozov, Wagner};

use super::experiments::{count_for, late_stage, spread_of_rates, spread_of_volumes};

#[test]
fn a_stirred_pot_ripens_as_lifshitz_slyozov_and_wagner_found() {
    for law in [LifshitzSlyozov, Wagner] {
        let (rate, spread) = late_stage(law, None, 10_000, [1, 10], 1).unwrap();
        assert_relative_eq!(rate, 1.0, max_relative = 0.01);
        assert_relative_eq!(spread, law.spread(), max_relative = 0.01);
    }
}

/// The expected values are an independent program's, each from one layout of as many spheres.
#[test]
fn neighbours_speed_ripening_up_and_widen_the_radii() {
    for (fraction, expected_rate, expected_spread) in [
        (0.001, 1.05, 0.220),
        (0.01, 1.25, 0.228),
        (0.05, 1.66, 0.241),
    ] {
        let runs = (1..=12).map(|rng_seed| {
            late_stage(LifshitzSlyozov, Some(fraction), 1500, [2, 6], rng_seed).unwrap()
        });
        let (rates, spreads): (Vec<f64>, Vec<f64>) = runs.unzip();
        let mean = |values| SizeDistribution::new(values).unwrap().mean();
        // One layout scatters by about 5% in the rate, and 3% in the spread.
        assert_relative_eq!(mean(rates), expected_rate, max_relative = 0.08);
        assert_relative_eq!(mean(spreads), expected_spread, max_relative = 0.05);
    }
}

/// The law is for spheres far smaller than the screening length, in a box far wider. Here their size takes 1% off the
/// spread, and the box 0.4%.
#[test]
fn the_rates_of_small_equal_spheres_spread_as_screening_predicts() {
    let over_the_law = spread_of_rates(f64::INFINITY, 1e-5, 15.0, 12).unwrap();
    assert_relative_eq!(over_the_law, 1.0, max_relative = 0.04);
}

/// The expected value is an independent program's.
#[test]
fn larger_spheres_in_a_narrower_box_spread_less() {
    let over_the_law = spread_of_rates(f64::INFINITY, 1e-3, 10.0, 30).unwrap();
    assert_relative_eq!(over_the_law, 0.87, max_relative = 0.03);
}

/// So are these, each from one layout. That scatters by up to 13%.
#[test]
fn slow_attachment_evens_out_the_volumes() {
    for (velocity, expected) in [(0.01, 0.004), (0.1, 0.030), (1.0, 0.12), (10.0, 0.18)] {
        let spreads = spread_of_volumes(velocity, 0.01, 1000, 2.5, 10).unwrap();
        assert_relative_eq!(spreads.mean(), expected, max_relative = 0.13);
    }
}

/// In a box of fixed size it would go as the first power.
#[test]
fn in_a_large_system_the_spread_goes_as_the_velocity_to_the_power_three_quarters() {
    let spread = |velocity, layouts| {
        let count = count_for(velocity, 0.02, 4.0);
        spread_of_volumes(velocity, 0.02, count, 0.0, layouts)
            .unwrap()
            .mean()
    };
    let power = (spread(0.05, 8) / spread(0.0125, 3)).log(4.0);
    assert!((power - 0.75).abs() < 0.1, "{power}");
}
