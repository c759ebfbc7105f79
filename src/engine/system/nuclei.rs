//! The birth of crystals.

use super::ledger::Birth;
use super::whole::System;
use crate::engine::field::{Address, Survey};
use crate::engine::surface::{Medium, OwnedSite};
use crate::labelling::{Label, Phase};
use crate::support::error::Result;

impl System {
    /// A site's chance of nucleating in one step. `visible` turns a stored `u` into the one that users see.
    pub fn chance_at(&self, index: usize, visible: impl Fn(f64) -> f64) -> f64 {
        match self.settings.nucleation {
            Some(law) if self.medium.phase_at(index) == Phase::Solution => {
                law.chance(visible(self.medium.concentration_at(index)) / self.reference_of(&law))
            }
            _ => 0.0,
        }
    }

    /// Lets these nuclei be born in turn, for as long as the `solute` can pay for them. The share
    /// `held` of their size is left pending, as with all uptake: a sudden hole would ring.
    pub fn nucleate(&mut self, births: Vec<Birth>, held: f64, solute: impl FnOnce(&Medium) -> f64) {
        let x = self.nature.nucleus_size;
        let mut left = match x > 0.0 && !births.is_empty() {
            true => solute(&self.medium),
            false => f64::INFINITY,
        };
        for birth @ Birth { index, .. } in births {
            // Within one leap, a site can come up twice.
            if x <= left && self.medium.phase_at(index) == Phase::Solution {
                left -= x;
                let owner = self.crystal_count() as Label;
                self.medium.plant(OwnedSite { index, owner, x });
                self.ledger.births.push(birth);
                let Address { slab, offset } = self.medium.storage.address(index);
                let slab = &mut self.medium.slabs[slab];
                slab.level.u[offset] -= x;
                if held > 0.0 {
                    slab.level.u[offset] += held * x;
                    slab.pending[offset] -= held * x;
                }
            }
        }
    }

    /// Whether there is the memory for so many `steps`, from a field of this `survey`.
    pub fn require_headroom(&self, survey: Survey, steps: u64) -> Result<()> {
        let (volume, nature) = (self.medium.volume() as f64, &self.nature);
        let drawn = self.highest_chance(survey.peak) * steps as f64 * volume;
        let nuclei = drawn.min(survey.total / nature.nucleus_size);
        let sites = volume.min(nuclei * nature.sites_per_nucleus as f64);
        self.medium.require_headroom(sites as usize)
    }
}
