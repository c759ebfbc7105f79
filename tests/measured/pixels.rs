//! Positions on pixels or lattice sites.

use approx::assert_relative_eq;
use polynuclear::pattern::{Pattern, Window};
use polynuclear::{Grid, Seeds};

use super::samples::{ON_GRIDS, cube, on_sites, recorded, scattered};

/// At a level of 20%, 100 patterns raise 20 ± 4 alarms.
#[test]
fn false_alarms_match_the_level_on_every_kind_of_grid() {
    let mut all = 0;
    for (kind, p_value) in ON_GRIDS {
        let alarms = (0..100).filter(|&index| p_value(40, index) <= 0.2).count();
        assert!((9..=32).contains(&alarms), "{kind}: {alarms}");
        all += alarms;
    }
    let expected = 20.0 * ON_GRIDS.len() as f64;
    assert!(
        (all as f64 - expected).abs() < 3.0 * (0.8 * expected).sqrt(),
        "{all}"
    );
}

#[test]
fn seeds_that_keep_apart_or_cluster_on_a_lattice_are_still_noticed() {
    let grid = Grid::new([100, 100]).unwrap();
    let spaced = Seeds::spaced(grid, 100, 4, 1).unwrap();
    let regular = (0..100).map(|place| [10 * (place / 10), 10 * (place % 10)]);
    let corner = Seeds::random([70, 70], 100, 1).unwrap();
    for sites in [
        spaced.sites().to_vec(),
        regular.collect(),
        corner.sites().to_vec(),
    ] {
        for window in [Window::of_grid(grid), cube(100.0)] {
            let pattern = on_sites(window, &sites, |site| site);
            let envelope = pattern.ripley_envelope(&pattern.radii(), 0.95, 1).unwrap();
            assert!(envelope.is_significant());
        }
    }
}

#[test]
fn the_step_is_found_through_printed_decimals_and_never_invented() {
    for index in 0..100 {
        let exact = scattered(cube::<2>(100.0), 30 + 5 * index as usize, index);
        assert_eq!(exact.position_steps(), [None; 2]);
        let few = scattered(cube::<3>(100.0), 1 + index as usize % 8, index);
        assert_eq!(few.position_steps(), [None; 3]);

        let printed = |along: f64| ((along / 0.3247).floor() * 32.47).round() / 100.0;
        let steps = recorded(&exact, |point| point.map(printed)).position_steps();
        assert_relative_eq!(
            steps.map(Option::unwrap)[..],
            [0.3247; 2],
            max_relative = 1e-3
        );
    }
    let slices = recorded(&scattered(cube(10.0), 50, 1), |[x, y, z]| [x, y, z.round()]);
    assert_eq!(slices.position_steps(), [None, None, Some(1.0)]);
}

#[test]
fn a_full_lattice_is_the_only_layout_of_its_seeds() {
    let grid = Grid::new([6, 7]).unwrap();
    let seeds = Seeds::random(grid, 42, 1).unwrap();
    let full = on_sites(Window::of_grid(grid), seeds.sites(), |site| site);
    assert_eq!(
        full.ripley_envelope(&[1.0, 2.0], 0.95, 1)
            .unwrap()
            .p_value(),
        1.0
    );
}

#[test]
fn distances_that_tie_with_radii_and_edges_count_alike_in_any_unit() {
    let seeds = Seeds::random([41, 41], 200, 1).unwrap();
    let in_unit = |unit: f64, start: f64| {
        // As typed, which is not always the product's last digit.
        let typed = |length: f64| format!("{:.11e}", length * unit).parse::<f64>().unwrap();
        let range = typed(start)..=typed(start + 40.0);
        let window = Window::new([range.clone(), range]).unwrap();
        let positions = seeds
            .sites()
            .iter()
            .map(|site| site.map(|at| (start + at as f64) * unit));
        let pattern = Pattern::new(window, positions, (1..=200).map(f64::from)).unwrap();
        let radii = [1.0, 2.0, 5.0, 13.0, 20.0].map(typed);
        let mut results = pattern.size_correlation(&radii).unwrap();
        results.extend(pattern.ripley_l(&radii).unwrap().iter().map(|l| l / unit));
        results.push(
            pattern
                .ripley_envelope(&radii[..3], 0.95, 1)
                .unwrap()
                .p_value(),
        );
        results
    };
    let expected = in_unit(1.0, 0.0);
    for (unit, start) in [(0.44, 0.0), (0.44, 1194.0), (0.1, -7.0), (3.3e-7, 50.0)] {
        assert_relative_eq!(in_unit(unit, start)[..], expected[..], max_relative = 1e-10);
    }
}
