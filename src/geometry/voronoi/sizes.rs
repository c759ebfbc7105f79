//! The size of each site's cell, by carving or by insertion.

use super::carving::{Queue, carve};
use super::insertion;
use super::polyhedron::Polyhedron;
use crate::geometry::grid::{Boundary, unravel};
use crate::geometry::neighbours::tree::{Point, Tree, point};
use crate::geometry::seeds::Seeds;
use crate::support::error::{Error, Result, require_memory};
use crate::support::parallel;

/// The order of the cuts decides the last bit of a size, so this must stay.
const SEEDS_PER_LEAF: usize = 8;
/// Fewer are not worth waking a thread for.
const CELLS_PER_TASK: usize = 256;

/// One cell in so many is carved first, to learn what carving all would cost.
const TRIAL_EVERY: usize = 64;
/// Past this many boxes and seeds tried for an average cell, adding the seeds one by one is faster.
const MOST_TRIED: usize = 500;

/// The area (2D) or volume (3D) of each seed's Voronoi cell. They sum to the number of sites.
///
/// Cells are exact polygons or polyhedra, which wrap round periodic edges and are cut at walls.
/// Their shapes are decided in integers, so collinear and cocircular seeds need no care, and only
/// the sizes are rounded. A seed counts as a point, whatever its side.
///
/// ```
/// use polynuclear::{Boundary, Grid, Seeds, voronoi};
///
/// // Walls at -1/2 and 9 1/2, and the bisector at 2.
/// let grid = Grid::new([10, 4])?.with_boundaries([Boundary::Wall, Boundary::Periodic]);
/// let cells = voronoi::cell_sizes(&Seeds::at(grid, [[1, 0], [3, 0]])?)?;
/// assert!((cells[0] - 2.5 * 4.0).abs() < 1e-12 && (cells[1] - 7.5 * 4.0).abs() < 1e-12);
/// # Ok::<(), polynuclear::Error>(())
/// ```
///
/// The time grows as `N log N` for random, regular and clustered seeds, and does not depend on the
/// size of the lattice. It does so for seeds on a sphere, a circle or a line too, but those take one thread
/// and a few kilobytes each. If a cell borders most others, as that of a ring's centre does, it takes `N²`.
/// Threads come from the current rayon pool, and do not change the result.
///
/// # Errors
/// There are no seeds, or there is not the memory.
pub fn cell_sizes<const D: usize>(seeds: &Seeds<D>) -> Result<Vec<f64>> {
    if seeds.is_empty() {
        return Err(Error::undefined(
            "the Voronoi tessellation",
            "there are no seeds",
        ));
    }
    /// An upper estimate for the tree of the seeds, a list of them, and two lists of sizes.
    const BYTES_PER_SEED: u64 = 152;
    let name = || format!("the Voronoi cells of {} seeds", seeds.len());
    require_memory(name, BYTES_PER_SEED * seeds.len() as u64)?;
    let grid = seeds.grid();
    Ok(cells_of_sites(
        grid.shape(),
        grid.boundaries(),
        seeds.sites(),
    ))
}

/// The cells of at least one site, all distinct. The box may be larger than any [`Grid`](crate::Grid).
pub(super) fn cells_of_sites<const D: usize>(
    shape: [usize; D],
    boundaries: [Boundary; D],
    sites: &[[usize; D]],
) -> Vec<f64> {
    let tree = Tree::new(sites, SEEDS_PER_LEAF);
    let images = images(shape, boundaries);
    let carved = |(cell, queue): &mut (Polyhedron<D>, Queue), centre: Point| {
        cell.reset(extent(shape, boundaries, centre));
        carve(cell, centre, &tree, &images, queue)
    };
    // In the tree's order, so that one cell's neighbours are still in cache for the next.
    let centres: Vec<Point> = tree.sites.iter().map(|&(centre, _)| centre).collect();
    let mut scratch = Default::default();
    let mut trials = centres.iter().step_by(TRIAL_EVERY);
    let allowed = MOST_TRIED * trials.len();
    let spend = |left: usize, &centre| left.checked_sub(carved(&mut scratch, centre));
    let inserted = match trials.try_fold(allowed, spend) {
        Some(_) => None,
        None => inserted(shape, boundaries, &centres),
    };
    let measured = inserted.unwrap_or_else(|| {
        let mut sizes = vec![0.0; centres.len()];
        parallel::for_runs(&mut sizes, CELLS_PER_TASK, &|first, sizes| {
            let mut scratch = Default::default();
            for (size, &centre) in sizes.iter_mut().zip(&centres[first..]) {
                carved(&mut scratch, centre);
                *size = scratch.0.size();
            }
        });
        sizes
    });
    let mut sizes = vec![0.0; sites.len()];
    tree.sites
        .iter()
        .zip(measured)
        .for_each(|(&(_, index), size)| sizes[index] = size);
    sizes
}

