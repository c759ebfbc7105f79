//! The run loop. It does not know the type of the model, so it is compiled once.

use std::ops::ControlFlow;

use super::outcome::{Outcome, StopReason};
use crate::support::error::{Error, Result, require, require_finite, require_non_negative};

/// Where a [`Run`](super::Run) stands when it checks its model.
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

/// What a look at a model shows.
pub(super) struct Sight {
    pub(super) steps: u64,
    pub(super) solute: f64,
    pub(super) supplied: f64,
    /// `None` if the model has no end.
    pub(super) excess_solute: Option<f64>,
    pub(super) stop: Option<StopReason>,
}

/// A model with its observers.
pub(super) trait Subject {
    fn look(&self, ending: Ending) -> Result<Sight>;
    fn notify(&mut self, progress: &Progress) -> Result<ControlFlow<()>>;
    /// Returns the step count.
    fn advance_to_next_look(&mut self, at_most: u64) -> u64;
}

/// When a run ends.
#[derive(Clone, Copy)]
pub(super) struct Ending {
    pub(super) tolerance: f64,
    pub(super) step_limit: u64,
    pub(super) can_be_cancelled: bool,
}

impl Default for Ending {
    fn default() -> Self {
        Self {
            tolerance: 1e-6,
            step_limit: u64::MAX,
            can_be_cancelled: false,
        }
    }
}

impl Ending {
    pub(super) fn run(self, subject: &mut dyn Subject) -> Result<Outcome> {
        let valid = self.tolerance > 0.0 && self.tolerance < 1.0;
        require(
            "the tolerance",
            self.tolerance,
            valid,
            "above 0 and below 1",
        )?;
        let mut is_first = true;
        loop {
            let sight = subject.look(self)?;
            let mut progress = self.progress(&sight, std::mem::take(&mut is_first))?;
            let can_be_stopped = self.step_limit < u64::MAX || self.can_be_cancelled;
            if progress.stop.is_none() && sight.excess_solute.is_none() && !can_be_stopped {
                return Err(Error::Endless {});
            }
            if subject.notify(&progress)?.is_break() && progress.stop.is_none() {
                progress.stop = Some(StopReason::Cancelled);
                let _ = subject.notify(&progress)?;
            }
            if let Some(reason) = progress.stop {
                return Ok(Outcome::new(reason, sight.steps));
            }
            if subject.advance_to_next_look(self.step_limit - sight.steps) <= sight.steps {
                let reason = format!("the model's step count does not rise from {}", sight.steps);
                return Err(Error::undefined("the end of the run", reason));
            }
        }
    }

    fn progress(self, sight: &Sight, is_first: bool) -> Result<Progress> {
        let (steps, solute, supplied) = (sight.steps, sight.solute, sight.supplied);
        require_finite("the model's solute", solute)?;
        require_non_negative("the model's supplied solute", supplied)?;
        let stop = (sight.stop).or((steps >= self.step_limit).then_some(StopReason::StepLimit));
        let share = |mass: f64| if supplied > 0.0 { mass / supplied } else { 0.0 };
        let by_solute = (sight.excess_solute)
            .map_or(0.0, |excess| share(excess).abs().ln() / self.tolerance.ln());
        let done = by_solute.max(steps as f64 / self.step_limit as f64);
        Ok(Progress {
            steps,
            solute_left: share(solute),
            fraction: stop.map_or(done.clamp(0.0, 1.0), |_| 1.0),
            stop,
            is_first,
        })
    }
}
