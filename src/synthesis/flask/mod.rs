//! The population balance of a recipe. `docs/internals/flask.md` describes the method.

mod aliquot;
mod births;
mod carrying;
mod contents;
mod control;
mod course;
mod crystals;
mod lanes;
mod liquid;
mod panel;
mod passages;
mod paths;
mod population;
mod radau;
mod run;
mod solver;
mod time_step;
mod tolerances;
mod uniform;

pub use aliquot::{Aliquot, Doubt};
pub use solver::Flask;
pub(crate) use tolerances::{USUAL_ACCURACY, require_accuracy};
