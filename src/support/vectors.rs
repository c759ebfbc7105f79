//! Vectors at any place in a list.

use pulp::Simd;

#[inline(always)]
pub(crate) fn load<S: Simd>(values: &[f64], at: usize) -> S::f64s {
    bytemuck::pod_read_unaligned(bytemuck::cast_slice(&values[at..at + S::F64_LANES]))
}

#[inline(always)]
pub(crate) fn store<S: Simd>(values: &mut [f64], at: usize, vector: S::f64s) {
    bytemuck::cast_slice_mut(&mut values[at..at + S::F64_LANES])
        .copy_from_slice(bytemuck::bytes_of(&vector));
}
