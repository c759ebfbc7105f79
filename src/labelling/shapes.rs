//! The outline of a crystal's full sites.

use super::owners::Label;
use crate::geometry::grid::{Boundary, Grid};
use crate::geometry::tiling::Tiling;
use crate::support::summation::sum;

/// The shape of a crystal's full sites. Without any, as in a young nucleus, all of it is 0.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shape<const D: usize> {
    /// The number of their faces towards any site that is not one of them. Faces on a wall do not count.
    ///
    /// A face is as long as the spacing on the square lattice, and `1/sqrt(3)` of that on the triangular one.
    pub perimeter: usize,
    /// How many different indices they have along each axis.
    pub extent: [usize; D],
    /// The root mean square of their distances from their centre, in units of the spacing.
    ///
    /// It is taken across periodic edges. For a crystal that reaches all the way round an axis, it depends on where the box begins.
    pub radius_of_gyration: f64,
}

/// The shape of each of `count` crystals, from the index and the label of all `full` sites.
pub(crate) fn shapes<const D: usize>(
    grid: Grid<D>,
    tiling: Tiling,
    count: usize,
    full: impl Iterator<Item = (usize, Label)>,
    full_owner_at: impl Fn([usize; D]) -> Option<Label>,
) -> Vec<Shape<D>> {
    let shape = |(body, label): (Body<D>, Label)| {
        let neighbours = body.sites().flat_map(|site| tiling.around(grid, site));
        let squares = body.squared_distances().map(|(_, square)| square);
        Shape {
            perimeter: neighbours
                .filter(|&site| full_owner_at(site) != Some(label))
                .count(),
            extent: body.extent,
            radius_of_gyration: (sum(squares) / body.indices.len().max(1) as f64).sqrt(),
        }
    };
    bodies(grid, tiling, count, full)
        .zip(0..)
        .map(shape)
        .collect()
}

/// The full sites of one crystal.
pub(super) struct Body<const D: usize> {
    grid: Grid<D>,
    tiling: Tiling,
    /// A lattice that is stepped has at most 2^31 sites.
    indices: Vec<u32>,
    extent: [usize; D],
    /// Along each axis, where it begins. On a periodic axis that is after its widest gap.
    start: [usize; D],
}

pub(super) fn bodies<const D: usize>(
    grid: Grid<D>,
    tiling: Tiling,
    count: usize,
    full: impl Iterator<Item = (usize, Label)>,
) -> impl Iterator<Item = Body<D>> {
    let mut lists = vec![Vec::new(); count];
    full.for_each(|(index, label)| lists[label as usize].push(index as u32));
    lists
        .into_iter()
        .map(move |indices| Body::new(grid, tiling, indices))
}

impl<const D: usize> Body<D> {
    fn new(grid: Grid<D>, tiling: Tiling, indices: Vec<u32>) -> Self {
        let (mut extent, mut start) = ([0; D], [0; D]);
        for axis in 0..D {
            let mut planes: Vec<usize> = indices
                .iter()
                .map(|&index| grid.site(index as usize)[axis])
                .collect();
            planes.sort_unstable();
            planes.dedup();
            extent[axis] = planes.len();
            if let (Boundary::Periodic, [first, .., last]) = (grid.boundaries()[axis], &planes[..])
            {
                let round_the_edge = first + grid.shape()[axis] - last;
                let gaps = planes.windows(2).map(|pair| (pair[1] - pair[0], pair[1]));
                start[axis] = gaps
                    .max()
                    .filter(|gap| gap.0 > round_the_edge)
                    .map_or(0, |gap| gap.1);
            }
        }
        Self {
            grid,
            tiling,
            indices,
            extent,
            start,
        }
    }

    fn sites(&self) -> impl Iterator<Item = [usize; D]> {
        self.indices
            .iter()
            .map(|&index| self.grid.site(index as usize))
    }

    /// Each site, with the square of its distance from the centre.
    pub(super) fn squared_distances(&self) -> impl Iterator<Item = ([usize; D], f64)> {
        let position = |site: [usize; D]| {
            let turn =
                |axis: usize| usize::from(site[axis] < self.start[axis]) * self.grid.shape()[axis];
            self.tiling
                .position::<D>(std::array::from_fn(|axis| site[axis] + turn(axis)))
        };
        let mean = |axis: usize| {
            sum(self.sites().map(|site| position(site)[axis])) / self.indices.len() as f64
        };
        let centre: [f64; D] = std::array::from_fn(mean);
        self.sites().map(move |site| {
            let offsets = position(site)
                .into_iter()
                .zip(centre)
                .map(|(along, centre)| along - centre);
            (site, offsets.map(|offset| offset * offset).sum())
        })
    }
}
