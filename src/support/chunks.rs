//! Loops over long lists, on threads. The pieces are fixed, so the number of threads changes no bit.

use std::ops::Range;

use super::parallel;
use super::summation::sum;

/// A list that is no longer than this stays on the caller's thread.
pub(crate) const LENGTH: usize = 4096;

/// What `job` makes of each piece of `0..count`, in order.
pub(crate) fn pieces<T: Send>(count: usize, job: &(dyn Fn(Range<usize>) -> T + Sync)) -> Vec<T> {
    parallel::map(count.div_ceil(LENGTH), 1, &|index| {
        job(index * LENGTH..count.min((index + 1) * LENGTH))
    })
}

/// Calls `task` with each piece of `values`, and the index at which it starts.
pub(crate) fn for_pieces<T: Send>(values: &mut [T], task: &(dyn Fn(usize, &mut [T]) + Sync)) {
    parallel::for_runs(values, LENGTH, task);
}

pub(crate) fn map<T: Copy + Default + Send>(
    count: usize,
    value: impl Fn(usize) -> T + Sync,
) -> Vec<T> {
    let mut values = vec![T::default(); count];
    update(&mut values, |index, place| *place = value(index));
    values
}

pub(crate) fn update<T: Send>(values: &mut [T], change: impl Fn(usize, &mut T) + Sync) {
    for_pieces(values, &|first, values| {
        for (index, value) in (first..).zip(values) {
            change(index, value);
        }
    });
}

/// `K` plain sums in one pass.
pub(crate) fn totals<const K: usize>(
    count: usize,
    terms: impl Fn(usize) -> [f64; K] + Sync,
) -> [f64; K] {
    let add = |sums: [f64; K], terms: [f64; K]| std::array::from_fn(|k| sums[k] + terms[k]);
    let parts = pieces(count, &|range| range.map(&terms).fold([0.0; K], add));
    parts.into_iter().fold([0.0; K], add)
}

/// A plain sum, in several lanes so that no term waits for the last.
pub(crate) fn total(values: &[f64]) -> f64 {
    let parts = pieces(values.len(), &|range| {
        let (whole, rest) = values[range].as_chunks::<8>();
        let lanes = whole.iter().fold([0.0; 8], |lanes, values| {
            std::array::from_fn(|lane| lanes[lane] + values[lane])
        });
        lanes.iter().chain(rest).sum::<f64>()
    });
    parts.into_iter().sum()
}

/// A compensated sum, for the books of mass.
pub(crate) fn exact_total(count: usize, term: impl Fn(usize) -> f64 + Sync) -> f64 {
    sum(pieces(count, &|range| sum(range.map(&term))))
}

pub(crate) fn dot(left: &[f64], right: &[f64]) -> f64 {
    let parts = pieces(left.len(), &|range| {
        let (left, left_rest) = left[range.clone()].as_chunks::<8>();
        let (right, right_rest) = right[range].as_chunks::<8>();
        let mut lanes = [0.0; 8];
        for (left, right) in left.iter().zip(right) {
            lanes = std::array::from_fn(|lane| lanes[lane] + left[lane] * right[lane]);
        }
        let rest = left_rest.iter().zip(right_rest).map(|(a, b)| a * b);
        lanes.into_iter().chain(rest).sum::<f64>()
    });
    parts.into_iter().sum()
}

/// Replaces each value by `combined` of it and its partner.
pub(crate) fn combine(
    values: &mut [f64],
    partners: &[f64],
    combined: impl Fn(f64, f64) -> f64 + Sync,
) {
    for_pieces(values, &|first, values| {
        for (value, &partner) in values.iter_mut().zip(&partners[first..]) {
            *value = combined(*value, partner);
        }
    });
}

/// The same with two partners.
pub(crate) fn combine_two(
    values: &mut [f64],
    [left, right]: [&[f64]; 2],
    combined: impl Fn(f64, f64, f64) -> f64 + Sync,
) {
    for_pieces(values, &|first, values| {
        for ((value, &left), &right) in values.iter_mut().zip(&left[first..]).zip(&right[first..]) {
            *value = combined(*value, left, right);
        }
    });
}

/// Makes `picked` the `values` at these `indices`.
pub(crate) fn pick(values: &[f64], indices: &[u32], picked: &mut Vec<f64>) {
    picked.resize(indices.len(), 0.0);
    pick_into(values, indices, picked);
}

/// The loop is kept bare, so that many reads from memory are under way at once.
pub(crate) fn pick_into(values: &[f64], indices: &[u32], picked: &mut [f64]) {
    for_pieces(picked, &|first, picked| {
        for (value, &index) in picked.iter_mut().zip(&indices[first..]) {
            *value = values[index as usize];
        }
    });
}

/// The indices of `keys` in the order of their keys, and where each key below `bound` starts among them.
pub(crate) fn group(keys: &[u32], bound: usize) -> (Vec<u32>, Vec<u32>) {
    let mut starts = vec![0_u32; bound + 1];
    keys.iter().for_each(|&key| starts[key as usize] += 1);
    for key in 1..=bound {
        starts[key] += starts[key - 1];
    }
    let mut order = vec![0; keys.len()];
    for (index, &key) in keys.iter().enumerate().rev() {
        starts[key as usize] -= 1;
        order[starts[key as usize] as usize] = index as u32;
    }
    (order, starts)
}

/// Runs `job` with the machine's widest instructions. Mark it `#[inline(always)]`, or it does not get them.
///
/// The compiler neither fuses nor reorders arithmetic, so they change no bit.
#[inline(always)]
pub(crate) fn vectorised<T>(job: impl FnOnce() -> T) -> T {
    struct Job<F>(F);
    impl<T, F: FnOnce() -> T> pulp::WithSimd for Job<F> {
        type Output = T;
        #[inline(always)]
        fn with_simd<S: pulp::Simd>(self, _: S) -> T {
            (self.0)()
        }
    }
    pulp::Arch::new().dispatch(Job(job))
}

/// The inverse of a permutation.
pub(crate) fn inverse(order: &[u32]) -> Vec<u32> {
    let mut inverse = vec![0; order.len()];
    for (place, &index) in (0..).zip(order) {
        inverse[index as usize] = place;
    }
    inverse
}

/// The largest magnitude.
pub(crate) fn largest<'a>(values: impl IntoIterator<Item = &'a f64>) -> f64 {
    values
        .into_iter()
        .fold(0.0, |largest, value| value.abs().max(largest))
}

/// Takes their mean from the values, and returns it.
pub(crate) fn centre(values: &mut [f64]) -> f64 {
    let mean = exact_total(values.len(), |index| values[index]) / values.len() as f64;
    update(values, |_, value| *value -= mean);
    mean
}
