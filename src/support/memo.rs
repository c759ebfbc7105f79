//! A value that is worked out when it is first asked for.

use std::sync::OnceLock;

/// Unlike `OnceLock::get_or_init`, it holds no lock while it works. A rayon worker that waits takes
/// on other tasks, and one of those may ask for the same value.
#[derive(Clone, Debug)]
pub(crate) struct Memo<T>(OnceLock<T>);

impl<T> Memo<T> {
    /// Threads that ask at once may each call `work`, so it must always give the same value.
    pub(crate) fn get_or(&self, work: impl FnOnce() -> T) -> &T {
        self.0.get().unwrap_or_else(|| {
            let value = work();
            self.0.get_or_init(|| value)
        })
    }

    pub(crate) fn forget(&mut self) {
        self.0.take();
    }
}

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(OnceLock::new())
    }
}
