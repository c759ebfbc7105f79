//! Where a site lies in memory.
//!
//! The lattice is cut along axis 0 into *slabs*: rows in 2D, planes in 3D. A slab is cut along
//! axis 1 into one *strip* per SIMD lane, and the strips are interleaved. A vector thus holds sites
//! that lie far apart, and their neighbours in any direction are one whole, aligned vector too.
//!
//! A *line* is the vectors at one position along the strips: one vector in 2D, a row of them along
//! axis 2 in 3D. A ghost line before the first and after the last holds what lies beyond each
//! strip's ends. Where the strips cannot be equal the later ones are a line shorter, and their
//! spare lane in the last line serves as their ghost.
//!
//! A site's *place* is its row-major index within its slab; its *offset* is where it is stored.

use bytemuck::{cast_slice, cast_slice_mut};
use pulp::Simd;

use crate::{Boundary, Grid};

/// A lattice's shape without the dimension in its type, so that the engine is compiled once.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Geometry {
    pub(crate) dimensions: usize,
    /// In 2D the last side is 1.
    pub(crate) shape: [usize; 3],
    pub(crate) boundaries: [Boundary; 3],
}

impl<const D: usize> From<Grid<D>> for Geometry {
    fn from(grid: Grid<D>) -> Self {
        let (mut shape, mut boundaries) = ([1; 3], [Boundary::Wall; 3]);
        shape[..D].copy_from_slice(&grid.shape());
        boundaries[..D].copy_from_slice(&grid.boundaries());
        Self { dimensions: D, shape, boundaries }
    }
}

impl Geometry {
    pub(crate) fn slab_sites(&self) -> usize {
        self.shape[1] * self.shape[2]
    }

    pub(crate) fn volume(&self) -> usize {
        self.shape[0] * self.slab_sites()
    }
}

/// The storage of one slab.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    pub(crate) geometry: Geometry,
    lanes: usize,
    /// The number of lines, ghosts aside: the length of the longer strips.
    pub(crate) lines: usize,
    long_strips: usize,
}

impl Layout {
    /// `lanes` is at most the side along axis 1.
    pub(crate) fn new(geometry: Geometry, lanes: usize) -> Self {
        let lines = geometry.shape[1].div_ceil(lanes);
        Self { geometry, lanes, lines, long_strips: geometry.shape[1] - (lines - 1) * lanes }
    }

    /// The number of vectors in a line.
    #[inline(always)]
    pub(crate) fn line_length(&self) -> usize {
        self.geometry.shape[2]
    }

    /// The number of values stored, ghosts included.
    pub(crate) fn storage(&self) -> usize {
        (self.lines + 2) * self.line_length() * self.lanes
    }

    pub(crate) fn offset(&self, place: usize) -> usize {
        self.offset_at(place / self.line_length(), place % self.line_length())
    }

    #[cfg(feature = "io")]
    pub(crate) fn place(&self, offset: usize) -> usize {
        let [along_1, along_2] = self.position(offset);
        along_1 * self.line_length() + along_2
    }

    /// The offsets of all sites, in the order of their places.
    pub(crate) fn offsets(&self) -> impl Iterator<Item = usize> + use<> {
        let lanes = self.lanes;
        self.strips().flat_map(move |strip| strip.step_by(lanes))
    }

    /// The storage that each strip spans. Its sites are every `lanes`-th value, from the first.
    pub(crate) fn strips(&self) -> impl Iterator<Item = std::ops::Range<usize>> + use<> {
        let layout = *self;
        (0..self.lanes).map(move |lane| {
            let line = layout.line_length() * layout.lanes;
            let lines = layout.strip_start(lane + 1) - layout.strip_start(lane);
            line + lane..line * (lines + 1)
        })
    }

    pub(crate) fn lanes(&self) -> usize {
        self.lanes
    }

    /// The offsets of a site's neighbours within its slab.
    pub(crate) fn neighbours(&self, offset: usize) -> impl Iterator<Item = usize> + use<> {
        let Geometry { shape, boundaries, .. } = self.geometry;
        let [along_1, along_2] = self.position(offset);
        let across = boundaries[1].around(along_1, shape[1]).map(|at| Some(self.offset_at(at?, along_2)));
        let along = boundaries[2].around(along_2, shape[2]);
        let along = along.map(|at| Some(offset + at? * self.lanes - along_2 * self.lanes));
        [across[0], across[1], along[0], along[1]].into_iter().flatten()
    }

    /// Copies into the ghosts what lies beyond each strip: the next strip, the far edge of a
    /// periodic axis or, at a wall, the site itself, so that nothing flows.
    #[inline(always)]
    pub(crate) fn fill_ghosts<S: Simd>(&self, simd: S, slab: &mut [S::f64s], line_length: usize) {
        let (lines, last_lane) = (self.lines, S::F64_LANES - 1);
        let walled = self.geometry.boundaries[1] == Boundary::Wall;
        let lane_numbers = from_lanes(simd, |lane| lane as f64);
        let is_long = simd.less_than_f64s(lane_numbers, simd.splat_f64s(self.long_strips as f64));
        for column in 0..line_length {
            let at = |line: usize| line * line_length + column;
            let (first, last_line) = (slab[at(1)], slab[at(lines)]);
            let last = simd.select_f64s(is_long, last_line, slab[at(lines - 1)]);
            let (low_edge, high_edge) = (lane_of::<S>(&first, 0), lane_of::<S>(&last, last_lane));
            let (below, above) = if walled { (low_edge, high_edge) } else { (high_edge, low_edge) };
            let before =
                from_lanes(simd, |lane| if lane == 0 { below } else { lane_of::<S>(&last, lane - 1) });
            let after =
                from_lanes(
                    simd,
                    |lane| if lane == last_lane { above } else { lane_of::<S>(&first, lane + 1) },
                );
            slab[at(0)] = before;
            slab[at(lines)] = simd.select_f64s(is_long, last_line, after);
            slab[at(lines + 1)] = after;
        }
    }

    /// The position along axis 1 at which the strip in `lane` starts.
    fn strip_start(&self, lane: usize) -> usize {
        lane * (self.lines - 1) + lane.min(self.long_strips)
    }

    fn offset_at(&self, along_1: usize, along_2: usize) -> usize {
        let lane = (1..self.lanes).filter(|&lane| self.strip_start(lane) <= along_1).count();
        let line = along_1 - self.strip_start(lane) + 1;
        (line * self.line_length() + along_2) * self.lanes + lane
    }

    fn position(&self, offset: usize) -> [usize; 2] {
        let (vector, lane) = (offset / self.lanes, offset % self.lanes);
        [self.strip_start(lane) + vector / self.line_length() - 1, vector % self.line_length()]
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
