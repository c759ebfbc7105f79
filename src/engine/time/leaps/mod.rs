//! Leaps with momentum: one pass for many steps. `docs/internals/leaps.md` has the method.
//!
//! `pace` is the scheme, `limits` its control, and `rollback` the repair after a step back. `driver` joins them.

mod changes;
mod driver;
mod findings;
mod limits;
mod nuclei;
mod pace;
mod probe;
mod rollback;
mod ruled;
mod state;

pub use driver::{Leaps, Trend};
pub use state::{LeapState, StrideState};
