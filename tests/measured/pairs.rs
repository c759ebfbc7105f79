use std::f64::consts::PI;

use approx::assert_relative_eq;
use polynuclear::pattern::{Pattern, Window};
use polynuclear::{Boundary, Grid};

use super::samples::{cube, scattered};

/// `L` and the size correlation, from their definitions.
fn plain<const D: usize>(pattern: &Pattern<D>, periodic: [bool; D], radius: f64) -> [f64; 2] {
    let (points, sizes, sides) = (
        pattern.positions(),
        pattern.sizes(),
        pattern.window().sides(),
    );
    let (count, volume) = (points.len() as f64, sides.iter().product::<f64>());
    let (mut weights, mut products) = (0.0, 0.0);
    for i in 0..points.len() {
        for j in (0..points.len()).filter(|&j| j != i) {
            let (mut squared, mut overlap) = (0.0, 1.0);
            for axis in 0..D {
                let mut offset = (points[i][axis] - points[j][axis]).abs();
                if periodic[axis] {
                    offset = offset.min(sides[axis] - offset);
                    overlap *= sides[axis];
                } else {
                    overlap *= sides[axis] - offset;
                }
                squared += offset * offset;
            }
            if squared.sqrt() <= radius {
                weights += volume / overlap;
                products += volume / overlap * sizes[i] * sizes[j];
            }
        }
    }
    let k = volume / (count * (count - 1.0)) * weights;
    let l = if D == 2 {
        (k / PI).sqrt()
    } else {
        (0.75 * k / PI).cbrt()
    };
    [
        l,
        products / weights / (sizes.iter().sum::<f64>() / count).powi(2),
    ]
}

fn matches_the_definitions<const D: usize>(window: Window<D>, periodic: [bool; D]) {
    let pattern = scattered(window, 300, 1);
    // The largest radius decides the buckets: one, three or many along an axis.
    for radii in [[5.0, 1.0, 2.5], [1.0, 3.3, 1.0], [0.9, 1.0, 1.1]] {
        let l = pattern.ripley_l(&radii).unwrap();
        let correlation = pattern.size_correlation(&radii).unwrap();
        for (place, radius) in radii.into_iter().enumerate() {
            let expected = plain(&pattern, periodic, radius);
            assert_relative_eq!(
                [l[place], correlation[place]][..],
                expected,
                max_relative = 1e-12
            );
        }
    }
}

#[test]
fn buckets_find_the_pairs_of_the_definitions() {
    use Boundary::{Periodic, Wall};
    matches_the_definitions(
        Window::new([-3.0..=7.0, 100.0..=117.0]).unwrap(),
        [false; 2],
    );
    matches_the_definitions(cube::<3>(10.0), [false; 3]);
    matches_the_definitions(Window::of_grid(Grid::new([10, 13]).unwrap()), [true; 2]);
    let film = Grid::new([12, 10, 11])
        .unwrap()
        .with_boundaries([Periodic, Wall, Periodic]);
    matches_the_definitions(Window::of_grid(film), [true, false, true]);
}

#[test]
fn a_pair_at_the_radius_counts_in_any_unit() {
    for unit in [1.0, 2.0_f64.powi(-700), 2.0_f64.powi(700)] {
        let points = [[0.0, 0.0], [3.0 * unit, 4.0 * unit]];
        let pattern = Pattern::new(cube(10.0 * unit), points, [unit, 3.0 * unit]).unwrap();
        let l = pattern.ripley_l(&[4.99 * unit, 5.0 * unit]).unwrap();
        assert_eq!(l[0], 0.0);
        assert_relative_eq!(
            l[1] / unit,
            100.0 / (42.0 * PI).sqrt(),
            max_relative = 1e-12
        );
        assert_relative_eq!(pattern.size_correlation(&[5.0 * unit]).unwrap()[0], 0.75);
    }
}

#[test]
fn l_is_the_radius_for_many_random_points() {
    let pattern = scattered(cube::<2>(1.0), 100_000, 1);
    let radii = pattern.radii();
    assert_relative_eq!(radii[39], 2.0 / 100_000.0_f64.sqrt(), max_relative = 1e-12);
    assert_relative_eq!(
        pattern.ripley_l(&radii).unwrap()[10..],
        radii[10..],
        max_relative = 0.01
    );
    assert_eq!(scattered(cube::<3>(8.0), 10, 1).radii()[39], 2.0);
}

#[test]
fn a_radius_without_a_pair_costs_no_other_radius() {
    // A chessboard of the sizes 1 and 3, whose nearest neighbours always differ.
    let places = (0..100).map(|place| [place / 10, place % 10]);
    let sizes = places.clone().map(|[i, j]| f64::from(1 + (i + j) % 2 * 2));
    let positions = places.map(|place| place.map(|index| f64::from(index) + 0.5));
    let board = Pattern::new(cube::<2>(10.0), positions, sizes).unwrap();
    let found = board.size_correlation_where_defined(&[1.2, 0.5, 2.0, 0.9]);
    let [near, far] = board.size_correlation(&[1.2, 2.0]).unwrap()[..] else {
        panic!("two radii give two values");
    };
    assert_eq!(found.unwrap(), [Some(near), None, Some(far), None]);
    assert_relative_eq!(near, 0.75, max_relative = 1e-12);
}
