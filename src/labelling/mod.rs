//! Which crystal a site belongs to; the crystals of a lattice, their collisions and their shapes; and connected clusters.

mod clusters;
mod image;
mod owners;
mod shapes;

pub use clusters::{Clusters, clusters};
pub use image::ImageLabel;
pub use owners::{Label, Phase, collisions, crystals, winner};
pub use shapes::Shape;

pub(crate) use image::Image;
pub(crate) use owners::add_up;
pub(crate) use shapes::shapes;
