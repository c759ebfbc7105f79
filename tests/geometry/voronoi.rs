//! Cell sizes.

use polynuclear::statistics::SizeDistribution;
use polynuclear::voronoi::cell_sizes;
use polynuclear::{Boundary, Seeds};

use crate::common::{assert_close, assert_each_close, sites, with_all_walls};

/// A cell's area, from a polygon that is cut by every image of every other seed.
fn plain_area(seeds: &Seeds<2>, own: [usize; 2]) -> f64 {
    let (shape, boundaries) = (seeds.grid().shape(), seeds.grid().boundaries());
    let mut polygon = vec![[-1e3, -1e3], [1e3, -1e3], [1e3, 1e3], [-1e3, 1e3]];
    for (site, copy) in seeds
        .sites()
        .iter()
        .flat_map(|site| sites([3, 3]).map(move |copy| (site, copy)))
    {
        let [x, y] = [0, 1].map(|axis| {
            let (side, at) = (shape[axis] as f64, site[axis] as f64);
            let walled = boundaries[axis] == Boundary::Wall;
            let images = if walled {
                [-1.0 - at, at, 2.0 * side - 1.0 - at]
            } else {
                [at - side, at, at + side]
            };
            images[copy[axis]] - own[axis] as f64
        });
        let excess = |point: [f64; 2]| 2.0 * (point[0] * x + point[1] * y) - x * x - y * y;
        let mut kept = Vec::new();
        for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
            kept.extend((excess(from) <= 0.0).then_some(from));
            let share = excess(from) / (excess(from) - excess(to));
            let crossing = [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]));
            kept.extend((excess(from) * excess(to) < 0.0).then_some(crossing));
        }
        polygon = kept;
    }
    polygon
        .iter()
        .zip(polygon.iter().cycle().skip(1))
        .map(|(a, b)| (a[0] * b[1] - a[1] * b[0]) / 2.0)
        .sum()
}

#[test]
fn areas_are_those_of_plain_clipping_and_prisms_have_the_same_base() {
    for (shape, count) in [([40, 31], 2), ([40, 31], 70), ([9, 8], 50), ([3, 200], 30)] {
        for grid in with_all_walls(shape) {
            let seeds = Seeds::random(grid, count, 6).unwrap();
            let plain: Vec<_> = seeds
                .sites()
                .iter()
                .map(|&site| plain_area(&seeds, site))
                .collect();
            assert_each_close(&cell_sizes(&seeds).unwrap(), &plain, 1e-10);

            let [first, last] = grid.boundaries();
            let slab = polynuclear::Grid::new([shape[0], 5, shape[1]]).unwrap();
            let slab = slab.with_boundaries([first, Boundary::Wall, last]);
            let prisms = Seeds::at(slab, seeds.sites().iter().map(|&[x, y]| [x, 1, y])).unwrap();
            let volumes: Vec<_> = plain.iter().map(|area| 5.0 * area).collect();
            assert_each_close(&cell_sizes(&prisms).unwrap(), &volumes, 1e-10);
        }
    }
}

#[test]
fn random_cells_have_the_known_variances() {
    fn variance<const D: usize>(shape: [usize; D], count: usize) -> f64 {
        let cells = cell_sizes(&Seeds::random(shape, count, 1).unwrap()).unwrap();
        let cells = SizeDistribution::new(cells).unwrap();
        assert_close(
            &[cells.mean() * count as f64],
            &[shape.iter().product::<usize>() as f64],
            1e-12,
        );
        cells.coefficient_of_variation().unwrap().powi(2)
    }
    // About three standard errors each.
    assert_close(&[variance([100_000; 2], 60_000)], &[0.280], 0.03);
    assert_close(&[variance([4000; 3], 20_000)], &[0.179], 0.05);
}

#[test]
fn symmetric_layouts_have_equal_cells() {
    fn check<const D: usize>(shape: [usize; D], sites: impl IntoIterator<Item = [usize; D]>) {
        let seeds = Seeds::at(shape, sites).unwrap();
        let share = seeds.grid().volume() as f64 / seeds.len() as f64;
        assert_each_close(
            &cell_sizes(&seeds).unwrap(),
            &vec![share; seeds.len()],
            1e-13,
        );
    }
    check([7, 5], [[2, 3]]);
    check([7, 5, 4], [[2, 3, 0], [2, 3, 1]]);
    check([50, 50], (0..50).map(|at| [at, at]));
    check([30, 30, 30], (0..30).map(|at| [at, 7 * at % 30, 29 - at]));
    check([40, 30], sites([10, 6]).map(|[x, y]| [4 * x, 5 * y]));
    check(
        [8, 8, 8],
        sites([8; 3]).filter(|site| site.iter().sum::<usize>() % 2 == 0),
    );
    check([9, 10], sites([9, 10]));
    check([5, 6, 7], sites([5, 6, 7]));
    check([3, 1 << 24], [[0, 0], [1, 1]]);
    check([1 << 24, 1 << 14, 3], [[5, 0, 2], [1 << 23, 9, 1]]);
}

#[test]
fn collinear_seeds_own_strips() {
    let seeds = Seeds::at([20, 3], [[0, 1], [1, 1], [2, 1], [10, 1]]).unwrap();
    assert_each_close(
        &cell_sizes(&seeds).unwrap(),
        &[16.5, 3.0, 13.5, 27.0],
        1e-14,
    );
}

#[test]
fn a_tight_cluster_in_a_vast_box_still_fills_it() {
    let cluster = Seeds::random([12, 12, 12], 300, 2).unwrap();
    for grid in with_all_walls([1 << 13; 3]) {
        let cells = cell_sizes(&Seeds::at(grid, cluster.sites().iter().copied()).unwrap()).unwrap();
        assert_close(&[cells.iter().sum()], &[grid.volume() as f64], 1e-12);
    }
}
