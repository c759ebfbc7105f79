//! A lattice's shape, and the order of its axes in memory.

use crate::grid::{Boundary, Grid, unravel};
use crate::tiling::Tiling;

/// A lattice's shape without the dimension in its type, so that the engine is compiled once.
#[derive(Clone, Copy, Debug)]
pub struct Geometry {
    /// In 2D the middle side is 1, which leaves row-major indices as they are.
    pub(super) shape: [usize; 3],
    boundaries: [Boundary; 3],
    pub tiling: Tiling,
}

impl Geometry {
    /// The shortest row whose overhead of time and memory stays small.
    const SHORTEST_ROW: usize = 128;

    pub fn new<const D: usize>(grid: Grid<D>, tiling: Tiling) -> Self {
        let (shape, boundaries) = (grid.shape(), grid.boundaries());
        let (side, boundary) = match D {
            2 => (1, Boundary::Wall),
            _ => (shape[1], boundaries[1]),
        };
        Self {
            shape: [shape[0], side, shape[D - 1]],
            boundaries: [boundaries[0], boundary, boundaries[D - 1]],
            tiling,
        }
    }

    /// The shape that the user gave.
    pub fn shape(&self) -> Vec<usize> {
        self.shape.into_iter().filter(|&side| side > 1).collect()
    }

    /// The indices that the user has for a row-major index.
    pub fn site(&self, index: usize) -> Vec<usize> {
        let position = unravel(index, self.shape).into_iter().zip(self.shape);
        position
            .filter(|&(_, side)| side > 1)
            .map(|(along, _)| along)
            .collect()
    }

    pub fn volume(&self) -> usize {
        self.shape.iter().product()
    }

    /// The number of sites in a row.
    pub fn row_sites(&self) -> usize {
        self.axes()[2].length
    }

    /// The axes that count slabs, rows, and the sites of a row. Rows follow the last axis unless
    /// it is short. Slabs follow the longer of the others, so that threads and caches get many.
    /// The triangular lattice keeps its own rows.
    pub(super) fn axes(&self) -> [Axis; 3] {
        let longer = |first: usize, second: usize| self.shape[second] > self.shape[first];
        let mut order = [0, 1, 2];
        if self.shape[2] < Self::SHORTEST_ROW && self.tiling != Tiling::Triangular {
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
            length: self.shape[number],
            boundary: self.boundaries[number],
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
