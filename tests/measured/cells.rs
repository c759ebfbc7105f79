use approx::assert_relative_eq;
use polynuclear::pattern::{Pattern, Window};
use polynuclear::{Boundary, Error, Grid, Seeds, voronoi};

use super::samples::{cube, on_sphere, scattered};
use super::{grown, rates};

fn agrees_with_the_lattice<const D: usize>(grid: Grid<D>, tolerance: f64) {
    let exact = voronoi::cell_sizes(&Seeds::random(grid, 60, 1).unwrap()).unwrap();
    let cells = grown(grid, 60, rates(0.1, 0.1)).cell_sizes().unwrap();
    assert_relative_eq!(cells[..], exact[..], max_relative = tolerance);
}

#[test]
fn real_cells_are_those_of_the_lattice_with_its_boundaries() {
    use Boundary::{Periodic, Wall};
    agrees_with_the_lattice(
        Grid::new([50, 31])
            .unwrap()
            .with_boundaries([Wall, Periodic]),
        1e-5,
    );
    let grid = Grid::new([11, 17, 23]).unwrap();
    agrees_with_the_lattice(grid.with_boundaries([Periodic, Wall, Periodic]), 5e-4);
}

#[test]
fn cells_fill_the_window_even_if_points_all_but_coincide() {
    let window = Window::new([-1.0..=3.0, 10.0..=11.0]).unwrap();
    let points = [[0.3, 10.4], [1.7, 10.4], [0.3 + 1e-13, 10.4]];
    let cells = Pattern::new(window, points, [1.0; 3])
        .unwrap()
        .cell_sizes()
        .unwrap();
    assert_relative_eq!(cells[..], [1.0, 2.0, 1.0], max_relative = 1e-6);

    // Few points in a periodic cube give the largest integers.
    let whole = Window::of_grid(Grid::new([10, 10, 10]).unwrap());
    for count in 1..20 {
        let cells = scattered(whole, count, count as u64).cell_sizes().unwrap();
        assert_relative_eq!(cells.iter().sum::<f64>(), 1000.0, max_relative = 1e-12);
    }
}

#[test]
fn the_correlation_is_pearsons() {
    // The cells are 2, 3 and 5.
    let points = [[1.0, 0.5], [3.0, 0.5], [7.0, 0.5]];
    let window = Window::new([0.0..=10.0, 0.0..=1.0]).unwrap();
    for (sizes, expected) in [
        ([4.0, 6.0, 10.0], 1.0),
        ([8.0, 7.0, 5.0], -1.0),
        ([1.0, 2.0, 3.0], (27.0_f64 / 28.0).sqrt()),
    ] {
        let correlation = Pattern::new(window, points, sizes)
            .unwrap()
            .size_cell_correlation();
        assert_relative_eq!(correlation.unwrap(), expected, max_relative = 1e-6);
    }
}

#[test]
fn the_equal_cells_of_a_lattice_have_no_correlation() {
    let points = (0..27).map(|place| [place / 9, place / 3 % 3, place % 3].map(|i| i as f64 + 0.5));
    let pattern = Pattern::new(cube(3.0), points, (0..27).map(f64::from)).unwrap();
    let refusal = pattern.size_cell_correlation();
    assert!(matches!(
        refusal,
        Err(Error::NoSpread {
            name: "Voronoi cells",
            ..
        })
    ));
}

#[test]
fn cells_that_differ_by_a_thousandth_are_told_apart() {
    let nudged = |index: usize| {
        [index / 20, index % 20].map(|at| at as f64 + 0.5 + 1e-3 * (index as f64).sin())
    };
    let with_sizes =
        |sizes| Pattern::new(super::samples::cube(20.0), (0..400).map(nudged), sizes).unwrap();
    let cells = with_sizes(vec![1.0; 400]).cell_sizes().unwrap();
    assert!(with_sizes(cells).size_cell_correlation().unwrap() > 0.999);
}

#[test]
fn the_cones_of_points_on_a_sphere_fill_the_window() {
    let cells = on_sphere::<3>(3000).cell_sizes().unwrap();
    assert_relative_eq!(cells.iter().sum::<f64>(), 27.0, max_relative = 1e-12);
}

#[test]
fn points_on_a_circle_own_the_sectors_between_their_bisectors() {
    let count = 4000;
    let angle = |place: f64| std::f64::consts::TAU * place / count as f64;
    let point = |place: usize| [angle(place as f64).cos(), angle(place as f64).sin()];
    let window = Window::new([-1.0..=1.0, -1.0..=1.0]).unwrap();
    let ring = Pattern::new(window, (0..count).map(point), vec![1.0; count]).unwrap();
    // These sectors end at the edge x = 1. Rounding the positions turns each bisector a little.
    for (place, cell) in ring.cell_sizes().unwrap()[..count / 8].iter().enumerate() {
        let [from, to] = [-0.5, 0.5].map(|half| angle(place as f64 + half).tan());
        assert_relative_eq!(*cell, (to - from) / 2.0, max_relative = 0.1);
    }
}
