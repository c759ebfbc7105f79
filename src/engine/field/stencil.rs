//! Eq. 1 on slabs, in place: a slab's new values replace the old ones of the slab before it, which
//! nothing needs any more. That halves the memory that a step passes through.
//!
//! Every lane does the same operations in the same order, fused where `mul_add` says so. That is
//! why all instruction sets give the same bits. Opposite neighbours are added first, so that a
//! mirrored lattice gives mirrored bits, and in 3D those along the middle axis last, so that the
//! order of the axes in memory changes none.

use std::array::from_fn;

use pulp::Simd;

use super::joiner::Joiner;
use super::storage::Storage;

/// How much of its neighbours a site takes in, and when.
#[derive(Clone, Copy, Debug, Default)]
pub struct Weights {
    /// The factor of `sum of the neighbours' u - 2d u`. In one step it is `D`.
    pub reach: f64,
    /// The share of all change that stays pending, if the stencil holds any back.
    pub held: f64,
    /// What each site gains from outside.
    pub supply: f64,
}

/// The values of `N` adjacent slabs, and of the two beside them.
pub struct Fields<'a, const N: usize> {
    /// Receives the new values of `own[0]`, which receives those of `own[1]`, and so on.
    pub before: &'a mut [f64],
    pub own: [&'a mut [f64]; N],
    pub after: &'a [f64],
    /// Read only by a stencil that holds back.
    pub pending: [&'a mut [f64]; N],
}

#[derive(Clone, Copy)]
pub struct Stencil<'a, S: Simd, const HOLDS_BACK: bool> {
    simd: S,
    storage: &'a Storage,
    joiner: Joiner<S>,
    minus_neighbours: S::f64s,
    reach: S::f64s,
    held: S::f64s,
    released: S::f64s,
    supply: S::f64s,
}

impl<'a, S: Simd, const HOLDS_BACK: bool> Stencil<'a, S, HOLDS_BACK> {
    #[inline(always)]
    pub fn new(simd: S, storage: &'a Storage, weights: Weights) -> Self {
        Self {
            simd,
            storage,
            joiner: storage.joiner(simd),
            minus_neighbours: simd.splat_f64s(-(storage.geometry.tiling.neighbours() as f64)),
            reach: simd.splat_f64s(weights.reach),
            held: simd.splat_f64s(weights.held),
            supply: simd.splat_f64s(weights.supply),
            released: simd.splat_f64s(1.0 - weights.held),
        }
    }

    /// Diffuses `N` rows of a 2D lattice, which serve as each other's neighbours from registers.
    #[inline(always)]
    pub fn rows<const N: usize>(self, fields: Fields<'_, N>) {
        // Cut to one length, the rows leave no bounds check in the loop.
        let (simd, length) = (self.simd, self.storage.row_vectors());
        let before = &mut vectors::<S>(fields.before)[..length];
        let after = &S::as_simd_f64s(fields.after).0[..length];
        let mut own: [&mut [S::f64s]; N] = from_fn(|_| &mut [][..]);
        let mut pending: [&mut [S::f64s]; N] = from_fn(|_| &mut [][..]);
        let [mut left, mut here] = [[self.reach; N]; 2];
        for (row, (values, held)) in fields.own.into_iter().zip(fields.pending).enumerate() {
            own[row] = &mut vectors::<S>(values)[..length];
            if HOLDS_BACK {
                pending[row] = &mut vectors::<S>(held)[..length];
            }
            self.joiner.join(own[row]);
            (left[row], here[row]) = (own[row][0], own[row][1]);
        }

        for next in 2..length {
            let at = next - 1;
            let mut right = here;
            for row in 0..N {
                right[row] = own[row][next];
                let lower = if row == 0 { before[at] } else { here[row - 1] };
                let upper = if row == N - 1 {
                    after[at]
                } else {
                    here[row + 1]
                };
                let along = simd.add_f64s(left[row], right[row]);
                let sum = simd.add_f64s(along, simd.add_f64s(lower, upper));
                let new = self.site(here[row], sum, pending[row], at);
                if row == 0 {
                    before[at] = new;
                } else {
                    own[row - 1][at] = new;
                }
            }
            (left, here) = (here, right);
        }
    }

