//! Doing a sweep's runs. It does not know the type of the model, so that no user's crate compiles it again.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};

use super::plan::{Job, Plan};
use super::runs::{FailedRun, FinishedRun, Record, THIS_RELEASE};
use crate::growth::{Crystal, Outcome};
use crate::support::error::{Error, Result};
use crate::support::{panics, parallel};

/// Where a sweep stands as one of its runs ends.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SweepProgress {
    /// How many runs have ended, this one included.
    pub done: usize,
    /// How many runs this call has to do. Those that a folder already holds do not count.
    pub total: usize,
    /// This run's place in the list of points.
    pub point: usize,
    /// Its place in the ensemble.
    pub replicate: usize,
    /// How it ended, or `None` if it failed.
    pub outcome: Option<Outcome>,
}

/// A sweep, whatever its model.
pub(crate) trait Runner: Sync {
    fn plan(&self) -> &Plan;
    fn grow(&self, job: &Job) -> Result<(Outcome, Vec<Crystal>)>;
    fn report(&self, progress: &SweepProgress);
}

/// Takes a job's run or error, and returns the record that is to stay in memory, if any.
type Keep<'a> = dyn Fn(&Job, Result<FinishedRun>) -> Result<Option<Record>> + Sync + 'a;

/// One record for each job of the sweep's plan.
pub(super) fn run_all(sweep: &dyn Runner) -> Result<Vec<Record>> {
    sweep.plan().require_valid()?;
    run_jobs(
        sweep,
        &Vec::from_iter(sweep.plan().jobs()),
        &|job, ended| Ok(Some(ended.map_err(|error| FailedRun::new(job, &error)))),
    )
}

/// The records that `keep` returns, in the order of `jobs`. Once it fails, no new job starts, and the error is that of
/// the earliest job.
pub(crate) fn run_jobs(sweep: &dyn Runner, jobs: &[Job], keep: &Keep<'_>) -> Result<Vec<Record>> {
    let (next, done) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let take_next = || {
        let index = next.fetch_add(1, Ordering::Relaxed);
        let job = jobs.get(index)?;
        let ended = attempt(sweep, job);
        let outcome = ended.as_ref().ok().map(|run| run.outcome);
        let kept = keep(job, ended);
        if kept.is_ok() {
            let progress = SweepProgress {
                done: done.fetch_add(1, Ordering::Relaxed) + 1,
                total: jobs.len(),
                point: job.point,
                replicate: job.replicate,
                outcome,
            };
            let _ = catch_unwind(AssertUnwindSafe(|| sweep.report(&progress)));
        } else {
            next.store(jobs.len(), Ordering::Relaxed);
        }
        Some((index, kept))
    };
    // One task per thread, not per run: a thread that waits inside a threaded model would steal
    // further runs, and pile up their models.
    let workers = parallel::threads().min(jobs.len());
    let shares = parallel::map(workers, 1, &|_| {
        Vec::from_iter(std::iter::from_fn(take_next))
    });
    let mut kept: Vec<_> = jobs.iter().map(|_| Ok(None)).collect();
    for (index, record) in shares.into_iter().flatten() {
        kept[index] = record;
    }
    kept.into_iter().filter_map(Result::transpose).collect()
}

fn attempt(sweep: &dyn Runner, job: &Job) -> Result<FinishedRun> {
    // The model does not outlive a panic, so nobody sees it half updated.
    let (outcome, crystals) = panics::as_error(|| sweep.grow(job))?;
    if let Some(label) = crystals.iter().position(|each| !each.size.is_finite()) {
        let name = format!("the size of crystal {label}");
        return Err(Error::parameter(name, crystals[label].size, "finite"));
    }
    Ok(FinishedRun {
        replicate: job.replicate,
        rng_seed: job.rng_seed,
        outcome,
        crystals,
        release: THIS_RELEASE.into(),
    })
}
