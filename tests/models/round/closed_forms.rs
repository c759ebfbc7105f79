//! Published solutions, and the model's own.

use std::f64::consts::PI;

use approx::assert_relative_eq;
use polynuclear::round::{Centres, RoundBuilder, RoundModel};
use polynuclear::{GrowthModel, Rates, SeedPointModel, Seeds, SphereModel};

use super::{after, material, side_for, size_of, sizes};

const INSTANT: f64 = f64::INFINITY;

/// The rates in a simple lattice of crystals of radius 1, with so many to a side, at `u = 0.01`.
fn lattice_rates<const D: usize>(fraction: f64, per_side: usize) -> Vec<f64> {
    let (count, spacing) = (per_side.pow(D as u32), side_for(D, 1, fraction));
    let centre = |label: usize| {
        std::array::from_fn(|axis| (label / per_side.pow(axis as u32) % per_side) as f64 * spacing)
    };
    let centres = Centres::at([per_side as f64 * spacing; D], (0..count).map(centre)).unwrap();
    let builder =
        RoundModel::builder(&centres, material(INSTANT, 0.0, 0.0)).radii(vec![1.0; count]);
    builder
        .concentration(0.01)
        .accuracy(1e-6)
        .build()
        .unwrap()
        .growth_rates()
        .unwrap()
}

#[test]
fn a_cubic_lattice_of_spheres_follows_hasimoto() {
    for (fraction, per_side) in [(1e-4, 1), (0.01, 1), (0.05, 1), (0.01, 7)] {
        let expected = 4.0 * PI * 0.01 / (1.0 - 1.760119 * f64::cbrt(fraction) + fraction);
        for rate in lattice_rates::<3>(fraction, per_side) {
            assert_relative_eq!(rate, expected, max_relative = 1e-6);
        }
    }
}

#[test]
fn a_square_lattice_of_discs_follows_sangani_and_acrivos() {
    for (fraction, per_side) in [(1e-4, 1), (0.01, 1), (0.05, 1), (0.01, 13)] {
        let expected = 4.0 * PI * 0.01 / (-f64::ln(fraction) - 1.476336 + 2.0 * fraction);
        for rate in lattice_rates::<2>(fraction, per_side) {
            assert_relative_eq!(rate, expected, max_relative = 1e-6);
        }
    }
}

/// A sphere of radius 1 in a box so large that it changes nothing.
fn lone_sphere(velocity: f64, capillary_length: f64) -> RoundBuilder<3> {
    let centres = Centres::at([1e5; 3], [[0.0; 3]]).unwrap();
    SphereModel::builder(&centres, material(velocity, 0.01, capillary_length)).radii([1.0])
}

#[test]
fn the_squared_radius_of_a_lone_dissolving_sphere_falls_linearly() {
    let mut sphere = lone_sphere(INSTANT, 0.0)
        .step_duration(0.03)
        .build()
        .unwrap();
    let mass = sphere.total_mass();
    for _ in 0..16 {
        sphere.advance(100);
        assert_relative_eq!(
            sphere.radii()[0].powi(2),
            1.0 - 0.02 * sphere.time(),
            epsilon = 1e-4
        );
        assert_relative_eq!(sphere.total_mass(), mass, max_relative = 1e-13);
    }
    sphere.advance(100);
    assert_eq!(sphere.crystals()[0].dissolution_step, Some(1667));
}

#[test]
fn the_radius_moves_linearly_where_the_surface_limits_growth() {
    let sphere = after(
        lone_sphere(1e-6, 0.0)
            .rate_factors([2.0])
            .concentration(0.02),
        100_000_000,
    );
    assert_relative_eq!(sphere.radii()[0], 3.0, max_relative = 1e-5);
}

#[test]
fn a_sphere_in_pure_solvent_lasts_as_the_full_gibbs_thomson_law_says() {
    for length in [0.3, 2.0, 8.0] {
        // The integral of (1/k + R/D) / (s exp(l/R)) over the radius.
        let radii = (0..100_000).map(|part| (f64::from(part) + 0.5) / 1e5);
        let lifetime: f64 = radii
            .map(|radius| (0.5 + radius) / (0.01 * (length / radius).exp()) / 1e5)
            .sum();
        let sphere = after(
            lone_sphere(2.0, length).step_duration(lifetime / 1e6),
            2_000_000,
        );
        assert_relative_eq!(
            sphere.crystals()[0].dissolution_step.unwrap() as f64,
            1e6,
            max_relative = 1e-3
        );
    }
}

