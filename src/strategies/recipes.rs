//! Random recipes.

use std::f64::consts::PI;

use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;

use crate::statistics::WeightedSizes;
use crate::synthesis::{Births, Dose, Property, Recipe, Substance};

const VOLUME: f64 = 1e-5;
const TEMPERATURE: f64 = 500.0;
const MOLAR_VOLUME: f64 = 3e-5;
/// In m. Crystals reach about this radius.
const RADIUS: f64 = 4e-9;

/// A substance, and a concentration at which it nucleates briskly.
fn substance() -> impl Strategy<Value = (Substance, f64)> {
    let rates = (
        1.0..2.7_f64,
        option::of(-1.0..1.5_f64),
        0.0..6e4_f64,
        0.0..6e4_f64,
        any::<bool>(),
    );
    (0.08..0.18_f64, 20.0..32.0_f64, 0.5..2.0_f64, rates).prop_map(
        |(energy, barrier, decades, rates)| {
            let (slowness, surface_share, activation, heat, is_table) = rates;
            let (molecule, thermal) = (MOLAR_VOLUME / 6.022e23, 1.381e-23 * TEMPERATURE);
            let log_supersaturation =
                (16.0 * PI / 3.0 * (energy / thermal).powi(3) * molecule * molecule / barrier)
                    .sqrt();
            let brisk = 10_f64.powf(decades);
            let solubility = brisk * (-log_supersaturation).exp();
            // The resistance with which a crystal reaches its radius in 10 to 500 s.
            let resistance = 10_f64.powf(slowness) * brisk * MOLAR_VOLUME / RADIUS;
            let surface = surface_share.map_or(0.0, |share| 10_f64.powf(share));
            let table = [
                (420.0, (-heat / 2e4).exp()),
                (490.0, 0.95),
                (580.0, 1.0 + heat / 1e4),
            ]
            .map(|(at, factor)| (at, factor * solubility));
            let substance = Substance::builder()
                .molar_volume(MOLAR_VOLUME)
                .surface_energy(energy)
                .diffusivity(Property::arrhenius(
                    RADIUS * (1.0 + surface) / resistance,
                    TEMPERATURE,
                    activation,
                ))
                .attachment_velocity((1.0 + surface) / (surface * resistance))
                .solubility(if is_table {
                    Property::table(table)
                } else {
                    Property::arrhenius(solubility, TEMPERATURE, heat)
                });
            (
                substance.build().expect("all constants are in range"),
                brisk,
            )
        },
    )
}

/// A recipe for nanocrystals in 10 mL, in which all that is done is done within 1,000 s.
///
/// It may have ramps, a precursor, classical births, seeds, injections, pumps and an overflow, but no law of one's own. Half
/// keep their volume, so that [`SphereModel::from_recipe`](crate::SphereModel::from_recipe) can follow them.
///
/// ```
/// use polynuclear::proptest::prelude::*;
/// use polynuclear::{strategies, synthesis::Flask};
///
/// proptest!(ProptestConfig::with_cases(20), |(recipe in strategies::recipe())| {
///     let end = &Flask::new(&recipe).aliquots([1000.0])?[0];
///     let solid = end.solid_fraction / recipe.substance().molar_volume();
///     let found = end.volume * (end.solute + end.precursor + solid) + end.overflowed;
///     prop_assert!((found - end.given).abs() <= 1e-12 * end.given);
/// });
/// ```
pub fn recipe() -> impl Strategy<Value = Recipe> {
    let temperatures = vec((1.0..250.0, -50.0..50.0), 1..4);
    let start = (0.0..1.2, option::of((0.0..3.0, -3.0..0.0_f64, 0.0..1e5)));
    let doses = vec(
        (
            0.0..500.0,
            option::of(1.0..500.0),
            [0.0..1.0, 0.0..1.0, 0.0..1.0],
        ),
        0..4,
    );
    let seeds = option::of((
        prop_oneof![Just(0.0), 0.0..800.0],
        -2.0..0.0_f64,
        0.6..1.5_f64,
        0.02..0.3_f64,
        prop_oneof![1..4_u32, 16..60_u32],
    ));
    let births = option::weighted(0.8, (-2.0..2.0_f64, 0.7..1.2));
    let parts = (substance(), temperatures, start, doses, seeds, births, 0..4);
    parts.prop_map(
        |((substance, brisk), temperatures, (solute, precursor), doses, seeds, births, vessel)| {
            let points = temperatures.into_iter().scan(0.0, |time, (wait, rise)| {
                Some((std::mem::replace(time, *time + wait), TEMPERATURE + rise))
            });
            let mut recipe = Recipe::builder(&substance)
                .volume(VOLUME)
                .temperatures(points)
                .solute(solute * brisk);
            if let Some((amount, rate, energy)) = precursor {
                recipe = recipe
                    .precursor(amount * brisk)
                    .conversion(Property::arrhenius(10_f64.powf(rate), TEMPERATURE, energy));
            }
            for (time, duration, [volume, solute, more]) in doses {
                let dose = Dose::new()
                    .solute(solute * brisk * VOLUME)
                    .volume(if vessel < 2 { 0.0 } else { volume * VOLUME });
                let dose = dose.precursor(if precursor.is_some() {
                    more * brisk * VOLUME
                } else {
                    0.0
                });
                recipe = match duration {
                    Some(duration) => recipe.pump(time..time + duration, dose),
                    None => recipe.inject(time, dose),
                };
            }
            if let Some((time, share, size, width, classes)) = seeds {
                let scores = (0..classes)
                    .map(|class| (6.0 * f64::from(class) + 3.0) / f64::from(classes) - 3.0);
                let radii = WeightedSizes::new(scores.map(|score| {
                    (
                        size * RADIUS * (width * score).exp(),
                        (-0.5 * score * score).exp(),
                    )
                }));
                let count =
                    10_f64.powf(share) * brisk * MOLAR_VOLUME * VOLUME / (4.0 * RADIUS.powi(3));
                recipe = recipe.seed(time, count, &radii.expect("the weights are positive"));
            }
            if let Some((rate, barrier)) = births {
                recipe = recipe.births(
                    Births::classical()
                        .rate_factor(10_f64.powf(rate))
                        .barrier_factor(barrier),
                );
            }
            if vessel == 3 {
                recipe.overflow()
            } else {
                recipe
            }
            .build()
            .expect("all numbers are in range")
        },
    )
}
