//! An earlier state of a medium, which it can go back to. It is kept between uses, for its memory.

use super::classes::{BLOCKED, CRYSTAL, Class, SOLUTION};
use super::medium::Medium;
use super::sites::{Sites, SitesCopy};
use crate::engine::field::FieldCopy;
use crate::labelling::Label;

impl Medium {
    pub const COPY_BYTES_PER_VALUE: usize = FieldCopy::BYTES_PER_VALUE + size_of::<Class>();

    pub fn has_copy(&self) -> bool {
        !self.slabs[0].copy.is_empty()
    }

    /// Makes room for a copy, unless there is one.
    pub fn add_copy(&mut self) {
        let values = self.storage.slab_values();
        for slab in self.slabs.iter_mut().filter(|slab| slab.copy.is_empty()) {
            slab.copy = FieldCopy::blank(values);
            *slab.sites.copy = SitesCopy::default();
            slab.sites.copy.class = vec![SOLUTION; values];
        }
    }

    pub fn remove_pending_field_and_copy(&mut self) {
        self.remove_pending_field();
        (self.slabs.iter_mut()).for_each(|slab| *slab.sites.copy = SitesCopy::default());
    }

    /// Takes `earlier` for its copy.
    pub fn adopt_copy(&mut self, earlier: Self) {
        for (slab, earlier) in self.slabs.iter_mut().zip(earlier.slabs) {
            let (u, pending, sites) = (earlier.level.u, earlier.pending, earlier.sites);
            slab.copy = FieldCopy::whole(u, pending);
            *slab.sites.copy = SitesCopy {
                growing: sites.growing,
                credits: sites.credits,
                class: sites.class,
                inlets: sites.inlets,
                census: sites.census,
                changes: None,
            };
        }
    }

    /// Takes back all that it has done since it was copied. Sites that were crystal then still have their owners.
    pub fn go_back(&mut self) {
        for slab in &mut self.slabs {
            slab.copy.restore(&mut slab.level.u, &mut slab.pending);
            let sites = &mut slab.sites;
            sites.growing.clone_from(&sites.copy.growing);
            sites.credits.clone_from(&sites.copy.credits);
            sites.class.clone_from(&sites.copy.class);
            sites.inlets.clone_from(&sites.copy.inlets);
            sites.census = sites.copy.census;
            sites.set_rates(sites.rates.clone());
            sites.restore_order();
        }
    }
}

impl Sites {
    pub fn make_copy(&mut self) {
        let copy = &mut *self.copy;
        copy.growing.clear();
        copy.growing.reserve_exact(self.growing.len());
        copy.growing.extend_from_slice(&self.growing);
        copy.credits.clone_from(&self.credits);
        copy.inlets.clone_from(&self.inlets);
        if copy.changes != Some(self.changes) {
            copy.class.clone_from(&self.class);
        }
        (copy.changes, copy.census) = (Some(self.changes), self.census);
    }

    /// The places of the copy's interface sites in their list, by ascending offset.
    pub fn order_of_copy(&self) -> Vec<u32> {
        let mut order: Vec<u32> = (0..self.copy.growing.len() as u32).collect();
        order.sort_unstable_by_key(|&at| self.copy.growing[at as usize].offset);
        order
    }

    /// As [`content`](Self::content), when it was copied.
    pub fn content_of_copy(&self, offset: usize, order: &[u32]) -> Option<(Label, f64)> {
        match self.copy.class[offset] {
            SOLUTION | BLOCKED.. => None,
            CRYSTAL => self.content(offset),
            _ => {
                let site = |at: u32| self.copy.growing[at as usize];
                let place = order.partition_point(|&at| (site(at).offset as usize) < offset);
                Some((site(order[place]).owner, site(order[place]).x))
            }
        }
    }
}
