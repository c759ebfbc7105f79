//! [`proptest`](mod@proptest) strategies for valid rates, seeds and small models.
//!
//! ```
//! use polynuclear::approx::assert_relative_eq;
//! use polynuclear::proptest::prelude::*;
//! use polynuclear::{GrowthModel, strategies};
//!
//! proptest!(|(mut model in strategies::any_model(), steps in 0..500u64)| {
//!     let mass = model.total_mass();
//!     model.advance(steps);
//!     assert_relative_eq!(model.solid() + model.solute(), mass, max_relative = 1e-11);
//! });
//! ```
//!
//! A failing case shrinks towards one seed at the origin of a periodic lattice of side 3, with round
//! numbers for its rates, exact steps and no nucleation. Models start at step 0, and their printout has all that it
//! takes to build them again.
//!
//! [`model`] draws every kind of model, as a [`Model`] that can also be cloned, fed and saved. Half of the lattice and
//! seed-point models leap, and a third nucleate. For a law that only exact steps keep, filter on `stepping()`:
//!
//! ```
//! use polynuclear::proptest::prelude::*;
//! use polynuclear::{GrowthModel, Model, Stepping, strategies};
//!
//! let exact = strategies::model().prop_filter("it leaps", |model| model.stepping() == Stepping::exact());
//! proptest!(ProptestConfig::with_cases(50), |(mut model in exact)| {
//!     model.advance(100);
//!     if let Model::SquareCml(lattice) = model {
//!         prop_assert!(lattice.concentration().iter().all(|&u| u > -1e-12));
//!     }
//! });
//! ```

use std::fmt::Debug;

use proptest::prelude::*;

use crate::built_in::Model;
use crate::grid::{Boundary, Grid};
use crate::growth::GrowthModel;
use crate::kinetics::Rates;
use crate::models::{Cml, CubicCml, SeedPointBuilder, SeedPointModel, SquareCml, VoronoiMeanField};
use crate::nucleation::Nucleation;
use crate::round::{Centres, DiscModel, Material, Nuclei, RoundModel, SphereModel};
use crate::seeds::Seeds;
use crate::stepping::Stepping;

const VALID: &str = "the strategies draw valid values only";
const MOST_SEEDS: usize = 8;
const SMALL_RATES: [f64; 5] = [1e-3, 1e-4, 1e-5, 1e-6, 1e-7];

/// A model that proptest can print.
pub trait AnyModel: GrowthModel + Debug + Send + Sync {}

impl<M: GrowthModel + Debug + Send + Sync> AnyModel for M {}

/// Rates that every model accepts in `D` dimensions, from their upper limits down to about 1/128 of those.
pub fn rates<const D: usize>() -> impl Strategy<Value = Rates> {
    (share(), share()).prop_map(|(diffusion, growth)| Rates {
        diffusion: diffusion / (2 * D) as f64,
        growth,
    })
}

/// Lattices with sides from 3 to 24 in 2D and to 10 in 3D, each axis periodic or walled.
pub fn grid<const D: usize>() -> impl Strategy<Value = Grid<D>> {
    let boundary = prop_oneof![2 => Just(Boundary::Periodic), 1 => Just(Boundary::Wall)];
    (
        prop::array::uniform(3..=longest_side(D)),
        prop::array::uniform(boundary),
    )
        .prop_map(|(shape, boundaries)| Grid::new(shape).expect(VALID).with_boundaries(boundaries))
}

/// From 1 to 8 seeds on a [`grid`]. Some have side 3, where that fits.
pub fn seeds<const D: usize>() -> impl Strategy<Value = Seeds<D>> {
    // Sites are drawn apart from the lattice and wrapped onto it, so that both shrink freely.
    let seed = (
        prop::array::uniform(0..longest_side(D)),
        prop::bool::weighted(0.15),
    );
    (grid::<D>(), prop::collection::vec(seed, 1..=MOST_SEEDS)).prop_map(|(grid, drawn)| {
        let add = |seeds: Seeds<D>, (site, is_large): ([usize; D], bool)| {
            let site = std::array::from_fn(|axis| site[axis] % grid.shape()[axis]);
            let with_side = |side| {
                let sites = seeds.sites().iter().copied().chain([site]);
                Seeds::at(grid, sites)?.with_sides(seeds.sides().iter().copied().chain([side]))
            };
            with_side(if is_large { 3 } else { 1 })
                .or_else(|_| with_side(1))
                .unwrap_or(seeds)
        };
        drawn.into_iter().fold(Seeds::none(grid).expect(VALID), add)
    })
}

