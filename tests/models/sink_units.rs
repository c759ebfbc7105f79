//! Point sinks in seconds and metres, each law at two spacings.

use std::f64::consts::PI;

use polynuclear::approx::assert_relative_eq;
use polynuclear::models::SeedPointBuilder;
use polynuclear::units::{self, Units};
use polynuclear::{GrowthModel, SeedPointModel, Seeds};

use crate::studies::support::assert_refused;

const DIFFUSIVITY: f64 = 1e-9;
/// So fast that only diffusion limits growth.
const INSTANT: f64 = 1e9;
/// The side of the periodic box, in m.
const BOX: f64 = 1.6e-6;
/// The side of the crystal at the start, in m.
const SIDE: f64 = 10e-9;
/// How many sites lie along the box.
const GRIDS: [usize; 2] = [10, 20];

fn sinks<const D: usize>(sites: usize, velocity: f64, exponent: u32) -> Units<D> {
    let units = Units::new(BOX / sites as f64, DIFFUSIVITY, velocity).unwrap();
    units.for_sinks(exponent, SIDE).unwrap()
}

fn lone_crystal<const D: usize>(units: Units<D>, exponent: u32, u0: f64) -> SeedPointBuilder<D> {
    let sites = (BOX / units.spacing()).round() as usize;
    SeedPointModel::builder(&Seeds::at([sites; D], [[1; D]]).unwrap(), units.rates())
        .rate_exponent(exponent)
        .concentration(u0)
        .initial_sizes([SIDE.powi(D as i32) / units.size(1.0)])
}

/// The crystal's side in m, this many seconds later.
fn side_after<const D: usize>(model: &mut SeedPointModel<D>, units: Units<D>, seconds: f64) -> f64 {
    model.advance(units.steps(seconds).unwrap());
    units.side(model.crystals()[0].size)
}

fn mean_concentration<const D: usize>(model: &SeedPointModel<D>, units: Units<D>) -> f64 {
    units.size(model.solute()) / BOX.powi(D as i32)
}

/// What the crystal gains in a second, over the mean concentration, once diffusion is steady.
fn steady_uptake<const D: usize>(units: Units<D>, exponent: u32) -> f64 {
    // There is too little solute to change the crystal's side.
    let mut model = lone_crystal(units, exponent, 1e-11).build().unwrap();
    model.advance(units.steps(0.3 * BOX * BOX / DIFFUSIVITY).unwrap());
    let before = mean_concentration(&model, units);
    model.advance(1);
    let decay = (before / mean_concentration(&model, units)).ln();
    decay / units.step_duration() * BOX.powi(D as i32)
}

#[test]
fn limited_by_the_surface_every_face_advances_at_k_u() {
    fn check<const D: usize>() {
        let (velocity, u0, seconds) = (2e-5, 0.1, 2e-3);
        for sites in GRIDS {
            let exponent = D as u32 - 1;
            let units = sinks::<D>(sites, velocity, exponent);
            let mut model = lone_crystal(units, exponent, u0).build().unwrap();
            let gain = side_after(&mut model, units, seconds) - SIDE;
            assert_relative_eq!(gain / (2.0 * velocity * u0 * seconds), 1.0, epsilon = 5e-3);
        }
    }
    check::<2>();
    check::<3>();
}

#[test]
fn limited_by_diffusion_the_square_of_a_cubes_side_grows_in_proportion_to_time() {
    // d(L³)/dt = 4π D 0.6607 L u. The side grows by a fifth, and the finite box matters by about 1%.
    let (u0, seconds) = (1e-5, 8e-4);
    let expected = 2.0 / 3.0 * 4.0 * PI * DIFFUSIVITY * 0.6607 * u0 * seconds;
    for sites in GRIDS {
        let units = sinks::<3>(sites, INSTANT, 1);
        let mut model = lone_crystal(units, 1, u0).build().unwrap();
        let gain = side_after(&mut model, units, seconds).powi(2) - SIDE.powi(2);
        assert_relative_eq!(gain / expected, 1.0, epsilon = 0.03);
    }
}

#[test]
fn a_cube_in_a_periodic_box_absorbs_by_hasimotos_law_in_series_with_its_surface() {
    let radius = 0.6607 * SIDE;
    let diffusion = (1.0 / radius - 2.8373 / BOX) / (4.0 * PI * DIFFUSIVITY);
    for (velocity, exponent) in [(INSTANT, 1), (INSTANT, 0), (0.1, 1), (0.1, 2)] {
        let resistance = diffusion + 1.0 / (6.0 * SIDE * SIDE * velocity);
        for sites in GRIDS {
            let units = sinks::<3>(sites, velocity, exponent);
            let shorter = units.with_step_duration(units.step_duration() / 2.0);
            for units in [units, shorter.unwrap()] {
                let uptake = steady_uptake(units, exponent);
                assert_relative_eq!(uptake * resistance, 1.0, epsilon = 2e-3);
            }
        }
    }
}

