//! Crystal size distributions from many crystals that compete for one solution.
//!
//! The first four models are those of H. Sakaguchi and T. Ohishi, "Numerical Study of Crystal Size Distribution in
//! Polynuclear Growth" (arXiv:1505.00309), which these pages call *the paper*. All share one trait, [`GrowthModel`].
//!
//! | Model | Its crystals are |
//! |---|---|
//! | [`SquareCml`], [`CubicCml`] | squares and cubes on a coupled map lattice, which can collide |
//! | [`SeedPointModel`] | *point sinks*, which absorb solute at one site and have no shape |
//! | [`VoronoiMeanField`] | each alone in a well-mixed Voronoi cell |
//! | [`HexagonalCml`] | hexagons, triangles and stars on the triangular lattice |
//! | [`SphereModel`], [`DiscModel`] | spheres and discs of a real material, in real units and without a lattice |
//! | [`synthesis::Flask`] | the distribution of radii that a real recipe makes in a stirred flask |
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
//! The repository's `docs/guide.md` goes on from here. In the API, look for these:
//!
//! | To | Use |
//! |---|---|
//! | set `u0` or `b0`; add nucleation, other shapes or a growth law of your own | a model's builder, such as [`CmlBuilder`](models::CmlBuilder) |
//! | grow slowly in less time, by approximate *leaps* over many steps | [`Stepping`] |
//! | limit, watch or record a run | [`Run`] |
//! | average over many random layouts of the seeds | [`sweep`] |
//! | describe sizes, or test measured crystals | [`statistics`], [`pattern`], [`sections`] |
//! | write one function for all models | [`GrowthModel`], [`Feed`], [`Model`] |
//! | write a model of your own | [`GrowthModel`], [`diffusion::diffuse`], [`labelling::crystals`], [`growth::check_laws`] |
//!
//! Throughout, `u` is the solute concentration, `x` the order parameter, `D` the diffusion constant, `c` the
//! growth rate, `S` a crystal's size and `W` the standard deviation of `S`. A crystal's *label* is its number, and a
//! *free* crystal is one that has not collided. As a type parameter, `D` is the number of dimensions.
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
