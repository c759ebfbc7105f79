//! From measured aliquots to constants. `docs/internals/fitting.md` describes the method.

mod band;
mod builder;
mod experiment;
mod fitted;
mod measured;
mod printout;

pub use band::{Band, Prediction};
pub use builder::Fit;
#[cfg(feature = "plot")]
pub(crate) use fitted::Findings;
pub use fitted::{Fitted, Interval, Residual};
pub use measured::{Measured, Quantity};
