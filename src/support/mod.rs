//! What every other module needs, and which knows nothing of crystals.

#[cfg(any(feature = "io", feature = "plot"))]
pub(crate) mod atomic_file;
pub(crate) mod chunks;
pub(crate) mod digits;
pub(crate) mod error;
pub(crate) mod limit;
pub(crate) mod memo;
pub(crate) mod panics;
pub(crate) mod parallel;
pub(crate) mod random;
pub(crate) mod sorting;
pub(crate) mod summation;
pub(crate) mod vectors;
