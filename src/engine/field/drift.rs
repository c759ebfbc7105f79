//! A copy of the field, and the change since it was made.
//!
//! Leaps lag the exact field, so a site's `u` is off by the lag times its rate of change. Settling
//! makes up for the part of that change which is in proportion to `u`. The rest is the site's *drift*.

use pulp::{Simd, WithSimd};

use super::any_order::sum_in_any_order;
use super::balance::Settling;
use super::slab::{SiteData, Slab, flushed};

impl<T: SiteData> Slab<T> {
    /// Moves the slab's share of the pending total into `u`, and copies the result.
    #[inline(always)]
    pub fn settle_and_copy(&mut self, Settling { gain, loss, fading }: Settling) {
        let copies = self.copy.u.iter_mut().zip(self.copy.pending.iter_mut());
        let values = self.level.u.iter_mut().zip(self.pending.iter_mut());
        for ((u, pending), (u_copy, pending_copy)) in values.zip(copies) {
            (*u, *pending) = (
                flushed(*u + gain * u.abs()),
                flushed(fading * *pending - loss * u.abs()),
            );
            (*u_copy, *pending_copy) = (*u, *pending);
        }
    }
}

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
            before: &slab.copy.u,
            rise: self.rise,
            peak: self.peak,
        }
    }
}

/// As a job, it adds up the size of the drift. No site counts for more than the `peak`.
#[derive(Clone, Copy)]
pub struct SlabDrift<'a> {
    now: &'a [f64],
    before: &'a [f64],
    rise: f64,
    peak: f64,
}

impl SlabDrift<'_> {
    #[inline(always)]
    pub fn at(&self, offset: usize) -> f64 {
        self.now[offset] - self.before[offset] - self.rise * self.now[offset].abs()
    }
}

impl WithSimd for SlabDrift<'_> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f64 {
        let now = S::as_simd_f64s(self.now).0;
        let before = &S::as_simd_f64s(self.before).0[..now.len()];
        let (fall, peak) = (simd.splat_f64s(-self.rise), simd.splat_f64s(self.peak));
        sum_in_any_order(
            simd,
            now.len(),
            self.peak,
            #[inline(always)]
            |at| {
                let change = simd.sub_f64s(now[at], before[at]);
                let drift = simd.mul_add_f64s(fall, simd.abs_f64s(now[at]), change);
                simd.min_f64s(simd.abs_f64s(drift), peak)
            },
        )
    }
}
