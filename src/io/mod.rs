//! io.

mod checkpoint;
mod sweep_folder;

pub use checkpoint::*;
pub use sweep_folder::{Shard, ShardReport, SweepFolder};
