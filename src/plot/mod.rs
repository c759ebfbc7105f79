//! Pictures of lattices, and charts.
//!
//! A [`Picture`] shows a lattice as a PNG, and an [`Animation`] records pictures of a run as a GIF.
//! A [`Chart`] draws [`Series`] on two axes as an SVG. Axis 0 runs left to right throughout.
//!
//! ```
//! use polynuclear::plot::{Chart, Picture};
//! use polynuclear::{GrowthModel, Rates, Seeds, SquareCml};
//!
//! let seeds = Seeds::spaced([80, 80], 8, 16, 1)?;
//! let mut model = SquareCml::new(&seeds, Rates { diffusion: 0.2, growth: 1.0 })?;
//! model.finish()?;
//!
//! # let folder = tempfile::tempdir().unwrap();
//! # let folder = folder.path();
//! Picture::crystals(&model)?.save(folder.join("crystals.png"))?;
//! Chart::histogram(&model.size_distribution()?)?.title("c/D = 5").save(folder.join("sizes.svg"))?;
//! # Ok::<(), polynuclear::Error>(())
//! ```

mod chart;
mod colours;
mod figures;
mod fits;
mod patterns;
mod raster;

pub use chart::{Axis, Chart, Marker, Series};
pub use raster::{Animation, Picture};
