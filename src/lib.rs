//! Crystal size distributions from many crystals that compete for one solution.
//!
//! The four models of H. Sakaguchi and T. Ohishi, "Numerical Study of Crystal Size Distribution in
//! Polynuclear Growth" (arXiv:1505.00309), called *the paper* in these pages, share one trait, [`GrowthModel`]:
//!
//! | Model | Crystals are | Its final state is |
//! |---|---|---|
//! | [`SquareCml`], [`CubicCml`] | sets of lattice sites, which can collide | stepped to, exactly or by [leaps](Stepping) |
//! | [`SeedPointModel`] | point sinks on a lattice | solved for |
//! | [`VoronoiMeanField`] | one to a well-mixed cell | a closed form |
//!
//! [`HexagonalCml`] adds the triangular lattice, and [options of the lattices](models::CmlBuilder) give rods, plates and
//! triangles, a growth law of your own, or a start from an image.
//! For a real material in real units, [`SphereModel`] and [`DiscModel`] grow and ripen [`round`] crystals without a
//! lattice. They have the same trait.
//!
//! Lay out [`Seeds`], choose [`Rates`], and [`finish`](GrowthModel::finish):
//!
//! ```
//! use polynuclear::{GrowthModel, Rates, Seeds, SquareCml};
//!
//! let seeds = Seeds::random([100, 100], 10, 7)?;
//! let mut model = SquareCml::new(&seeds, Rates { diffusion: 0.2, growth: 1.0 })?;
//! model.finish()?;
//!
//! // Ten seeds of one site have shared the solute, 0.1 on each of 10,000 sites.
//! assert!((model.size_distribution_of_all()?.mean() - 101.0).abs() < 1e-3);
//! # Ok::<(), polynuclear::Error>(())
//! ```
//!
//! A model's `builder` sets `u0`, `b0`, leaps, nucleation and ripening. A [`Run`] adds limits and observers, [`sweep`]
//! runs ensembles, [`statistics`] describes the sizes, [`pattern`] sets them against measured ones, and
//! [`sections`] tells what a plane shows of them. The repository's `docs/guide.md` goes through these by question.
//!
//! Code that serves every model takes a [`GrowthModel`], a [`Feed`] or the enum [`Model`]. For a model of your own there are
//! [`diffusion::diffuse`], [`labelling::crystals`] and the test [`growth::check_laws`].
//!
//! Throughout, `u` is the solute concentration, `x` the order parameter, `D` the diffusion constant, `c` the
//! growth rate, `S` a crystal's size and `W` the standard deviation of `S`. As a type parameter, `D` is the
//! number of dimensions.
//!
//! | Feature | Module | Default |
//! |---|---|---|
//! | `io` | `io`: tables, arrays, checkpoints and stored sweeps | on |
//! | `plot` | `plot`: PNG, GIF and SVG | on |
//! | `proptest` | `strategies`: for your own property tests | off |
//! | `serde` | none: `Serialize` and `Deserialize` for the plain inputs and results | off |

pub mod design;
pub mod diffusion;
pub mod flatness;
pub mod growth;
#[cfg(feature = "io")]
pub mod io;
pub mod kinetics;
pub mod labelling;
// Only checkpoints use the whole state of a model.
#[cfg_attr(not(feature = "io"), allow(dead_code, unused_imports))]
pub mod models;
pub mod pattern;
#[cfg(feature = "plot")]
pub mod plot;
#[cfg_attr(not(feature = "io"), allow(dead_code, unused_imports))]
pub mod round;
pub mod sections;
pub mod statistics;
#[cfg(feature = "proptest")]
pub mod strategies;
pub mod sweep;
pub mod theory;
pub mod units;
pub mod voronoi;

mod algebra;
#[cfg(any(feature = "io", feature = "plot"))]
mod atomic_file;
mod built_in;
mod concentration;
#[cfg_attr(not(feature = "io"), allow(dead_code, unused_imports))]
mod engine;
mod error;
mod grid;
mod kd_tree;
mod memo;
mod nucleation;
mod random;
mod seeds;
mod stepping;
mod summation;
mod tiling;

pub use built_in::Model;
pub use concentration::Concentration;
pub use error::{Error, Result};
pub use grid::{Boundary, Field, Grid, IntoGrid};
pub use growth::{Crystal, Feed, GrowthModel, Outcome, Run, StopReason};
pub use kinetics::Rates;
pub use models::{Cml, CubicCml, HexagonalCml, SeedPointModel, SquareCml, VoronoiMeanField};
pub use nucleation::Nucleation;
pub use round::{DiscModel, SphereModel};
pub use seeds::Seeds;
pub use stepping::Stepping;

pub use approx;
pub use ndarray;
#[cfg(feature = "proptest")]
pub use proptest;
pub use rand;
pub use rayon;

/// The code in the README and the manual runs with the doctests.
#[cfg(all(doctest, feature = "io", feature = "plot"))]
mod manual {
    #[doc = include_str!("../README.md")]
    mod readme {}
    #[doc = include_str!("../docs/batches.md")]
    mod batches {}
    #[doc = include_str!("../docs/guide.md")]
    mod guide {}
    #[doc = include_str!("../docs/habits.md")]
    mod habits {}
    #[doc = include_str!("../docs/leaps.md")]
    mod leaps {}
    #[doc = include_str!("../docs/round.md")]
    mod round {}
    #[doc = include_str!("../docs/sweeps.md")]
    mod sweeps {}
}
