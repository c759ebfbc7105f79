//! The numbers that are stored for a slab.

use aligned_vec::{AVec, ConstAlign};

const CACHE_LINE: usize = 64;

/// One number for each site of a slab, by offset.
pub type Values = AVec<f64, ConstAlign<CACHE_LINE>>;

pub fn zeros(count: usize) -> Values {
    AVec::from_iter(CACHE_LINE, std::iter::repeat_n(0.0, count))
}

/// 0 for a value that would soon decay into the subnormal numbers, which are slow.
#[inline(always)]
pub fn flushed(value: f64) -> f64 {
    const NEGLIGIBLE: f64 = 1e-200;
    if value.abs() < NEGLIGIBLE { 0.0 } else { value }
}