    /// Diffuses the row of this `number` on the triangular lattice.
    #[inline(always)]
    pub fn triangular_row(self, number: usize, fields: Fields<'_, 1>) {
        match (
            self.storage.slabs.around(number).map(|row| row.is_some()),
            number % 2,
        ) {
            ([true, true], 0) => self.triangular_row_of::<false, false>(fields, [true; 2]),
            ([true, true], _) => self.triangular_row_of::<true, false>(fields, [true; 2]),
            (exists, 0) => self.triangular_row_of::<false, true>(fields, exists),
            (exists, _) => self.triangular_row_of::<true, true>(fields, exists),
        }
    }

    /// With `across` the sum of the two rows beside, a site's neighbours there are `across` in its own column, and in the
    /// next column if the row is odd, or the previous one if it is even. Beside a wall there is only one such row.
    #[inline(always)]
    fn triangular_row_of<const IS_ODD: bool, const AT_WALL: bool>(
        mut self,
        fields: Fields<'_, 1>,
        exists: [bool; 2],
    ) {
        let (simd, joiner, end) = (self.simd, self.joiner, self.storage.row_vectors() - 1);
        let ([own], [pending]) = (fields.own, fields.pending);
        let own = &mut vectors::<S>(own)[..=end];
        let before = &mut vectors::<S>(fields.before)[..=end];
        let after = &S::as_simd_f64s(fields.after).0[..=end];
        let pending = &mut vectors::<S>(pending)[..if HOLDS_BACK { end + 1 } else { 0 }];
        let rows_beside = simd.splat_f64s(if AT_WALL { 1.0 } else { 2.0 });
        if AT_WALL {
            self.minus_neighbours = simd.splat_f64s(-4.0);
        }
        macro_rules! across {
            ($at:expr) => {
                match exists {
                    [false, _] if AT_WALL => after[$at],
                    _ if AT_WALL => before[$at],
                    _ => simd.add_f64s(before[$at], after[$at]),
                }
            };
        }
        let [first, last] = joiner.ends([own[1], own[end - 2], own[end - 1]]);
        let beyond_walls = [
            simd.mul_f64s(rows_beside, first),
            simd.mul_f64s(rows_beside, last),
        ];
        let ends = joiner.ends([across!(1), across!(end - 2), across!(end - 1)]);
        let padding = joiner.padding(ends, beyond_walls);
        joiner.join(own);

        let (mut left, mut here) = (own[0], own[1]);
        let mut behind = match (IS_ODD, end) {
            (false, _) => padding[0],
            (true, 2) => padding[1],
            (true, _) => across!(1),
        };
        macro_rules! take_site {
            ($at:expr, $ahead:expr) => {{
                let (at, ahead) = ($at, $ahead);
                let (right, beside) = (own[at + 1], simd.add_f64s(behind, ahead));
                let sum = simd.add_f64s(simd.add_f64s(left, right), beside);
                before[at] = self.site(here, sum, pending, at);
                (left, here, behind) = (here, right, ahead);
            }};
        }
        if IS_ODD {
            for at in 1..end - 2 {
                take_site!(at, across!(at + 1));
            }
            for at in (end - 2).max(1)..end {
                take_site!(
                    at,
                    if at + 1 == end {
                        padding[2]
                    } else {
                        padding[1]
                    }
                );
            }
        } else {
            for at in 1..end {
                take_site!(at, across!(at));
            }
        }
    }

    /// Diffuses one plane of a 3D lattice.
    #[inline(always)]
    pub fn plane(self, fields: Fields<'_, 1>) {
        const MIDDLE: usize = 1;
        match (self.storage.slabs.number, self.storage.rows.number) {
            (MIDDLE, _) => self.plane_adding_last::<0>(fields),
            (_, MIDDLE) => self.plane_adding_last::<1>(fields),
            _ => self.plane_adding_last::<2>(fields),
        }
    }

