//! The repair of the field, after a stride has been taken back or the pace has fallen.

use crate::engine::field::Balance;
use crate::engine::surface::Medium;
use crate::support::summation::sum;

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
