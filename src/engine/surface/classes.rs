//! What a site is, in one byte.

use crate::flatness::Contacts;
use crate::geometry::tiling::MAX_NEIGHBOURS;
use crate::labelling::Phase;

/// Below [`NUCLEUS`], the [`Contacts`] of a site that is not crystal. With any, it is an interface site.
pub type Class = Contacts;
pub const SOLUTION: Class = 0;
/// An interface site at `b = 1` whatever its neighbours: a nucleus, or a point sink.
pub const NUCLEUS: Class = 1 << MAX_NEIGHBOURS;
pub const CRYSTAL: Class = NUCLEUS + 1;
pub const BLOCKED: Class = CRYSTAL + 1;
pub const RESERVOIR: Class = BLOCKED + 1;

/// A number for each class of interface site, and 0 for [`SOLUTION`].
pub type ByClass = [f64; NUCLEUS as usize + 1];

#[inline(always)]
pub fn phase_of(class: Class) -> Phase {
    match class {
        SOLUTION => Phase::Solution,
        CRYSTAL => Phase::Crystal,
        BLOCKED => Phase::Blocked,
        RESERVOIR => Phase::Reservoir,
        _ => Phase::Interface,
    }
}

/// The number of sites in each phase.
#[derive(Clone, Copy, Default)]
pub struct Census([u32; 5]);

impl Census {
    pub fn of(&self, phase: Phase) -> usize {
        self.0[phase as usize] as usize
    }

    pub fn add(&mut self, class: Class, sites: usize) {
        self.0[phase_of(class) as usize] += sites as u32;
    }

    pub fn remove(&mut self, class: Class) {
        self.0[phase_of(class) as usize] -= 1;
    }
}
