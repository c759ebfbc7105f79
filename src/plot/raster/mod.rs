//! Pictures made of pixels.

mod animation;
mod cubes;
mod picture;
mod round;
mod sites;

pub use animation::Animation;
pub use picture::Picture;
pub(super) use picture::Subject;
