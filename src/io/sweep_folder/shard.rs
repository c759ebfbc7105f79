//! Which share of a sweep is this process's.

use std::fmt;

use crate::support::error::{Result, require};

/// Shard `k` of `n`: every `n`-th run of a sweep, starting at run `k`.
///
/// Runs are numbered point by point, so all shards get about the same mix of slow and fast points.
/// The number of shards is no part of the sweep, and may change when it is resumed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    pub(super) const WHOLE: Self = Self { index: 0, count: 1 };

    /// Shard `index` of `count`, counted from 0.
    ///
    /// # Errors
    /// `count` is 0, or `index` is not below it.
    pub fn new(index: usize, count: usize) -> Result<Self> {
        require(
            "the number of shards",
            count as f64,
            count > 0,
            "at least 1",
        )?;
        Self::named("the shard's index", index, count)
    }

    /// Which shard this is, from 0.
    pub fn index(self) -> usize {
        self.index
    }

    /// How many shards there are.
    pub fn count(self) -> usize {
        self.count
    }

    pub(super) fn share_of<T>(self, runs: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
        runs.skip(self.index).step_by(self.count)
    }

    pub(super) fn named(name: &str, index: usize, count: usize) -> Result<Self> {
        require(
            name,
            index as f64,
            index < count,
            &format!("below the number of shards, {count}"),
        )?;
        Ok(Self { index, count })
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "shard {} of {}", self.index, self.count)
    }
}
