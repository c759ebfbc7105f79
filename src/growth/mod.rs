//! The [`GrowthModel`] trait, and the one loop that runs any model to its end.

mod crystal;
mod history;
mod model;
mod run;

pub use crystal::Crystal;
pub use history::{History, Snapshot};
pub use model::GrowthModel;
pub use run::{Observer, Outcome, Progress, Run, StopReason};

pub(crate) use crystal::uncollided_sizes;
pub(crate) use model::{LOOK_INTERVAL, is_used_up, steps_to_next_look};
