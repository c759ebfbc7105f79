//! Saving a model, and going on from where it stood. `docs/internals/formats.md` has the format.

mod autosave;
mod envelope;
mod files;
mod habits;
mod kind;
mod payload;
mod recipe;
mod round;
mod stream;
mod version_1;
mod version_2;
mod wire;

pub use autosave::Autosave;
pub use files::{checkpoint_kind, load, load_from, load_with_rule, save, save_to};
pub use kind::ModelKind;
pub use payload::Checkpoint;
