//! A real recipe, as a chemist or metallurgist writes it, in SI units.
//!
//! Describe a [`Substance`], write a [`Recipe`] for it, and take [`Aliquot`]s from a [`Flask`].
//! [`SphereModel::from_recipe`](crate::SphereModel::from_recipe) follows the same recipe crystal by crystal, with or without
//! competition between neighbours. The repository's `docs/synthesis.md` has more examples, and says what the model assumes.
//!
//! A [`Fit`] finds unknown constants from [`Measured`] aliquots, and a [`Tuning`] then finds the recipe for the narrowest batch.
//!
//! ```
//! use polynuclear::synthesis::{Births, Flask, Property, Recipe, Substance};
//!
//! let dots = Substance::builder()
//!     .molar_volume(33e-6)
//!     .surface_energy(0.15)
//!     .diffusivity(1e-11)
//!     .attachment_velocity(1e-6)
//!     .solubility(Property::arrhenius(0.1, 550.0, 30e3))
//!     .build()?;
//! // Heat a precursor for ten minutes, and hold it hot.
//! let recipe = Recipe::builder(&dots)
//!     .temperatures([(0.0, 400.0), (600.0, 550.0)])
//!     .precursor(50.0)
//!     .conversion(Property::arrhenius(0.01, 550.0, 100e3))
//!     .births(Births::classical())
//!     .build()?;
//! let late = &Flask::new(&recipe).aliquots([1200.0])?[0];
//! assert!((late.mean_radius()? - 20.8e-9).abs() < 0.1e-9 && late.solid_yield > 0.99);
//! # Ok::<(), polynuclear::Error>(())
//! ```

pub(crate) mod fit;
mod flask;
pub(crate) mod recipe;
mod search;
mod spheres;
mod tuning;

pub use fit::{Band, Fit, Fitted, Interval, Measured, Prediction, Quantity, Residual};
pub use flask::{Aliquot, Doubt, Flask};
pub use recipe::{Births, Dose, Now, Property, Recipe, RecipeBuilder, Substance, SubstanceBuilder};
pub use search::{SearchProgress, Unknown};
pub use tuning::{Tuned, Tuning};
