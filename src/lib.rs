//! Crystal size distributions from many crystals that compete for one solution.
//!
//! # The four models of the paper
//!
//! *The paper* is H. Sakaguchi and T. Ohishi, "Numerical Study of Crystal Size Distribution in Polynuclear Growth"
//! (arXiv:1505.00309). Its models share one trait, [`GrowthModel`].
//!
//! | Model | Its crystals are |
//! |---|---|
//! | [`SquareCml`] | squares on a coupled map lattice, which can collide |
//! | [`CubicCml`] | cubes on such a lattice |
//! | [`SeedPointModel`] | *point sinks*, which absorb solute at one site and have no shape |
//! | [`VoronoiMeanField`] | each alone in a well-mixed Voronoi cell |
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
//! The repository's `docs/guide.md` goes on from here.
//!
//! # The modules, by job
//!
//! | To | Use |
//! |---|---|
//! | **Grow crystals** | |
//! | set `u0` or `b0`; add nucleation, other shapes or a growth law of your own | [`models`], with its builders and [`HexagonalCml`] |
//! | limit, watch or record a run, or speed it up by approximate *leaps* | [`growth`], with [`Run`] and [`Stepping`] |
//! | average over many layouts of the seeds, or find the rate for a target width | [`sweep`], [`design`] |
//! | compare with closed forms | [`theory`], [`voronoi`] |
//! | **Work with a real material** | |
//! | run a recipe, fit its constants to aliquots, and tune it | [`synthesis`] |
//! | follow spheres or discs that compete with their neighbours | [`round`], with [`SphereModel`] and [`DiscModel`] |
//! | turn metres and seconds into a lattice's rates | [`units`] |
//! | **Look at results** | |
//! | describe sizes, or test measured crystals | [`statistics`], [`pattern`], [`sections`] |
//! | read and write files, or draw | `io`, `plot` |
//! | **Build on the crate** | |
//! | write one function for all models | [`GrowthModel`], [`Feed`], [`Model`] |
//! | write a model of your own from the paper's parts | [`diffusion`], [`kinetics`], [`flatness`], [`labelling`] |
//! | test its laws | [`growth::check_laws`], `strategies` |
//!
//! # Symbols
//!
//! Throughout, `u` is the solute concentration, `x` the order parameter, `D` the diffusion constant, `c` the
//! growth rate, `S` a crystal's size and `W` the standard deviation of `S`. A crystal's *label* is its number, and a
//! *free* crystal is one that has not collided. As a type parameter, `D` is the number of dimensions.
//!
//! # Features
//!
//! | Feature | Module | Default |
//! |---|---|---|
//! | `io` | `io`: tables, arrays, checkpoints and stored sweeps | on |
//! | `plot` | `plot`: PNG, GIF and SVG | on |
//! | `proptest` | `strategies`: for your own property tests | off |
//! | `serde` | none: `Serialize` and `Deserialize` for the plain inputs and results | off |

pub mod flatness;
pub mod growth;
#[cfg(feature = "io")]
pub mod io;
pub mod kinetics;
pub mod labelling;
// Only checkpoints use the whole state of a model.
#[cfg_attr(not(feature = "io"), allow(dead_code, unused_imports))]
pub mod models;
#[cfg(feature = "plot")]
pub mod plot;
pub mod statistics;
#[cfg(feature = "proptest")]
pub mod strategies;
pub mod synthesis;

mod algebra;
#[cfg_attr(not(feature = "io"), allow(dead_code, unused_imports))]
mod engine;
mod geometry;
mod measured;
mod studies;
mod support;

pub use approx;
pub use geometry::grid::{Boundary, Field, Grid, IntoGrid};
pub use geometry::seeds::Seeds;
pub use geometry::voronoi;
pub use growth::concentration::Concentration;
pub use growth::nucleation::Nucleation;
pub use growth::stepping::Stepping;
pub use growth::{Crystal, Feed, GrowthModel, Outcome, Run, StopReason};
pub use kinetics::Rates;
pub use measured::{pattern, sections};
pub use models::any::Model;
pub use models::{Cml, CubicCml, HexagonalCml, SeedPointModel, SquareCml, VoronoiMeanField};
#[doc(inline)]
pub use models::{diffusion, round, theory, units};
pub use ndarray;
#[cfg(feature = "proptest")]
pub use proptest;
pub use rand;
pub use rayon;
pub use round::{DiscModel, SphereModel};
pub use studies::{design, sweep};
pub use support::error::{Error, Result};

/// The code in the README and the manual runs with the doctests.
#[cfg(all(doctest, feature = "io", feature = "plot"))]
mod manual {
    #[doc = include_str!("../README.md")]
    mod readme {}
    #[doc = include_str!("../docs/batches.md")]
    mod batches {}
    #[doc = include_str!("../docs/fitting.md")]
    mod fitting {}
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
    #[doc = include_str!("../docs/synthesis.md")]
    mod synthesis {}
}
