//! Real transforms to and from the modes of diffusion, for many lines at once.
//!
//! They are our own for two reasons. `rustfft` is generic, and compiling it within this crate took a sixth of a user's first build.
//! And it transforms one line at a time, while here each lane of a vector holds a line of its own, so no plane is ever transposed.

mod axis;
mod butterflies;
mod plan;
#[cfg(test)]
mod tests;

pub(super) use axis::{Axis, Transform, bundles};
pub(super) use plan::{Lines, quick_length};