fn inserted<const D: usize>(
    shape: [usize; D],
    boundaries: [Boundary; D],
    centres: &[Point],
) -> Option<Vec<f64>> {
    let is_periodic = |axis| boundaries.get(axis) == Some(&Boundary::Periodic);
    let periods = std::array::from_fn(|axis| is_periodic(axis).then(|| shape[axis] as i64));
    insertion::cell_sizes::<D>(centres, periods, |centre| extent(shape, boundaries, centre))
}

/// The shifts that carry the box to itself and to the periodic copies around it.
fn images<const D: usize>(shape: [usize; D], boundaries: [Boundary; D]) -> Vec<Point> {
    let copies = boundaries.map(|boundary| if boundary == Boundary::Periodic { 3 } else { 1 });
    let sides = point(shape);
    let shift = |place| {
        let choice = point(unravel(place, copies));
        std::array::from_fn(|axis| [0, -1, 1][choice[axis] as usize] * sides[axis])
    };
    (0..copies.iter().product()).map(shift).collect()
}

/// Twice the distance, down and up each axis, from a seed to a wall or to halfway to its own image.
/// In 2D, cells are prisms of height 1.
fn extent<const D: usize>(
    shape: [usize; D],
    boundaries: [Boundary; D],
    centre: Point,
) -> [[i64; 2]; 3] {
    let sides = point(shape);
    std::array::from_fn(|axis| match boundaries.get(axis) {
        Some(Boundary::Periodic) => [sides[axis]; 2],
        Some(Boundary::Wall) => [2 * centre[axis] + 1, 2 * (sides[axis] - centre[axis]) - 1],
        None => [1; 2],
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::grid::Grid;

    fn both_ways_agree<const D: usize>(shape: [usize; D], counts: [usize; 4]) {
        for (walls, count) in (0..1 << D).flat_map(|walls| counts.map(|count| (walls, count))) {
            let kinds = [Boundary::Periodic, Boundary::Wall];
            let boundaries = std::array::from_fn(|axis| kinds[walls >> axis & 1]);
            let grid = Grid::new(shape).unwrap().with_boundaries(boundaries);
            let seeds = Seeds::random(grid, count, walls as u64).unwrap();
            let centres: Vec<_> = seeds.sites().iter().copied().map(point).collect();
            let added = inserted(shape, boundaries, &centres).unwrap();
            let carved = cell_sizes(&seeds).unwrap();
            approx::assert_relative_eq!(added[..], carved[..], max_relative = 1e-11);
        }
    }

    /// Small, full lattices have many seeds on one sphere, and thin ones many images in reach.
    #[test]
    fn adding_seeds_one_by_one_gives_the_cells_of_carving() {
        both_ways_agree([9, 8], [1, 2, 20, 72]);
        both_ways_agree([3, 100_000], [2, 3, 10, 50]);
        both_ways_agree([4, 5, 3], [1, 3, 20, 60]);
        both_ways_agree([1000, 3, 700], [2, 5, 20, 50]);
        both_ways_agree([900, 1000, 800], [2, 5, 20, 100]);
    }
}
