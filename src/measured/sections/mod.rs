//! From the sizes of crystals to those that a cut through the sample shows, and back.
//!
//! A plane seldom meets a crystal at its widest, and meets large ones more often. So even equal spheres show diameters whose
//! standard deviation is 28% of their mean. [`cut`] turns a model's volumes into what a thin section would show, and
//! [`unfold`] turns a section's diameters back into those of spheres.

mod cutting;
mod unfolding;

pub use cutting::{Habit, cut};
pub use unfolding::unfold;

use crate::statistics::SizeDistribution;
use crate::support::error::{Error, Result};

/// Refuses sizes that no plane can meet.
fn require_bodies(sizes: &SizeDistribution) -> Result<()> {
    let (min, max) = (sizes.min(), sizes.max());
    if min < 0.0 {
        return Err(Error::parameter("the smallest size", min, "at least 0"));
    }
    if max == 0.0 {
        return Err(Error::parameter("the largest size", max, "positive"));
    }
    Ok(())
}
