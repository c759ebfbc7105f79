//! What all models share.
//!
//! Every model is a [`GrowthModel`], and lists its crystals as [`Crystal`]s. A [`Run`] takes any model to its end, and can report
//! its progress or record a [`History`]. [`check_laws`] tests a model of your own, for instance for the conservation of mass.

pub(crate) mod concentration;
mod crystal;
mod feed;
mod forwarding;
mod history;
mod laws;
mod looks;
mod model;
pub(crate) mod nucleation;
mod outcome;
mod run;
pub(crate) mod stepping;

pub use crystal::Crystal;
pub(crate) use crystal::{all_sizes, remaining, uncollided_sizes};
pub use feed::Feed;
pub(crate) use forwarding::forward;
pub use history::{History, Snapshot};
pub use laws::check_laws;
pub use looks::Progress;
pub use model::GrowthModel;
pub(crate) use model::{LOOK_INTERVAL, is_used_up, steps_to_next_look};
pub use outcome::{Outcome, StopReason};
pub use run::{Observer, Run};
