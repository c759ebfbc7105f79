//! One slab's crystal and interface sites.

use std::sync::{Arc, LazyLock};

use super::classes::{BLOCKED, ByClass, CRYSTAL, Census, Class, NUCLEUS, SOLUTION, phase_of};
use super::links::Links;
use super::records::{Credit, Dissolved, Frozen, Growing, Inlet, Refusal};
use super::sites_copy::SitesCopy;
use crate::engine::field::{Address, SiteData, Storage, share};
use crate::geometry::tiling::Direction;
use crate::labelling::{self, Label, Phase};

/// The entries that a list of this length may hold spare, or out of order. More would cost memory
/// and cache misses, and fewer more copying and sorting.
fn slack(length: usize) -> usize {
    const LEAST: usize = 8;
    LEAST + length / 4
}

/// A step reads only the `growing` list. The arrays, indexed by offset, are read when a site freezes.
#[derive(Clone)]
pub struct Sites {
    pub growing: Vec<Growing>,
    pub credits: Vec<Credit>,
    pub dissolved: Vec<Dissolved>,
    /// In row-major order.
    pub inlets: Vec<Inlet>,
    /// The first since the ledger last asked.
    pub refusal: Option<Refusal>,
    pub class: Vec<Class>,
    /// The share of its `u` that a site of each class takes in one pass, which the interface sites hold.
    pub rates: Arc<ByClass>,
    slab: usize,
    /// A crystal site's owner, or an interface site's index in `growing`.
    link: Links,
    pub census: Census,
    /// Entries added to or moved in `growing` since it was last in memory order.
    disorder: usize,
    /// Scratch space: each neighbour of a site that froze, with that site's owner, lateness and direction.
    touches: Vec<(Frozen, Direction)>,
    pub copy: Box<SitesCopy>,
}

impl SiteData for Sites {
    type News = Frozen;
    const BYTES_PER_SITE: usize = size_of::<Class>() + size_of::<u32>();

    fn empty(storage: &Storage, slab: usize) -> Self {
        static NO_RATES: LazyLock<Arc<ByClass>> =
            LazyLock::new(|| Arc::new(std::array::from_fn(|_| 0.0)));
        let mut census = Census::default();
        census.add(SOLUTION, storage.slab_sites());
        Self {
            growing: Vec::new(),
            credits: Vec::new(),
            dissolved: Vec::new(),
            class: vec![SOLUTION; storage.slab_values()],
            inlets: Vec::new(),
            refusal: None,
            rates: NO_RATES.clone(),
            slab,
            link: Links::zeros(storage.slab_values()),
            census,
            disorder: 0,
            touches: Vec::new(),
            copy: Box::default(),
        }
    }
}

impl Sites {
    pub fn phase(&self, offset: usize) -> Phase {
        phase_of(self.class[offset])
    }

    /// The owner and `x` of a site, if it belongs to a crystal.
    #[inline]
    pub fn content(&self, offset: usize) -> Option<(Label, f64)> {
        match self.class[offset] {
            SOLUTION | BLOCKED.. => None,
            CRYSTAL => Some((self.link.get(offset) as Label, 1.0)),
            _ => {
                let site = self.growing[self.link.get(offset)];
                Some((site.owner, site.x))
            }
        }
    }

    /// Makes a solution site an interface site of `class`.
    pub fn open(&mut self, offset: usize, class: Class, owner: Label, x: f64) {
        self.reclassify(offset, class);
        self.link.set(offset, self.growing.len());
        if self.growing.len() == self.growing.capacity() {
            self.growing.reserve_exact(slack(self.growing.len()));
        }
        self.growing.push(Growing {
            x,
            rate: self.rates[usize::from(class)],
            offset: offset as u32,
            owner,
        });
        self.disorder += 1;
    }

    /// Gives an interface site another owner and `x`.
    pub fn overwrite(&mut self, offset: usize, owner: Label, x: f64) {
        let site = &mut self.growing[self.link.get(offset)];
        (site.owner, site.x) = (owner, x);
    }

    /// Puts an interface site in the class of nuclei.
    pub fn mark_nucleus(&mut self, offset: usize) {
        self.reclassify(offset, NUCLEUS);
        self.growing[self.link.get(offset)].rate = self.rates[usize::from(NUCLEUS)];
    }

    pub fn set_rates(&mut self, new: Arc<ByClass>) {
        self.rates = new;
        for site in &mut self.growing {
            site.rate = self.rates[usize::from(self.class[site.offset as usize])];
        }
    }

    /// Makes the sinks that are empty solution again.
    #[cold]
    pub fn remove_dissolved(&mut self, pass: usize) {
        let empty: Vec<Growing> = self.growing.extract_if(.., |sink| sink.x == 0.0).collect();
        for Growing { offset, owner, .. } in empty {
            self.reclassify(offset as usize, SOLUTION);
            self.dissolved.push(Dissolved { pass, owner });
        }
        self.restore_order();
    }

