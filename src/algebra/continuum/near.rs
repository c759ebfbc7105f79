//! The near part of the potential, as a sparse matrix.

use std::ops::Range;

use super::cloud::Cloud;
use crate::geometry::neighbours::cells::Cells;
use crate::geometry::space::Point;
use crate::support::chunks;

/// Rows are padded to a multiple of this, which hides the latency of their sums.
const LANES: usize = 4;
/// So many pairs are weighed together, while they are in the first-level cache.
const BATCH: usize = 1024;

/// Beyond this share of the reach, a pair is *faint*: its near part is a few hundredths of its potential at most.
pub(super) const CLOSE: f64 = 0.72;

/// Single precision halves the memory, and is finer than the mesh.
#[derive(Clone, Copy, Debug)]
struct Entries {
    ranks: [u32; LANES],
    weights: [f32; LANES],
}

/// The rows of one piece of the targets. The close pairs and the faint ones each have their own.
#[derive(Debug, Default)]
pub(super) struct Rows {
    ends: Vec<u32>,
    entries: Vec<Entries>,
}

/// What rows are made from.
#[derive(Clone, Copy)]
pub(super) struct Near<'a> {
    pub(super) cloud: &'a Cloud,
    pub(super) reach: f64,
    /// Within this distance a point's potential is held level.
    pub(super) core: f64,
    /// Without, there are no rows of faint pairs.
    pub(super) has_faint: bool,
}

/// A target, and the charges that it sees. Their `order` has their ranks.
pub(super) type Targets<'a> = dyn Fn(usize) -> (Point, &'a Cells) + Sync + 'a;

/// The charges within reach of some targets, with their squared distances in reaches. The lists run on beyond the `count`.
#[derive(Default)]
struct Found {
    ranks: Vec<u32>,
    squares: Vec<f64>,
    count: usize,
}

impl Near<'_> {
    /// One row for each of these `targets`, in units of the reach. A target that is a charge has itself in its row, at the distance 0.
    pub(super) fn rows(&self, range: Range<usize>, targets: &Targets<'_>) -> [Rows; 2] {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        if let Some(simd) = pulp::x86::V4::try_new() {
            return simd.vectorize(
                #[inline(always)]
                || {
                    self.rows_by(
                        range,
                        targets,
                        #[inline(always)]
                        |found, cells, run, from, scale| {
                            Found::add_by_eights(
                                found,
                                simd,
                                self.has_faint,
                                cells,
                                run,
                                from,
                                scale,
                            )
                        },
                    )
                },
            );
        }
        self.rows_by(range, targets, Found::add)
    }

    #[inline(always)]
    fn rows_by(
        &self,
        range: Range<usize>,
        targets: &Targets<'_>,
        add: impl Fn(&mut [Found; 2], &Cells, Range<usize>, Point, f64),
    ) -> [Rows; 2] {
        let (mut both, mut found, scale) = (
            <[Rows; 2]>::default(),
            <[Found; 2]>::default(),
            self.reach.powi(-2),
        );
        for index in range.clone() {
            let (centre, cells) = targets(index);
            if !cells.order.is_empty() {
                cells.visit_runs(
                    centre,
                    if self.has_faint {
                        self.reach
                    } else {
                        CLOSE * self.reach
                    },
                    #[inline(always)]
                    |run, from| {
                        found
                            .iter_mut()
                            .for_each(|found| found.make_room(run.len()));
                        add(&mut found, cells, run, from, scale);
                    },
                );
            }
            found[1].count *= usize::from(self.has_faint);
            for (rows, found) in both
                .iter_mut()
                .zip(&mut found)
                .take(1 + usize::from(self.has_faint))
            {
                // At the reach itself the weight is 0.
                found.make_room(0);
                found.ranks[found.count..][..LANES].fill(0);
                found.squares[found.count..][..LANES].fill(1.0);
                found.count = found.count.next_multiple_of(LANES);
                rows.ends
                    .push((rows.entries.len() + found.count / LANES) as u32);
                if found.count >= BATCH || index + 1 == range.end {
                    if rows.entries.is_empty() {
                        rows.entries
                            .reserve(found.count * range.len() / rows.ends.len() * 5 / (4 * LANES));
                    }
                    self.weigh(found, rows);
                }
            }
        }
        both.iter_mut()
            .for_each(|rows| rows.entries.shrink_to_fit());
        both
    }

    #[inline(never)]
    fn weigh(&self, found: &mut Found, rows: &mut Rows) {
        let (count, core) = (
            std::mem::take(&mut found.count),
            (self.core / self.reach).powi(2),
        );
        chunks::vectorised(
            #[inline(always)]
            || {
                self.cloud
                    .near_potentials(&mut found.squares[..count], core);
                let both = found
                    .ranks
                    .as_chunks()
                    .0
                    .iter()
                    .zip(found.squares[..count].as_chunks::<LANES>().0);
                rows.entries
                    .extend(both.map(|(&ranks, &[a, b, c, d])| Entries {
                        ranks,
                        weights: [a as f32, b as f32, c as f32, d as f32],
                    }));
            },
        );
    }

    /// What a row holds for a charge at this distance.
    pub(super) fn weight(&self, distance: f64) -> f64 {
        let mut squares = [(distance / self.reach).powi(2)];
        self.cloud
            .near_potentials(&mut squares, (self.core / self.reach).powi(2));
        f64::from(squares[0] as f32)
    }
}

