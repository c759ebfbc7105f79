//! Fields on disk.

mod npy;
mod site_value;
mod vtk;

pub(super) use npy::read_array;
pub use npy::{read_npy, read_npy_from, write_npy};
pub use site_value::SiteValue;
pub use vtk::VtkImage;
