//! Sweeps that keep their runs in a folder, to be resumed or shared between processes.

mod environment;
mod files;
mod identity;
mod lines;
mod shard;
mod text;

use std::io;
use std::path::{Path, PathBuf};

use files::Files;
use identity::{Comparison, Identity, Origin};
pub use shard::Shard;

use crate::growth::GrowthModel;
use crate::studies::sweep::runner::{Runner, run_jobs};
use crate::studies::sweep::{
    FailedRun, Names, Parameters, Plan, Record, Sweep, SweepResults, THIS_RELEASE,
};
use crate::support::error::{Error, Result};

/// A folder that keeps each run of one [`Sweep`] as soon as it ends.
///
/// Started again, the sweep does only the runs that are missing or that failed. A kill loses only the
/// runs in progress. Any number of processes may work in one folder at once, each on its [`Shard`].
/// A folder that an earlier release began is resumed too, and [`SweepResults::releases`] then names both.
///
/// ```
/// use polynuclear::io::{Shard, SweepFolder};
/// use polynuclear::sweep::Sweep;
/// use polynuclear::{Error, Rates, Seeds, SquareCml};
///
/// # let scratch = tempfile::tempdir().unwrap();
/// # let path = scratch.path();
/// let rates = [0.05, 0.2].map(|diffusion| Rates { diffusion, growth: 1.0 });
/// let model = |rates, rng_seed| SquareCml::new(&Seeds::random([24, 24], 3, rng_seed)?, rates);
/// let sweep = Sweep::new(rates, model).replicates(3);
/// let folder = SweepFolder::new(path, "SquareCml, 3 random seeds on 24 x 24");
///
/// folder.run_shard(&sweep, Shard::new(0, 2)?)?; // on one machine
/// assert!(matches!(folder.collect(), Err(Error::MissingRuns { .. })));
/// folder.run_shard(&sweep, Shard::new(1, 2)?)?; // on another
/// assert_eq!(folder.collect()?, sweep.run()?);
/// # Ok::<(), polynuclear::Error>(())
/// ```
///
/// The files are checksummed text of at most 1 GiB each. `docs/internals/formats.md` specifies them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SweepFolder {
    path: PathBuf,
    name: String,
}

/// What [`SweepFolder::run_shard`] did with its share of the runs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ShardReport {
    /// How many of them the folder already held.
    pub already_finished: usize,
    /// How many finished in this call.
    pub finished: usize,
    /// Those that failed in this call. The next call tries them again.
    pub failures: Vec<FailedRun>,
}

impl SweepFolder {
    /// The folder at `path`, which is made when a sweep first runs in it.
    ///
    /// The folder cannot see inside the closure that builds the models. So put into `name` all that the
    /// closure fixes (model, lattice, seeds, options), and a changed set-up is refused, not mixed in.
    pub fn new(path: impl AsRef<Path>, name: impl Into<String>) -> Self {
        Self {
            path: path.as_ref().into(),
            name: name.into(),
        }
    }

    /// Does every run that the folder lacks, and returns what [`Sweep::run`] would.
    ///
    /// # Errors
    /// As for [`run_shard`](Self::run_shard).
    pub fn run<M: GrowthModel, P: Parameters>(
        &self,
        sweep: &Sweep<'_, M, P>,
    ) -> Result<SweepResults<P>> {
        self.run_shard(sweep, Shard::WHOLE)?;
        self.collect_as(&sweep.plan.names)
    }

    /// Does those of `shard`'s runs that the folder lacks, on the current rayon pool.
    ///
    /// # Errors
    /// The sweep is not valid, a file is damaged or cannot be written, or it is an
    /// [`Error::DifferentSweep`]: the folder's name, points, replicates or RNG seed are others, or it
    /// comes from a release that this one does not know. Runs that were stored stay. A run that fails is no
    /// error, and is in the report.
    pub fn run_shard<M: GrowthModel>(
        &self,
        sweep: &Sweep<'_, M, impl Parameters>,
        shard: Shard,
    ) -> Result<ShardReport> {
        self.run_share(sweep, shard)
    }

