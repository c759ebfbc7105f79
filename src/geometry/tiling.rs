//! The three lattices: which sites are neighbours, and where a site lies.

use std::ops::Range;

use crate::geometry::grid::{Boundary, Grid};
use crate::support::error::{Error, Result};

/// The distance between the rows of the triangular lattice, `sqrt(3)/2`. It is also the area of a site.
pub(crate) const ROW_HEIGHT: f64 = 0.866_025_403_784_438_6;
pub(crate) const MAX_NEIGHBOURS: usize = 6;

/// On the square and cubic lattices, `2a` is the step -1 along axis `a`, and `2a + 1` the step +1. On the triangular
/// lattice the six go round, from the step +1 along axis 1 towards the next row.
pub(crate) type Direction = u8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tiling {
    Square,
    Cubic,
    /// Odd rows are shifted by half a site along axis 1.
    Triangular,
}

impl Tiling {
    pub(crate) const fn rectangular(dimensions: usize) -> Self {
        if dimensions == 2 {
            Self::Square
        } else {
            Self::Cubic
        }
    }

    #[inline(always)]
    pub(crate) fn dimensions(self) -> usize {
        if self == Self::Cubic { 3 } else { 2 }
    }

    #[inline(always)]
    pub(crate) fn neighbours(self) -> usize {
        if self == Self::Square { 4 } else { 6 }
    }

    pub(crate) fn directions(self) -> Range<Direction> {
        0..self.neighbours() as Direction
    }

    pub(crate) fn opposite(self, direction: Direction) -> Direction {
        match self {
            Self::Triangular => (direction + 3) % 6,
            _ => direction ^ 1,
        }
    }

    /// The largest factor by which `sum of the neighbours' u - own u` shrinks a wave.
    pub(crate) fn steepest_decay(self) -> f64 {
        match self {
            Self::Square => 8.0,
            Self::Cubic => 12.0,
            Self::Triangular => 9.0,
        }
    }

    /// Refuses a box whose rows would not meet.
    pub(crate) fn require_fit<const D: usize>(self, grid: Grid<D>) -> Result<()> {
        if self == Self::Triangular
            && grid.boundaries()[0] == Boundary::Periodic
            && grid.shape()[0] % 2 == 1
        {
            let allowed =
                "even along axis 0, where that is periodic, since every other row is shifted";
            return Err(Error::shape(
                "the triangular lattice",
                &grid.shape(),
                allowed,
            ));
        }
        Ok(())
    }

    /// On the triangular lattice, the steps along the two axes from a site in this `row`.
    pub(crate) fn triangular_step(row: usize, direction: Direction) -> [isize; 2] {
        let odd = (row % 2) as isize;
        [
            [0, 1],
            [1, odd],
            [1, odd - 1],
            [0, -1],
            [-1, odd - 1],
            [-1, odd],
        ][usize::from(direction)]
    }

    /// The neighbours of a site that no wall hides.
    pub(crate) fn around<const D: usize>(
        self,
        grid: Grid<D>,
        site: [usize; D],
    ) -> impl Iterator<Item = [usize; D]> {
        let (shape, boundaries) = (grid.shape(), grid.boundaries());
        self.directions().filter_map(move |direction| {
            let mut neighbour = site;
            if self == Self::Triangular {
                for (axis, step) in Self::triangular_step(site[0], direction)
                    .into_iter()
                    .enumerate()
                {
                    neighbour[axis] = boundaries[axis].step(site[axis], step, shape[axis])?;
                }
            } else {
                let (axis, side) = (usize::from(direction / 2), usize::from(direction % 2));
                neighbour[axis] = boundaries[axis].around(site[axis], shape[axis])[side]?;
            }
            Some(neighbour)
        })
    }

    /// Where a site lies, in units of the distance between neighbours.
    pub(crate) fn position<const D: usize>(self, site: [usize; D]) -> [f64; D] {
        let mut position = site.map(|along| along as f64);
        if self == Self::Triangular {
            position[0] *= ROW_HEIGHT;
            position[1] += (site[0] % 2) as f64 / 2.0;
        }
        position
    }

    /// On the triangular lattice, the fewest moves that take a site in this `row` so many rows and columns on.
    pub(crate) fn triangular_moves(row: usize, [rows, columns]: [isize; 2]) -> usize {
        let shift = (row as isize + rows).rem_euclid(2) - (row % 2) as isize;
        let half_columns = (2 * columns + shift).unsigned_abs();
        rows.unsigned_abs() + half_columns.saturating_sub(rows.unsigned_abs()) / 2
    }
}
