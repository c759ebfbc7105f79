//! The run loop.

use std::fmt;
use std::ops::ControlFlow;

use super::{GrowthModel, Outcome, StopReason};
use crate::support::error::{Error, Result, require, require_non_negative};

/// Where a [`Run`] stands when it checks its model.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The model's step count.
    pub steps: u64,
    /// The share of the supplied solute that is still in solution.
    pub solute_left: f64,
    /// An estimate, from 0 to 1, of how much of the run is done. It supposes exponential decay.
    pub fraction: f64,
    /// Why the run ends. It is set only at the last check.
    pub stop: Option<StopReason>,
    is_first: bool,
}

impl Progress {
    /// Whether this is the first or the last look of its run. Between runs the model may have been fed.
    pub(crate) fn is_start_or_end(&self) -> bool {
        self.is_first || self.stop.is_some()
    }
}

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
    tolerance: f64,
    step_limit: u64,
    can_be_cancelled: bool,
    watchers: Vec<Watcher<'a, M>>,
}

impl<'a, M: GrowthModel + ?Sized> Run<'a, M> {
    /// A run with a tolerance of 1e-6, no step limit and no observers.
    pub fn new() -> Self {
        Self {
            tolerance: 1e-6,
            step_limit: u64::MAX,
            can_be_cancelled: false,
            watchers: Vec::new(),
        }
    }

    /// Stops when the sum of `|u|` is at most this share of the supplied solute. Above 0 and below 1.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Stops when the model's own step count reaches `steps`.
    pub fn step_limit(self, steps: u64) -> Self {
        Self {
            step_limit: steps,
            ..self
        }
    }

    /// Adds an observer, such as a [`History`](super::History).
    pub fn observer(mut self, observer: &'a mut (impl Observer<M> + ?Sized)) -> Self {
        self.can_be_cancelled |= observer.can_cancel();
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
        self.can_be_cancelled = true;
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
    /// The model keeps the steps that it took. [`Error::Endless`] comes
    /// before the first step, if the model has no end, and the run no step limit and no way to cancel.
    #[inline(never)]
    pub fn run(mut self, model: &mut M) -> Result<Outcome> {
        require(
            "the tolerance",
            self.tolerance,
            self.tolerance > 0.0 && self.tolerance < 1.0,
            "above 0 and below 1",
        )?;
        let start = model.steps();
        loop {
            let mut progress = self.look(model, start)?;
            let can_be_stopped = self.step_limit < u64::MAX || self.can_be_cancelled;
            if progress.stop.is_none() && !model.has_end() && !can_be_stopped {
                return Err(Error::Endless {});
            }
            if self.notify(model, &progress)?.is_break() && progress.stop.is_none() {
                progress.stop = Some(StopReason::Cancelled);
                let _ = self.notify(model, &progress)?;
            }
            if let Some(reason) = progress.stop {
                return Ok(Outcome::new(reason, progress.steps));
            }
            model.advance_to_next_look(self.step_limit - progress.steps);
            if model.steps() <= progress.steps {
                let reason = format!(
                    "the model's step count does not rise from {}",
                    progress.steps
                );
                return Err(Error::undefined("the end of the run", reason));
            }
        }
    }

    fn look(&self, model: &M, start: u64) -> Result<Progress> {
        model.require_sound()?;
        let (steps, solute, supplied) = (model.steps(), model.solute(), model.supplied());
        require("the model's solute", solute, solute.is_finite(), "finite")?;
        require_non_negative("the model's supplied solute", supplied)?;
        let stop = model
            .stop_reason(self.tolerance)
            .or((steps >= self.step_limit).then_some(StopReason::StepLimit));
        let share = |mass: f64| if supplied > 0.0 { mass / supplied } else { 0.0 };
        let solute_left = share(solute);
        let by_solute = if model.has_end() {
            share(model.excess_solute()).abs().ln() / self.tolerance.ln()
        } else {
            0.0
        };
        let by_steps = steps as f64 / self.step_limit as f64;
        let fraction = if stop.is_some() {
            1.0
        } else {
            by_solute.max(by_steps).clamp(0.0, 1.0)
        };
        Ok(Progress {
            steps,
            solute_left,
            fraction,
            stop,
            is_first: steps == start,
        })
    }

    fn notify(&mut self, model: &M, progress: &Progress) -> Result<ControlFlow<()>> {
        let mut flow = ControlFlow::Continue(());
        for watcher in &mut self.watchers {
            if watcher(model, progress)?.is_break() {
                flow = ControlFlow::Break(());
            }
        }
        Ok(flow)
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
            .field("tolerance", &self.tolerance)
            .field("step_limit", &self.step_limit)
            .field("observers", &self.watchers.len())
            .finish()
    }
}
