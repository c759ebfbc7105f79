//! Sums whose bits do not depend on the order of their terms, and so not on the vector width.

use bytemuck::cast_slice;
use pulp::Simd;

/// The sum of `count` vectors, whose lanes are at most `bound` in size.
///
/// Adding a constant well above `bound` rounds each term to a whole number of that constant's last
/// digits. Whole numbers add up exactly.
#[inline(always)]
pub fn sum_in_any_order<S: Simd>(
    simd: S,
    count: usize,
    bound: f64,
    term: impl Fn(usize) -> S::f64s,
) -> f64 {
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    /// A term is under 2^51 last digits, so this many fit a signed 64-bit lane.
    const TERMS_PER_LANE: usize = 1 << 11;
    if bound == 0.0 {
        return 0.0;
    }
    let power_above = f64::from_bits(((bound.to_bits() >> FRACTION_BITS) + 1) << FRACTION_BITS);
    let constant = 3.0 * power_above;
    let mut digits = 0_i128;
    for first in (0..count).step_by(TERMS_PER_LANE) {
        let chunk = first..count.min(first + TERMS_PER_LANE);
        // Starts below 0 by the constants to come.
        let start = constant
            .to_bits()
            .wrapping_mul(chunk.len() as u64)
            .wrapping_neg();
        let mut lanes = [simd.splat_u64s(start)];
        for at in chunk {
            let rounded = simd.add_f64s(term(at), simd.splat_f64s(constant));
            lanes[0] = simd.add_u64s(lanes[0], simd.transmute_u64s_f64s(rounded));
        }
        digits += cast_slice::<_, i64>(&lanes)
            .iter()
            .map(|&lane| i128::from(lane))
            .sum::<i128>();
    }
    // In two halves, since converting 128 bits at once is a slow call.
    let (high, low) = ((digits >> 52) as i64, (digits & ((1 << 52) - 1)) as i64);
    (high as f64 * (1_u64 << 52) as f64 + low as f64) * (2.0 * f64::EPSILON) * power_above
}

/// A sum of sizes that arrive one by one, each good to 2^-32 of `scale`.
#[derive(Clone, Copy)]
pub struct Tally {
    per_unit: f64,
    digits: u64,
}

impl Tally {
    pub fn new(scale: f64) -> Self {
        Self {
            per_unit: (1_u64 << 32) as f64 / scale.max(1e-280),
            digits: 0,
        }
    }

    #[inline(always)]
    pub fn add(&mut self, term: f64) {
        // Beside 2^52 a number is rounded to a whole one, which its last bits then hold.
        const WHOLE: f64 = (1_u64 << 52) as f64;
        let digits = (term.abs() * self.per_unit + WHOLE).to_bits() - WHOLE.to_bits();
        self.digits = self.digits.saturating_add(digits);
    }

    pub fn total(self) -> f64 {
        self.digits as f64 / self.per_unit
    }
}
