//! A slab: one row or plane of the lattice, and all that is stored for it.

use super::copy::FieldCopy;
use super::storage::Storage;
use super::values::{Values, flushed, zeros};

/// What is stored for a slab's sites beside the field.
pub trait SiteData: Clone + Send + Sync {
    /// What a pass may have to tell the slabs beside.
    type News: Copy + Send + Sync;
    const BYTES_PER_SITE: usize;

    fn empty(storage: &Storage, slab: usize) -> Self;
}

/// What a pass leaves for the next one to read, in this slab and beside it.
#[derive(Clone)]
pub struct Level<N> {
    pub u: Values,
    pub news: Vec<N>,
}

impl<N: Copy> Level<N> {
    pub fn empty(values: usize) -> Self {
        Self {
            u: zeros(values),
            news: Vec::new(),
        }
    }

    pub fn copy(&mut self, original: &Self) {
        self.mirror(original);
        self.news.extend_from_slice(&original.news);
    }

    /// Becomes what `original` sees beyond a wall: its own `u`, so that nothing flows, and no news.
    pub fn mirror(&mut self, original: &Self) {
        self.u.copy_from_slice(&original.u);
        self.news.clear();
    }
}

#[derive(Clone, Copy, Default)]
pub struct SlabSums {
    /// Of `u`, of `|u|` and of what is pending.
    pub sums: [f64; 3],
    /// The largest `|u|`, and the largest `u` or 0.
    pub peak: f64,
    pub highest: f64,
    /// Whether nothing is pending, and no `u` is negative.
    pub is_plain: bool,
}

#[derive(Clone)]
pub struct Slab<T: SiteData> {
    pub number: usize,
    pub level: Level<T::News>,
    /// Change that has yet to reach `u`. Empty unless the model leaps.
    pub pending: Values,
    pub sites: T,
    /// As they stood at the end of the last run of leaps.
    pub sums: SlabSums,
    pub copy: FieldCopy,
}

impl<T: SiteData> Slab<T> {
    pub fn empty(storage: &Storage, number: usize) -> Self {
        Self {
            number,
            level: Level::empty(storage.slab_values()),
            pending: zeros(0),
            sites: T::empty(storage, number),
            sums: SlabSums::default(),
            copy: FieldCopy::blank(0),
        }
    }

    #[inline(always)]
    pub fn flush(&mut self) {
        self.level.u.iter_mut().for_each(|u| *u = flushed(*u));
    }

    /// A slab with a pending field is summed whole, padding and all.
    #[inline(always)]
    pub fn clear_padding(&mut self, storage: &Storage) {
        if !self.pending.is_empty() {
            storage.clear_padding(&mut self.level.u);
            storage.clear_padding(&mut self.pending);
        }
    }
}
