//! Reading and writing files: tables, arrays, images, saved models (*checkpoints*) and stored sweeps.
//!
//! | To | Use |
//! |---|---|
//! | read seeds, points or measured sizes | [`read_seeds`], [`read_points`], [`read_sizes`]; [`TableReader`] for options, sizes in classes and patterns |
//! | start from a segmented image or a mask | [`ImageReader`] |
//! | read or write a field for NumPy | [`read_npy`], [`write_npy`] |
//! | write fields for ParaView | [`VtkImage`] |
//! | write crystals, histories, sweeps or your own numbers | [`CsvTable`] |
//! | save a model and resume it | [`save`], [`load`], [`Autosave`]; [`load_with_rule`] for a growth law of your own |
//! | keep a sweep on disk, or share it among processes | [`SweepFolder`], [`Shard`] |

mod arrays;
mod checkpoint;
mod csv_table;
mod encoding;
mod image;
mod result_tables;
mod round_table;
mod sweep_folder;
mod table;

pub use arrays::{SiteValue, VtkImage, read_npy, read_npy_from, write_npy};
pub use checkpoint::{
    Autosave, Checkpoint, ModelKind, checkpoint_kind, load, load_from, load_with_rule, save,
    save_to,
};
pub use csv_table::{Cell, CsvTable};
pub use image::{ImageCrystal, ImageReader, Segmentation};
pub use sweep_folder::{Shard, ShardReport, SweepFolder};
pub use table::{
    Column, DecimalMark, Density, Separator, TableReader, read_points, read_seeds, read_sizes,
};

#[doc(no_inline)]
pub use crate::geometry::window::Window;
