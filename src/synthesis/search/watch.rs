//! Counting the runs of a search, reporting them, and cancelling it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use crate::support::error::{Error, Result};
use crate::support::panics;
use crate::synthesis::recipe::Recipe;

/// Where a fit or a tuning stands as one run of the flask ends.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SearchProgress {
    /// How many runs have ended, this one included.
    pub runs: usize,
    /// How many of those failed, or were given up as far too slow.
    pub failed: usize,
    /// What it is looking for, in words such as `"the best fit"` or `"the intervals"`.
    pub goal: &'static str,
}

/// The user's recipe for any values of the unknowns, whatever their number.
pub(crate) type RecipeOf<'a> = Box<dyn Fn(&[f64]) -> Result<Recipe> + Sync + 'a>;

pub(crate) fn unsized_recipe<'a, const N: usize>(
    recipe: impl Fn([f64; N]) -> Result<Recipe> + Sync + 'a,
) -> RecipeOf<'a> {
    Box::new(move |values| panics::as_error(|| recipe(std::array::from_fn(|index| values[index]))))
}

/// Each hears of every run, and says whether to cancel.
pub(crate) type Watchers<'a> = Vec<Box<dyn Fn(&SearchProgress) -> bool + Sync + 'a>>;

pub(crate) struct Watch<'a> {
    watchers: &'a Watchers<'a>,
    progress: Mutex<SearchProgress>,
    is_cancelled: AtomicBool,
}

impl<'a> Watch<'a> {
    pub(crate) fn new(watchers: &'a Watchers<'a>, goal: &'static str) -> Self {
        Self {
            watchers,
            progress: Mutex::new(SearchProgress {
                runs: 0,
                failed: 0,
                goal,
            }),
            is_cancelled: AtomicBool::new(false),
        }
    }

    pub(crate) fn set_goal(&self, goal: &'static str) {
        self.update(&|progress| progress.goal = goal);
    }

    /// Does one run. Once the search is cancelled every run fails at once, which soon ends it.
    pub(crate) fn run<T>(&self, run: impl FnOnce() -> Result<T>) -> Result<T> {
        self.runs()?;
        let result = panics::as_error(run);
        self.count(result.is_err());
        result
    }

    /// How many have ended, unless the search is cancelled.
    pub(crate) fn runs(&self) -> Result<usize> {
        let runs = self.update(&|_| {}).runs;
        match self.is_cancelled.load(Ordering::Relaxed) {
            true => Err(Error::Cancelled { runs }),
            false => Ok(runs),
        }
    }

    fn count(&self, has_failed: bool) {
        let progress = self.update(&|progress| {
            progress.runs += 1;
            progress.failed += usize::from(has_failed);
        });
        for watcher in self.watchers {
            self.is_cancelled
                .fetch_or(watcher(&progress), Ordering::Relaxed);
        }
    }

    fn update(&self, change: &dyn Fn(&mut SearchProgress)) -> SearchProgress {
        let mut progress = self.progress.lock().unwrap_or_else(PoisonError::into_inner);
        change(&mut progress);
        *progress
    }
}
