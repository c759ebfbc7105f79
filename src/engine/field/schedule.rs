//! The order in which slabs take their passes, and on which thread.
//!
//! Pass `t` of a slab needs only pass `t - 1` of itself and its two neighbours. Any order that
//! respects this gives the same bits.
//!
//! The ring of slabs is cut into *bands*. First each band becomes a *hill*: it takes several
//! passes alone, one slab fewer at both ends each time. A wavefront does that while the slabs are
//! in cache, each pass one slab behind the last. Then the *valleys* between the bands are filled.

use std::ops::Range;
use std::sync::LazyLock;

use super::cache::{CACHES, Caches};
use super::slab::{Level, SiteData, Slab};
use super::storage::Storage;
use super::stretch::{ROWS_AT_ONCE, Stretch};
use crate::geometry::grid::Boundary;
use crate::support::parallel;

/// How to order the work. It affects speed and memory only.
#[derive(Clone, Copy, Debug)]
pub struct Schedule {
    /// The parts that threads can take at once.
    pub bands: usize,
    /// The passes in one hill. It is less than half of a band's slabs.
    pub depth: usize,
    /// The slabs that a wavefront takes through one pass before it goes on to the next pass.
    pub width: usize,
}

/// Takes a stretch through the pass of this number.
pub type TakePass<'a, T> = dyn Fn(usize, Stretch<'_, T>) + Sync + 'a;

/// Room for the levels that a hill has overwritten and a valley needs, kept between calls.
pub struct Spares<N> {
    /// For each band and pass, the level before the slabs that are next.
    befores: Vec<Level<N>>,
    /// For each band and pass, the level at which the hill began.
    firsts: Vec<Level<N>>,
}

impl<N> Default for Spares<N> {
    fn default() -> Self {
        let [befores, firsts] = [Vec::new(), Vec::new()];
        Self { befores, firsts }
    }
}

/// They hold no state.
impl<N> Clone for Spares<N> {
    fn clone(&self) -> Self {
        Self::default()
    }
}

static CORES: LazyLock<usize> =
    LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));

// Each of these is where `cargo bench --bench speed` stopped gaining.
/// Below this many sites, or site updates, a thread costs more to wake than it saves.
const SITES_PER_THREAD: usize = 20_000;
const UPDATES_PER_THREAD: usize = 500_000;
/// Thinner bands would have to meet every few passes.
const SLABS_PER_BAND: usize = 8;
/// With this many, each thread gets a second band, so that a faster core can help a slower one.
const SLABS_PER_SECOND_BAND: usize = 128;
/// What a wavefront may occupy of the last-level cache, and one pass of it of the first.
const WAVEFRONT_BYTES: usize = 9 << 20;
const FRONT_BYTES: usize = 16 << 10;
/// Threads share the last-level cache, and lose half their speed if they overfill it.
const WAVEFRONT_BYTES_AMONG_THREADS: usize = 6 << 20;
/// Several larger slabs in one pass would crowd the wavefront out of the cache.
const LARGE_SLAB_BYTES: usize = 128 << 10;
const DEPTHS: Range<usize> = 4..32;

/// How many threads `passes` passes over `sites` can keep busy.
pub fn threads_for(sites: usize, passes: usize) -> usize {
    let useful = (sites / SITES_PER_THREAD).min(sites.saturating_mul(passes) / UPDATES_PER_THREAD);
    if useful < 2 {
        return 1;
    }
    // More threads than cores would take turns, and all wait for the last.
    useful.min(parallel::threads()).min(*CORES)
}

/// `value` of each index below `count`, on the caller's thread unless there is work for more `threads`.
pub fn map_on<V: Send>(
    threads: usize,
    count: usize,
    value: &(dyn Fn(usize) -> V + Sync),
) -> Vec<V> {
    let least = if threads > 1 { 1 } else { count };
    parallel::map(count, parallel::run_length(count, least), value)
}

/// The deepest wavefront that pays. Each of its passes holds two slabs in the cache.
fn depth_in_cache(slab_bytes: usize, threads: usize, cache: Option<usize>) -> usize {
    let passes_within = |bytes: usize| bytes / (2 * slab_bytes);
    let wavefront_bytes = match threads {
        1 => WAVEFRONT_BYTES,
        _ => WAVEFRONT_BYTES_AMONG_THREADS,
    };
    let best = passes_within(wavefront_bytes).clamp(DEPTHS.start, DEPTHS.end);
    // Beyond half of a small cache, the speed halves. If not even two passes fit, no depth helps.
    match cache.map(|bytes| passes_within(bytes / 2)) {
        Some(fitting @ 2..) => best.min(fitting),
        _ => best,
    }
}