impl Found {
    #[inline(always)]
    fn make_room(&mut self, more: usize) {
        let room = self.count + more + 16;
        if self.ranks.len() < room {
            self.ranks.resize(2 * room, 0);
            self.squares.resize(2 * room, 0.0);
        }
    }

    /// Those of a `run` of places that lie within reach.
    #[inline(always)]
    fn add(
        [close, faint]: &mut [Self; 2],
        cells: &Cells,
        run: Range<usize>,
        [x, y, z]: Point,
        scale: f64,
    ) {
        let ([xs, ys, zs], mut counts) = (&cells.along, [close.count, faint.count]);
        let points = xs[run.clone()]
            .iter()
            .zip(&ys[run.clone()])
            .zip(&zs[run.clone()]);
        for (&rank, ((a, b), c)) in cells.order[run].iter().zip(points) {
            // Written in any case, since a branch could not be predicted.
            let squared = ((a - x).powi(2) + (b - y).powi(2) + (c - z).powi(2)) * scale;
            (close.ranks[counts[0]], close.squares[counts[0]]) = (rank, squared);
            (faint.ranks[counts[1]], faint.squares[counts[1]]) = (rank, squared);
            let [is_close, is_near] = [
                usize::from(squared < CLOSE * CLOSE),
                usize::from(squared < 1.0),
            ];
            counts = [counts[0] + is_close, counts[1] + is_near - is_close];
        }
        [close.count, faint.count] = counts;
    }

    /// The same to the bit, with the instruction of AVX-512 that packs the lanes which pass a test.
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    #[inline(always)]
    fn add_by_eights(
        both: &mut [Self; 2],
        simd: pulp::x86::V4,
        has_faint: bool,
        cells: &Cells,
        run: Range<usize>,
        from: Point,
        scale: f64,
    ) {
        use bytemuck::cast;
        use pulp::Simd;
        use pulp::x86::V4;

        use crate::support::vectors::{load, store};
        /// `_CMP_LT_OQ`.
        const LESS: i32 = 0x11;
        let (mut place, mut counts) = (run.start, [both[0].count, both[1].count]);
        while place < run.end
            && let Some(&ranks) = cells.order[place..].first_chunk::<8>()
        {
            let mut sum = simd.splat_f64s(0.0);
            for (along, from) in cells.along.iter().zip(from) {
                let gap = simd.sub_f64s(load::<V4>(along, place), simd.splat_f64s(from));
                sum = simd.add_f64s(sum, simd.mul_f64s(gap, gap));
            }
            let squares = cast(simd.mul_f64s(sum, simd.splat_f64s(scale)));
            let in_run = (0xff_u32 >> (place + 8).saturating_sub(run.end)) as u8;
            let near = simd.avx512f._mm512_mask_cmp_pd_mask::<LESS>(
                in_run,
                squares,
                cast(simd.splat_f64s(1.0)),
            );
            let close = simd.avx512f._mm512_mask_cmp_pd_mask::<LESS>(
                in_run,
                squares,
                cast(simd.splat_f64s(CLOSE * CLOSE)),
            );
            for ((found, count), kept) in both
                .iter_mut()
                .zip(&mut counts)
                .zip([close, near ^ close])
                .take(1 + usize::from(has_faint))
            {
                store::<V4>(
                    &mut found.squares,
                    *count,
                    cast(simd.avx512f._mm512_maskz_compress_pd(kept, squares)),
                );
                let ranks: [u32; 8] =
                    cast(simd.avx512f._mm256_maskz_compress_epi32(kept, cast(ranks)));
                found.ranks[*count..*count + 8].copy_from_slice(&ranks);
                *count += kept.count_ones() as usize;
            }
            place += 8;
        }
        [both[0].count, both[1].count] = counts;
        if place < run.end {
            Self::add(both, cells, place..run.end, from, scale);
        }
    }
}

impl Rows {
    /// Visits the row and the rank of each entry whose weight is at least `least`.
    pub(super) fn visit_above(&self, least: f32, visit: &mut dyn FnMut(usize, u32)) {
        let mut row = 0;
        for (place, Entries { ranks, weights }) in self.entries.iter().enumerate() {
            if weights
                .iter()
                .fold(false, |any, &weight| any | (weight >= least))
            {
                while self.ends[row] as usize <= place {
                    row += 1;
                }
                (0..LANES)
                    .filter(|&lane| weights[lane] >= least)
                    .for_each(|lane| visit(row, ranks[lane]));
            }
        }
    }

    /// Adds `scale` times each row's product with `charges`.
    #[inline(never)]
    pub(super) fn add_products(&self, charges: &[f64], scale: f64, potentials: &mut [f64]) {
        let mut start = 0;
        for (potential, &end) in potentials.iter_mut().zip(&self.ends) {
            let mut sums = [0.0; LANES];
            for Entries { ranks, weights } in &self.entries[start..end as usize] {
                for lane in 0..LANES {
                    sums[lane] += f64::from(weights[lane]) * charges[ranks[lane] as usize];
                }
            }
            *potential += scale * ((sums[0] + sums[1]) + (sums[2] + sums[3]));
            start = end as usize;
        }
    }
}
