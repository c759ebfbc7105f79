//! Sites on which nothing grows: blocked ones, and those of the reservoir.

use super::classes::{BLOCKED, RESERVOIR};
use super::medium::Medium;
use super::records::Inlet;
use super::sites::Sites;
use crate::engine::field::{Address, Slab};
use crate::labelling::Phase;
use crate::support::error::{Error, Result, require_room_for};
use crate::support::summation::sum;

/// A site that is to be closed. One of the reservoir comes with what it has given so far.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ClosedSite {
    pub index: usize,
    pub given: Option<[f64; 2]>,
}

impl Medium {
    /// Closes solution or interface sites, which come in ascending order of index.
    pub fn close(&mut self, sites: impl IntoIterator<Item = ClosedSite>) -> Result<()> {
        for ClosedSite { index, given } in sites {
            if self.phase_at(index) == Phase::Crystal {
                let closed = if given.is_some() {
                    "in the reservoir"
                } else {
                    "blocked"
                };
                let site = self.storage.geometry.site(index);
                return Err(Error::undefined(
                    "the model",
                    format!("site {site:?} is both crystal and {closed}"),
                ));
            }
            let Address { slab, offset } = self.storage.address(index);
            let sites = &mut self.slabs[slab].sites;
            sites.close(offset, given.map_or(BLOCKED, |_| RESERVOIR));
            if let Some(given) = given {
                require_room_for("the reservoir", &mut sites.inlets, 1)?;
                let offset = offset as u32;
                sites.inlets.push(Inlet { offset, given });
            }
        }
        Ok(())
    }

    /// All that the reservoir has given, less what it has taken.
    pub fn intake(&self) -> f64 {
        let inlets = self.slabs.iter().flat_map(|slab| &slab.sites.inlets);
        sum(inlets.flat_map(|inlet| inlet.given))
    }
}

impl Slab<Sites> {
    /// Sets the reservoir's sites to `concentration`. Since they never change, nothing stays pending there.
    #[inline(always)]
    pub fn hold_reservoir<const HOLDS_BACK: bool>(&mut self, concentration: f64) {
        for Inlet { offset, given } in &mut self.sites.inlets {
            let mut gift = concentration
                - std::mem::replace(&mut self.level.u[*offset as usize], concentration);
            if HOLDS_BACK {
                gift -= std::mem::take(&mut self.pending[*offset as usize]);
            }
            // Kahan's sum: a steady flow would otherwise round the same way in every step.
            let [total, error] = *given;
            let corrected = gift + error;
            *given = [total + corrected, corrected - ((total + corrected) - total)];
        }
    }
}
