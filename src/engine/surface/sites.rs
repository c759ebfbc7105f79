//! One slab's crystal and interface sites.

use crate::engine::field::{SiteData, Storage};
use crate::kinetics::{Kinetics, MAX_NEIGHBOURS};
use crate::labelling::{self, Label, Phase};

/// A site's class. Those from 1 to 6 are interface sites with that many crystal neighbours.
pub type Class = u8;
pub const SOLUTION: Class = 0;
pub const FLAT: Class = 1;
/// An interface site at `b = 1` whatever its neighbours: a nucleus, or a point sink.
pub const NUCLEUS: Class = MAX_NEIGHBOURS as Class + 1;
pub const CRYSTAL: Class = NUCLEUS + 1;
pub const CLASSES: usize = CRYSTAL as usize + 1;

/// The share of its `u` that a site of each class takes in one pass. In one step that is `c b`.
pub type ClassRates = [f64; CLASSES];

pub fn class_rates(growth: f64, kinetics: &Kinetics) -> ClassRates {
    std::array::from_fn(|class| match class as Class {
        SOLUTION | CRYSTAL => 0.0,
        NUCLEUS => growth * kinetics.factor(0),
        _ => growth * kinetics.factor(class),
    })
}

/// The entries that a list of this length may hold spare, or out of order. More would cost memory
/// and cache misses, and fewer more copying and sorting.
fn slack(length: usize) -> usize {
    const LEAST: usize = 8;
    LEAST + length / 4
}

/// An interface site, with all that a step needs to know of it.
#[derive(Clone, Copy, Debug)]
pub struct Growing {
    pub x: f64,
    pub rate: f64,
    pub offset: u32,
    pub owner: Label,
}

/// A site that has just become crystal, which its neighbours have yet to learn.
#[derive(Clone, Copy, Debug)]
pub struct Frozen {
    pub offset: u32,
    pub owner: Label,
    /// The share of a leap that was left when it froze. In an exact step, 0.
    pub lateness: f64,
}

/// Tells that a site has frozen, with the share `unused` left of a pass of so many `steps`.
/// Lateness counts whole steps, so that sites which fill in the same step tie.
#[cold]
#[inline(never)]
pub fn announce(news: &mut Vec<Frozen>, offset: u32, owner: Label, unused: f64, steps: u64) {
    let steps = steps as f64;
    let is_late = steps > 1.0 && unused > 0.0;
    let steps_left = (unused.min(1.0) * steps).floor();
    let lateness = if is_late { steps_left / steps } else { 0.0 };
    news.push(Frozen {
        offset,
        owner,
        lateness,
    });
}

/// A sink that has given up all of its `x`, which the ledger has yet to learn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Dissolved {
    pub pass: usize,
    pub owner: Label,
}

/// What a site's rate gains in the next leap, because it should have risen within the last. Sizes
/// would be far off without it.
#[derive(Clone, Copy, Debug)]
pub struct Credit {
    pub offset: u32,
    pub rate: f64,
}

/// What it takes to go back to an earlier state of [`Sites`].
#[derive(Clone, Default)]
pub struct SitesCopy {
    pub growing: Vec<Growing>,
    pub credits: Vec<Credit>,
    pub class: Vec<Class>,
    pub census: [u32; CLASSES],
    pub changes: Option<u64>,
}

/// A step reads only the `growing` list. The arrays, indexed by offset, are read when a site freezes.
#[derive(Clone)]
pub struct Sites {
    pub growing: Vec<Growing>,
    pub credits: Vec<Credit>,
    pub dissolved: Vec<Dissolved>,
    pub class: Vec<Class>,
    /// The rates that the interface sites hold.
    pub rates: ClassRates,
    /// A crystal site's owner, or an interface site's index in `growing`.
    link: Vec<u32>,
    /// The number of sites in each class.
    pub census: [u32; CLASSES],
    /// How often a site has changed its class. It never falls, so it tells whether a copy is current.
    pub changes: u64,
    /// Entries added to or moved in `growing` since it was last in memory order.
    disorder: usize,
    /// Scratch space: each neighbour of a site that froze, with that site's owner and lateness.
    touches: Vec<Frozen>,
    pub copy: Box<SitesCopy>,
}

impl SiteData for Sites {
    type News = Frozen;
    const BYTES_PER_SITE: usize = size_of::<Class>() + size_of::<u32>();

    fn empty(storage: &Storage) -> Self {
        let mut census = [0; CLASSES];
        census[usize::from(SOLUTION)] = storage.slab_sites() as u32;
        Self {
            growing: Vec::new(),
            credits: Vec::new(),
            dissolved: Vec::new(),
            class: vec![SOLUTION; storage.slab_values()],
            rates: [0.0; CLASSES],
            link: vec![0; storage.slab_values()],
            census,
            changes: 0,
            disorder: 0,
            touches: Vec::new(),
            copy: Box::default(),
        }
    }
}

