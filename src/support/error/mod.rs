//! The crate's one error type.

mod checks;
mod variants;

pub(crate) use checks::{
    LARGEST_AMOUNT, out_of_memory, require, require_amount, require_count, require_finite,
    require_memory, require_non_negative, require_positive, require_room_for, require_within,
};
#[cfg(feature = "io")]
pub(crate) use variants::READER_NAME;
pub use variants::{Error, Result};
