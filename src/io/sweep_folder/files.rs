//! The plan file, and the files of runs and failures.

use std::path::{Path, PathBuf};

use super::identity::{Comparison, Identity, Origin};
use super::lines;
use super::text::{Reader, Version};
use crate::studies::sweep::{FailedRun, FinishedRun, Job, MAX_RUNS, Plan, Record};
use crate::support::error::{Error, Result};

/// The files of one folder.
#[derive(Clone, Copy)]
pub(super) struct Files<'a>(pub(super) &'a Path);

impl Files<'_> {
    pub(super) fn plan_path(self) -> PathBuf {
        self.0.join("sweep.plan")
    }

    fn run_path(self, job: &Job, kind: &str) -> PathBuf {
        self.0.join(format!(
            "point-{:04}-replicate-{:04}.{kind}",
            job.point, job.replicate
        ))
    }

    pub(super) fn read_plan(self) -> Result<Option<Identity>> {
        let path = self.plan_path();
        let Some(mut file) = Reader::open(&path, "plan")? else {
            return Ok(None);
        };
        let (origin, names) = lines::read_beginning(&mut file)?;
        let (rng_seed, replicates) = (file.number("rng_seed")?, file.number("replicates")?);
        let mut points = Vec::new();
        while !file.is_at_end() && points.len() <= MAX_RUNS {
            points.push(lines::read_point(&mut file, &names)?);
        }
        let plan = Plan {
            names,
            points,
            replicates,
            rng_seed,
        };
        plan.require_valid()
            .map_err(|error| Error::format(&path, error.to_string()))?;
        Ok(Some(Identity { origin, plan }))
    }

    /// Writes the plan unless the folder has one.
    pub(super) fn offer_plan(self, Identity { origin, plan }: &Identity) -> Result<()> {
        let mut file = lines::begin("plan", origin, &plan.names, Version::One);
        file.line("rng_seed", plan.rng_seed);
        file.line("replicates", plan.replicates);
        for values in &plan.points {
            lines::write_point(&mut file, &plan.names, values);
        }
        std::fs::create_dir_all(self.0).map_err(|cause| Error::io(self.0, cause))?;
        file.save_unless_present(&self.plan_path())
    }

    /// A failure has a file of its own, so it can never replace what another process finished.
    pub(super) fn write_record(self, sweep: &Identity, job: &Job, record: &Record) -> Result<()> {
        let kind = if record.is_ok() { "run" } else { "failure" };
        let version = record.as_ref().map_or(Version::One, lines::version_for);
        let mut file = lines::begin(kind, &sweep.origin, &sweep.plan.names, version);
        file.line("point", job.point);
        file.line("replicate", job.replicate);
        lines::write_point(&mut file, &sweep.plan.names, job.values);
        file.line("rng_seed", job.rng_seed);
        match record {
            Ok(run) => {
                lines::write_outcome(&mut file, run.outcome);
                for crystal in &run.crystals {
                    lines::write_crystal(&mut file, crystal);
                }
            }
            Err(failure) => file.text("message", &failure.message),
        }
        file.save(&self.run_path(job, kind))?;
        if record.is_ok() {
            // Only tidiness: beside a finished run, a failure is never read.
            let _ = std::fs::remove_file(self.run_path(job, "failure"));
        }
        Ok(())
    }

    pub(super) fn read_run(self, sweep: &Identity, job: &Job) -> Result<Option<FinishedRun>> {
        self.read_job(sweep, job, "run", |file, origin| {
            let outcome = lines::read_outcome(file)?;
            let mut crystals = Vec::new();
            while !file.is_at_end() {
                crystals.push(lines::read_crystal(file)?);
            }
            Ok(FinishedRun {
                replicate: job.replicate,
                rng_seed: job.rng_seed,
                outcome,
                crystals,
                release: origin.into_release(file.version),
            })
        })
    }

    pub(super) fn read_failure(self, sweep: &Identity, job: &Job) -> Result<Option<FailedRun>> {
        let Job {
            point,
            replicate,
            rng_seed,
            ..
        } = *job;
        self.read_job(sweep, job, "failure", |file, _| {
            Ok(FailedRun {
                point,
                replicate,
                rng_seed,
                message: file.text("message")?,
            })
        })
    }

    /// Checks that the file is `job`'s, and leaves the lines after that to `read_rest`.
    fn read_job<T>(
        self,
        sweep: &Identity,
        job: &Job,
        kind: &str,
        read_rest: impl FnOnce(&mut Reader, Origin) -> Result<T>,
    ) -> Result<Option<T>> {
        let path = self.run_path(job, kind);
        let Some(mut file) = Reader::open(&path, kind)? else {
            return Ok(None);
        };
        let compare = Comparison::of_file(self.0, &path);
        let (origin, names) = lines::read_beginning(&mut file)?;
        compare.origins(&origin, &sweep.origin)?;
        compare.names(&names, &sweep.plan.names)?;
        let stored = Job {
            point: file.number("point")?,
            replicate: file.number("replicate")?,
            values: &lines::read_point(&mut file, &names)?,
            rng_seed: file.number("rng_seed")?,
        };
        compare.jobs(&names, &stored, job)?;
        let rest = read_rest(&mut file, origin)?;
        file.require_end().map(|()| Some(rest))
    }
}