impl Sites {
    pub fn phase(&self, offset: usize) -> Phase {
        match self.class[offset] {
            SOLUTION => Phase::Solution,
            CRYSTAL => Phase::Crystal,
            _ => Phase::Interface,
        }
    }

    /// The owner and `x` of a site, unless it is solution.
    #[inline]
    pub fn content(&self, offset: usize) -> Option<(Label, f64)> {
        match self.class[offset] {
            SOLUTION => None,
            CRYSTAL => Some((self.link[offset], 1.0)),
            _ => {
                let site = self.growing[self.link[offset] as usize];
                Some((site.owner, site.x))
            }
        }
    }

    /// Makes a solution site an interface site of `class`.
    pub fn open(&mut self, offset: usize, class: Class, owner: Label, x: f64) {
        self.reclassify(offset, class);
        self.link[offset] = self.growing.len() as u32;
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
        let site = &mut self.growing[self.link[offset] as usize];
        (site.owner, site.x) = (owner, x);
    }

    /// Puts an interface site in the class of nuclei.
    pub fn mark_nucleus(&mut self, offset: usize) {
        self.reclassify(offset, NUCLEUS);
        self.growing[self.link[offset] as usize].rate = self.rates[usize::from(NUCLEUS)];
    }

    pub fn set_rates(&mut self, new: &ClassRates) {
        self.rates = *new;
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
        own.iter().for_each(|&site| self.crystallise(site));
        let mut touches = std::mem::take(&mut self.touches);
        for &site in own {
            let neighbours = storage.neighbours(site.offset as usize);
            touches.extend(neighbours.map(|offset| Frozen {
                offset: offset as u32,
                ..site
            }));
        }
        touches.extend(beside.into_iter().flatten());
        // In the order in which they would have frozen, had there been no leap.
        touches.sort_unstable_by(|a, b| b.lateness.total_cmp(&a.lateness));
        for at_once in touches.chunk_by(|a, b| a.lateness == b.lateness) {
            let older = self.growing.len();
            at_once.iter().for_each(|&touch| self.touch(touch, older));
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

    fn crystallise(&mut self, site: Frozen) {
        let offset = site.offset as usize;
        if self.class[offset] != SOLUTION {
            let index = self.link[offset];
            self.growing.swap_remove(index as usize);
            if let Some(moved) = self.growing.get(index as usize) {
                self.link[moved.offset as usize] = index;
                self.disorder += 1;
            }
        }
        self.reclassify(offset, CRYSTAL);
        self.link[offset] = site.owner;
    }

    /// Gives a site one more crystal neighbour. The first `older` growing sites keep their owner.
    fn touch(&mut self, by: Frozen, older: usize) {
        let (offset, owner) = (by.offset, by.owner);
        let (at, neighbours) = (offset as usize, self.class[offset as usize]);
        match neighbours {
            CRYSTAL | NUCLEUS => return,
            SOLUTION => self.open(at, 1, owner, 0.0),
            _ => {
                self.reclassify(at, neighbours + 1);
                let index = self.link[at] as usize;
                let site = &mut self.growing[index];
                site.rate = self.rates[usize::from(neighbours + 1)];
                if index >= older {
                    site.owner = labelling::winner(site.owner, owner);
                }
            }
        }
        let rise = self.rates[usize::from(neighbours + 1)] - self.rates[usize::from(neighbours)];
        if by.lateness * rise != 0.0 {
            self.credit(at, by.lateness * rise);
        }
    }

    /// Gives an interface site so much more rate in the next pass.
    pub fn credit(&mut self, offset: usize, rate: f64) {
        let offset = offset as u32;
        self.credits.push(Credit { offset, rate });
    }

    #[cold]
    pub fn grant_credits(&mut self) {
        for credit in &self.credits {
            let site = &mut self.growing[self.link[credit.offset as usize] as usize];
            // A table of factors may fall with the number of neighbours.
            site.rate = (site.rate + credit.rate).max(0.0);
        }
    }

    #[cold]
    pub fn end_credits(&mut self) {
        while let Some(Credit { offset, .. }) = self.credits.pop() {
            let (place, class) = (self.link[offset as usize], self.class[offset as usize]);
            self.growing[place as usize].rate = self.rates[usize::from(class)];
        }
    }

    fn reclassify(&mut self, offset: usize, class: Class) {
        self.census[usize::from(self.class[offset])] -= 1;
        self.census[usize::from(class)] += 1;
        self.class[offset] = class;
        self.changes += 1;
    }

    /// The order of the list affects speed only.
    pub fn restore_order(&mut self) {
        self.growing.sort_unstable_by_key(|site| site.offset);
        for (index, site) in self.growing.iter().enumerate() {
            self.link[site.offset as usize] = index as u32;
        }
        self.disorder = 0;
    }
}
