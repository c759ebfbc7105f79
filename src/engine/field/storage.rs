//! Where a site lies in memory.
//!
//! The lattice is a ring of *slabs*, and a slab is a list of *rows*: one in 2D, a plane of them in
//! 3D. A row is cut into one *strip* per SIMD lane, and the strips are interleaved. A vector thus
//! holds sites that lie far apart, and their neighbours in any direction are one whole vector too.
//!
//! In 2D, one more vector at each end of a row holds what lies beyond each strip. The rows of a plane
//! are too short to afford that. Where the strips cannot be equal the later ones are a site shorter,
//! and leave a spare lane in the last vector. These values are the row's *padding*.

use std::num::NonZero;
use std::ops::Range;
use std::sync::Arc;

use pulp::Simd;

use super::backend::Backend;
use super::geometry::{Axis, Geometry};
use super::joiner::Joiner;
use crate::geometry::grid::{Boundary, unravel};
use crate::geometry::tiling::{Direction, Tiling};

/// Where one site is stored.
#[derive(Clone, Copy, Debug, Default)]
pub struct Address {
    pub slab: usize,
    pub offset: usize,
}

/// How a lattice is stored.
#[derive(Clone, Debug)]
pub struct Storage {
    pub geometry: Geometry,
    pub backend: Backend,
    pub slabs: Axis,
    pub rows: Axis,
    /// The axis along a row.
    pub columns: Axis,
    lanes: usize,
    /// The length of the longer strips.
    strip_length: usize,
    long_strips: usize,
    /// The vectors of padding at each end of a row.
    margin: usize,
    /// Each column's offset within its row.
    column_offsets: Arc<[u32]>,
}

impl Storage {
    /// The backend has no more lanes than a row has sites.
    pub fn new(geometry: Geometry, backend: Backend) -> Self {
        let ([slabs, rows, columns], lanes) = (geometry.axes(), backend.lanes());
        let strip_length = columns.length.div_ceil(lanes);
        let long_strips = columns.length - (strip_length - 1) * lanes;
        let margin = usize::from(geometry.tiling != Tiling::Cubic);
        let strip = |lane: usize| {
            let length = strip_length - usize::from(lane >= long_strips);
            (margin..margin + length).map(move |vector| (vector * lanes + lane) as u32)
        };
        Self {
            geometry,
            backend,
            slabs,
            rows,
            columns,
            lanes,
            strip_length,
            long_strips,
            margin,
            column_offsets: (0..lanes).flat_map(strip).collect(),
        }
    }

    pub fn slab_sites(&self) -> usize {
        self.rows.length * self.columns.length
    }

    /// The number of values stored for a slab, padding included.
    pub fn slab_values(&self) -> usize {
        self.rows.length * self.row_values()
    }

    /// The number of vectors stored for a row, padding included.
    #[inline(always)]
    pub fn row_vectors(&self) -> usize {
        self.strip_length + 2 * self.margin
    }

    #[inline(always)]
    fn row_values(&self) -> usize {
        self.row_vectors() * self.lanes
    }

    /// The address of a row-major index.
    pub fn address(&self, index: usize) -> Address {
        self.address_at(unravel(index, self.geometry.space.sides))
    }

    /// The row-major index of an address.
    pub fn index(&self, address: Address) -> usize {
        let position = self.position(address);
        let [_, middle, last] = self.geometry.space.sides;
        (position[0] * middle + position[1]) * last + position[2]
    }

    /// An address's place along each axis of the geometry. It cannot panic, so it costs nothing where it is not read.
    #[inline(always)]
    pub fn position(&self, address: Address) -> [usize; 3] {
        let [row, column] = self.row_and_column(address.offset);
        std::array::from_fn(|axis| match axis {
            _ if axis == self.slabs.number => address.slab,
            _ if axis == self.rows.number => row,
            _ => column,
        })
    }

