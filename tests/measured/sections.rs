use std::f64::consts::{FRAC_PI_4, PI, SQRT_2};

use approx::assert_relative_eq;
use polynuclear::sections::{Habit, cut, unfold};
use polynuclear::statistics::SizeDistribution;
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand_distr::{Distribution, LogNormal};

use crate::common::assert_says;

fn sizes(values: impl IntoIterator<Item = f64>) -> SizeDistribution {
    SizeDistribution::new(values).unwrap()
}

fn apparent(diameters: &SizeDistribution) -> SizeDistribution {
    let volumes = sizes(diameters.sizes().iter().map(|size| PI / 6.0 * size.powi(3)));
    let areas = cut(&volumes, Habit::Sphere, 100_000, 1).unwrap();
    areas.equivalent_diameters(2).unwrap()
}

#[test]
fn spheres_follow_wicksells_law_and_are_met_by_their_diameter() {
    let equal = apparent(&sizes([2.0]));
    assert_relative_eq!(equal.mean(), 2.0 * FRAC_PI_4, max_relative = 0.003);
    assert_relative_eq!(
        equal.coefficient_of_variation().unwrap(),
        0.284,
        max_relative = 0.01
    );

    let wider = |sphere: f64, size: f64| (sphere * sphere - size * size).max(0.0).sqrt();
    let law = |size| 1.0 - (wider(1.0, size) + wider(3.0, size)) / 4.0;
    assert!(apparent(&sizes([0.0, 1.0, 3.0])).ks_distance(law).unwrap() < 0.005);
}

/// The mean area is the volume over the mean breadth. The mean squared area follows from the mean inverse
/// distance of two points in a cube, 1.8823126, as `E[A²] = E[1/r] V² / (2 breadth)`.
#[test]
fn sections_of_cubes_have_their_known_moments() {
    let areas = cut(&sizes([8.0]), Habit::Cube, 200_000, 1).unwrap();
    assert_relative_eq!(areas.mean(), 4.0 * 2.0 / 3.0, max_relative = 0.005);
    let mean_square = areas.mean().powi(2) + areas.width().powi(2);
    assert_relative_eq!(mean_square, 16.0 * 1.882_312_6 / 3.0, max_relative = 0.005);
    assert!(areas.min() > 0.0 && (0.99..=1.0).contains(&(areas.max() / (4.0 * SQRT_2))));
}

#[test]
fn lognormal_spheres_get_their_mean_and_width_back() {
    for sigma in [0.1, 0.3, 0.5] {
        let law = LogNormal::new(-7.0, sigma).unwrap();
        let diameters = sizes(
            law.sample_iter(Xoshiro256PlusPlus::seed_from_u64(1))
                .take(50_000),
        );
        let spheres = unfold(&apparent(&diameters), 30).unwrap();
        assert_relative_eq!(spheres.mean(), diameters.mean(), max_relative = 0.01);
        assert_relative_eq!(spheres.width(), diameters.width(), max_relative = 0.15);
        assert!(spheres.shares().iter().all(|&share| share >= 0.0));
    }
}

#[test]
fn two_kinds_of_sphere_get_their_numbers_back() {
    let spheres = unfold(&apparent(&sizes([1.0, 1.0, 1.0, 3.0])), 40).unwrap();
    let classes = spheres.sizes().iter().zip(spheres.shares());
    let large: f64 = classes
        .filter(|(size, _)| **size > 2.0)
        .map(|(_, share)| share)
        .sum();
    assert_relative_eq!(large, 0.25, max_relative = 0.05);
}

#[test]
fn sections_that_no_spheres_give_still_unfold() {
    for apparent in [vec![2.0], vec![2.0; 50], vec![0.0, 0.0, 0.0, 1e-300, 2.0]] {
        for classes in [2, 15, 200] {
            let spheres = unfold(&sizes(apparent.clone()), classes).unwrap();
            assert!(spheres.sizes().is_sorted_by(|a, b| a < b) && spheres.sizes().len() <= classes);
            assert!(spheres.mean() > 0.0 && spheres.mean() < 2.0);
        }
    }
}

#[test]
fn bad_input_names_its_cause() {
    for (values, cause) in [([1.0, -1.0], "smallest size"), ([0.0, 0.0], "largest size")] {
        assert_says(cut(&sizes(values), Habit::Cube, 10, 1), cause);
        assert_says(unfold(&sizes(values), 10), cause);
    }
    for count in [0, usize::MAX] {
        assert_says(
            cut(&sizes([1.0]), Habit::Sphere, count, 1),
            "number of sections",
        );
        assert_says(unfold(&sizes([1.0]), count), "number of classes");
    }
}

/// Without emptying the lowest classes, a spread of 10% reads as 25% from 200 sections, and 17% from 1,000.
#[test]
fn a_few_hundred_sections_invent_no_width() {
    for sigma in [0.1, 0.3] {
        let law = LogNormal::new(0.0, 3.0 * sigma).unwrap();
        let volumes = sizes(
            law.sample_iter(Xoshiro256PlusPlus::seed_from_u64(1))
                .take(20_000),
        );
        let truth = volumes.equivalent_diameters(3).unwrap();
        for count in [200, 1000] {
            let unfolded = |rng_seed| {
                let areas = cut(&volumes, Habit::Sphere, count, rng_seed).unwrap();
                unfold(&areas.equivalent_diameters(2).unwrap(), 20).unwrap()
            };
            let all: Vec<_> = (0..30).map(unfolded).collect();
            let mean = sizes(all.iter().map(|spheres| spheres.mean())).median();
            let width = sizes(all.iter().map(|spheres| spheres.width())).median();
            assert_relative_eq!(mean, truth.mean(), max_relative = 0.04);
            assert_relative_eq!(width, truth.width(), max_relative = 0.12);
        }
    }
}

#[test]
fn zeros_and_the_unit_change_nothing() {
    // Whole pixels, so that many diameters tie.
    let exact = apparent(&sizes([30.0, 40.0, 50.0]));
    let pixels = || exact.sizes()[..2000].iter().map(|size| size.ceil());
    let plain = unfold(&sizes(pixels()), 20).unwrap();
    assert_eq!(
        unfold(&sizes(pixels().chain([0.0; 20])), 20).unwrap(),
        plain
    );
    let microns = unfold(&sizes(pixels().map(|size| 0.44 * size)), 20).unwrap();
    assert_eq!(microns.shares(), plain.shares());
}
