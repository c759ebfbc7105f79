//! A slab's field as it stood when a run of leaps began, in 8 bytes a site.
//!
//! `u` and what is pending share one word, so the field is first rounded to what that holds. No mass is lost by it:
//! what is rounded off `u` becomes pending, and what is rounded off that is shared out over the slab.

use pulp::{Simd, WithSimd};

use super::any_order::sum_in_any_order;
use super::settling::{Settling, share};
use super::values::{Values, flushed, zeros};

/// The low bits of a word, which hold the sign, the exponent and 8 more bits of what is pending. Rounding that only
/// changes a site's momentum by a share. The other bits keep `u` to 1e-10, since its noise would never die away.
const PENDING_BITS: u32 = 20;
const U_BITS: u32 = u64::BITS - PENDING_BITS;
/// No value changes by this share when it is rounded to those bits.
const MOST_ROUNDING: f64 = 1.0 / 256.0;
pub(super) const U_MASK: u64 = u64::MAX << PENDING_BITS;

/// Empty unless the model leaps.
#[derive(Clone)]
pub struct FieldCopy {
    pub(super) words: Values,
    pending: Pending,
}

#[derive(Clone)]
enum Pending {
    /// In the words, each value to be raised by this share of its size.
    Packed { rise: f64 },
    /// As a checkpoint has it. The words then hold `u` alone.
    Whole(Values),
}

impl FieldCopy {
    pub const BYTES_PER_VALUE: usize = size_of::<f64>();

    pub fn blank(values: usize) -> Self {
        let (words, pending) = (zeros(values), Pending::Packed { rise: 0.0 });
        Self { words, pending }
    }

    pub fn whole(u: Values, pending: Values) -> Self {
        let (words, pending) = (u, Pending::Whole(pending));
        Self { words, pending }
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// `u`, and what is pending.
    #[inline(always)]
    pub fn at(&self, offset: usize) -> [f64; 2] {
        let word = self.words[offset];
        match &self.pending {
            Pending::Packed { rise } => [u_in(word), raised(pending_in(word), *rise)],
            Pending::Whole(pending) => [word, pending[offset]],
        }
    }

    pub fn restore(&self, u: &mut [f64], pending: &mut [f64]) {
        for (offset, (u, pending)) in u.iter_mut().zip(pending).enumerate() {
            [*u, *pending] = self.at(offset);
        }
    }
}

/// The job of settling a slab's field, rounding it, and copying the result.
pub struct SettleAndCopy<'a> {
    pub settling: Settling,
    pub u: &'a mut [f64],
    pub pending: &'a mut [f64],
    pub copy: &'a mut FieldCopy,
}

impl WithSimd for SettleAndCopy<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Settling { gain, loss, fading } = self.settling;
        let (u, pending, words) = (self.u, self.pending, &mut self.copy.words[..]);
        // Sizes are in the order of their bits, and whole numbers let the compiler take the maximum in vectors.
        let mut most = 0;
        for ((u, pending), word) in u.iter_mut().zip(&mut *pending).zip(&mut *words) {
            let settled = flushed(*u + gain * u.abs());
            let kept = rounded(settled, U_BITS);
            *pending = flushed(fading * *pending - loss * u.abs() + (settled - kept));
            *u = kept;
            let short = rounded(*pending, PENDING_BITS);
            *word = f64::from_bits(kept.to_bits() | short.to_bits() >> U_BITS);
            most = most.max(short.abs().to_bits());
        }

        let rise = rise_that_keeps_the_sum(simd, pending, f64::from_bits(most));
        for pending in pending {
            *pending = raised(rounded(*pending, PENDING_BITS), rise);
        }
        self.copy.pending = Pending::Packed { rise };
    }
}

/// What rounding takes off the `values`, over the sum of their rounded sizes, of which none is above `most`.
#[inline(always)]
fn rise_that_keeps_the_sum<S: Simd>(simd: S, values: &[f64], most: f64) -> f64 {
    let values = S::as_simd_f64s(values).0;
    let (half, mask) = (
        simd.splat_u64s(1 << (U_BITS - 1)),
        simd.splat_u64s(u64::MAX << U_BITS),
    );
    macro_rules! short {
        ($at:expr) => {{
            let bits = simd.add_u64s(simd.transmute_u64s_f64s(values[$at]), half);
            simd.transmute_f64s_u64s(simd.and_u64s(bits, mask))
        }};
    }
    let lost = sum_in_any_order(
        simd,
        values.len(),
        most * MOST_ROUNDING,
        #[inline(always)]
        |at| simd.sub_f64s(values[at], short!(at)),
    );
    let size = sum_in_any_order(
        simd,
        values.len(),
        most,
        #[inline(always)]
        |at| simd.abs_f64s(short!(at)),
    );
    share(lost, size)
}

/// The nearest number that needs only its first so many `bits`.
#[inline(always)]
fn rounded(value: f64, bits: u32) -> f64 {
    let dropped = u64::BITS - bits;
    f64::from_bits(value.to_bits().wrapping_add(1 << (dropped - 1)) & u64::MAX << dropped)
}

#[inline(always)]
fn raised(value: f64, share: f64) -> f64 {
    value + share * value.abs()
}

#[inline(always)]
pub(super) fn u_in(word: f64) -> f64 {
    f64::from_bits(word.to_bits() & U_MASK)
}

#[inline(always)]
fn pending_in(word: f64) -> f64 {
    f64::from_bits(word.to_bits() << U_BITS)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::field::Backend;
    use crate::support::summation::sum;

    #[test]
    fn rounding_keeps_the_mass_and_the_copy_gives_back_every_bit() {
        // Rippled, uniform, and falling by many powers of ten as at a front.
        let fields: [fn(f64) -> [f64; 2]; 3] = [
            |at| [0.1 + 0.01 * at.sin(), (1.7 * at).cos()],
            |_| [0.1, -0.003],
            |at| [(-at).exp(), 0.3 * (-at).exp()],
        ];
        for field in fields {
            let [mut u, mut pending] = [zeros(256), zeros(256)];
            (0..256).for_each(|at| [u[at], pending[at]] = field(at as f64));
            let mass = |u: &Values, pending: &Values| sum(u.iter().chain(pending.iter()).copied());
            let (before, mut copy) = (mass(&u, &pending), FieldCopy::blank(256));
            Backend::widest_within(8).dispatch(SettleAndCopy {
                settling: Settling::NONE,
                u: &mut u,
                pending: &mut pending,
                copy: &mut copy,
            });
            approx::assert_relative_eq!(mass(&u, &pending), before, max_relative = 1e-15);
            for at in 0..256 {
                assert_eq!(copy.at(at), [u[at], pending[at]]);
                let [old_u, old_pending] = field(at as f64);
                assert!((u[at] / old_u - 1.0).abs() < 2e-10);
                assert!((pending[at] / old_pending - 1.0).abs() < 0.004);
            }
        }
    }
}