    fn run_share(&self, sweep: &dyn Runner, shard: Shard) -> Result<ShardReport> {
        sweep.plan().require_valid()?;
        let files = Files(&self.path);
        let compare = Comparison::of_plan(&self.path);
        let identity = Identity {
            origin: Origin {
                name: self.name.clone(),
                crate_version: THIS_RELEASE.into(),
            },
            plan: sweep.plan().clone(),
        };

        // Look at the runs before claiming the folder, since they can be there without a plan.
        let stored = files.read_plan()?;
        if let Some(stored) = &stored {
            compare.sweeps(stored, &identity)?;
        }
        let (mut jobs, mut already_finished) = (Vec::new(), 0);
        for job in shard.share_of(sweep.plan().jobs()) {
            match files.read_run(&identity, &job)? {
                Some(_) => already_finished += 1,
                None => jobs.push(job),
            }
        }
        if stored.is_none() {
            files.offer_plan(&identity)?;
            compare.sweeps(&self.stored_plan()?, &identity)?;
        }

        let ended = run_jobs(sweep, &jobs, &|job, ended| {
            let record = ended.map_err(|error| FailedRun::new(job, &error));
            files.write_record(&identity, job, &record)?;
            Ok(record.is_err().then_some(record))
        })?;
        let failures: Vec<_> = ended.into_iter().filter_map(Result::err).collect();
        Ok(ShardReport {
            already_finished,
            finished: jobs.len() - failures.len(),
            failures,
        })
    }

    /// Reads a whole sweep over rates: exactly what [`Sweep::run`] gives in one process, failures included.
    ///
    /// It writes nothing. It also reads runs that another release of the crate did, and
    /// [`SweepResults::releases`] says which.
    ///
    /// # Errors
    /// [`Error::MissingRuns`] lists the runs that have neither finished nor failed. Or the folder holds
    /// no sweep, one of another name or [over named numbers](Self::collect_over), or a damaged file.
    pub fn collect(&self) -> Result<SweepResults> {
        self.collect_as(&Names::Rates)
    }

    /// Like [`collect`](Self::collect), for the sweep that [`Sweep::over`] made with these `names`.
    ///
    /// # Errors
    /// As for [`collect`](Self::collect), or the folder's sweep has other parameters. The error names them.
    pub fn collect_over<const N: usize>(&self, names: [&str; N]) -> Result<SweepResults<[f64; N]>> {
        self.collect_as(&Names::Numbers(names.map(String::from).into()))
    }

    /// `names` are those of a sweep over `P`.
    fn collect_as<P: Parameters>(&self, names: &Names) -> Result<SweepResults<P>> {
        let (plan, records) = self.read_all(names)?;
        Ok(SweepResults::assemble(&plan, records))
    }

    fn read_all(&self, names: &Names) -> Result<(Plan, Vec<Record>)> {
        let (files, sweep) = (Files(&self.path), self.stored_plan()?);
        let compare = Comparison::of_plan(&self.path);
        compare.same("name", &sweep.origin.name, &self.name)?;
        compare.names(&sweep.plan.names, names)?;
        let (mut records, mut missing) = (Vec::new(), Vec::new());
        for job in sweep.plan.jobs() {
            if let Some(run) = files.read_run(&sweep, &job)? {
                records.push(Ok(run));
            } else if let Some(failure) = files.read_failure(&sweep, &job)? {
                records.push(Err(failure));
            } else {
                missing.push((job.point, job.replicate));
            }
        }
        if missing.is_empty() {
            Ok((sweep.plan, records))
        } else {
            Err(Error::MissingRuns {
                folder: self.path.clone(),
                missing,
            })
        }
    }

    fn stored_plan(&self) -> Result<Identity> {
        let files = Files(&self.path);
        files.read_plan()?.ok_or_else(|| {
            let cause = io::Error::new(
                io::ErrorKind::NotFound,
                "not found, so the folder holds no sweep",
            );
            Error::io(files.plan_path(), cause)
        })
    }
}
