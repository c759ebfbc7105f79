//! The copy that a stride is measured against, and can go back to; and the field's repair after that.

use rayon::prelude::*;

use crate::engine::field::{Balance, FieldCopy, Slab};
use crate::engine::surface::{Medium, MediumView, Sites, SitesCopy};
use crate::summation::sum;

/// About what it costs to settle and copy a medium.
const COST_IN_PASSES: usize = 4;

/// A medium as it stood when a stride began. It is kept between strides, for its memory.
#[derive(Clone, Default)]
pub struct Fallback {
    pub fields: Vec<FieldCopy>,
    sites: Vec<SitesCopy>,
}

impl From<Medium> for Fallback {
    fn from(medium: Medium) -> Self {
        let (fields, sites) = (medium.slabs.into_iter())
            .map(|slab| {
                let (u, pending) = (slab.level.u, slab.pending);
                (FieldCopy { u, pending }, SitesCopy::from(slab.sites))
            })
            .unzip();
        Self { fields, sites }
    }
}

impl Fallback {
    pub const BYTES_PER_VALUE: usize = 2 * size_of::<f64>() + SitesCopy::BYTES_PER_SITE;

    pub fn allocate(&mut self, medium: &Medium) {
        let (slabs, values) = (medium.slabs.len(), medium.storage.slab_values());
        self.fields.resize_with(slabs, || FieldCopy::blank(values));
        self.sites.resize_with(slabs, || SitesCopy::blank(values));
    }

    /// Moves the pending total into `u`, so that `x + u` has its first sum again, and copies the
    /// result. What stays pending sums to 0, and carries the momentum on.
    pub fn settle_and_copy(&mut self, medium: &mut Medium, balance: Balance) {
        let (backend, is_shared) = (medium.storage.backend, medium.wants_threads(COST_IN_PASSES));
        let work =
            |((slab, field), sites): ((&mut Slab<Sites>, &mut FieldCopy), &mut SitesCopy)| {
                backend.dispatch(
                    #[inline(always)]
                    || field.settle_and_copy(slab, balance),
                );
                sites.copy(&slab.sites);
            };
        let (slabs, Self { fields, sites }) = (&mut medium.slabs, self);
        if is_shared {
            slabs.par_iter_mut().zip(fields).zip(sites).for_each(work);
        } else {
            slabs.iter_mut().zip(fields).zip(sites).for_each(work);
        }
    }

    pub fn view<'a>(&'a self, medium: &'a Medium) -> MediumView<'a> {
        MediumView::of_copy(medium, &self.fields, &self.sites)
    }

    /// Takes back all that `medium` has done since it was copied.
    pub fn restore(&self, medium: &mut Medium) {
        for ((slab, field), sites) in medium.slabs.iter_mut().zip(&self.fields).zip(&self.sites) {
            slab.level.u.copy_from_slice(&field.u);
            slab.pending.copy_from_slice(&field.pending);
            sites.restore(&mut slab.sites);
        }
    }
}

/// Releases what is pending, and fills any dips below 0 from the rest of the solute, in proportion.
pub fn flatten(medium: &mut Medium) {
    medium.release();
    let survey = Balance::of(medium).survey;
    if survey.total >= 0.0 && survey.absolute > 0.0 {
        let kept = 2.0 * survey.total / (survey.absolute + survey.total);
        for slab in &mut medium.slabs {
            slab.level.u.iter_mut().for_each(|u| *u = u.max(0.0) * kept);
        }
    }
}

/// Readies the field for shorter leaps, which release the share `released` of what is pending at once.
///
/// Ripples are far higher there than in `u`, and their crests would breed nuclei. So what would lift
/// a site above the highest `u` goes to fill the troughs.
pub fn cut_crests(medium: &mut Medium, released: f64) {
    let balance = Balance::of(medium);
    let crest_and_trough = |u: f64, pending: f64| {
        let own = pending - balance.share_at(u);
        let room = balance.survey.peak - balance.visible(u);
        [own - room.max(0.0) / released, -own].map(|value| value.max(0.0))
    };
    let [crests, troughs] = [0, 1].map(|part| {
        sum(medium.storage.addresses().map(|at| {
            let slab = &medium.slabs[at.slab];
            crest_and_trough(slab.level.u[at.offset], slab.pending[at.offset])[part]
        }))
    });
    if 0.0 < crests && crests <= troughs {
        medium.change_sites(|_, slab, offset| {
            let [crest, trough] = crest_and_trough(slab.level.u[offset], slab.pending[offset]);
            slab.pending[offset] += trough * (crests / troughs) - crest;
        });
    }
}