/// Exact steps, or leaps at an accuracy from about 1/128 to 1.
pub fn stepping() -> impl Strategy<Value = Stepping> {
    let leaps = share().prop_map(|accuracy| Stepping::leap_with_accuracy(accuracy).expect(VALID));
    prop_oneof![2 => Just(Stepping::exact()), 1 => Just(Stepping::leap()), 1 => leaps]
}

/// No nucleation, or a rate from 1e-7 to 1e-3 at an order from 1 to 4.
pub fn nucleation() -> impl Strategy<Value = Option<Nucleation>> {
    let rates = prop::sample::select(&SMALL_RATES[..]);
    let law = (rates, 1..=4, any::<u16>()).prop_map(|(rate, order, rng_seed)| {
        Nucleation::new(rate, f64::from(order), rng_seed.into()).expect(VALID)
    });
    prop::option::weighted(1.0 / 3.0, law)
}

/// A [`SquareCml`] with `b0` from 0 to 1 and `u0` up to 1.25, which fills the lattice.
pub fn square_cml() -> impl Strategy<Value = SquareCml> {
    cml()
}

/// A [`CubicCml`] with `b0` from 0 to 1 and `u0` up to 1.25, which fills the lattice.
pub fn cubic_cml() -> impl Strategy<Value = CubicCml> {
    cml()
}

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

/// No steady supply, or one from 1e-7 to 1e-3, for a model's `set_supply`.
pub fn supply() -> impl Strategy<Value = f64> {
    prop_oneof![1 => Just(0.0), 1 => prop::sample::select(&SMALL_RATES[..])]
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

/// A model of any kind, from all the strategies of this module. Each keeps `total_mass() - fed()`, but many have no end.
pub fn model() -> impl Strategy<Value = Model> {
    prop_oneof![
        2 => square_cml().prop_map_into(),
        2 => cubic_cml().prop_map_into(),
        1 => seed_point_model::<2>().prop_map_into(),
        1 => seed_point_model::<3>().prop_map_into(),
        1 => ripening_model::<2>().prop_map_into(),
        1 => ripening_model::<3>().prop_map_into(),
        2 => voronoi_mean_field().prop_map_into(),
        1 => disc_model().prop_map_into(),
        1 => sphere_model().prop_map_into(),
    ]
}

/// A model of any of the paper's four kinds, without ripening or a supply, so that it has an end.
///
/// It has only the methods of [`GrowthModel`]. To clone, feed or save a model, or to ask for its `stepping()`, use [`model`].
pub fn any_model() -> impl Strategy<Value = Box<dyn AnyModel>> {
    fn boxed(model: impl AnyModel + 'static) -> Box<dyn AnyModel> {
        Box::new(model)
    }
    prop_oneof![
        2 => square_cml().prop_map(boxed),
        2 => cubic_cml().prop_map(boxed),
        1 => seed_point_model::<2>().prop_map(boxed),
        1 => seed_point_model::<3>().prop_map(boxed),
        2 => voronoi_mean_field().prop_map(boxed),
    ]
}

fn cml<const D: usize>() -> impl Strategy<Value = Cml<D>> {
    let flat_factor = prop_oneof![6 => share(), 1 => Just(0.005), 1 => Just(0.0)];
    let choices = (
        seeds(),
        rates::<D>(),
        concentration(),
        flat_factor,
        stepping(),
        nucleation(),
    );
    choices.prop_map(|(seeds, rates, u0, b0, stepping, nucleation)| {
        let mut builder = Cml::builder(&seeds, rates)
            .concentration(u0)
            .flat_factor(b0);
        if let Some(law) = nucleation {
            builder = builder.nucleation(law);
        }
        builder.stepping(stepping).build().expect(VALID)
    })
}

const fn longest_side(dimensions: usize) -> usize {
    if dimensions == 2 { 24 } else { 10 }
}

/// A number from about 1/128 to 1, spread over its octaves, that shrinks to 1.
fn share() -> impl Strategy<Value = f64> {
    (0..=6, 0..10).prop_map(|(octave, step)| f64::from(20 - step) / f64::from(20 << octave))
}

fn concentration() -> impl Strategy<Value = f64> {
    (10..=125).prop_map(|percent| f64::from(percent) / 100.0)
}