#[test]
fn the_field_round_a_lone_sphere_falls_as_the_inverse_distance() {
    let sphere = lone_sphere(INSTANT, 0.0)
        .concentration(0.03)
        .build()
        .unwrap();
    let distances = [0.0, 0.5, 1.0, 2.0, -10.0];
    let found = sphere
        .concentration_at(distances.map(|distance| [0.0, distance, 0.0]))
        .unwrap();
    for (found, distance) in found.into_iter().zip(distances) {
        assert_relative_eq!(
            found,
            0.03 - 0.02 / f64::abs(distance).max(1.0),
            max_relative = 1e-3
        );
    }
}

#[test]
fn the_last_of_the_solute_decays_at_the_crystals_own_rate() {
    let centres = Centres::at([20.0; 3], [[0.0; 3]]).unwrap();
    let builder = SphereModel::builder(&centres, material(INSTANT, 0.0, 0.0))
        .radii([1.0])
        .concentration(1e-9);
    let fraction = size_of(3, 1.0) / 8000.0;
    let rate = 4.0 * PI / (1.0 - 1.760119 * fraction.cbrt() + fraction) / 8000.0;
    assert_relative_eq!(
        after(builder, 5000).concentration(),
        1e-9 * (-5000.0 * rate).exp(),
        epsilon = 0.0,
        max_relative = 0.02
    );
}

/// A site that absorbs at `c` is a sphere whose resistance `1/(4 π D R)` is `1/c + G/D`, where `G` is Watson's
/// integral for the cubic lattice. A step absorbs after it diffuses, which takes 1 off the resistance.
#[test]
fn small_gains_are_shared_as_among_point_sinks_on_a_lattice() {
    const WATSON: f64 = 0.252_731;
    let (seeds, diffusion) = (Seeds::spaced([48; 3], 60, 6, 1).unwrap(), 1.0 / 6.0);
    let mut sinks = SeedPointModel::new(
        &seeds,
        Rates {
            diffusion,
            growth: 1.0,
        },
    )
    .unwrap();
    sinks.finish().unwrap();

    let radius = 1.0 / (4.0 * PI * WATSON);
    let centres = Centres::at(
        [48.0; 3],
        seeds
            .sites()
            .iter()
            .map(|site| site.map(|along| along as f64)),
    )
    .unwrap();
    let builder = SphereModel::builder(&centres, material(INSTANT, 0.0, 0.0)).radii([radius; 60]);
    let mut spheres = builder.concentration(1e-9).accuracy(1e-4).build().unwrap();
    spheres.finish().unwrap();

    let departures = |gains: Vec<f64>| {
        let mean = gains.iter().sum::<f64>() / 60.0;
        gains
            .iter()
            .map(|gain| gain / mean - 1.0)
            .collect::<Vec<_>>()
    };
    let gains = sizes(&spheres)
        .iter()
        .map(|size| size - size_of(3, radius))
        .collect();
    let error = super::mismatch(&departures(gains), &departures(sizes(&sinks)));
    assert!(
        error < 0.01,
        "the departures from the mean differ by {error}"
    );
}

#[test]
fn an_alloy_ends_at_the_lever_rule() {
    for (start, saturated, solid) in [(0.14, 0.115, 0.23), (0.21, 0.2, 0.25)] {
        let converted = |fraction: f64| fraction / (solid - saturated);
        let builder = SphereModel::builder(
            &Centres::random([30.0; 3], 50, 1).unwrap(),
            material(f64::INFINITY, converted(saturated), 0.0),
        );
        let mut alloy = builder
            .radii([1e-3; 50])
            .concentration(converted(start))
            .stirred()
            .build()
            .unwrap();
        alloy.finish().unwrap();
        assert_relative_eq!(
            alloy.solid() / 27e3,
            (start - saturated) / (solid - saturated),
            max_relative = 1e-4
        );
    }
}

/// Zener's sphere has the radius `2 λ sqrt(D t)`. The shortfalls are those that the manual states.
#[test]
fn a_lone_sphere_falls_short_of_zeners_by_the_stated_share() {
    for (lambda, supersaturation, shortfall) in [
        (0.022_815, 0.001, 0.02),
        (0.075_514, 0.01, 0.06),
        (0.282_63, 0.1, 0.21),
        (0.626_16, 0.3, 0.38_f64),
    ] {
        let tail = std::f64::consts::PI.sqrt()
            * lambda
            * f64::exp(lambda * lambda)
            * statrs::function::erf::erfc(lambda);
        assert_relative_eq!(
            2.0 * lambda * lambda * (1.0 - tail),
            supersaturation,
            max_relative = 1e-4
        );
        let builder = SphereModel::builder(
            &Centres::random([1e4; 3], 1, 1).unwrap(),
            material(f64::INFINITY, 0.0, 0.0),
        );
        let radius = after(builder.radii([1e-3]).concentration(supersaturation), 100).radii()[0];
        assert!((1.0 - radius / (20.0 * lambda) - shortfall).abs() < 0.005);
    }
}
