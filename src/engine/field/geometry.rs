//! A lattice's shape, and the order of its axes in memory.

use crate::geometry::grid::{Boundary, Grid, unravel};
use crate::geometry::space::Space;
use crate::geometry::tiling::Tiling;

#[derive(Clone, Copy, Debug)]
pub struct Geometry {
    pub(super) space: Space<usize>,
    pub tiling: Tiling,
}

impl Geometry {
    /// The shortest row whose overhead of time and memory stays small.
    const SHORTEST_ROW: usize = 128;

    pub fn new<const D: usize>(grid: Grid<D>, tiling: Tiling) -> Self {
        let space = Space::new(grid.shape(), grid.boundaries());
        Self { space, tiling }
    }

    /// The shape that the user gave.
    pub fn shape(&self) -> Vec<usize> {
        self.space
            .axes()
            .map(|axis| self.space.sides[axis])
            .collect()
    }

    /// The indices that the user has for a row-major index.
    pub fn site(&self, index: usize) -> Vec<usize> {
        let position = unravel(index, self.space.sides);
        self.space.axes().map(|axis| position[axis]).collect()
    }

    pub fn volume(&self) -> usize {
        self.space.sides.iter().product()
    }

    /// The number of sites in a row.
    pub fn row_sites(&self) -> usize {
        self.axes()[2].length
    }

    /// The axes that count slabs, rows, and the sites of a row. Rows follow the last axis unless
    /// it is short. Slabs follow the longer of the others, so that threads and caches get many.
    /// The triangular lattice keeps its own rows.
    pub(super) fn axes(&self) -> [Axis; 3] {
        let longer =
            |first: usize, second: usize| self.space.sides[second] > self.space.sides[first];
        let mut order = [0, 1, 2];
        if self.space.sides[2] < Self::SHORTEST_ROW && self.tiling != Tiling::Triangular {
            for place in [1, 0] {
                if longer(order[2], order[place]) {
                    order.swap(2, place);
                }
            }
        }
        if longer(order[0], order[1]) {
            order.swap(0, 1);
        }
        order.map(|number| Axis {
            number,
            length: self.space.sides[number],
            boundary: self.space.boundaries[number],
        })
    }
}

/// An axis of a [`Geometry`].
#[derive(Clone, Copy, Debug)]
pub struct Axis {
    pub number: usize,
    pub length: usize,
    pub boundary: Boundary,
}

impl Axis {
    /// The positions before and after `position`, unless a wall is in the way.
    #[inline(always)]
    pub fn around(&self, position: usize) -> [Option<usize>; 2] {
        self.boundary.around(position, self.length)
    }
}
