//! An earlier state of a medium, which it can go back to. It is kept between uses, for its memory.

use super::classes::Class;
use super::medium::Medium;
use super::records::Growing;
use super::sites::Sites;
use super::sites_copy::{CopiedSite, SitesCopy};
use crate::engine::field::FieldCopy;
use crate::labelling::{Label, Phase};
use crate::support::sorting;

impl Medium {
    /// The sites' one bit is rounded up.
    pub const COPY_BYTES_PER_VALUE: usize = FieldCopy::BYTES_PER_VALUE + 1;

    pub fn has_copy(&self) -> bool {
        !self.slabs[0].copy.is_empty()
    }

    /// Makes room for a copy, unless there is one.
    pub fn add_copy(&mut self) {
        let values = self.storage.slab_values();
        for slab in self.slabs.iter_mut().filter(|slab| slab.copy.is_empty()) {
            slab.copy = FieldCopy::blank(values);
            *slab.sites.copy = SitesCopy::blank(values);
        }
    }

    pub fn remove_pending_field_and_copy(&mut self) {
        self.remove_pending_field();
        (self.slabs.iter_mut()).for_each(|slab| *slab.sites.copy = SitesCopy::default());
    }

    /// Takes `earlier` for its copy.
    pub fn adopt_copy(&mut self, earlier: Self) {
        for (slab, earlier) in self.slabs.iter_mut().zip(earlier.slabs) {
            let (u, pending, mut sites) = (earlier.level.u, earlier.pending, earlier.sites);
            *sites.copy = SitesCopy::blank(u.len());
            sites.make_copy();
            (slab.copy, slab.sites.copy) = (FieldCopy::whole(u, pending), sites.copy);
        }
    }

    /// Takes back all that it has done since it was copied.
    pub fn go_back(&mut self) {
        for slab in &mut self.slabs {
            slab.copy.restore(&mut slab.level.u, &mut slab.pending);
            slab.sites.go_back();
        }
    }
}

impl Sites {
    pub fn make_copy(&mut self) {
        let copy = &mut *self.copy;
        copy.note_interface(&self.growing, &self.class);
        // No site melts, so as many crystal sites are the same ones.
        if copy.census.of(Phase::Crystal) != self.census.of(Phase::Crystal) {
            copy.note_crystal(&self.class);
        }
        copy.credits.clone_from(&self.credits);
        copy.inlets.clone_from(&self.inlets);
        copy.census = self.census;
    }

    fn go_back(&mut self) {
        let copy = &*self.copy;
        copy.restore_classes(&mut self.class);
        let restored = |(&CopiedSite { x, offset, owner }, &class): (_, &Class)| Growing {
            x,
            rate: self.rates[usize::from(class)],
            offset,
            owner,
        };
        self.growing.clear();
        (self.growing).extend(copy.growing.iter().zip(&copy.classes).map(restored));
        self.credits.clone_from(&copy.credits);
        self.inlets.clone_from(&copy.inlets);
        self.census = copy.census;
        self.restore_order();
    }

    /// The places of the copy's interface sites in their list, by ascending offset.
    pub fn order_of_copy(&self) -> Vec<u32> {
        let sites = &self.copy.growing;
        let order = sorting::order(sites.len(), &|a, b| sites[a].offset.cmp(&sites[b].offset));
        order.into_iter().map(|at| at as u32).collect()
    }

    /// As [`content`](Self::content), when it was copied.
    pub fn content_of_copy(&self, offset: usize, order: &[u32]) -> Option<(Label, f64)> {
        if self.copy.was_crystal(offset) {
            return self.content(offset);
        }
        let site = |at: u32| self.copy.growing[at as usize];
        let place = order.binary_search_by_key(&offset, |&at| site(at).offset as usize);
        let CopiedSite { x, owner, .. } = site(order[place.ok()?]);
        Some((owner, x))
    }
}
