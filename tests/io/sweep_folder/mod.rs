//! Stored sweeps.

mod format;
mod releases;
mod resuming;
