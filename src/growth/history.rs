//! An observer that records sizes and solute.

use std::ops::ControlFlow;

use super::looks::Progress;
use super::model::GrowthModel;
use super::run::Observer;
use crate::support::error::Result;

/// A model's sizes and solute at one step.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Snapshot {
    /// The model's step count.
    pub steps: u64,
    /// The mass in solution.
    pub solute: f64,
    /// The size of each crystal that has been born by then, by label. One that has dissolved has 0.
    pub sizes: Vec<f64>,
}

/// Records a run: its start, its end, and snapshots in between. See [`Run`](super::Run) for an example.
///
/// It can watch several runs in turn. With a feed between two, it holds that step twice: before and after.
#[derive(Clone, Debug, PartialEq)]
pub struct History {
    interval: u64,
    snapshots: Vec<Snapshot>,
}

impl History {
    /// Takes a snapshot when the [`Run`](super::Run) first checks its model after each multiple of `steps`.
    /// With 0, it takes one at every check.
    pub fn every(steps: u64) -> Self {
        Self {
            interval: steps.max(1),
            snapshots: Vec::new(),
        }
    }

    /// The snapshots, oldest first.
    pub fn snapshots(&self) -> &[Snapshot] {
        &self.snapshots
    }
}

impl<M: GrowthModel + ?Sized> Observer<M> for History {
    fn observe(&mut self, model: &M, progress: &Progress) -> Result<ControlFlow<()>> {
        let last = self.snapshots.last();
        let in_new_interval =
            last.is_none_or(|last| last.steps / self.interval != progress.steps / self.interval);
        if in_new_interval || progress.is_start_or_end() {
            let crystals = model.crystals();
            let snapshot = Snapshot {
                steps: progress.steps,
                solute: model.solute(),
                sizes: crystals.iter().map(|crystal| crystal.size).collect(),
            };
            if last != Some(&snapshot) {
                self.snapshots.push(snapshot);
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn can_cancel(&self) -> bool {
        false
    }
}
