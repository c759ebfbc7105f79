//! The crystal and interface sites of all slabs, addressed by row-major index.

use std::sync::Arc;

use super::classes::{ByClass, NUCLEUS, SOLUTION};
use super::records::{Dissolved, Frozen, Growing, Refusal};
use super::sites::Sites;
use crate::engine::field::{Address, Slabs};
use crate::labelling::{Label, Phase};
use crate::support::error::{Result, require_memory};
use crate::support::sorting::sort_by;

/// A site that belongs to a crystal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OwnedSite {
    pub index: usize,
    pub owner: Label,
    pub x: f64,
}

/// The solution and the crystals in it: `u`, `x` and owners.
pub type Medium = Slabs<Sites>;

impl Medium {
    /// Whether there is the memory for so many more interface sites.
    pub fn require_memory_for_interface(&self, sites: usize) -> Result<()> {
        let name = || "the growing surface of the crystals".into();
        require_memory(name, Self::interface_bytes(sites))
    }

    /// Whether the interface has the memory to grow by half, and by so many `more` sites.
    pub fn require_headroom(&self, more: usize) -> Result<()> {
        /// What may appear at once where there was nothing.
        const FRESH_SITES: usize = 1 << 16;
        if self.volume() < FRESH_SITES {
            return Ok(());
        }
        let sites: usize = self.slabs.iter().map(|slab| slab.sites.growing.len()).sum();
        self.require_memory_for_interface(sites / 2 + FRESH_SITES + more)
    }

    /// Their list has room to spare, and leaps keep a copy of it.
    pub fn interface_bytes(sites: usize) -> u64 {
        sites as u64 * size_of::<Growing>() as u64 * 5 / 2
    }

    /// The number of sites in this phase.
    pub fn count(&self, phase: Phase) -> usize {
        self.slabs
            .iter()
            .map(|slab| slab.sites.census.of(phase))
            .sum()
    }

    pub fn phase_at(&self, index: usize) -> Phase {
        let Address { slab, offset } = self.storage.address(index);
        self.slabs[slab].sites.phase(offset)
    }

    /// `x` in row-major order.
    pub fn order_parameter(&self) -> Vec<f64> {
        self.collect(|slab, offset| slab.sites.content(offset).map_or(0.0, |(_, x)| x))
    }

    pub fn phases(&self) -> Vec<Phase> {
        self.collect(|slab, offset| slab.sites.phase(offset))
    }

    pub fn owners(&self) -> Vec<Option<Label>> {
        self.collect(|slab, offset| Some(slab.sites.content(offset)?.0))
    }

    /// The crystal and interface sites, in row-major order.
    pub fn owned_sites(&self) -> impl Iterator<Item = OwnedSite> {
        self.storage
            .addresses()
            .enumerate()
            // Most sites are solution, and this test is small enough to be compiled into the loop.
            .filter(|(_, at)| self.slabs[at.slab].sites.class[at.offset] != SOLUTION)
            .filter_map(|(index, Address { slab, offset })| {
                let (owner, x) = self.slabs[slab].sites.content(offset)?;
                Some(OwnedSite { index, owner, x })
            })
    }

    /// The owner and `x` of a site, by its indices.
    #[inline]
    pub fn content_at<const D: usize>(&self, site: [usize; D]) -> Option<(Label, f64)> {
        let middle = if D == 2 { 0 } else { site[1] };
        let Address { slab, offset } = self.storage.address_at([site[0], middle, site[D - 1]]);
        self.slabs[slab].sites.content(offset)
    }

    pub fn owned_site(&self, index: usize) -> Option<OwnedSite> {
        let Address { slab, offset } = self.storage.address(index);
        let (owner, x) = self.slabs[slab].sites.content(offset)?;
        Some(OwnedSite { index, owner, x })
    }

    /// Makes distinct solution sites crystal, all in the same step.
    pub fn crystallise(&mut self, sites: impl IntoIterator<Item = (usize, Label)>) {
        for (index, owner) in sites {
            let Address { slab, offset } = self.storage.address(index);
            let site = Frozen {
                offset: offset as u32,
                owner,
                lateness: 0.0,
            };
            self.slabs[slab].level.news.push(site);
        }
        self.deliver_news(Sites::label);
        self.slabs
            .iter_mut()
            .for_each(|slab| slab.level.news = Vec::new());
    }

    /// Makes a solution or interface site a nucleus, or in the seed-point model a sink.
    pub fn plant(&mut self, site: OwnedSite) {
        let Address { slab, offset } = self.storage.address(site.index);
        let sites = &mut self.slabs[slab].sites;
        if sites.phase(offset) == Phase::Solution {
            sites.open(offset, NUCLEUS, site.owner, site.x);
        } else {
            sites.mark_nucleus(offset);
            sites.overwrite(offset, site.owner, site.x);
        }
    }

    /// Gives an interface site or a sink another owner and `x`.
    pub fn overwrite(&mut self, site: OwnedSite) {
        let Address { slab, offset } = self.storage.address(site.index);
        self.slabs[slab].sites.overwrite(offset, site.owner, site.x);
    }

    /// Hands over the sinks that dissolved in the last call of `take_passes`, in order.
    pub fn take_dissolved(&mut self) -> Vec<Dissolved> {
        let mut dissolved = Vec::new();
        for slab in &mut self.slabs {
            dissolved.append(&mut slab.sites.dissolved);
        }
        sort_by(&mut dissolved, Ord::cmp);
        dissolved
    }

    /// Hands over the first value that a rule gave in vain in the last call of `take_passes`.
    pub fn take_refusal(&mut self) -> Option<Refusal> {
        let refusals = self
            .slabs
            .iter_mut()
            .filter_map(|slab| slab.sites.refusal.take());
        refusals.min_by_key(|refusal| (refusal.pass, refusal.index))
    }

    /// The slabs' own `rates`, if they have these already.
    pub fn shared(&self, rates: &ByClass) -> Arc<ByClass> {
        match &self.slabs[0].sites.rates {
            own if **own == *rates => own.clone(),
            _ => Arc::new(*rates),
        }
    }

    pub fn set_rates(&mut self, rates: &ByClass) {
        if *self.slabs[0].sites.rates != *rates {
            let rates = Arc::new(*rates);
            (self.slabs.iter_mut()).for_each(|slab| slab.sites.set_rates(rates.clone()));
        }
    }

    /// Lets the nucleus at `index` make up for the share `lateness` of the last pass.
    pub fn credit_nucleus(&mut self, index: usize, lateness: f64) {
        let Address { slab, offset } = self.storage.address(index);
        let sites = &mut self.slabs[slab].sites;
        sites.credit(offset, lateness * sites.rates[usize::from(NUCLEUS)]);
    }

    pub fn has_credits(&self) -> bool {
        self.slabs.iter().any(|slab| !slab.sites.credits.is_empty())
    }

    /// Moves what is pending into `u`, and drops the credits, which hold no mass.
    pub fn release(&mut self) {
        for slab in &mut self.slabs {
            for (u, pending) in slab.level.u.iter_mut().zip(slab.pending.iter_mut()) {
                *u += std::mem::take(pending);
            }
            slab.sites.credits.clear();
        }
    }
}
