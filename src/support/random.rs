//! Draws made from a generator's raw output, so that no update of `rand` can change them.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

/// The generator behind every `u64` RNG seed.
pub(crate) fn generator(rng_seed: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(rng_seed)
}

/// The RNG seed of stream number `index` under `rng_seed`.
pub(crate) fn derive_seed(rng_seed: u64, index: u64) -> u64 {
    // Scrambled first, or (seed, index + 1) and (seed + 1, index) would be one stream.
    generator(generator(rng_seed).next_u64().wrapping_add(index)).next_u64()
}

/// A uniform integer below `bound`, which is not 0.
pub(crate) fn below<R: Rng + ?Sized>(rng: &mut R, bound: usize) -> usize {
    // Scaling 128 random bits leaves a bias under 2^-64 and, unlike rejection, always ends.
    let bound = bound as u128;
    let (high, low) = (u128::from(rng.next_u64()), u128::from(rng.next_u64()));
    ((high * bound + ((low * bound) >> 64)) >> 64) as usize
}

/// A uniform number in (0, 1].
pub(crate) fn unit<R: Rng + ?Sized>(rng: &mut R) -> f64 {
    ((rng.next_u64() >> 11) + 1) as f64 / (1u64 << 53) as f64
}

/// `count` points in the unit cube, of which one lies in each of `count` equal slices along each axis.
pub(crate) fn latin_hypercube(
    rng: &mut Xoshiro256PlusPlus,
    count: usize,
    axes: usize,
) -> Vec<Vec<f64>> {
    let mut points = vec![Vec::with_capacity(axes); count];
    let mut slices = Vec::from_iter(0..count);
    for _ in 0..axes {
        for (index, point) in points.iter_mut().enumerate() {
            slices.swap(index, index + below(rng, count - index));
            point.push((slices[index] as f64 + unit(rng)) / count as f64);
        }
    }
    points
}