#[test]
fn a_square_in_a_periodic_box_absorbs_by_the_law_of_sangani_and_acrivos() {
    let fraction = PI * (0.5902 * SIDE / BOX).powi(2);
    let resistance = (-fraction.ln() - 1.476336) / (4.0 * PI * DIFFUSIVITY);
    for sites in GRIDS {
        // The law is for a steady supply, so feed the box until it takes as much as it gets.
        let (units, per_second) = (sinks::<2>(sites, INSTANT, 0), 1e-6);
        let supply = units.supply(per_second).unwrap();
        let mut model = lone_crystal(units, 0, 0.0).supply(supply).build().unwrap();
        model.advance(units.steps(15.0 * resistance * BOX * BOX).unwrap());
        let expected = per_second * BOX * BOX * resistance;
        let ratio = mean_concentration(&model, units) / expected;
        assert_relative_eq!(ratio, 1.0, epsilon = 2e-3);
    }
}

#[test]
fn a_crystal_without_excess_solute_shrinks_by_gibbs_thomson_with_a_curvature_for_each_axis_but_one()
{
    fn check<const D: usize>() {
        let (energy, molar_volume, temperature, velocity) = (0.1, 30e-6, 300.0, 2e-5);
        let length = units::capillary_length(energy, molar_volume, temperature).unwrap();
        let (solubility, seconds) = (0.1, 1e-3);
        // dL/dt = -2 k s (d - 1) 2 γ V_m / (R T L).
        let per_curvature = energy * molar_volume / (8.3145 * temperature);
        let expected = 8.0 * velocity * solubility * (D - 1) as f64 * per_curvature * seconds;
        for sites in GRIDS {
            let exponent = D as u32 - 1;
            let units = sinks::<D>(sites, velocity, exponent);
            let builder = lone_crystal(units, exponent, 0.0);
            let capillarity = units.capillarity(length, solubility).unwrap();
            let mut model = builder.capillarity(capillarity).build().unwrap();
            let loss = SIDE.powi(2) - side_after(&mut model, units, seconds).powi(2);
            assert_relative_eq!(loss / expected, 1.0, epsilon = 5e-3);
        }
    }
    check::<2>();
    check::<3>();
}

#[test]
fn the_fastest_sink_takes_what_diffusion_brings_to_one_site() {
    // With a sink's rate at its cap of 1, only the lattice's resistance is left.
    let units = Units::<3>::new(BOX / 20.0, DIFFUSIVITY, 1.0).unwrap();
    assert_eq!(units.rates().growth, 1.0);
    let resistance = (0.2527 / units.spacing() - 2.8373 / (4.0 * PI * BOX)) / DIFFUSIVITY;
    assert_relative_eq!(steady_uptake(units, 0) * resistance, 1.0, epsilon = 0.01);
}

#[test]
fn any_scales_give_sinks_that_the_model_accepts_or_an_error_that_says_what_to_change() {
    let scales = [1e-50, 3e-9, 0.7, 1e50];
    let seeds = Seeds::at([3, 3, 3], [[0, 0, 0]]).unwrap();
    for index in 0..64 {
        let [spacing, diffusivity, velocity] = [1, 4, 16].map(|stride| scales[index / stride % 4]);
        let sites = Units::<3>::new(spacing, diffusivity, velocity).unwrap();
        for (exponent, side) in [(0, 0.47), (1, 0.47), (2, 2e-9), (1, 1.0), (2, 5e8)] {
            let units = match sites.for_sinks(exponent, side * spacing) {
                Ok(units) => units,
                refused => {
                    assert!(side > 0.48);
                    assert_refused(refused, "use a coarser spacing");
                    continue;
                }
            };
            assert_eq!(units.attachment_velocity(), velocity);
            let same = units.with_step_duration(units.step_duration()).unwrap();
            assert_relative_eq!(
                same.rates().growth / units.rates().growth,
                1.0,
                epsilon = 1e-12
            );
            let builder = SeedPointModel::builder(&seeds, same.rates()).rate_exponent(exponent);
            builder.initial_sizes([side.powi(3)]).build().unwrap();
        }
    }
}

#[test]
fn a_sink_that_cannot_be_is_refused_by_name() {
    let units = Units::<2>::new(1e-7, DIFFUSIVITY, INSTANT).unwrap();
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_refused(units.for_sinks(1, bad), "the side of a typical crystal");
    }
    assert_refused(units.for_sinks(3, SIDE), "the rate exponent m is 3");
    units.for_sinks(0, 0.33e-7).unwrap();
    assert_refused(units.for_sinks(0, 0.34e-7), "use a coarser spacing");
}
