//! The entries of a slab's lists.

use crate::labelling::Label;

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

/// A site of the reservoir.
#[derive(Clone, Copy, Debug)]
pub struct Inlet {
    pub offset: u32,
    /// All that it has given, and the rounding error of that sum. A sum for each site depends on no order of the sites.
    pub given: [f64; 2],
}

/// A value that a user's rule gave, and no site can take.
#[derive(Clone, Copy, Debug)]
pub struct Refusal {
    pub pass: usize,
    /// The site's row-major index.
    pub index: usize,
    pub value: f64,
}