/// A shallower wavefront that stays in the second-level cache. It pays only while the last level holds the lattice.
fn depth_near_core(storage: &Storage, has_pending: bool, caches: Caches) -> Option<usize> {
    const LEAST_DEPTH: usize = 5;
    let (slab_bytes, pending) = (slab_bytes(storage), usize::from(has_pending));
    let depth = caches.second_level * 3 / 4 / ((2 + pending) * slab_bytes);
    let is_held = (1 + 2 * pending) * slab_bytes * storage.slabs.length <= caches.last_level / 2;
    (is_held && depth >= LEAST_DEPTH).then_some(depth)
}

impl Schedule {
    pub fn choose(storage: &Storage, has_pending: bool, passes: usize) -> Self {
        let (slabs, slab_bytes) = (storage.slabs.length, slab_bytes(storage));
        let spare_pairs = spare_pairs(storage);
        let most_bands = (slabs / SLABS_PER_BAND).min(spare_pairs).max(1);
        let threads = threads_for(storage.geometry.volume(), passes).min(most_bands);
        let has_seconds = threads > 1 && slabs >= 2 * threads * SLABS_PER_SECOND_BAND;
        let bands = if has_seconds { 2 * threads } else { threads };

        let in_cache = depth_in_cache(slab_bytes, threads, CACHES.map(|caches| caches.last_level));
        let near_core = CACHES.and_then(|caches| depth_near_core(storage, has_pending, caches));
        let in_cache = in_cache.min(near_core.unwrap_or(usize::MAX));
        let in_band = (slabs / bands - 1) / 2;
        let with_spares = spare_pairs / bands;
        let at_once = if slab_bytes > LARGE_SLAB_BYTES {
            1
        } else {
            ROWS_AT_ONCE
        };
        Self {
            bands,
            depth: in_cache.min(in_band).min(with_spares).min(passes).max(1),
            width: (FRONT_BYTES / slab_bytes / at_once).max(1) * at_once,
        }
    }

    /// The most memory that the spare levels of any schedule take.
    pub fn spare_bytes(storage: &Storage) -> usize {
        (2 * spare_pairs(storage) + 1) * slab_bytes(storage)
    }

    /// Takes every slab through `passes` passes.
    pub fn run<T: SiteData>(
        self,
        storage: &Storage,
        slabs: &mut [Slab<T>],
        spares: &mut Spares<T::News>,
        passes: usize,
        take_pass: &TakePass<'_, T>,
    ) {
        let is_walled = storage.slabs.boundary == Boundary::Wall;
        let count = self.bands * self.depth;
        let befores = at_least(&mut spares.befores, count + usize::from(is_walled), storage);
        let (befores, mirror) = befores.split_at_mut(count);
        let firsts = at_least(&mut spares.firsts, count, storage);
        let mut take_all = || {
            for block in even_parts(passes, passes.div_ceil(self.depth)) {
                let take_pass =
                    |pass, stretch: Stretch<'_, T>| take_pass(block.start + pass, stretch);
                self.raise_hills(slabs, [befores, firsts], block.len(), &take_pass);
                // A valley lies between the end of one band and the start of the next.
                firsts.rotate_left(self.depth);
                let mirror = mirror.first_mut();
                self.fill_valleys(slabs, [befores, firsts], mirror, block.len(), &take_pass);
            }
        };
        if self.bands == 1 {
            take_all();
        } else {
            // One job for all blocks, so that the pool's workers stay awake between them.
            parallel::in_pool(&mut take_all);
        }
    }

    fn raise_hills<T: SiteData>(
        self,
        mut slabs: &mut [Slab<T>],
        [befores, firsts]: [&mut [Level<T::News>]; 2],
        passes: usize,
        take_pass: &TakePass<'_, T>,
    ) {
        let spares = befores
            .chunks_mut(self.depth)
            .zip(firsts.chunks_mut(self.depth));
        let bands = even_parts(slabs.len(), self.bands).zip(spares);
        let hills = bands.map(|(band, (befores, firsts))| Hill {
            band: slabs
                .split_off_mut(..band.len())
                .expect("the bands share the slabs"),
            befores: &mut befores[..passes],
            firsts,
        });
        self.on_threads(hills, |hill| hill.raise(self.width, take_pass));
    }

    fn fill_valleys<T: SiteData>(
        self,
        slabs: &mut [Slab<T>],
        [befores, firsts]: [&mut [Level<T::News>]; 2],
        mut mirror: Option<&mut Level<T::News>>,
        passes: usize,
        take_pass: &TakePass<'_, T>,
    ) {
        let spares = befores
            .chunks_mut(self.depth)
            .zip(firsts.chunks(self.depth));
        let bands = even_parts(slabs.len(), self.bands).zip(spares);
        let (mut ring_start, mut rest) = slabs.split_at_mut(passes);
        let valleys = bands.map(|(band, (befores, firsts))| {
            let tail = rest.split_off_mut(..band.len() - passes);
            let (head, mirror) = match rest.split_off_mut(..passes) {
                Some(head) => (head, None),
                None => (std::mem::take(&mut ring_start), mirror.take()),
            };
            Valley {
                tail: tail.expect("the bands share the slabs"),
                head,
                befores,
                firsts,
                mirror,
            }
        });
        self.on_threads(valleys, |valley| valley.fill(take_pass));
    }