    /// `LAST` picks the neighbours in other slabs, in other rows, or along the row.
    #[inline(always)]
    fn plane_adding_last<const LAST: usize>(self, fields: Fields<'_, 1>) {
        match self.storage.row_vectors() {
            1 => self.plane_of::<LAST, true>(fields),
            _ => self.plane_of::<LAST, false>(fields),
        }
    }

    #[inline(always)]
    fn plane_of<const LAST: usize, const IS_ONE_VECTOR: bool>(self, fields: Fields<'_, 1>) {
        let (simd, rows) = (self.simd, self.storage.rows);
        let length = if IS_ONE_VECTOR {
            1
        } else {
            self.storage.row_vectors().max(2)
        };
        let ([own], [pending]) = (fields.own, fields.pending);
        let (own, mut pendings) = (
            &*vectors::<S>(own),
            vectors::<S>(pending).chunks_exact_mut(length),
        );
        let befores = vectors::<S>(fields.before).chunks_exact_mut(length);
        let afters = S::as_simd_f64s(fields.after).0.chunks_exact(length);
        let row_at = |row: usize| &own[row * length..][..length];
        let mut lower = row_at(rows.around(0)[0].unwrap_or(0));
        let beyond = row_at(rows.around(rows.length - 1)[1].unwrap_or(rows.length - 1));
        let (mut own, mut uppers) = (row_at(0), own[length..].chunks_exact(length));
        for (before, after) in befores.zip(afters) {
            // Cut to one length, the rows leave no bounds check in the loop.
            let upper = &uppers.next().unwrap_or(beyond)[..length];
            let (before, after) = (&mut before[..length], &after[..length]);
            (lower, own) = (&lower[..length], &own[..length]);
            let pending =
                &mut pendings.next().unwrap_or_default()[..if HOLDS_BACK { length } else { 0 }];
            let ends = self
                .joiner
                .ends([own[0], own[length.max(2) - 2], own[length - 1]]);
            let [mut left, last, right] = self.joiner.padding(ends, ends);
            let mut here = own[0];
            macro_rules! take_site {
                ($at:expr, $right:expr) => {{
                    let (at, right) = ($at, $right);
                    let pairs = [
                        simd.add_f64s(before[at], after[at]),
                        simd.add_f64s(lower[at], upper[at]),
                        simd.add_f64s(left, right),
                    ];
                    let others = simd.add_f64s(pairs[(LAST + 1) % 3], pairs[(LAST + 2) % 3]);
                    before[at] = self.site(here, simd.add_f64s(others, pairs[LAST]), pending, at);
                    (here, right)
                }};
            }
            if !IS_ONE_VECTOR {
                for at in 0..length - 2 {
                    (left, here) = take_site!(at, own[at + 1]);
                }
                (left, here) = take_site!(length - 2, last);
            }
            take_site!(length - 1, right);
            (lower, own) = (own, upper);
        }
    }

    /// Written as increments, since rounded weights that should sum to 1 would let the mass drift.
    #[inline(always)]
    fn site(self, here: S::f64s, sum: S::f64s, pending: &mut [S::f64s], at: usize) -> S::f64s {
        let simd = self.simd;
        let laplacian = simd.mul_add_f64s(self.minus_neighbours, here, sum);
        if !HOLDS_BACK {
            return simd.mul_add_f64s(self.reach, laplacian, here);
        }
        let due = simd.mul_add_f64s(
            self.reach,
            laplacian,
            simd.add_f64s(pending[at], self.supply),
        );
        pending[at] = simd.mul_f64s(self.held, due);
        simd.mul_add_f64s(self.released, due, here)
    }
}

#[inline(always)]
fn vectors<S: Simd>(values: &mut [f64]) -> &mut [S::f64s] {
    S::as_mut_simd_f64s(values).0
}
