//! Setting a run up, and watching it.

use std::fmt;
use std::ops::ControlFlow;

use super::looks::{Ending, Progress};
use super::model::{GrowthModel, run_to_end};
use super::outcome::Outcome;
use crate::support::error::Result;

/// Watches a run without changing it. It is called at the start, each time that the [`Run`] checks its model, and at the end.
pub trait Observer<M: ?Sized> {
    /// Reads the model. `Break` cancels the run, and an error ends it with that error.
    ///
    /// After a `Break`, all observers get one more call with [`Progress::stop`] set.
    fn observe(&mut self, model: &M, progress: &Progress) -> Result<ControlFlow<()>>;

    /// Whether it may ever return `Break`. A run [without an end](GrowthModel::has_end) needs a step
    /// limit or an observer that may.
    fn can_cancel(&self) -> bool {
        true
    }
}

macro_rules! observer_behind {
    ($pointer:ty) => {
        impl<M: ?Sized, O: Observer<M> + ?Sized> Observer<M> for $pointer {
            fn observe(&mut self, model: &M, progress: &Progress) -> Result<ControlFlow<()>> {
                (**self).observe(model, progress)
            }

            fn can_cancel(&self) -> bool {
                (**self).can_cancel()
            }
        }
    };
}
observer_behind!(Box<O>);
observer_behind!(&mut O);

type Watcher<'a, M> = Box<dyn FnMut(&M, &Progress) -> Result<ControlFlow<()>> + 'a>;

/// Steps a model until its solute is used up, nothing can grow, or it is told to stop.
///
/// It checks the model every 256 steps or, with leaps, every 16 to 64 leaps. It checks round crystals after
/// each integration step. Only at a check does it call its observers, and decide whether to stop. Watching never
/// changes the result.
///
/// ```
/// use polynuclear::growth::History;
/// use polynuclear::{Rates, Run, Seeds, SquareCml, StopReason};
///
/// let seeds = Seeds::random([50, 50], 4, 1)?;
/// let mut model = SquareCml::new(&seeds, Rates { diffusion: 0.2, growth: 1.0 })?;
/// let mut history = History::every(1000);
/// let outcome = Run::new().tolerance(1e-3).step_limit(1_000_000).observer(&mut history).run(&mut model)?;
///
/// assert_eq!(outcome.reason, StopReason::SoluteUsedUp);
/// assert!(history.snapshots().is_sorted_by(|earlier, later| earlier.solute > later.solute));
/// # Ok::<(), polynuclear::Error>(())
/// ```
#[must_use = "nothing happens until `run` is called"]
pub struct Run<'a, M: ?Sized> {
    ending: Ending,
    watchers: Vec<Watcher<'a, M>>,
}

impl<'a, M: GrowthModel + ?Sized> Run<'a, M> {
    /// A run with a tolerance of 1e-6, no step limit and no observers.
    pub fn new() -> Self {
        Self {
            ending: Ending::default(),
            watchers: Vec::new(),
        }
    }

    /// Stops when the sum of `|u|` is at most this share of the supplied solute. Above 0 and below 1.
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.ending.tolerance = tolerance;
        self
    }

    /// Stops when the model's own step count reaches `steps`.
    pub fn step_limit(mut self, steps: u64) -> Self {
        self.ending.step_limit = steps;
        self
    }

    /// Adds an observer, such as a [`History`](super::History).
    pub fn observer(mut self, observer: &'a mut (impl Observer<M> + ?Sized)) -> Self {
        self.ending.can_be_cancelled |= observer.can_cancel();
        self.watchers.push(Box::new(|model, progress| {
            observer.observe(model, progress)
        }));
        self
    }

    /// Calls `report` each time that the run checks its model.
    pub fn on_progress(mut self, mut report: impl FnMut(&M, &Progress) + 'a) -> Self {
        self.watchers.push(Box::new(move |model, progress| {
            report(model, progress);
            Ok(ControlFlow::Continue(()))
        }));
        self
    }

    /// Cancels the run at the first check at which `condition` holds.
    pub fn cancel_when(mut self, mut condition: impl FnMut(&M) -> bool + 'a) -> Self {
        self.ending.can_be_cancelled = true;
        self.watchers.push(Box::new(move |model, _| {
            Ok(if condition(model) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            })
        }));
        self
    }

    /// Runs `model` from where it stands.
    ///
    /// # Errors
    /// The tolerance is out of range, an observer failed, the model [cannot go on](GrowthModel::require_sound),
    /// or a model of your own stopped advancing or lost its solute to NaN.
    /// The model keeps the steps that it took. [`Error::Endless`](crate::Error::Endless) comes
    /// before the first step, if the model has no end, and the run no step limit and no way to cancel.
    pub fn run(mut self, model: &mut M) -> Result<Outcome> {
        let watchers = &mut self.watchers;
        run_to_end(model, self.ending, &mut |model, progress| {
            let mut flow = ControlFlow::Continue(());
            for watcher in watchers.iter_mut() {
                if watcher(model, progress)?.is_break() {
                    flow = ControlFlow::Break(());
                }
            }
            Ok(flow)
        })
    }
}

impl<M: GrowthModel + ?Sized> Default for Run<'_, M> {
    fn default() -> Self {
        Self::new()
    }
}

impl<M: ?Sized> fmt::Debug for Run<'_, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Run")
            .field("tolerance", &self.ending.tolerance)
            .field("step_limit", &self.ending.step_limit)
            .field("observers", &self.watchers.len())
            .finish()
    }
}