    fn on_threads<T: Send>(self, parts: impl Iterator<Item = T>, work: impl Fn(&mut T) + Sync) {
        if self.bands == 1 {
            parts.for_each(|mut part| work(&mut part));
        } else {
            parallel::for_runs(&mut Vec::from_iter(parts), 1, &|_, part| work(&mut part[0]));
        }
    }
}

struct Hill<'a, T: SiteData> {
    band: &'a mut [Slab<T>],
    /// One for each pass.
    befores: &'a mut [Level<T::News>],
    firsts: &'a mut [Level<T::News>],
}

impl<T: SiteData> Hill<'_, T> {
    /// Pass `t` leaves out `t + 1` slabs at each end.
    fn raise(&mut self, width: usize, take_pass: &TakePass<'_, T>) {
        let (band, befores, firsts) = (&mut *self.band, &mut *self.befores, &mut *self.firsts);
        let last = band.len() - 1;
        for front in (1..last).step_by(width) {
            for (pass, before) in befores.iter_mut().enumerate() {
                let start = front.saturating_sub(pass).max(pass + 1);
                let end = (front + width).min(last) - pass;
                if start >= end {
                    break;
                }
                if start == pass + 1 {
                    before.copy(&band[pass].level);
                    firsts[pass].copy(&band[start].level);
                }
                let (slabs, rest) = band[start..].split_at_mut(end - start);
                let after = &rest[0].level;
                let stretch = Stretch {
                    before,
                    slabs,
                    after,
                };
                take_pass(pass, stretch);
            }
        }
    }
}

struct Valley<'a, T: SiteData> {
    /// Ends where a band ends.
    tail: &'a mut [Slab<T>],
    /// The start of the next band: one slab for each pass.
    head: &'a mut [Slab<T>],
    befores: &'a mut [Level<T::News>],
    firsts: &'a [Level<T::News>],
    /// A spare level, if a wall parts the two bands.
    mirror: Option<&'a mut Level<T::News>>,
}

impl<T: SiteData> Valley<'_, T> {
    fn fill(&mut self, take_pass: &TakePass<'_, T>) {
        let (tail, head, mut mirror) = (&mut *self.tail, &mut *self.head, self.mirror.take());
        let (befores, firsts) = (&mut *self.befores, self.firsts);
        let last = tail.len() - 1;
        let take = |pass, before: &mut _, slabs: &mut _, after: &_| {
            take_pass(
                pass,
                Stretch {
                    before,
                    slabs,
                    after,
                },
            );
        };
        for pass in 0..head.len() {
            let before = &mut befores[pass];
            if let Some(mirror) = &mut mirror {
                mirror.mirror(&tail[last].level);
            }
            let after = mirror.as_deref().unwrap_or(&head[0].level);
            take(pass, before, &mut tail[last - pass..], after);
            if mirror.is_some() {
                before.mirror(&head[0].level);
            }
            take(pass, before, &mut head[..=pass], &firsts[pass]);
        }
    }
}

fn slab_bytes(storage: &Storage) -> usize {
    storage.slab_values() * size_of::<f64>()
}

/// Each pass of each hill needs two spare levels. On a large lattice they add a quarter to `u`.
fn spare_pairs(storage: &Storage) -> usize {
    const SLABS_PER_PAIR: usize = 8;
    const BYTES_THAT_DO_NOT_MATTER: usize = 4 << 20;
    let slabs = storage.slabs.length;
    let cheap = (BYTES_THAT_DO_NOT_MATTER / (2 * slab_bytes(storage))).min(slabs / 2);
    cheap.max(slabs / SLABS_PER_PAIR).max(1)
}

fn at_least<'a, N: Copy>(
    levels: &'a mut Vec<Level<N>>,
    count: usize,
    storage: &Storage,
) -> &'a mut [Level<N>] {
    levels.resize_with(count.max(levels.len()), || {
        Level::empty(storage.slab_values())
    });
    &mut levels[..count]
}

/// Cuts `0..length` into `parts`, as equal as can be.
fn even_parts(length: usize, parts: usize) -> impl Iterator<Item = Range<usize>> {
    (0..parts).map(move |part| length * part / parts..length * (part + 1) / parts)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wavefront_fills_at_most_half_of_a_small_cache_and_ignores_a_large_one() {
        const PLANE: usize = 256 * 256 * size_of::<f64>();
        for threads in [1, 2] {
            let depth = |cache| depth_in_cache(PLANE, threads, cache);
            assert_eq!(depth(Some(6 << 20)), 3);
            assert_eq!(depth(Some(32 << 20)), depth(None));
            assert_eq!(depth(Some(0)), depth(None));
        }
    }
}
