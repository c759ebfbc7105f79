//! What many tests share.

use std::fmt::Debug;

use polynuclear::{Boundary, Grid, GrowthModel, Rates};
use proptest::test_runner::{Config, RngSeed};

pub const fn rates(diffusion: f64, growth: f64) -> Rates {
    Rates { diffusion, growth }
}

pub fn sizes(model: &impl GrowthModel) -> Vec<f64> {
    model
        .crystals()
        .iter()
        .map(|crystal| crystal.size)
        .collect()
}

pub fn finished<M: GrowthModel>(mut model: M) -> M {
    model.finish().unwrap();
    model
}

pub fn width(model: &impl GrowthModel) -> f64 {
    model.size_distribution().unwrap().width()
}

/// The lattice with each choice of walls, none first.
pub fn with_all_walls<const D: usize>(shape: [usize; D]) -> impl Iterator<Item = Grid<D>> {
    (0..1 << D).map(move |walls: usize| {
        let boundary = |axis| [Boundary::Periodic, Boundary::Wall][walls >> axis & 1];
        Grid::new(shape)
            .unwrap()
            .with_boundaries(std::array::from_fn(boundary))
    })
}

/// Every site of a box, in row-major order.
pub fn sites<const D: usize>(shape: [usize; D]) -> impl Iterator<Item = [usize; D]> + Clone {
    let stride = move |axis: usize| shape[axis + 1..].iter().product::<usize>();
    (0..shape.iter().product())
        .map(move |index: usize| std::array::from_fn(|axis| index / stride(axis) % shape[axis]))
}

/// Each value must match to `tolerance`, relative to itself.
#[track_caller]
pub fn assert_each_close(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_within(found, expected, |value| tolerance * value.abs());
}

/// Each value must match to `tolerance`, relative to the largest.
#[track_caller]
pub fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    let largest = expected
        .iter()
        .fold(0.0, |largest, value| value.abs().max(largest));
    assert_within(found, expected, |_| tolerance * largest);
}

#[track_caller]
pub fn assert_within(found: &[f64], expected: &[f64], allowed: impl Fn(f64) -> f64) {
    assert_eq!(found.len(), expected.len());
    for (index, (&found, &expected)) in found.iter().zip(expected).enumerate() {
        assert!(
            (found - expected).abs() <= allowed(expected),
            "value {index} is {found:e}, not {expected:e}"
        );
    }
}

#[track_caller]
pub fn assert_refused(result: polynuclear::Result<impl Debug>, words: &[&str]) {
    let message = result.unwrap_err().to_string();
    assert!(
        words.iter().all(|word| message.contains(word)),
        "{message:?} lacks one of {words:?}"
    );
}

#[track_caller]
pub fn assert_says(result: polynuclear::Result<impl Debug>, cause: &str) {
    assert_refused(result, &[cause]);
}

/// What every random test adds to its seeds: 0, unless the environment variable `POLYNUCLEAR_SEED` asks for fresh ones.
pub fn fresh_seeds() -> u64 {
    /// More than any test draws, so that no two values share a seed.
    const SEEDS_EACH: u64 = 10_000;
    let chosen = std::env::var("POLYNUCLEAR_SEED");
    SEEDS_EACH
        * chosen.map_or(0, |text| {
            text.parse().expect("POLYNUCLEAR_SEED is a whole number")
        })
}

pub fn seeded(cases: u32) -> Config {
    seeded_from(1, cases)
}

pub fn seeded_from(rng_seed: u64, cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(rng_seed + fresh_seeds()),
        failure_persistence: None,
        ..Config::default()
    }
}
