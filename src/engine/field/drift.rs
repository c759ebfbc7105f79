//! The change of the field since it was copied.
//!
//! Leaps lag the exact field, so a site's `u` is off by the lag times its rate of change. Settling
//! makes up for the part of that change which is in proportion to `u`. The rest is the site's *drift*.

use pulp::{Simd, WithSimd};

use super::any_order::sum_in_any_order;
use super::copy::{U_MASK, u_in};
use super::slab::{SiteData, Slab};

#[derive(Clone, Copy)]
pub struct Drift {
    /// The share of `|u|` by which the solute as a whole has risen.
    pub rise: f64,
    /// The largest `|u|`.
    pub peak: f64,
}

impl Drift {
    pub fn in_slab(self, slab: &Slab<impl SiteData>) -> SlabDrift<'_> {
        SlabDrift {
            now: &slab.level.u,
            before: &slab.copy.words,
            rise: self.rise,
            peak: self.peak,
        }
    }
}

/// As a job, it adds up the size of the drift. No site counts for more than the `peak`.
#[derive(Clone, Copy)]
pub struct SlabDrift<'a> {
    now: &'a [f64],
    /// The words of the copy.
    before: &'a [f64],
    rise: f64,
    peak: f64,
}

impl SlabDrift<'_> {
    #[inline(always)]
    pub fn at(&self, offset: usize) -> f64 {
        self.now[offset] - u_in(self.before[offset]) - self.rise * self.now[offset].abs()
    }
}

impl WithSimd for SlabDrift<'_> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f64 {
        let now = S::as_simd_f64s(self.now).0;
        let before = &S::as_simd_f64s(self.before).0[..now.len()];
        let (fall, peak) = (simd.splat_f64s(-self.rise), simd.splat_f64s(self.peak));
        let mask = simd.splat_f64s(f64::from_bits(U_MASK));
        sum_in_any_order(
            simd,
            now.len(),
            self.peak,
            #[inline(always)]
            |at| {
                let change = simd.sub_f64s(now[at], simd.and_f64s(before[at], mask));
                let drift = simd.mul_add_f64s(fall, simd.abs_f64s(now[at]), change);
                simd.min_f64s(simd.abs_f64s(drift), peak)
            },
        )
    }
}
