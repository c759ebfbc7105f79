//! Which crystal each site belongs to.
//!
//! A crystal's number is its [`Label`], and the crystal that a site belongs to is the site's *owner*. For a lattice of your own,
//! [`crystals`] finds the sizes and collisions from the owners. [`clusters`] finds the connected regions of a mask, such as a
//! thresholded image.

mod clusters;
mod image;
mod owners;
mod shapes;

pub use clusters::{Clusters, clusters};
pub(crate) use image::Image;
pub use image::ImageLabel;
pub(crate) use owners::add_up;
pub use owners::{Label, Phase, collisions, crystals, winner};
pub use shapes::Shape;
pub(crate) use shapes::shapes;
