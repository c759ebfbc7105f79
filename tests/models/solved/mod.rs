//! What the seed-point model and the mean field share.

mod bad_input;
#[cfg(feature = "proptest")]
mod laws;
mod pinned;
mod reference;
