use polynuclear::rand::SeedableRng;
use polynuclear::rand::rngs::Xoshiro256PlusPlus;
use polynuclear::{Boundary, Grid, Seeds};

use crate::common::assert_refused;

fn gap(grid: Grid<2>, a: [usize; 2], b: [usize; 2]) -> usize {
    let along = |axis: usize| {
        let direct = a[axis].abs_diff(b[axis]);
        if grid.boundaries()[axis] == Boundary::Wall {
            direct
        } else {
            direct.min(grid.shape()[axis] - direct)
        }
    };
    along(0).max(along(1))
}

fn smallest_gap(seeds: &Seeds<2>) -> usize {
    let sites = seeds.sites();
    (0..sites.len())
        .flat_map(|i| (0..i).map(move |j| gap(seeds.grid(), sites[i], sites[j])))
        .min()
        .unwrap()
}

#[test]
fn random_seeds_are_distinct_and_uniform() {
    let mut hits = [0.0; 20];
    for rng_seed in 0..2000 {
        let seeds = Seeds::random([4, 5], 5, rng_seed).unwrap();
        assert!(smallest_gap(&seeds) > 0);
        seeds
            .sites()
            .iter()
            .for_each(|site| hits[site[0] * 5 + site[1]] += 1.0);
    }
    let chi_square: f64 = hits
        .iter()
        .map(|hits| f64::powi(hits - 500.0, 2) / 375.0)
        .sum();
    assert!(chi_square < 45.0, "{chi_square}");
    assert_eq!(smallest_gap(&Seeds::random([4, 5], 20, 0).unwrap()), 1);
}

#[test]
fn an_rng_seed_stands_for_xoshiro() {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(9);
    assert_eq!(
        Seeds::random_with_rng([30, 40], 12, rng).unwrap(),
        Seeds::random([30, 40], 12, 9).unwrap()
    );
}

#[test]
fn spaced_seeds_keep_their_gap_and_no_more() {
    for boundary in [Boundary::Periodic, Boundary::Wall] {
        let grid = Grid::new([43, 38])
            .unwrap()
            .with_boundaries([boundary, Boundary::Periodic]);
        let gaps =
            (0..50).map(|rng_seed| smallest_gap(&Seeds::spaced(grid, 14, 7, rng_seed).unwrap()));
        assert_eq!(gaps.min(), Some(7));
    }
    // Only walls keep these two apart.
    let walled = Grid::new([3, 10])
        .unwrap()
        .with_boundaries([Boundary::Wall; 2]);
    assert!((0..20).any(|rng_seed| Seeds::spaced(walled, 2, 7, rng_seed).is_ok()));
    assert_refused(Seeds::spaced([3, 10], 2, 7, 0), &["is 2", "at most 1"]);
}

#[test]
fn jitter_is_gaussian_about_a_regular_array() {
    assert_eq!(
        Seeds::jittered([8, 6], [2, 1], 0.0, 0).unwrap().sites(),
        [[2, 3], [6, 3]]
    );
    let [home, moved] =
        [0.0, 3.0].map(|jitter| Seeds::jittered([2000, 2000], [50, 50], jitter, 1).unwrap());
    let offsets = home
        .sites()
        .as_flattened()
        .iter()
        .zip(moved.sites().as_flattened());
    let variance = offsets.map(|(a, b)| a.abs_diff(*b).pow(2)).sum::<usize>() as f64 / 5000.0;
    assert!(
        (variance / (9.0 + 1.0 / 12.0) - 1.0).abs() < 0.06,
        "{variance}"
    );
}

#[test]
fn large_seeds_overlap_exactly_when_they_share_a_site() {
    let grid = Grid::new([11, 13]).unwrap();
    for rng_seed in 0..300 {
        let seeds = Seeds::random(grid, 2, rng_seed).unwrap();
        let sides = [[1, 3], [5, 3], [3, 3], [7, 1]][rng_seed as usize % 4];
        let apart = smallest_gap(&seeds) > sides[0] / 2 + sides[1] / 2;
        assert_eq!(seeds.with_sides(sides).is_ok(), apart);
    }
}

#[test]
fn bad_shapes_and_seeds_are_refused() {
    assert_refused(Grid::new([2, 9]), &["[2, 9]", "3"]);
    assert_refused(Grid::new([usize::MAX; 3]), &[&usize::MAX.to_string()]);
    assert_refused(
        Seeds::at([8, 9], [[0, 0], [8, 0]]),
        &["seed 1 at [8, 0]", "[8, 9]"],
    );
    assert_refused(
        Seeds::at([8, 9], [[1, 2], [0, 0], [1, 2]]),
        &["seeds 0 at [1, 2] and 2"],
    );
    assert_refused(Seeds::random([8, 9], 73, 0), &["is 73", "at most 72"]);
    assert_refused(Seeds::random([1 << 20, 1 << 20], 1 << 30, 0), &["2^26"]);
    assert_refused(
        Seeds::spaced([100, 100], 101, 10, 0),
        &["is 101", "at most 100", "gap of 10"],
    );
    assert_refused(Seeds::spaced([100, 100], 90, 10, 0), &["is 90", "jam"]);
    assert_refused(
        Seeds::jittered([8, 9], [2, 2], f64::NAN, 0),
        &["jitter is NaN"],
    );
    assert_refused(Seeds::jittered([8, 9], [9, 2], 1.0, 0), &["[9, 2]"]);

    let walled = Grid::new([8, 9])
        .unwrap()
        .with_boundaries([Boundary::Wall, Boundary::Periodic]);
    let sized = |site, side| Seeds::at(walled, [site]).unwrap().with_sides([side]);
    assert!(sized([1, 0], 3).is_ok() && sized([6, 8], 3).is_ok());
    assert_refused(sized([0, 4], 3), &["wall"]);
    assert_refused(sized([7, 4], 3), &["wall"]);
    assert_refused(sized([4, 4], 2), &["is 2", "odd"]);
    assert_refused(sized([4, 4], 9), &["is 9", "at most 8"]);
}

#[test]
fn an_rng_seed_keeps_its_layouts() {
    assert_eq!(
        Seeds::random([100, 90], 3, 7).unwrap().sites(),
        [[5, 48], [71, 68], [96, 33]]
    );
    assert_eq!(
        Seeds::spaced([100, 90], 3, 30, 7).unwrap().sites(),
        [[5, 48], [71, 68], [72, 35]]
    );
    assert_eq!(
        Seeds::jittered([100, 90], [3, 1], 4.0, 7).unwrap().sites(),
        [[9, 38], [53, 44], [89, 45]]
    );
}
