//! Segmented images, as the start of a run.

mod pixels;
mod reader;
mod segmentation;

pub use reader::ImageReader;
pub use segmentation::{ImageCrystal, Segmentation};