    /// Stage 3 of a step: takes in the sites that froze in this slab and in those beside it.
    #[cold]
    pub fn label(&mut self, storage: &Storage, own: &[Frozen], beside: [&[Frozen]; 2]) {
        for site in own {
            self.close(site.offset as usize, CRYSTAL);
            self.link.set(site.offset as usize, site.owner as usize);
        }
        let mut touches = std::mem::take(&mut self.touches);
        let touch_by = |site: Frozen| {
            move |(direction, offset): (Direction, usize)| {
                let (offset, back) = (offset as u32, storage.geometry.tiling.opposite(direction));
                (Frozen { offset, ..site }, back)
            }
        };
        for &site in own {
            touches.extend(
                storage
                    .neighbours_within(site.offset as usize)
                    .map(touch_by(site)),
            );
        }
        for (side, slab) in storage.slabs.around(self.slab).into_iter().enumerate() {
            for (&site, slab) in beside[side].iter().zip(slab.into_iter().cycle()) {
                let at = Address {
                    slab,
                    offset: site.offset as usize,
                };
                touches.extend(storage.neighbours_across(at, 1 - side).map(touch_by(site)));
            }
        }
        // In the order in which they would have frozen, had there been no leap. The direction fixes the order of a site's credits.
        touches.sort_unstable_by(|a, b| b.0.lateness.total_cmp(&a.0.lateness).then(a.1.cmp(&b.1)));
        for at_once in touches.chunk_by(|a, b| a.0.lateness == b.0.lateness) {
            let older = self.growing.len();
            (at_once.iter()).for_each(|&(by, direction)| self.touch(by, direction, older));
        }
        touches.clear();
        /// Enough for most passes. A burst would otherwise leave its memory in every slab.
        const TOUCHES_KEPT: usize = 64;
        touches.shrink_to(TOUCHES_KEPT);
        self.touches = touches;
        if self.disorder > slack(self.growing.len()) {
            self.restore_order();
        }
    }

    /// Gives a site a `class` in which it does not grow.
    pub fn close(&mut self, offset: usize, class: Class) {
        if self.phase(offset) == Phase::Interface {
            let index = self.link.get(offset);
            self.growing.swap_remove(index);
            if let Some(moved) = self.growing.get(index) {
                self.link.set(moved.offset as usize, index);
                self.disorder += 1;
            }
        }
        self.reclassify(offset, class);
    }

    /// Gives a site a crystal neighbour in this `direction`. The first `older` growing sites keep their owner.
    fn touch(&mut self, by: Frozen, direction: Direction, older: usize) {
        let (at, owner) = (by.offset as usize, by.owner);
        let (old, new) = (self.class[at], self.class[at] | 1 << direction);
        match old {
            NUCLEUS.. => return,
            SOLUTION => self.open(at, new, owner, 0.0),
            _ => {
                self.reclassify(at, new);
                let index = self.link.get(at);
                let site = &mut self.growing[index];
                site.rate = self.rates[usize::from(new)];
                if index >= older {
                    site.owner = labelling::winner(site.owner, owner);
                }
            }
        }
        let rise = self.rates[usize::from(new)] - self.rates[usize::from(old)];
        if by.lateness * rise != 0.0 {
            self.credit(at, by.lateness * rise);
        }
    }

    /// Gives an interface site so much more rate in the next pass.
    pub fn credit(&mut self, offset: usize, rate: f64) {
        let offset = offset as u32;
        self.credits.push(Credit { offset, rate });
    }

    /// Credits are given by the rates of the classes. A rule changes them by as much as it changes the site's own rate.
    pub fn scale_credits(&mut self) {
        for credit in &mut self.credits {
            let at = credit.offset as usize;
            credit.rate *= share(
                self.growing[self.link.get(at)].rate,
                self.rates[usize::from(self.class[at])],
            );
        }
    }

    #[cold]
    pub fn grant_credits(&mut self) {
        for credit in &self.credits {
            let site = &mut self.growing[self.link.get(credit.offset as usize)];
            // A table of factors may fall with the number of neighbours.
            site.rate = (site.rate + credit.rate).max(0.0);
        }
    }

    #[cold]
    pub fn end_credits(&mut self) {
        while let Some(Credit { offset, .. }) = self.credits.pop() {
            let (place, class) = (self.link.get(offset as usize), self.class[offset as usize]);
            self.growing[place].rate = self.rates[usize::from(class)];
        }
    }

    fn reclassify(&mut self, offset: usize, class: Class) {
        self.census.remove(self.class[offset]);
        self.census.add(class, 1);
        self.class[offset] = class;
    }

    /// The order of the list affects speed only.
    pub fn restore_order(&mut self) {
        self.growing.sort_unstable_by_key(|site| site.offset);
        for (index, site) in self.growing.iter().enumerate() {
            self.link.set(site.offset as usize, index);
        }
        self.disorder = 0;
    }
}
