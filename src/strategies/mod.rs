//! Random rates, seeds and small models, for your own property tests with [`proptest`](mod@proptest).
//!
//! This test checks that `x + u` is conserved:
//!
//! ```
//! use polynuclear::approx::assert_relative_eq;
//! use polynuclear::proptest::prelude::*;
//! use polynuclear::{GrowthModel, strategies};
//!
//! proptest!(|(mut model in strategies::any_model(), steps in 0..500u64)| {
//!     let mass = model.total_mass();
//!     model.advance(steps);
//!     assert_relative_eq!(model.solid() + model.solute(), mass, max_relative = 1e-11);
//! });
//! ```
//!
//! When a test fails, proptest looks for a simpler case that still fails. The simplest is one seed at the origin of a periodic
//! lattice of side 3, with round numbers for its rates, exact steps and no nucleation. Models start at step 0, and their
//! `Debug` printout has all that it takes to build them again.
//!
//! [`model`] draws every kind of model, as a [`Model`] that can also be cloned, fed and saved. Half of the lattice and
//! seed-point models take approximate [leaps](crate::Stepping), and a third nucleate. For a law that only exact steps keep, filter on `stepping()`:
//!
//! ```
//! use polynuclear::proptest::prelude::*;
//! use polynuclear::{GrowthModel, Model, Stepping, strategies};
//!
//! let exact = strategies::model().prop_filter("it leaps", |model| model.stepping() == Stepping::exact());
//! proptest!(ProptestConfig::with_cases(50), |(mut model in exact)| {
//!     model.advance(100);
//!     if let Model::SquareCml(lattice) = model {
//!         prop_assert!(lattice.concentration().iter().all(|&u| u > -1e-12));
//!     }
//! });
//! ```

mod inputs;
mod lattices;
mod points;
mod recipes;
mod round;

use std::fmt::Debug;

pub use inputs::{grid, nucleation, rates, seeds, stepping, supply};
use lattices::habits;
pub use lattices::{cubic_cml, habit_model, hexagonal_cml, square_cml};
pub use points::{ripening_model, seed_point_model, voronoi_mean_field};
use proptest::prelude::*;
pub use recipes::recipe;
pub use round::{centres, disc_model, material, sphere_model};

use crate::growth::GrowthModel;
use crate::models::any::Model;

/// A model that proptest can print.
pub trait AnyModel: GrowthModel + Debug + Send + Sync {}

impl<M: GrowthModel + Debug + Send + Sync> AnyModel for M {}

/// A model of any kind, with any of its options but a rule of its own. Each keeps `total_mass() - fed()`, but many have no end.
pub fn model() -> impl Strategy<Value = Model> {
    prop_oneof![
        2 => square_cml().prop_map_into(),
        2 => cubic_cml().prop_map_into(),
        1 => hexagonal_cml().prop_map_into(),
        3 => habits(Just(false)),
        1 => seed_point_model::<2>().prop_map_into(),
        1 => seed_point_model::<3>().prop_map_into(),
        1 => ripening_model::<2>().prop_map_into(),
        1 => ripening_model::<3>().prop_map_into(),
        2 => voronoi_mean_field().prop_map_into(),
        1 => disc_model().prop_map_into(),
        1 => sphere_model().prop_map_into(),
    ]
}

/// A model of any of the paper's four kinds, without ripening or a supply, so that it has an end.
///
/// It has only the methods of [`GrowthModel`]. To clone, feed or save a model, or to ask for its `stepping()`, use [`model`].
pub fn any_model() -> impl Strategy<Value = Box<dyn AnyModel>> {
    fn boxed(model: impl AnyModel + 'static) -> Box<dyn AnyModel> {
        Box::new(model)
    }
    prop_oneof![
        2 => square_cml().prop_map(boxed),
        2 => cubic_cml().prop_map(boxed),
        1 => seed_point_model::<2>().prop_map(boxed),
        1 => seed_point_model::<3>().prop_map(boxed),
        2 => voronoi_mean_field().prop_map(boxed),
    ]
}
