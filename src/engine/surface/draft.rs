//! A lattice that is being read back. Values go straight to their place, so that loading needs no copy.

use super::choice::SeedKind;
use super::closed::ClosedSite;
use super::kind::Nature;
use super::medium::{Medium, OwnedSite};
use crate::engine::field::{Address, Backend, Geometry};
use crate::geometry::seeds::Seeds;
use crate::labelling::Label;
use crate::support::error::{Error, Result, require, require_room_for};

/// Far above anything that can be fed, and low enough to square and sum.
const LARGEST: f64 = 1e130;

pub struct Draft {
    medium: Medium,
    kind: SeedKind,
    /// In ascending order of index. They get their place once it is known which are nuclei.
    interface: Vec<OwnedSite>,
    highest_owner: Option<Label>,
    /// The rate that interface sites gain in the next leap, by index.
    pub credits: Vec<(usize, f64)>,
}

impl Draft {
    /// Takes each site's `u` from `next`, in row-major order.
    pub fn new(
        kind: SeedKind,
        geometry: Geometry,
        mut next: impl FnMut() -> Result<f64>,
    ) -> Result<Self> {
        let mut medium =
            Medium::empty(geometry, Backend::widest_within(geometry.row_sites()), 0, 0)?;
        for at in medium.storage.addresses() {
            medium.slabs[at.slab].level.u[at.offset] = moderate("a concentration", next()?)?;
        }
        Ok(Self {
            medium,
            kind,
            interface: Vec::new(),
            highest_owner: None,
            credits: Vec::new(),
        })
    }

    /// Takes what is pending at each site from `next`.
    pub fn add_pending(&mut self, mut next: impl FnMut() -> Result<f64>) -> Result<()> {
        let medium = &mut self.medium;
        medium.require_memory_to_leap(size_of::<f64>())?;
        medium.add_pending_field();
        for at in medium.storage.addresses() {
            medium.slabs[at.slab].pending[at.offset] = moderate("a pending change", next()?)?;
        }
        Ok(())
    }

    /// Takes the crystal and interface sites, in ascending order of index.
    pub fn add_owned(&mut self, sites: impl Iterator<Item = Result<OwnedSite>>) -> Result<()> {
        /// The crystal sites that are put in place at once.
        const BATCH: usize = 1 << 16;
        let (mut batch, mut free) = (Vec::new(), 0..self.medium.volume());
        for site in sites {
            let site = site?;
            if !free.contains(&site.index) {
                return Err(contradiction(
                    "the owned sites are out of order, or outside the lattice",
                ));
            }
            free.start = site.index + 1;
            let valid = (-LARGEST..=self.kind.capacity()).contains(&site.x) && site.x.is_finite();
            let allowed = "finite, and on a lattice at most 1";
            require("an order parameter", site.x, valid, allowed)?;
            self.highest_owner = self.highest_owner.max(Some(site.owner));
            if site.x == self.kind.capacity() {
                batch.push((site.index, site.owner));
            } else {
                require_room_for("the list of interface sites", &mut self.interface, 1)?;
                self.interface.push(site);
            }
            if batch.len() == BATCH {
                self.medium.require_headroom(0)?;
                self.medium.crystallise(batch.drain(..));
            }
        }
        self.medium.crystallise(batch);
        Ok(())
    }

    /// Takes the blocked sites and those of the reservoir, in ascending order of index, after the owned ones.
    pub fn add_closed(&mut self, sites: impl Iterator<Item = Result<ClosedSite>>) -> Result<()> {
        let mut free = 0..self.medium.volume();
        for site in sites {
            let site = site?;
            if !free.contains(&site.index) || self.interface_site(site.index).is_some() {
                return Err(contradiction(
                    "a blocked site is out of order, outside the lattice, or growing",
                ));
            }
            free.start = site.index + 1;
            for given in site.given.into_iter().flatten() {
                moderate("what a site of the reservoir has given", given)?;
            }
            self.medium.close([site])?;
        }
        Ok(())
    }

    pub fn concentration_at(&self, index: usize) -> Option<f64> {
        (index < self.medium.volume()).then(|| self.medium.concentration_at(index))
    }

    /// The medium, if these seeds and `nuclei` could have grown to it. `is_dissolved` goes by label.
    pub fn grown_from<const D: usize>(
        mut self,
        nature: &Nature,
        seeds: &Seeds<D>,
        nuclei: impl Iterator<Item = usize> + Clone,
        is_dissolved: &[bool],
    ) -> Result<Medium> {
        let has_empty = self.interface.iter().any(|sink| sink.x <= 0.0);
        if nature.needs_size && (has_empty || !self.credits.is_empty()) {
            return Err(contradiction("a ripening sink has no size, or a credit"));
        }
        if let Some(owner) = self.highest_owner {
            let is_known = (owner as usize) < is_dissolved.len();
            require(
                "an owner",
                owner.into(),
                is_known,
                "below the number of crystals",
            )?;
        }
        if nuclei.clone().any(|index| index >= self.medium.volume()) {
            return Err(contradiction("a nucleus lies outside the lattice"));
        }
        let grid = seeds.grid();
        let centres = seeds.sites().iter().map(|&site| grid.index(site));
        let origins = centres.chain(nuclei);
        self.medium
            .require_memory_for_interface(self.interface.len().min(is_dissolved.len()))?;
        for (label, origin) in origins.enumerate().filter(|at| !is_dissolved[at.0]) {
            if self.kind == SeedKind::Crystal && label < seeds.len() {
                for site in seeds.covered_by(label, self.medium.storage.geometry.tiling) {
                    if self.founding(grid.index(site), label)?.x != 1.0 {
                        return Err(contradiction(format!("seed {label} is not crystal")));
                    }
                }
            }
            let site = self.founding(origin, label)?;
            if site.x != self.kind.capacity() {
                self.medium.plant(site);
            }
        }
        self.place_interface()
    }

    /// The site at `index`, which crystal `label` must own.
    fn founding(&self, index: usize, label: usize) -> Result<OwnedSite> {
        let crystal = self.medium.owned_site(index);
        (self.interface_site(index))
            .or(crystal.filter(|site| site.x == self.kind.capacity()))
            .filter(|site| site.owner as usize == label)
            .ok_or_else(|| {
                contradiction(format!(
                    "crystal {label} does not own the site it grew from"
                ))
            })
    }

    fn interface_site(&self, index: usize) -> Option<OwnedSite> {
        let at = self
            .interface
            .binary_search_by_key(&index, |site| site.index);
        at.ok().map(|at| self.interface[at])
    }

    fn place_interface(mut self) -> Result<Medium> {
        let implied = (self.medium.owned_sites()).filter(|site| site.x != self.kind.capacity());
        let stored = self.interface.iter().map(|site| site.index);
        if !implied.map(|site| site.index).eq(stored) {
            return Err(contradiction(
                "the interface is not the one that the crystal sites and nuclei imply",
            ));
        }
        for &site in &self.interface {
            self.medium.overwrite(site);
        }
        for &(index, rate) in &self.credits {
            if self.interface_site(index).is_none() {
                return Err(contradiction("a site that is not growing has a credit"));
            }
            let Address { slab, offset } = self.medium.storage.address(index);
            let rate = moderate("a site's credit", rate)?;
            self.medium.slabs[slab].sites.credit(offset, rate);
        }
        Ok(self.medium)
    }
}

pub fn moderate(name: &str, value: f64) -> Result<f64> {
    require(name, value, value.abs() <= LARGEST, "at most 1e130 in size")
}

pub fn contradiction(reason: impl Into<String>) -> Error {
    Error::undefined("the model", reason)
}
