//! A user's closure that panics spoils only its own run.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::error::{Error, Result};

/// The caller must drop whatever `job` may have left half updated.
pub(crate) fn as_error<T>(job: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(job)).unwrap_or_else(|panic| {
        let text = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied());
        Err(Error::other(format!(
            "panicked: {}",
            text.unwrap_or("no message")
        )))
    })
}
