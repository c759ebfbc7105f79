//! All slabs of a lattice, addressed by row-major index.

use super::backend::Backend;
use super::copy::FieldCopy;
use super::geometry::Geometry;
use super::schedule::{Schedule, Spares, map_on, threads_for};
use super::slab::{SiteData, Slab};
use super::storage::{Address, Storage};
use super::stretch::{Stretch, deliver};
use super::values::zeros;
use crate::support::error::{Error, Result, require_memory};

/// Between calls every slab has taken the same passes, and has heard all news.
#[derive(Clone)]
pub struct Slabs<T: SiteData> {
    pub storage: Storage,
    pub slabs: Vec<Slab<T>>,
    spares: Spares<T::News>,
    /// Overrides the choice of schedule, to test that none changes the result.
    #[cfg(test)]
    pub schedule: Option<Schedule>,
}

impl<T: SiteData> Slabs<T> {
    /// Offsets and labels are 32-bit.
    const MAX_SITES: usize = 1 << 31;

    /// A lattice at `u = 0`, if there is the memory for it, for `extra_bytes` a value, and for `other_bytes`.
    pub fn empty(
        geometry: Geometry,
        backend: Backend,
        extra_bytes: usize,
        other_bytes: u64,
    ) -> Result<Self> {
        let shape = geometry.shape();
        if geometry.volume() > Self::MAX_SITES {
            return Err(Error::shape(
                "the lattice",
                &shape,
                "of at most 2^31 sites to be stepped",
            ));
        }
        let storage = Storage::new(geometry, backend);
        let per_value = (size_of::<f64>() + T::BYTES_PER_SITE + extra_bytes) as u64;
        let per_slab = storage.slab_values() as u64 * per_value + 2 * size_of::<Slab<T>>() as u64;
        let for_surveys = storage.sections() * size_of::<[f64; 3]>();
        let scratch = (Schedule::spare_bytes(&storage) + for_surveys) as u64;
        let bytes = per_slab * storage.slabs.length as u64 + scratch + other_bytes;
        // Each thread that later helps may reserve 64 MiB of addresses, which a cap counts too.
        let for_threads = (threads_for(geometry.volume(), usize::MAX) as u64) << 26;
        let bytes = bytes + for_threads.min(bytes / 6);
        require_memory(|| format!("a lattice of shape {shape:?}"), bytes)?;
        Ok(Self {
            slabs: (0..storage.slabs.length)
                .map(|number| Slab::empty(&storage, number))
                .collect(),
            storage,
            spares: Spares::default(),
            #[cfg(test)]
            schedule: None,
        })
    }

    /// Whether there is the memory for so many more bytes a value.
    pub fn require_memory_to_leap(&self, bytes: usize) -> Result<()> {
        let values = self.storage.slab_values() as u64 * self.slabs.len() as u64;
        require_memory(|| "leaping".into(), bytes as u64 * values)
    }

    /// The bytes a value that [`add_pending_field`](Self::add_pending_field) would take.
    pub fn missing_pending_bytes(&self) -> usize {
        usize::from(self.slabs[0].pending.is_empty()) * size_of::<f64>()
    }

    pub fn volume(&self) -> usize {
        self.storage.geometry.volume()
    }

    pub fn concentration_at(&self, index: usize) -> f64 {
        let Address { slab, offset } = self.storage.address(index);
        self.slabs[slab].level.u[offset]
    }

    /// Calls `change(index, slab, offset)` for every site, in no fixed order.
    pub fn change_sites(&mut self, mut change: impl FnMut(usize, &mut Slab<T>, usize)) {
        for slab in &mut self.slabs {
            (self.storage).for_each_in(slab.number, |index, offset| change(index, slab, offset));
        }
    }

    /// Takes every slab through so many `passes`, by calls of `take_pass(storage, number, stretch)`.
    pub fn run(
        &mut self,
        passes: usize,
        take_pass: impl Fn(&Storage, usize, Stretch<'_, T>) + Sync,
    ) {
        let (storage, schedule) = (
            &self.storage,
            Schedule::choose(&self.storage, !self.slabs[0].pending.is_empty(), passes),
        );
        #[cfg(test)]
        let schedule = self.schedule.unwrap_or(schedule);
        let take_pass = |number, stretch: Stretch<'_, T>| take_pass(storage, number, stretch);
        schedule.run(
            storage,
            &mut self.slabs,
            &mut self.spares,
            passes,
            &take_pass,
        );
    }

    /// Delivers the news that is left, as the next pass would have.
    pub fn deliver_news(&mut self, hear: impl Fn(&mut T, &Storage, &[T::News], [&[T::News]; 2])) {
        if self.slabs.iter().all(|slab| slab.level.news.is_empty()) {
            return;
        }
        let (ring, last) = (self.storage.slabs, self.slabs.len() - 1);
        let news =
            |at: Option<usize>| at.map_or(Vec::new(), |at| self.slabs[at].level.news.clone());
        let [before, after] = [ring.around(0)[0], ring.around(last)[1]].map(news);
        deliver(&mut self.slabs, [&before, &after], |sites, own, beside| {
            hear(sites, &self.storage, own, beside)
        });
        self.slabs
            .iter_mut()
            .for_each(|slab| slab.level.news.clear());
    }

    /// The highest `u` as it is stored, or 0.
    pub fn highest_concentration(&mut self) -> f64 {
        /// Running maxima side by side, which the compiler may keep in vectors.
        const LANES: usize = 8;
        let mut highest = [0.0; LANES];
        for slab in &mut self.slabs {
            self.storage.clear_padding(&mut slab.level.u);
            for values in slab.level.u.chunks(LANES) {
                for (highest, &u) in highest.iter_mut().zip(values) {
                    *highest = if u > *highest { u } else { *highest };
                }
            }
        }
        highest.into_iter().fold(0.0, f64::max)
    }

    /// Gives the slabs a pending field of zeros, unless they have one.
    pub fn add_pending_field(&mut self) {
        for slab in self.slabs.iter_mut().filter(|slab| slab.pending.is_empty()) {
            slab.pending = zeros(slab.level.u.len());
            self.storage.clear_padding(&mut slab.level.u);
        }
    }

    /// And the copies.
    pub fn remove_pending_field(&mut self) {
        for slab in &mut self.slabs {
            (slab.pending, slab.copy) = (zeros(0), FieldCopy::blank(0));
        }
    }

    /// The `value` of each slab, on threads if that pays for work worth `passes` passes.
    pub fn map_slabs<V: Send>(
        &self,
        passes: usize,
        value: impl Fn(&Slab<T>) -> V + Sync,
    ) -> Vec<V> {
        let threads = threads_for(self.volume(), passes);
        map_on(threads, self.slabs.len(), &|at| value(&self.slabs[at]))
    }

    /// `value(slab, offset)` for every site, in row-major order.
    pub fn collect<V>(&self, value: impl Fn(&Slab<T>, usize) -> V) -> Vec<V> {
        let mut values = Vec::with_capacity(self.volume());
        let addresses = self.storage.addresses();
        addresses.for_each(|at| values.push(value(&self.slabs[at.slab], at.offset)));
        values
    }
}
