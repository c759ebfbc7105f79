//! The engine that steps the lattice models and the seed-point model. Each of its four parts
//! imports only from those before it: `field`, `surface`, `system`, `time`.

pub mod field;
mod front;
mod state;
mod surface;
mod system;
#[cfg(test)]
mod tests;
mod time;

pub(crate) use front::forward_to_engine;
pub use front::{Engine, Start};
pub use state::{EngineState, EngineView};
pub use surface::{
    ClosedSite, Draft, Medium, MediumView, OwnedSite, Rule, SeedKind, SurfaceSettings,
};
pub use system::{Birth, Dissolution, Ledger, RuleFault, Settings};
pub use time::{LeapState, StrideState, Trend};
