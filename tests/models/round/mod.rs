//! Spheres and discs off the lattice.

mod accuracy;
#[cfg(feature = "proptest")]
mod any_model;
mod bad_input;
mod closed_forms;
mod endings;
mod experiments;
mod laws;
mod nucleation;
mod plain;
mod protocols;
mod reference;
#[cfg(all(feature = "io", feature = "plot"))]
mod results;
mod stops;
mod symmetries;
mod timing;

use std::f64::consts::PI;

use polynuclear::GrowthModel;
use polynuclear::round::{Centres, Material, RoundBuilder, RoundModel};

fn material(velocity: f64, solubility: f64, capillary_length: f64) -> Material {
    let material = Material::new(1.0)
        .unwrap()
        .with_attachment_velocity(velocity);
    material
        .unwrap()
        .with_solubility(solubility, capillary_length)
        .unwrap()
}

fn size_of(dimensions: usize, radius: f64) -> f64 {
    PI * radius.powi(dimensions as i32) * if dimensions == 3 { 4.0 / 3.0 } else { 1.0 }
}

/// From 0.7 to 1.3, evenly.
fn spread_radii(count: usize) -> impl Iterator<Item = f64> {
    (0..count).map(move |label| 0.7 + 0.6 * (label as f64 + 0.5) / count as f64)
}

/// The side of a box that `count` crystals of radius 1 fill to this fraction.
fn side_for(dimensions: usize, count: usize, fraction: f64) -> f64 {
    (count as f64 * size_of(dimensions, 1.0) / fraction).powf(1.0 / dimensions as f64)
}

/// Random crystals of radius near 1. Half of the spheres dissolve within 200,000 steps, and half of the discs within 400,000.
fn ripening<const D: usize>(count: usize, fraction: f64) -> RoundBuilder<D> {
    let centres = Centres::random([side_for(D, count, fraction); D], count, 1).unwrap();
    RoundModel::builder(&centres, material(f64::INFINITY, 1e-3, 0.01))
        .radii(spread_radii(count))
        .concentration(1.01e-3)
}

fn after<const D: usize>(builder: RoundBuilder<D>, steps: u64) -> RoundModel<D> {
    let mut model = builder.build().unwrap();
    model.advance(steps);
    model.require_sound().unwrap();
    model
}

fn sizes(model: &impl GrowthModel) -> Vec<f64> {
    model
        .crystals()
        .iter()
        .map(|crystal| crystal.size)
        .collect()
}

/// The largest difference, over the largest magnitude that was expected.
fn mismatch(found: &[f64], expected: &[f64]) -> f64 {
    assert!(found.len() == expected.len() && found.iter().all(|value| value.is_finite()));
    let largest = expected
        .iter()
        .fold(f64::MIN_POSITIVE, |most, value| value.abs().max(most));
    let differences = found.iter().zip(expected).map(|(a, b)| (a - b).abs());
    differences.fold(0.0, f64::max) / largest
}
