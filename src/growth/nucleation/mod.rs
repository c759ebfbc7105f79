//! When and where new crystals appear.

mod law;
mod rain;
mod thinning;

pub use law::Nucleation;
pub(crate) use rain::Rain;
pub(crate) use thinning::Thinning;
