//! What the models are built from.

use proptest::prelude::*;

use crate::geometry::grid::{Boundary, Grid};
use crate::geometry::seeds::Seeds;
use crate::growth::nucleation::Nucleation;
use crate::growth::stepping::Stepping;
use crate::kinetics::Rates;

pub(super) const VALID: &str = "the strategies draw valid values only";
pub(super) const MOST_SEEDS: usize = 8;
const SMALL_RATES: [f64; 5] = [1e-3, 1e-4, 1e-5, 1e-6, 1e-7];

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

/// No steady supply, or one from 1e-7 to 1e-3, for a model's `set_supply`.
pub fn supply() -> impl Strategy<Value = f64> {
    prop_oneof![1 => Just(0.0), 1 => prop::sample::select(&SMALL_RATES[..])]
}

const fn longest_side(dimensions: usize) -> usize {
    if dimensions == 2 { 24 } else { 10 }
}

/// A number from about 1/128 to 1, spread over its octaves, that shrinks to 1.
pub(super) fn share() -> impl Strategy<Value = f64> {
    (0..=6, 0..10).prop_map(|(octave, step)| f64::from(20 - step) / f64::from(20 << octave))
}

pub(super) fn concentration() -> impl Strategy<Value = f64> {
    (10..=125).prop_map(|percent| f64::from(percent) / 100.0)
}
