//! Slips of bookkeeping are told from true patterns.

use polynuclear::pattern::Pattern;

use super::samples::{cube, recorded, scattered, shuffled};
use crate::common::assert_says;

#[test]
fn random_patterns_are_doubted_less_than_once_in_a_thousand() {
    let doubted = |index: &u64| {
        let count = 1 + *index as usize % 40;
        let flat = scattered(cube::<2>(1.0), count, *index).require_plausible();
        let solid = scattered(cube::<3>(1.0), count, *index).require_plausible();
        flat.and(solid).is_err()
    };
    // Of 4,000 patterns that would be 4.
    assert!((0..2000).filter(doubted).count() <= 8);
}

#[test]
fn a_window_in_another_unit_is_noticed_and_an_empty_rim_is_not() {
    let pattern = scattered(cube::<3>(1.0), 500, 1);
    let squeezed = |factor: f64| recorded(&pattern, |[x, y, z]| [x, factor * y, z]);
    assert_says(squeezed(0.8).require_plausible(), "only part of the window");
    assert_says(squeezed(0.0).require_plausible(), "y from 0 to 0 of 0 to 1");
    squeezed(0.93).require_plausible().unwrap();
}

#[test]
fn pooled_frames_are_noticed_and_pairs_of_unrelated_sizes_are_not() {
    let first = scattered(cube::<2>(100.0), 100, 1);
    let drifted = first
        .positions()
        .iter()
        .map(|point| point.map(|along| 0.99 * along));
    let grown = first.sizes().iter().map(|size| 1.03 * size);
    let positions = first.positions().iter().copied().chain(drifted);
    let sizes = first.sizes().iter().copied().chain(grown);
    let pooled = Pattern::new(first.window(), positions, sizes).unwrap();
    assert_says(pooled.require_plausible(), "frames were pooled");
    shuffled(&pooled, 1).require_plausible().unwrap();
}
