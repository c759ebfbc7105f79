//! From the sizes of crystals to those that a cut through the sample shows, and back.
//!
//! A plane seldom meets a crystal at its widest, and meets large ones more often. So even equal spheres show diameters whose
//! standard deviation is 28% of their mean. [`cut`] turns a model's volumes into what a thin section would show, and
//! [`unfold`] turns a section's diameters back into those of spheres.

mod cutting;
mod unfolding;

pub use cutting::{Habit, cut};
pub use unfolding::unfold;
