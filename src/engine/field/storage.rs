//! Where a site lies in memory.
//!
//! The lattice is a ring of *slabs*, and a slab is a list of *rows*: one in 2D, a plane of them in
//! 3D. A row is cut into one *strip* per SIMD lane, and the strips are interleaved. A vector thus
//! holds sites that lie far apart, and their neighbours in any direction are one whole vector too.
//!
//! One more vector at each end of a row holds what lies beyond each strip. Where the strips cannot
//! be equal the later ones are a site shorter, and their spare lane in the last vector serves
//! instead. These values are the row's *padding*.

use std::sync::Arc;

use bytemuck::{cast_slice, cast_slice_mut};
use pulp::Simd;

use super::backend::Backend;
use crate::grid::{Boundary, Grid, unravel};

/// A lattice's shape without the dimension in its type, so that the engine is compiled once.
#[derive(Clone, Copy, Debug)]
pub struct Geometry {
    /// In 2D the middle side is 1, which leaves row-major indices as they are.
    shape: [usize; 3],
    boundaries: [Boundary; 3],
}

impl<const D: usize> From<Grid<D>> for Geometry {
    fn from(grid: Grid<D>) -> Self {
        let (shape, boundaries) = (grid.shape(), grid.boundaries());
        let (side, boundary) = match D {
            2 => (1, Boundary::Wall),
            _ => (shape[1], boundaries[1]),
        };
        Self {
            shape: [shape[0], side, shape[D - 1]],
            boundaries: [boundaries[0], boundary, boundaries[D - 1]],
        }
    }
}

impl Geometry {
    /// The shortest row whose overhead of time and memory stays small.
    const SHORTEST_ROW: usize = 128;

    pub fn dimensions(&self) -> usize {
        if self.shape[1] == 1 { 2 } else { 3 }
    }

