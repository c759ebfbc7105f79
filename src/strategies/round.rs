//! Spheres and discs.

use proptest::prelude::*;

use super::inputs::{MOST_SEEDS, VALID, share};
use crate::models::round::{Centres, DiscModel, Material, Nuclei, RoundModel, SphereModel};

/// A material with a diffusivity from about 1/128 to 1. Two thirds attach slowly, and a third ripen.
pub fn material() -> impl Strategy<Value = Material> {
    let velocity = prop_oneof![1 => Just(f64::INFINITY), 2 => share()];
    let solubility = prop_oneof![1 => Just(0.0), 2 => share().prop_map(|share| share / 50.0)];
    let length = prop_oneof![Just(0.0), share()];
    (share(), velocity, solubility, length).prop_map(
        |(diffusivity, velocity, solubility, length)| {
            Material::new(diffusivity)
                .and_then(|material| material.with_attachment_velocity(velocity))
                .and_then(|material| material.with_solubility(solubility, length))
                .expect(VALID)
        },
    )
}

/// From 1 to 8 centres, at whole coordinates, in a box with sides from 16 to 24.
pub fn centres<const D: usize>() -> impl Strategy<Value = Centres<D>> {
    let places = prop::collection::btree_set(prop::array::uniform(0..16_u8), 1..=MOST_SEEDS);
    (prop::array::uniform(16..=24_u8), places).prop_map(|(sides, places): ([u8; D], _)| {
        let positions = places
            .into_iter()
            .map(|place: [u8; D]| place.map(f64::from));
        Centres::at(sides.map(f64::from), positions).expect(VALID)
    })
}

/// A [`SphereModel`] of any [`material`], with radii up to 1 and `u` up to 0.05. A third are stirred.
///
/// A third nucleate, and a third have a supply. All stay within the model's limits for 10,000 steps,
/// and keep `total_mass() - fed()`.
pub fn sphere_model() -> impl Strategy<Value = SphereModel> {
    round_model()
}

/// A [`DiscModel`], as [`sphere_model`] makes them but never stirred.
pub fn disc_model() -> impl Strategy<Value = DiscModel> {
    round_model()
}

fn round_model<const D: usize>() -> impl Strategy<Value = RoundModel<D>> {
    let crystals = prop::collection::vec((share(), share()), MOST_SEEDS);
    let nuclei =
        (share(), any::<bool>(), any::<u16>()).prop_map(|(share, is_classical, rng_seed)| {
            match is_classical {
                true => Nuclei::classical(1e-5 * share, 1.0, 0.25, rng_seed.into()),
                false => Nuclei::power_law(1e-2 * share, 2.0, 0.25, rng_seed.into()),
            }
            .expect(VALID)
        });
    let supply = prop_oneof![2 => Just(0.0), 1 => share().prop_map(|share| 1e-6 * share)];
    let options = (
        prop::option::weighted(1.0 / 3.0, nuclei),
        supply,
        prop::bool::weighted(1.0 / 3.0),
    );
    (centres(), material(), crystals, share(), options).prop_map(
        |(centres, material, crystals, share, options)| {
            let ((nuclei, supply, is_stirred), crystals) = (options, &crystals[..centres.len()]);
            let mut builder = RoundModel::builder(&centres, material)
                .radii(crystals.iter().map(|&(radius, _)| radius))
                .rate_factors(crystals.iter().map(|&(_, factor)| factor))
                .concentration(share / 20.0)
                .supply(supply);
            if let Some(nuclei) = nuclei {
                builder = builder.nucleation(nuclei);
            }
            if is_stirred && D == 3 {
                builder.stirred()
            } else {
                builder
            }
            .build()
            .expect(VALID)
        },
    )
}
