//! The slabs that are next to take a pass.

use std::array::from_fn;

use pulp::{Simd, WithSimd};

use super::slab::{Level, SiteData, Slab};
use super::stencil::{Fields, Stencil, Weights};
use super::storage::Storage;
use crate::geometry::tiling::Tiling;

/// In 2D, the rows that are diffused together. With more, the registers would spill.
pub const ROWS_AT_ONCE: usize = 4;

/// Adjacent slabs that have taken the same passes, and what they need from those beside them.
pub struct Stretch<'a, T: SiteData> {
    /// Leaves as the level that the last of `slabs` had, which is what the next stretch needs.
    pub before: &'a mut Level<T::News>,
    pub slabs: &'a mut [Slab<T>],
    pub after: &'a Level<T::News>,
}

impl<T: SiteData> Stretch<'_, T> {
    /// Splits off the first slabs, as many as are diffused together.
    #[inline(always)]
    pub fn next_group(&mut self, storage: &Storage) -> Option<Stretch<'_, T>> {
        let is_full = storage.geometry.tiling != Tiling::Cubic && self.slabs.len() >= ROWS_AT_ONCE;
        let count = if is_full { ROWS_AT_ONCE } else { 1 };
        Some(Stretch {
            slabs: self.slabs.split_off_mut(..count)?,
            before: self.before,
            after: self.slabs.first().map_or(self.after, |slab| &slab.level),
        })
    }

    /// Tells each slab the news that the last pass left, in it and beside it.
    #[inline(always)]
    pub fn deliver_news(&mut self, hear: impl Fn(&mut T, &[T::News], [&[T::News]; 2])) {
        let has_news = self.slabs.iter().any(|slab| !slab.level.news.is_empty());
        if has_news || !self.before.news.is_empty() || !self.after.news.is_empty() {
            deliver(self.slabs, [&self.before.news, &self.after.news], hear);
        }
    }

    /// Eq. 1 on a [group](Self::next_group), and then the supply. It leaves the slabs without news.
    #[inline(always)]
    pub fn diffuse<const HOLDS_BACK: bool>(&mut self, storage: &Storage, weights: &Weights) {
        (storage.backend).dispatch(Diffusion::<T, HOLDS_BACK>(self, storage, weights));
    }

    #[inline(always)]
    fn fields<const N: usize>(&mut self, first: usize) -> Fields<'_, N> {
        let (slabs, later) = self.slabs[first..].split_at_mut(N);
        let mut fields = Fields {
            before: &mut self.before.u,
            own: from_fn(|_| &mut [][..]),
            after: &later.first().map_or(self.after, |slab| &slab.level).u,
            pending: from_fn(|_| &mut [][..]),
        };
        for (at, slab) in slabs.iter_mut().enumerate() {
            fields.own[at] = &mut slab.level.u;
            fields.pending[at] = &mut slab.pending;
        }
        fields
    }
}

struct Diffusion<'a, 'b, T: SiteData, const HOLDS_BACK: bool>(
    &'a mut Stretch<'b, T>,
    &'a Storage,
    &'a Weights,
);

impl<T: SiteData, const HOLDS_BACK: bool> WithSimd for Diffusion<'_, '_, T, HOLDS_BACK> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self(group, storage, &weights) = self;
        let stencil = Stencil::<S, HOLDS_BACK>::new(simd, storage, weights);
        match (storage.geometry.tiling, group.slabs.len()) {
            (Tiling::Square, ROWS_AT_ONCE) => stencil.rows(group.fields::<ROWS_AT_ONCE>(0)),
            (Tiling::Square, _) => stencil.rows(group.fields::<1>(0)),
            (Tiling::Cubic, _) => stencil.plane(group.fields(0)),
            (Tiling::Triangular, count) => {
                for row in 0..count {
                    stencil.triangular_row(group.slabs[row].number, group.fields(row));
                    collect::<T, HOLDS_BACK>(group.before, &mut group.slabs[row], weights);
                }
                return;
            }
        }
        for slab in group.slabs.iter_mut() {
            collect::<T, HOLDS_BACK>(group.before, slab, weights);
        }
    }
}

/// Gives a slab its new values, which the stencil left in the level `before` it.
#[inline(always)]
fn collect<T: SiteData, const HOLDS_BACK: bool>(
    before: &mut Level<T::News>,
    slab: &mut Slab<T>,
    weights: Weights,
) {
    std::mem::swap(before, &mut slab.level);
    slab.level.news.clear();
    // An even part does not diffuse, so the supply may as well come after diffusion.
    // A stencil that holds back has added it already.
    if !HOLDS_BACK && weights.supply != 0.0 {
        slab.level.u.iter_mut().for_each(|u| *u += weights.supply);
    }
}

#[cold]
pub fn deliver<T: SiteData>(
    slabs: &mut [Slab<T>],
    beside: [&[T::News]; 2],
    hear: impl Fn(&mut T, &[T::News], [&[T::News]; 2]),
) {
    for at in 0..slabs.len() {
        let (earlier, [slab, later @ ..]) = slabs.split_at_mut(at) else {
            break;
        };
        let before = earlier.last().map_or(beside[0], |slab| &slab.level.news);
        let after = later.first().map_or(beside[1], |slab| &slab.level.news);
        if slab.level.news.len() | before.len() | after.len() != 0 {
            hear(&mut slab.sites, &slab.level.news, [before, after]);
        }
    }
}
