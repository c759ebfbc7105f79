//! Saving as a run goes.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::files::save;
use super::payload::Checkpoint;
use crate::growth::{Observer, Progress};
use crate::support::error::Result;

/// An observer that keeps one checkpoint up to date.
///
/// It saves when the run starts, so that a bad path fails at once; at the run's first check after each
/// interval; and when the run ends or is cancelled. Saving never changes the result.
///
/// ```
/// use polynuclear::{GrowthModel, Rates, Run, Seeds, SquareCml, io};
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("run.checkpoint");
///
/// let mut model = SquareCml::new(&Seeds::random([40, 40], 4, 1)?, Rates { diffusion: 0.2, growth: 1.0 })?;
/// let mut autosave = io::Autosave::timed(std::time::Duration::from_secs(600), &path);
/// Run::new().observer(&mut autosave).run(&mut model)?;
/// assert_eq!(io::load::<SquareCml>(&path)?.crystals(), model.crystals());
/// # Ok::<(), polynuclear::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Autosave {
    path: PathBuf,
    interval: Interval,
    /// The step count and the time of the last save in this run.
    last: Option<(u64, Instant)>,
}

#[derive(Clone, Copy, Debug)]
enum Interval {
    Steps(u64),
    Time(Duration),
}

impl Autosave {
    /// Saves to `path` once this many steps have passed since the last save.
    pub fn every(steps: u64, path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            interval: Interval::Steps(steps),
            last: None,
        }
    }

    /// Saves to `path` once this much time has passed since the last save.
    pub fn timed(interval: Duration, path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            interval: Interval::Time(interval),
            last: None,
        }
    }
}

impl<M: Checkpoint> Observer<M> for Autosave {
    fn observe(&mut self, model: &M, progress: &Progress) -> Result<ControlFlow<()>> {
        let is_due = self.last.is_none_or(|(step, time)| match self.interval {
            Interval::Steps(steps) => progress.steps.abs_diff(step) >= steps,
            Interval::Time(interval) => time.elapsed() >= interval,
        });
        if is_due || progress.stop.is_some() {
            save(model, &self.path)?;
            self.last = progress
                .stop
                .is_none()
                .then(|| (progress.steps, Instant::now()));
        }
        Ok(ControlFlow::Continue(()))
    }

    fn can_cancel(&self) -> bool {
        false
    }
}
