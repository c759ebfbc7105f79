//! A lattice in row-major order, read where it is stored, so that saving it needs no copy.

use super::classes::Census;
use super::closed::ClosedSite;
use super::medium::{Medium, OwnedSite};
use super::records::Credit;
use super::sites::Sites;
use crate::engine::field::{Address, Slab, Storage};
use crate::labelling::{Label, Phase};
use crate::support::sorting::sort_by;

pub struct MediumView<'a> {
    pub storage: &'a Storage,
    slabs: Vec<SlabView<'a>>,
}

struct SlabView<'a> {
    slab: &'a Slab<Sites>,
    sites: &'a Sites,
    /// If its copy is shown in place of the `slab`, the order of its interface sites.
    earlier: Option<Vec<u32>>,
}

impl SlabView<'_> {
    /// `u`, and what is pending.
    fn field(&self, offset: usize) -> [f64; 2] {
        let Slab {
            level,
            pending,
            copy,
            ..
        } = self.slab;
        match self.earlier {
            Some(_) => copy.at(offset),
            None => [level.u[offset], pending.get(offset).copied().unwrap_or(0.0)],
        }
    }

    fn content(&self, offset: usize) -> Option<(Label, f64)> {
        match &self.earlier {
            Some(order) => self.sites.content_of_copy(offset, order),
            None => self.sites.content(offset),
        }
    }

    fn census_and_credits(&self) -> (&Census, &[Credit]) {
        match self.earlier {
            Some(_) => (&self.sites.copy.census, &self.sites.copy.credits),
            None => (&self.sites.census, &self.sites.credits),
        }
    }
}

impl<'a> MediumView<'a> {
    pub fn of(medium: &'a Medium) -> Self {
        let slabs = medium.slabs.iter().map(|slab| SlabView {
            slab,
            sites: &slab.sites,
            earlier: None,
        });
        Self {
            storage: &medium.storage,
            slabs: slabs.collect(),
        }
    }

    /// `medium` as it was when it was copied.
    pub fn of_copy(medium: &'a Medium) -> Self {
        let mut view = Self::of(medium);
        for (shown, slab) in view.slabs.iter_mut().zip(&medium.slabs) {
            shown.earlier = Some(slab.sites.order_of_copy());
        }
        view
    }

    pub fn volume(&self) -> usize {
        self.storage.geometry.volume()
    }

    pub fn concentration(&self) -> impl Iterator<Item = f64> {
        let addresses = self.storage.addresses();
        addresses.map(|at| self.slabs[at.slab].field(at.offset)[0])
    }

    /// `None` if nothing is pending.
    pub fn pending(&self) -> Option<impl Iterator<Item = f64>> {
        let values =
            || (self.storage.addresses()).map(|at| self.slabs[at.slab].field(at.offset)[1]);
        let may_have_any = !self.slabs[0].slab.pending.is_empty();
        (may_have_any && values().any(|value| value != 0.0)).then(values)
    }

    /// The number of sites in these phases.
    pub fn count(&self, phases: [Phase; 2]) -> usize {
        let counts =
            |slab: &SlabView<'_>| phases.map(|phase| slab.census_and_credits().0.of(phase));
        self.slabs.iter().flat_map(counts).sum()
    }

    pub fn closed(&self) -> impl Iterator<Item = ClosedSite> {
        let inlets_of = |slab: &SlabView<'a>| match slab.earlier {
            Some(_) => slab.sites.copy.inlets.iter(),
            None => slab.sites.inlets.iter(),
        };
        let mut inlets: Vec<_> = self.slabs.iter().map(inlets_of).collect();
        self.storage
            .addresses()
            .enumerate()
            .filter_map(move |(index, at)| {
                let given = match self.slabs[at.slab].sites.phase(at.offset) {
                    Phase::Blocked => None,
                    Phase::Reservoir => Some(inlets[at.slab].next()?.given),
                    _ => return None,
                };
                Some(ClosedSite { index, given })
            })
    }

    pub fn owned(&self) -> impl Iterator<Item = OwnedSite> {
        let addresses = self.storage.addresses().enumerate();
        addresses.filter_map(|(index, at)| {
            let (owner, x) = self.slabs[at.slab].content(at.offset)?;
            Some(OwnedSite { index, owner, x })
        })
    }

    /// The rate that interface sites gain in the next leap, by index.
    pub fn credits(&self) -> Vec<(usize, f64)> {
        let mut credits = Vec::new();
        for (slab, view) in self.slabs.iter().enumerate() {
            for credit in view.census_and_credits().1 {
                let offset = credit.offset as usize;
                credits.push((self.storage.index(Address { slab, offset }), credit.rate));
            }
        }
        // Stable, since one site's credits are added in their order.
        sort_by(&mut credits, |a, b| a.0.cmp(&b.0));
        credits
    }
}
