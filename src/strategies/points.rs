//! The models whose crystals are points.

use proptest::prelude::*;

use super::inputs::{
    MOST_SEEDS, VALID, concentration, nucleation, rates, seeds, share, stepping, supply,
};
use crate::models::{SeedPointBuilder, SeedPointModel, VoronoiMeanField};

/// A [`SeedPointModel`] with `u0` up to 1.25.
pub fn seed_point_model<const D: usize>() -> impl Strategy<Value = SeedPointModel<D>> {
    seed_point_builder().prop_map(|(builder, _)| builder.build().expect(VALID))
}

/// With its number of seeds.
fn seed_point_builder<const D: usize>() -> impl Strategy<Value = (SeedPointBuilder<D>, usize)> {
    let choices = (
        seeds(),
        rates::<D>(),
        concentration(),
        stepping(),
        nucleation(),
    );
    choices.prop_map(|(seeds, rates, u0, stepping, nucleation)| {
        let mut builder = SeedPointModel::builder(&seeds, rates).concentration(u0);
        if let Some(law) = nucleation {
            builder = builder.nucleation(law);
        }
        (builder.stepping(stepping), seeds.len())
    })
}

/// A [`SeedPointModel`] with any rate exponent, a capillarity from 0 to 1, a [`supply`], and sizes
/// from about 1/16 to 8. Most have no end, and keep `total_mass() - fed()`.
pub fn ripening_model<const D: usize>() -> impl Strategy<Value = SeedPointModel<D>> {
    let size = || share().prop_map(|share| 8.0 * share);
    let capillarity = prop_oneof![1 => Just(0.0), 4 => share()];
    let sizes = prop::collection::vec(size(), MOST_SEEDS);
    let rule = (0..=2_u32, capillarity, sizes, size(), supply());
    (seed_point_builder(), rule).prop_map(|((builder, seed_count), rule)| {
        let (exponent, capillarity, sizes, nucleus_size, supply) = rule;
        builder
            .rate_exponent(exponent)
            .capillarity(capillarity)
            .initial_sizes(sizes.into_iter().take(seed_count))
            .nucleus_size(nucleus_size)
            .supply(supply)
            .build()
            .expect(VALID)
    })
}

/// A [`VoronoiMeanField`] on the cells of 2D [`seeds`], with `u0` up to 1.25.
pub fn voronoi_mean_field() -> impl Strategy<Value = VoronoiMeanField> {
    (seeds::<2>(), rates::<2>(), concentration()).prop_map(|(seeds, rates, u0)| {
        VoronoiMeanField::builder(&seeds, rates)
            .concentration(u0)
            .build()
            .expect(VALID)
    })
}
