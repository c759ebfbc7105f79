//! Eq. 1 on one slab.
//!
//! Every lane does the same operations in the same order, fused where `mul_add` says so. That is
//! why all instruction sets give the same bits.

use pulp::Simd;

use super::layout::Layout;
use crate::Boundary;

/// The vectors in one turn of the inner loop.
const UNROLL: usize = 4;

/// The weights of `next = u + momentum (u - previous) + diffusion (sum of neighbours - 2d u)`.
///
/// Written as increments, since rounded weights that should sum to 1 would let the mass drift.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Weights {
    pub(crate) diffusion: f64,
    /// Read only in leaps.
    pub(crate) momentum: f64,
}

/// Diffuses `centre` into `next`. In a leap, `next` holds the stage before `centre` on entry.
///
/// `beside` are the two neighbouring slabs. Where one is `None` there is a wall.
#[inline(always)]
pub(crate) fn diffuse<S: Simd, const LEAP: bool>(
    simd: S,
    layout: &Layout,
    weights: Weights,
    next: &mut [f64],
    centre: &mut [f64],
    beside: [Option<&[f64]>; 2],
) {
    let (next, centre) = (S::as_mut_simd_f64s(next).0, S::as_mut_simd_f64s(centre).0);
    let dimensions = layout.geometry.dimensions;
    if dimensions == 2 {
        layout.fill_ghosts(simd, centre, 1);
    } else {
        layout.fill_ghosts(simd, centre, layout.line_length());
    }
    let centre = &*centre;
    let before = beside[0].map_or(centre, |slab| S::as_simd_f64s(slab).0);
    let after = beside[1].map_or(centre, |slab| S::as_simd_f64s(slab).0);
    let row = Row::<S, LEAP> {
        simd,
        minus_neighbours: simd.splat_f64s(if dimensions == 2 { -4.0 } else { -6.0 }),
        diffusion: simd.splat_f64s(weights.diffusion),
        momentum: simd.splat_f64s(weights.momentum),
    };

    if dimensions == 2 {
        let sites = 1..layout.lines + 1;
        let ends = [centre[0], centre[sites.end]];
        let across = [[&before[sites.clone()], &after[sites.clone()]]];
        row.update(&mut next[sites.clone()], &centre[sites], ends, across);
    } else {
        let length = layout.line_length();
        let line = |line: usize| line * length..(line + 1) * length;
        let walled = layout.geometry.boundaries[2] == Boundary::Wall;
        for at in 1..layout.lines + 1 {
            let own = &centre[line(at)];
            let ends = if walled { [own[0], own[length - 1]] } else { [own[length - 1], own[0]] };
            let across =
                [[&before[line(at)], &after[line(at)]], [&centre[line(at - 1)], &centre[line(at + 1)]]];
            row.update(&mut next[line(at)], own, ends, across);
        }
    }
}

#[derive(Clone, Copy)]
struct Row<S: Simd, const LEAP: bool> {
    simd: S,
    minus_neighbours: S::f64s,
    diffusion: S::f64s,
    momentum: S::f64s,
}

impl<S: Simd, const LEAP: bool> Row<S, LEAP> {
    /// One row of vectors along the last axis, with the vectors beyond its `ends` and, for each
    /// other axis, the two rows beside it.
    #[inline(always)]
    fn update<const AXES: usize>(
        self,
        next: &mut [S::f64s],
        own: &[S::f64s],
        ends: [S::f64s; 2],
        across: [[&[S::f64s]; 2]; AXES],
    ) {
        let last = next.len() - 1;
        let unrolled = last - last % UNROLL;
        let (right, mut behind) = (&own[1..], [ends[0], own[0]]);
        self.update_span::<UNROLL, AXES>(next, 0, &right[..unrolled], &mut behind, across);
        self.update_span::<1, AXES>(next, unrolled, &right[unrolled..], &mut behind, across);
        self.update_span::<1, AXES>(next, last, &[ends[1]], &mut behind, across);
    }

    /// The vectors from `start` on whose right neighbours are `right`, in groups of `N`. `behind`
    /// carries the left neighbour and the vector itself along, so that each is loaded once.
    #[inline(always)]
    fn update_span<const N: usize, const AXES: usize>(
        self,
        next: &mut [S::f64s],
        start: usize,
        right: &[S::f64s],
        behind: &mut [S::f64s; 2],
        across: [[&[S::f64s]; 2]; AXES],
    ) {
        // Cut to one length, the slices leave no bounds check in the loop.
        let right = right.as_chunks::<N>().0;
        let next = &mut next[start..].as_chunks_mut::<N>().0[..right.len()];
        let mut rows = [[right; 2]; AXES];
        for axis in 0..AXES {
            for side in 0..2 {
                rows[axis][side] = &across[axis][side][start..].as_chunks::<N>().0[..right.len()];
            }
        }
        let simd = self.simd;
        for group in 0..right.len() {
            for at in 0..N {
                // Opposite neighbours are added first, so a mirrored lattice gives mirrored bits.
                let ([left, here], right) = (*behind, right[group][at]);
                let mut sum = simd.add_f64s(left, right);
                for [before, after] in rows {
                    sum = simd.add_f64s(sum, simd.add_f64s(before[group][at], after[group][at]));
                }
                next[group][at] = self.site(next[group][at], here, sum);
                *behind = [here, right];
            }
        }
    }

    #[inline(always)]
    fn site(self, previous: S::f64s, here: S::f64s, sum: S::f64s) -> S::f64s {
        let simd = self.simd;
        let laplacian = simd.mul_add_f64s(self.minus_neighbours, here, sum);
        let base =
            if LEAP { simd.mul_add_f64s(self.momentum, simd.sub_f64s(here, previous), here) } else { here };
        simd.mul_add_f64s(self.diffusion, laplacian, base)
    }
}