    /// The addresses of all sites, in row-major order.
    pub fn addresses(&self) -> Addresses<'_> {
        self.addresses_in(0..self.sections())
    }

    /// Calls `visit(index, offset)` for each site of a slab, row by row.
    #[inline(always)]
    pub fn for_each_in(&self, slab: usize, mut visit: impl FnMut(usize, usize)) {
        let [_, middle, last] = self.geometry.space.sides;
        let step = |axis: Axis| [middle * last, last, 1][axis.number];
        let along = step(self.columns);
        for row in 0..self.rows.length {
            let (first, start) = (
                slab * step(self.slabs) + row * step(self.rows),
                row * self.row_values(),
            );
            for (column, &offset) in self.column_offsets.iter().enumerate() {
                visit(first + column * along, start + offset as usize);
            }
        }
    }

    /// The number of *sections*: positions along the lattice's first axis.
    pub fn sections(&self) -> usize {
        self.geometry.space.sides[0]
    }

    /// The addresses of these sections' sites, in row-major order.
    pub fn addresses_in(&self, sections: Range<usize>) -> Addresses<'_> {
        let [_, middle, _] = self.geometry.space.sides;
        Addresses {
            storage: self,
            lines: sections.start * middle..sections.end * middle,
            first: Address { slab: 0, offset: 0 },
            positions: 0..0,
        }
    }

    /// A site's neighbours within its slab: the direction of each, and its offset.
    pub fn neighbours_within(
        &self,
        offset: usize,
    ) -> impl Iterator<Item = (Direction, usize)> + use<> {
        let [row, column] = self.row_and_column(offset);
        let (rows, columns) = (self.rows.around(row), self.columns.around(column));
        let [lower, upper] = [0, 1].map(|side| {
            Some((
                self.direction(self.rows, side),
                self.offset(rows[side]?, column),
            ))
        });
        let [left, right] = [0, 1].map(|side| {
            Some((
                self.direction(self.columns, side),
                self.offset(row, columns[side]?),
            ))
        });
        [lower, upper, left, right].into_iter().flatten()
    }

    /// Its neighbours in the slab before (`side` 0) or after its own, if there is such a slab.
    pub fn neighbours_across(
        &self,
        at: Address,
        side: usize,
    ) -> impl Iterator<Item = (Direction, usize)> + use<> {
        let neighbours = if self.geometry.tiling == Tiling::Triangular {
            let [_, column] = self.row_and_column(at.offset);
            [[4, 5], [1, 2]][side].map(|direction| {
                let [_, step] = Tiling::triangular_step(at.slab, direction);
                let column = self
                    .columns
                    .boundary
                    .step(column, step, self.columns.length)?;
                Some((direction, self.offset(0, column)))
            })
        } else {
            [Some((self.direction(self.slabs, side), at.offset)), None]
        };
        neighbours.into_iter().flatten()
    }

    fn direction(&self, axis: Axis, side: usize) -> Direction {
        match self.geometry.tiling {
            Tiling::Triangular => [3, 0][side],
            tiling => (2 * axis.number.min(tiling.dimensions() - 1) + side) as Direction,
        }
    }

    /// What fills the padding of rows.
    #[inline(always)]
    pub fn joiner<S: Simd>(&self, simd: S) -> Joiner<S> {
        Joiner::new(
            simd,
            self.long_strips,
            self.columns.boundary == Boundary::Wall,
        )
    }

    /// Sets a slab's padding to 0, so that it can be summed whole.
    #[inline(always)]
    pub fn clear_padding(&self, slab: &mut [f64]) {
        let first = self.margin * self.lanes;
        for row in slab.chunks_exact_mut(self.row_values()) {
            row[..first].fill(0.0);
            row[first + self.columns.length..].fill(0.0);
        }
    }

    #[inline]
    pub fn address_at(&self, position: [usize; 3]) -> Address {
        Address {
            slab: position[self.slabs.number],
            offset: self.offset(position[self.rows.number], position[self.columns.number]),
        }
    }

    /// Moves an address from position 0 on the lattice's last axis to `position`.
    #[inline(always)]
    fn along_last_axis(&self, mut address: Address, position: usize) -> Address {
        const LAST: usize = 2;
        match (self.columns.number, self.rows.number) {
            (LAST, _) => {
                address.offset += (self.column_offsets[position] - self.column_offsets[0]) as usize
            }
            (_, LAST) => address.offset += position * self.row_values(),
            _ => address.slab += position,
        }
        address
    }

    #[inline]
    fn offset(&self, row: usize, column: usize) -> usize {
        row * self.row_values() + self.column_offsets[column] as usize
    }

    #[inline(always)]
    fn row_and_column(&self, offset: usize) -> [usize; 2] {
        let [row_values, lanes] = [self.row_values(), self.lanes]
            .map(|count| NonZero::new(count).unwrap_or(NonZero::<usize>::MIN));
        let (row, within) = (offset / row_values, offset % row_values);
        let (vector, lane) = (within / lanes, within % lanes);
        let strip_start = lane * (self.strip_length - 1) + lane.min(self.long_strips);
        [row, strip_start + vector - self.margin]
    }
}

/// Nested `flat_map`s would do, but each loop over them takes several times as long to compile.
pub struct Addresses<'a> {
    storage: &'a Storage,
    /// The lines along the last axis that are still to begin.
    lines: Range<usize>,
    first: Address,
    positions: Range<usize>,
}

impl Addresses<'_> {
    #[inline(never)]
    fn begin_line(&mut self) -> Option<()> {
        let ([_, middle, last], line) = (self.storage.geometry.space.sides, self.lines.next()?);
        self.first = self.storage.address_at([line / middle, line % middle, 0]);
        self.positions = 0..last;
        Some(())
    }
}

impl Iterator for Addresses<'_> {
    type Item = Address;

    #[inline]
    fn next(&mut self) -> Option<Address> {
        if self.positions.is_empty() {
            self.begin_line()?;
        }
        Some(
            self.storage
                .along_last_axis(self.first, self.positions.next()?),
        )
    }

    #[inline]
    fn fold<B, F: FnMut(B, Address) -> B>(mut self, mut folded: B, mut fold: F) -> B {
        loop {
            let (storage, first) = (self.storage, self.first);
            for position in self.positions.clone() {
                folded = fold(folded, storage.along_last_axis(first, position));
            }
            if self.begin_line().is_none() {
                return folded;
            }
        }
    }
}
