//! What fits and tunings share: ranges, and a watch on the runs.

mod unknown;
mod watch;

pub use unknown::Unknown;
pub(super) use unknown::{require_valid, values_at};
pub use watch::SearchProgress;
pub(super) use watch::{RecipeOf, Watch, Watchers, unsized_recipe};
