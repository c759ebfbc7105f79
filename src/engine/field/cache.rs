//! The sizes of the processor's caches. They affect speed only.

use std::sync::LazyLock;

/// In bytes.
#[derive(Clone, Copy)]
pub struct Caches {
    /// The one that a core has to itself.
    pub second_level: usize,
    pub last_level: usize,
}

/// If the processor tells.
pub static CACHES: LazyLock<Option<Caches>> = LazyLock::new(caches);

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
fn caches() -> Option<Caches> {
    let caches: Vec<_> = raw_cpuid::CpuId::new().get_cache_parameters()?.collect();
    let bytes = |cache: &raw_cpuid::CacheParameter| {
        let lines = cache.sets() * cache.associativity() * cache.physical_line_partitions();
        lines * cache.coherency_line_size()
    };
    let second = caches.iter().find(|cache| cache.level() == 2);
    Some(Caches {
        second_level: second.map_or(0, bytes),
        last_level: caches.iter().map(bytes).max()?,
    })
}

#[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
fn caches() -> Option<Caches> {
    None
}
