//! Time steps, their error, Newton's method and the coupling. It asks the physics for its laws, and does not know them.
//!
//! A *time step* is what the manual calls an integration step. [`method`] takes one.

mod accepting;
mod batch;
mod contacts;
mod control;
mod coupling;
mod excess;
mod layout;
mod lone;
mod method;
mod newton;
mod nucleating;
mod poisson;
mod setup;
mod stop;
mod time_step;
mod trial;

pub(crate) use accepting::Accepted;
pub(crate) use control::Controller;
pub(crate) use coupling::Coupling;
pub(crate) use excess::ExcessCurve;
pub(crate) use layout::Layout;
pub(crate) use lone::Lone;
pub(crate) use method::take_time_step;
pub(crate) use poisson::PoissonClock;
pub(crate) use setup::{Setup, USUAL_ACCURACY};
pub(crate) use stop::{Cause, Stop, require_memory_for};
pub(crate) use time_step::{Member, Moment, Regime, TimeStep, earliest};
pub(crate) use trial::Outset;
