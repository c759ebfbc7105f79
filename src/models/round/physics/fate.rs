//! Where a crystal stands, and what has befallen it.

use crate::geometry::space::Point;

/// So many take 25 GiB.
pub(crate) const MOST_CRYSTALS: usize = 1 << 24;

/// What is kept of every crystal that there ever was.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Fate {
    pub(crate) centre: Point,
    pub(crate) rate_factor: f64,
    pub(crate) birth_step: u64,
    pub(crate) dissolution_step: Option<u64>,
    pub(crate) collided: bool,
}

impl Fate {
    pub(crate) fn born(centre: Point, birth_step: u64) -> Self {
        Self {
            centre,
            rate_factor: 1.0,
            birth_step,
            dissolution_step: None,
            collided: false,
        }
    }
}
