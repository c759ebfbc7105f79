//! Sweeps stored in a folder, so that they can be resumed.
