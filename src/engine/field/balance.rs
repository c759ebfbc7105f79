//! How much solute a leaping lattice holds, in `u` and pending.

use pulp::{Simd, WithSimd};

use super::any_order::sum_in_any_order;
use super::settling::{Settling, share};
use super::slab::{SiteData, Slab, SlabSums};
use super::slabs::Slabs;
use super::survey::Survey;
use crate::support::summation::sum;

/// About what it costs to draw a balance.
const COST_IN_PASSES: usize = 2;

#[derive(Clone, Copy, Debug)]
pub struct Balance {
    /// Of `u` as users see it, with the pending total added.
    pub survey: Survey,
    /// The pending total over `size`.
    pub pending_share: f64,
    /// The sum of `|u|` as it is stored.
    pub size: f64,
    /// The largest `|u|` as it is stored.
    pub stored_peak: f64,
    /// Whether nothing is pending and no `u` is negative.
    pub is_plain: bool,
}

impl Balance {
    pub fn of(field: &Slabs<impl SiteData>) -> Self {
        let sums = |slab: &_| field.storage.backend.dispatch(Sums(slab));
        Self::of_parts(&field.map_slabs(COST_IN_PASSES, sums))
    }

    /// Of a field that nothing has changed since its last pass, which added up each slab.
    pub fn as_summed(field: &Slabs<impl SiteData>) -> Self {
        Self::of_parts(&field.slabs.iter().map(|slab| slab.sums).collect::<Vec<_>>())
    }

    fn of_parts(parts: &[SlabSums]) -> Self {
        let [total, absolute, pending] =
            [0, 1, 2].map(|quantity| sum(parts.iter().map(|part| part.sums[quantity])));
        let peak = parts.iter().map(|part| part.peak).fold(0.0, f64::max);
        let highest = parts.iter().map(|part| part.highest).fold(0.0, f64::max);
        let pending_share = share(pending, absolute);

        // Positive values grow by the share, and negative ones shrink by it.
        let [rise, fall] = [1.0 + pending_share, 1.0 - pending_share].map(f64::abs);
        let [positive, negative] = [absolute + total, absolute - total].map(|twice| twice / 2.0);
        let survey = Survey {
            total: total + pending,
            absolute: positive * rise + negative * fall,
            // Of positive values only. A hole neither nucleates nor fills a site.
            peak: highest * rise,
        };
        Self {
            survey,
            pending_share,
            size: absolute,
            stored_peak: peak,
            is_plain: parts.iter().all(|part| part.is_plain),
        }
    }

    /// The settling that moves all but `kept` of the pending total into `u`.
    ///
    /// If it `fades`, what is pending falls by the same factor as `u`, so that ripples die away with the solute.
    pub fn settling(self, kept: f64, fades: bool) -> Settling {
        let kept = share(kept, self.size);
        let gain = self.pending_share - kept;
        let fading = if fades {
            (1.0 + gain).clamp(0.0, 1.0)
        } else {
            1.0
        };
        Settling {
            gain,
            loss: fading * self.pending_share - kept,
            fading,
        }
    }

    /// The share of `|u|` by which `u` as it is stored has risen, since it summed to `total`.
    pub fn rise_since(&self, total: f64) -> f64 {
        share(self.survey.total - total, self.size) - self.pending_share
    }

    /// What a site at `u` gets of the pending total, which is shared in proportion to `|u|`.
    #[inline(always)]
    pub fn share_at(&self, u: f64) -> f64 {
        self.pending_share * u.abs()
    }

    /// A site's `u` as users see it.
    #[inline(always)]
    pub fn visible(&self, u: f64) -> f64 {
        u + self.share_at(u)
    }
}

/// The job of adding up one slab.
pub struct Sums<'a, T: SiteData>(pub &'a Slab<T>);

impl<T: SiteData> WithSimd for Sums<'_, T> {
    type Output = SlabSums;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> SlabSums {
        let Slab { level, pending, .. } = self.0;
        let (u, pending) = (S::as_simd_f64s(&level.u).0, S::as_simd_f64s(pending).0);
        let [mut lowest, mut highest, mut most_pending] = [simd.splat_f64s(0.0); 3];
        for (&u, &pending) in u.iter().zip(pending) {
            lowest = simd.min_f64s(lowest, u);
            highest = simd.max_f64s(highest, u);
            most_pending = simd.max_f64s(most_pending, simd.abs_f64s(pending));
        }
        let (lowest, most_pending) = (
            simd.reduce_min_f64s(lowest),
            simd.reduce_max_f64s(most_pending),
        );
        let highest = simd.reduce_max_f64s(highest);
        let peak = highest.max(-lowest);

        let total = sum_of::<S, false>(simd, u, peak);
        let absolute = match lowest < 0.0 {
            true => sum_of::<S, true>(simd, u, peak),
            false => total,
        };
        SlabSums {
            sums: [
                total,
                absolute,
                sum_of::<S, false>(simd, pending, most_pending),
            ],
            peak,
            highest,
            is_plain: lowest >= 0.0 && most_pending == 0.0,
        }
    }
}

#[inline(always)]
fn sum_of<S: Simd, const SIZES: bool>(simd: S, terms: &[S::f64s], bound: f64) -> f64 {
    sum_in_any_order(
        simd,
        terms.len(),
        bound,
        #[inline(always)]
        |at| match SIZES {
            true => simd.abs_f64s(terms[at]),
            false => terms[at],
        },
    )
}