    /// The shape that the user gave.
    pub fn shape(&self) -> Vec<usize> {
        self.shape.into_iter().filter(|&side| side > 1).collect()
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
    fn axes(&self) -> [Axis; 3] {
        let longer = |first: usize, second: usize| self.shape[second] > self.shape[first];
        let mut order = [0, 1, 2];
        if self.shape[2] < Self::SHORTEST_ROW {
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
    /// Each column's offset within its row.
    column_offsets: Arc<[u32]>,
}

impl Storage {
    /// The backend has no more lanes than a row has sites.
    pub fn new(geometry: Geometry, backend: Backend) -> Self {
        let ([slabs, rows, columns], lanes) = (geometry.axes(), backend.lanes());
        let strip_length = columns.length.div_ceil(lanes);
        let long_strips = columns.length - (strip_length - 1) * lanes;
        let strip = |lane: usize| {
            let length = strip_length - usize::from(lane >= long_strips);
            (1..=length).map(move |vector| (vector * lanes + lane) as u32)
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
        self.strip_length + 2
    }

    #[inline(always)]
    fn row_values(&self) -> usize {
        self.row_vectors() * self.lanes
    }

    /// The address of a row-major index.
    pub fn address(&self, index: usize) -> Address {
        self.address_at(unravel(index, self.geometry.shape))
    }

    /// The row-major index of an address.
    pub fn index(&self, address: Address) -> usize {
        let [row, column] = self.row_and_column(address.offset);
        let mut position = [0; 3];
        position[self.slabs.number] = address.slab;
        position[self.rows.number] = row;
        position[self.columns.number] = column;
        let [_, middle, last] = self.geometry.shape;
        (position[0] * middle + position[1]) * last + position[2]
    }

    /// The addresses of all sites, in row-major order.
    pub fn addresses(&self) -> impl Iterator<Item = Address> {
        (0..self.sections()).flat_map(|section| self.addresses_in(section))
    }

    /// The number of *sections*: positions along the lattice's first axis.
    pub fn sections(&self) -> usize {
        self.geometry.shape[0]
    }

    /// The addresses of one section's sites, in row-major order.
    pub fn addresses_in(&self, section: usize) -> impl Iterator<Item = Address> {
        let [_, middle, last] = self.geometry.shape;
        (0..middle).flat_map(move |line| {
            let first = self.address_at([section, line, 0]);
            (0..last).map(move |position| self.along_last_axis(first, position))
        })
    }

    /// The offsets of a site's neighbours within its slab.
    pub fn neighbours(&self, offset: usize) -> impl Iterator<Item = usize> + use<> {
        let [row, column] = self.row_and_column(offset);
        let [lower, upper] = self
            .rows
            .around(row)
            .map(|row| Some(self.offset(row?, column)));
        let [left, right] = self
            .columns
            .around(column)
            .map(|column| Some(self.offset(row, column?)));
        [lower, upper, left, right].into_iter().flatten()
    }

    /// What fills the padding of rows.
    #[inline(always)]
    pub fn joiner<S: Simd>(&self, simd: S) -> Joiner<S> {
        let lane_numbers = from_lanes(simd, |lane| lane as f64);
        let long_strips = simd.splat_f64s(f64::from(self.long_strips as u32));
        Joiner {
            simd,
            is_long: simd.less_than_f64s(lane_numbers, long_strips),
            is_uneven: self.long_strips < self.lanes,
            is_walled: self.columns.boundary == Boundary::Wall,
        }
    }

    /// Sets a slab's padding to 0, so that it can be summed whole.
    #[inline(always)]
    pub fn clear_padding(&self, slab: &mut [f64]) {
        for row in slab.chunks_exact_mut(self.row_values()) {
            row[..self.lanes].fill(0.0);
            row[self.lanes + self.columns.length..].fill(0.0);
        }
    }

    fn address_at(&self, position: [usize; 3]) -> Address {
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
            (LAST, _) => address.offset += self.column_offsets[position] as usize - self.lanes,
            (_, LAST) => address.offset += position * self.row_values(),
            _ => address.slab += position,
        }
        address
    }

    fn offset(&self, row: usize, column: usize) -> usize {
        row * self.row_values() + self.column_offsets[column] as usize
    }

    fn row_and_column(&self, offset: usize) -> [usize; 2] {
        let (row, within) = (offset / self.row_values(), offset % self.row_values());
        let (vector, lane) = (within / self.lanes, within % self.lanes);
        let strip_start = lane * (self.strip_length - 1) + lane.min(self.long_strips);
        [row, strip_start + vector - 1]
    }
}

/// Joins the strips of a row to each other.
#[derive(Clone, Copy)]
pub struct Joiner<S: Simd> {
    simd: S,
    is_long: S::m64s,
    is_uneven: bool,
    is_walled: bool,
}

impl<S: Simd> Joiner<S> {
    /// Fills the padding with what lies beyond each strip: another strip, the far end of a periodic
    /// row or, at a wall, the site itself, so that nothing flows.
    #[inline(always)]
    pub fn join(self, row: &mut [S::f64s]) {
        let (simd, lanes, end) = (self.simd, S::F64_LANES, row.len() - 1);
        let (first, mut last) = (row[1], row[end - 1]);
        if self.is_uneven {
            last = simd.select_f64s(self.is_long, last, row[end - 2]);
        }
        let mut before = from_lanes(simd, |lane| lane_of::<S>(&last, (lane + lanes - 1) % lanes));
        let mut after = from_lanes(simd, |lane| lane_of::<S>(&first, (lane + 1) % lanes));
        if self.is_walled {
            let lane_numbers = from_lanes(simd, |lane| lane as f64);
            let is_lowest = simd.equal_f64s(lane_numbers, simd.splat_f64s(0.0));
            let is_highest = simd.equal_f64s(lane_numbers, simd.splat_f64s((lanes - 1) as f64));
            before = simd.select_f64s(is_lowest, first, before);
            after = simd.select_f64s(is_highest, last, after);
        }
        if self.is_uneven {
            row[end - 1] = simd.select_f64s(self.is_long, last, after);
        }
        (row[0], row[end]) = (before, after);
    }
}

#[inline(always)]
fn lane_of<S: Simd>(vector: &S::f64s, lane: usize) -> f64 {
    cast_slice(std::slice::from_ref(vector))[lane]
}

#[inline(always)]
fn from_lanes<S: Simd>(simd: S, value: impl Fn(usize) -> f64) -> S::f64s {
    let mut vector = [simd.splat_f64s(0.0)];
    for (lane, slot) in cast_slice_mut::<_, f64>(&mut vector).iter_mut().enumerate() {
        *slot = value(lane);
    }
    vector[0]
}
