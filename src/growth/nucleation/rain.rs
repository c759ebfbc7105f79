//! How leaps draw their nuclei.
//!
//! Leaps are taken again when they go wrong, which a nucleus may cause. If they then met other random
//! numbers, they would select for runs without nuclei. So all is fixed by the RNG seed beforehand.
//!
//! Trials run over steps and, within a step, over sites. *Drops* fall on them as a Poisson process,
//! each with a *height*: one drop for each trial and unit of height. A site with the chance `q`
//! nucleates under a drop below `-ln(1 - q)`, which has just that probability.

use std::ops::Range;

use rand::rngs::Xoshiro256PlusPlus;

use crate::support::random;
use crate::support::sorting::sort_by;

/// A site that is sure to nucleate waits another step in `exp(-8)` of the cases.
const HIGHEST: f64 = 8.0;
/// Heights come in layers, each 2^3 times as low as the one above it.
const LAYER_BITS: u32 = 3;
/// The drops of the lowest layer are 2^123 trials apart, and no run has 2^95.
const LAYERS: u32 = 43;
/// Drops that are this many layers below the bound, 2^-45 of all, are not looked for.
const DEPTH: u32 = 15;

/// The drops on one lattice under one RNG seed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rain {
    pub(crate) rng_seed: u64,
    pub(crate) volume: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Drop {
    /// Counted from 1.
    pub(crate) step: u64,
    pub(crate) site: usize,
    height: f64,
}

impl Drop {
    /// Whether a site with this chance in a step nucleates under it.
    fn takes(&self, chance: f64) -> bool {
        chance > 0.0 && self.height < height_of(chance)
    }
}

fn height_of(chance: f64) -> f64 {
    (-(-chance).ln_1p()).min(HIGHEST)
}

fn top_of(layer: u32) -> f64 {
    HIGHEST / (1_u128 << (LAYER_BITS * layer)) as f64
}

impl Rain {
    /// The drops in the steps after `start` and up to `end` that take at the `chance` of their site, in the
    /// order of their trials. No chance is above `bound`.
    pub(crate) fn drops(
        self,
        start: u64,
        end: u64,
        bound: f64,
        chance: &dyn Fn(usize) -> f64,
    ) -> Vec<Drop> {
        let mut drops = Vec::new();
        for layer in Self::layers(bound) {
            let fallen = self.in_layer(layer, start, end, bound);
            drops.extend(fallen.filter(|drop| drop.takes(chance(drop.site))));
        }
        sort_by(&mut drops, |a, b| (a.step, a.site).cmp(&(b.step, b.site)));
        drops
    }

    /// The step of the first of the [`drops`](Self::drops) at the chance `bound`, or else `end`.
    pub(crate) fn first_step(self, start: u64, end: u64, bound: f64) -> u64 {
        // The sparse layers first, so that the dense ones need not be searched far.
        Self::layers(bound).rev().fold(end, |end, layer| {
            let first = self.in_layer(layer, start, end, bound).next();
            first.map_or(end, |drop| drop.step)
        })
    }

    fn layers(bound: f64) -> Range<u32> {
        let height = height_of(bound);
        let is_above = |&layer: &u32| top_of(layer) >= height * f64::from(1 << LAYER_BITS);
        let first = (0..LAYERS).take_while(is_above).count() as u32;
        first..LAYERS.min(first + DEPTH)
    }

    /// A layer's trials are cut into blocks that get seven drops on average, each from its own generator.
    fn in_layer(self, layer: u32, start: u64, end: u64, bound: f64) -> impl Iterator<Item = Drop> {
        let (volume, bits) = (self.volume as u128, LAYER_BITS * layer);
        let trials = u128::from(start) * volume..u128::from(end) * volume;
        let (top, limit) = (top_of(layer), height_of(bound));
        let bottom = top / f64::from(1 << LAYER_BITS);
        let blocks = trials.start >> bits..trials.end.div_ceil(1 << bits);
        let in_block = move |block: u128| {
            let mut generator = self.generator(layer, block);
            let mut place = 0.0;
            std::iter::from_fn(move || {
                place -= random::unit(&mut generator).ln() / (top - bottom);
                let height = top - (top - bottom) * random::unit(&mut generator);
                // A place has 53 bits, and in a long block the rest must be drawn.
                let rest = random::below(&mut generator, 1 << bits.saturating_sub(32).min(31));
                let offset = place as u128 ^ rest as u128;
                (offset >> bits == 0).then(|| ((block << bits) + offset, height))
            })
        };
        blocks
            .flat_map(in_block)
            .filter(move |(trial, height)| trials.contains(trial) && *height < limit)
            .map(move |(trial, height)| Drop {
                step: (trial / volume) as u64 + 1,
                site: (trial % volume) as usize,
                height,
            })
    }

    fn generator(self, layer: u32, block: u128) -> Xoshiro256PlusPlus {
        let high = (block >> 64) as u64 ^ (u64::from(layer) << 56);
        let stream = random::derive_seed(self.rng_seed, high);
        random::generator(random::derive_seed(stream, block as u64))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const RAIN: Rain = Rain {
        rng_seed: 1,
        volume: 1000,
    };

    #[test]
    fn a_site_is_hit_with_its_own_chance_at_any_scale() {
        for chance in [0.9, 0.3, 1e-3, 1e-9, 1e-17] {
            let steps = (40.0 / chance) as u64;
            let mut drops = RAIN.drops(5, 5 + steps, chance, &|_| 1.0);
            drops.dedup_by_key(|drop| (drop.step, drop.site));
            let expected = chance * 1000.0 * steps as f64;
            assert!((drops.len() as f64 - expected).abs() < 4.0 * expected.sqrt());
            let odd = drops.iter().filter(|drop| drop.site % 2 == 1).count();
            assert!((odd as f64 / drops.len() as f64 - 0.5).abs() < 0.01);
        }
    }

    #[test]
    fn the_drops_depend_on_neither_the_bound_nor_the_cuts() {
        let whole = RAIN.drops(0, 900, 1e-3, &|_| 1.0);
        let mut parts = [
            RAIN.drops(0, 317, 0.1, &|_| 1.0),
            RAIN.drops(317, 900, 2e-3, &|_| 1.0),
        ]
        .concat();
        parts.retain(|drop| drop.takes(1e-3));
        assert!(whole.len() > 800 && parts == whole);
        let sparse = RAIN.drops(0, 100_000, 1e-7, &|_| 1.0);
        assert_eq!(RAIN.first_step(0, 100_000, 1e-7), sparse[0].step);
        assert_eq!(RAIN.first_step(0, 100_000, 0.0), 100_000);
    }
}
