//! The shard that a scheduler or a launcher gave this process.

#[cfg(test)]
mod tests;

use super::shard::Shard;
use crate::support::error::{Error, Result};

/// The variables that hold a rank. Not all of them come with a count.
const RANKS: [&str; 5] = [OPEN_MPI_RANK, "PMI_RANK", "PMI_ID", "PMIX_RANK", FLUX_RANK];
const OPEN_MPI_RANK: &str = "OMPI_COMM_WORLD_RANK";
const FLUX_RANK: &str = "FLUX_TASK_RANK";

/// The array indices of PBS Professional, Torque, Flux, AWS Batch and Kubernetes, where no range comes with them.
const BARE_INDICES: [&str; 5] = [
    "PBS_ARRAY_INDEX",
    "PBS_ARRAYID",
    "FLUX_JOB_CC",
    AWS_INDEX,
    POD_INDEX,
];
const AWS_INDEX: &str = "AWS_BATCH_JOB_ARRAY_INDEX";
const POD_INDEX: &str = "JOB_COMPLETION_INDEX";

const GIVE_THE_SHARD: &str = "pass the program the task's place k, counted from 0, and the number n, and call `Shard::new(k, n)`";

impl Shard {
    /// The shard that a job array or a launcher gave this process, or else shard 0 of 1.
    ///
    /// | Started by | Variables |
    /// |---|---|
    /// | a Slurm job array | `SLURM_ARRAY_TASK_ID`, `_MIN`, `_MAX`, `_STEP`, `_COUNT` |
    /// | a Grid Engine array | `SGE_TASK_ID`, `_FIRST`, `_LAST`, `_STEPSIZE` |
    /// | an LSF array, which must start at 1 | `LSB_JOBINDEX`, `_END`, `_STEP` |
    /// | an AWS Batch array | `AWS_BATCH_JOB_ARRAY_INDEX`, `_SIZE` |
    /// | Open MPI | `OMPI_COMM_WORLD_RANK`, `OMPI_COMM_WORLD_SIZE` |
    /// | MPICH and other PMI launchers | `PMI_RANK`, `PMI_SIZE` |
    /// | Flux | `FLUX_TASK_RANK`, `FLUX_JOB_SIZE` |
    /// | `srun`, but not from a shell of `srun --pty` or `salloc` that sets `SLURM_PTY_PORT` | `SLURM_PROCID`, `SLURM_STEP_NUM_TASKS` |
    ///
    /// The first launcher that is found counts. Inside a job array, its ranks divide their task's
    /// share, so all tasks must start equally many. The ranks of an `mpirun` that started Flux itself do not count.
    ///
    /// # Errors
    /// [`Error::UnknownShardCount`] if the variables give a place but no
    /// count: use [`new`](Self::new) there. So it is in a Kubernetes indexed job, under `flux submit --cc`,
    /// in a PBS array, and with only `PMIX_RANK` or `PMI_ID`.
    /// Or a variable is missing, not a whole number or out of range, or a Slurm array is a list such as
    /// `1,2,7`, in which a task cannot know its place. Or Flux has removed the variables of the Slurm job
    /// that started it, or both Flux and Open MPI give several ranks and either may have started the other.
    pub fn from_env() -> Result<Self> {
        Variables(&|name| Some(std::env::var_os(name)?.to_string_lossy().into_owned())).shard()
    }
}

/// Looks up environment variables.
struct Variables<'a>(&'a dyn Fn(&str) -> Option<String>);

/// The indices of a job array.
#[derive(Clone, Copy)]
struct ArrayRange {
    first: usize,
    last: usize,
    step: usize,
}

impl ArrayRange {
    /// `None` if `index` is none of them.
    fn shard(self, index: usize) -> Option<Shard> {
        let offset = index.checked_sub(self.first)?;
        let last_place = self.last.checked_sub(self.first)?.checked_div(self.step)?;
        let shard = Shard::new(offset / self.step, last_place.checked_add(1)?).ok()?;
        offset.is_multiple_of(self.step).then_some(shard)
    }

    fn require(self, variable: &str, index: usize) -> Result<Shard> {
        let Self { first, last, step } = self;
        self.shard(index).ok_or_else(|| {
            let allowed = format!(
                "in the range {first}-{last}:{step}; submit the array as 1-last, or give the shard directly"
            );
            Error::parameter(variable, index as f64, allowed)
        })
    }
}

impl Variables<'_> {
    fn shard(&self) -> Result<Shard> {
        let (task, rank) = (self.array_task()?, self.rank()?);
        let count = task.count().checked_mul(rank.count());
        let count = count.ok_or_else(|| unknown("there are too many shards"))?;
        Shard::new(task.index() + task.count() * rank.index(), count)
    }

    /// Slurm comes first, since its wrappers for other schedulers set their variables too.
    fn array_task(&self) -> Result<Shard> {
        for scheduler in [
            Self::slurm_task,
            Self::grid_engine_task,
            Self::lsf_task,
            Self::aws_task,
        ] {
            if let Some(shard) = scheduler(self)? {
                return Ok(shard);
            }
        }
        match BARE_INDICES.into_iter().find(|name| self.is_set(name)) {
            // Nothing shows whether each pod has a launcher of its own, or all share one.
            Some(POD_INDEX) => Err(Error::UnknownShardCount {
                variable: POD_INDEX.into(),
                advice: format!(
                    "{GIVE_THE_SHARD}; or unset it, if one launcher's ranks span all the pods"
                ),
            }),
            Some(variable) => Err(unknown_count(variable)),
            None if self.flux_hides_slurm() => Err(unknown(
                "Flux has removed the variables of the Slurm job that started it, which may be one task of an array; \
                 hand them on with `flux start env $(env | grep -E '^SLURM_(JOB_ID|ARRAY_)') ...`, or give the shard directly",
            )),
            None => Ok(Shard::WHOLE),
        }
    }

    fn is_in_flux(&self) -> bool {
        self.is_set("FLUX_URI") || self.is_set(FLUX_RANK)
    }

    /// Flux unsets `SLURM_*`, which spares the name of the node.
    fn flux_hides_slurm(&self) -> bool {
        self.is_in_flux() && self.is_set("SLURMD_NODENAME") && !self.is_set("SLURM_JOB_ID")
    }

    fn aws_task(&self) -> Result<Option<Shard>> {
        if !self.is_set(AWS_INDEX) {
            return Ok(None);
        }
        self.place_and_count(AWS_INDEX, "AWS_BATCH_JOB_ARRAY_SIZE")
    }

    fn slurm_task(&self) -> Result<Option<Shard>> {
        let Some(id) = self.optional("SLURM_ARRAY_TASK_ID")? else {
            return Ok(None);
        };
        let first = self.required("SLURM_ARRAY_TASK_MIN")?;
        let last = self.required("SLURM_ARRAY_TASK_MAX")?;
        let count = self.required("SLURM_ARRAY_TASK_COUNT")?;
        let step = self.optional("SLURM_ARRAY_TASK_STEP")?.unwrap_or(1);
        let range = ArrayRange { first, last, step };
        match (range.shard(id), range.shard(last)) {
            (Some(shard), Some(_)) if shard.count() == count => Ok(Some(shard)),
            _ => Err(unknown(format!(
                "the Slurm array is not the plain range {first}-{last}:{step} (it has {count} tasks, and this is \
                 number {id}); submit it as first-last or first-last:step, or give the shard directly"
            ))),
        }
    }

    fn grid_engine_task(&self) -> Result<Option<Shard>> {
        const INDEX: &str = "SGE_TASK_ID";
        // So it is in a job that is no array.
        if self.0(INDEX).is_some_and(|text| text == "undefined") {
            return Ok(None);
        }
        let Some(index) = self.optional(INDEX)? else {
            return Ok(None);
        };
        let ends = self
            .optional("SGE_TASK_FIRST")?
            .zip(self.optional("SGE_TASK_LAST")?);
        let (first, last) = ends.ok_or_else(|| unknown_count(INDEX))?;
        let step = self.optional("SGE_TASK_STEPSIZE")?.unwrap_or(1);
        ArrayRange { first, last, step }
            .require(INDEX, index)
            .map(Some)
    }

    /// LSF does not say where an array starts. Its indices count from 1, and 0 means no array.
    fn lsf_task(&self) -> Result<Option<Shard>> {
        const INDEX: &str = "LSB_JOBINDEX";
        let Some(index @ 1..) = self.optional(INDEX)? else {
            return Ok(None);
        };
        let last = self.optional("LSB_JOBINDEX_END")?;
        let range = ArrayRange {
            first: 1,
            last: last.ok_or_else(|| unknown_count(INDEX))?,
            step: self.optional("LSB_JOBINDEX_STEP")?.unwrap_or(1),
        };
        range.require(INDEX, index).map(Some)
    }

    /// `mpirun` may itself be started by Flux, and either by `srun`, so they come in that order.
    fn rank(&self) -> Result<Shard> {
        if let Some(shard) = self.place_and_count(OPEN_MPI_RANK, "OMPI_COMM_WORLD_SIZE")? {
            return match self.is_in_flux() {
                true => self.rank_in_flux(shard),
                false => Ok(shard),
            };
        }
        if let Some(shard) = self.pmi_rank()? {
            return Ok(shard);
        }
        let flux = self.flux_rank()?;
        // A rank without a count is in order only if it repeats what Flux or `srun` says.
        for variable in RANKS {
            if let Some(rank) = self.optional(variable)? {
                let launched = match flux {
                    Some(shard) => Some(shard.index()),
                    None if self.is_set("SLURM_STEP_NUM_TASKS") => self.optional("SLURM_PROCID")?,
                    None => None,
                };
                if launched != Some(rank) {
                    return Err(unknown_count(variable));
                }
            }
        }
        flux.map_or_else(|| self.srun_rank(), Ok)
    }

    fn flux_rank(&self) -> Result<Option<Shard>> {
        self.place_and_count(FLUX_RANK, "FLUX_JOB_SIZE")
    }

    /// If `mpirun` started Flux, all that runs in Flux inherits the `open_mpi` rank of its first broker.
    fn rank_in_flux(&self, open_mpi: Shard) -> Result<Shard> {
        // `mpirun` names its program, and sets `PMIX_RANK`, which newer versions of Flux unset.
        let ran_flux = self.0("OMPI_COMMAND").is_some_and(|program| program == "flux");
        let is_inherited = ran_flux || (open_mpi.index() == 0 && !self.is_set("PMIX_RANK"));
        let flux = self.flux_rank()?.unwrap_or(Shard::WHOLE);
        if is_inherited || open_mpi.count() == 1 {
            Ok(self.pmi_rank()?.unwrap_or(flux))
        } else if flux.count() == 1 {
            Ok(open_mpi)
        } else {
            Err(unknown(format!(
                "Flux gives {flux} and Open MPI {open_mpi}, and either may have started the other; \
                 unset OMPI_COMM_WORLD_SIZE and {OPEN_MPI_RANK} if Flux started this process, or give the shard directly"
            )))
        }
    }

    fn pmi_rank(&self) -> Result<Option<Shard>> {
        // `srun --mpi=pmi2` sets the first of these, and MPICH's `mpiexec` the second.
        let from_srun = self.is_set("PMI_JOBID") && !self.is_set("MPI_LOCALNRANKS");
        if from_srun && self.is_set("SLURM_PTY_PORT") {
            return Ok(None);
        }
        let by_port = self.is_set("PMI_ID") && !self.is_set("PMI_RANK");
        self.place_and_count(if by_port { "PMI_ID" } else { "PMI_RANK" }, "PMI_SIZE")
    }

    /// `SLURM_NTASKS` would not do: a batch script has it, and is only one process.
    fn srun_rank(&self) -> Result<Shard> {
        const RANK: &str = "SLURM_PROCID";
        if !self.is_set("SLURM_PTY_PORT") {
            let shard = self.place_and_count(RANK, "SLURM_STEP_NUM_TASKS")?;
            return Ok(shard.unwrap_or(Shard::WHOLE));
        }
        // The shell of `srun --pty`, and at some sites that of `salloc`, is task 0 of a step whose other
        // tasks do not run this program, and jobs submitted from it inherit that. Any other rank comes
        // from a further `srun`, whose task 0 cannot tell and does all the work.
        match self.optional(RANK)? {
            None | Some(0) => Ok(Shard::WHOLE),
            Some(_) => Err(Error::UnknownShardCount {
                variable: RANK.into(),
                advice: format!(
                    "the number cannot be trusted in a shell of `srun --pty` or `salloc`, so unset \
                     SLURM_PTY_PORT before `srun`, or {GIVE_THE_SHARD}"
                ),
            }),
        }
    }

    fn place_and_count(&self, place: &str, count: &str) -> Result<Option<Shard>> {
        match self.optional(count)? {
            Some(count) => Shard::named(place, self.required(place)?, count).map(Some),
            None => Ok(None),
        }
    }

    fn is_set(&self, name: &str) -> bool {
        self.0(name).is_some_and(|text| !text.is_empty())
    }

    fn optional(&self, name: &str) -> Result<Option<usize>> {
        let parse = |text: String| {
            text.trim()
                .parse()
                .map_err(|_| unknown(format!("{name} is {text:?}, but must be a whole number")))
        };
        self.0(name)
            .filter(|text| !text.is_empty())
            .map(parse)
            .transpose()
    }

    fn required(&self, name: &str) -> Result<usize> {
        self.optional(name)?
            .ok_or_else(|| unknown(format!("{name} is not set, though its companions are")))
    }
}

fn unknown(reason: impl Into<String>) -> Error {
    Error::undefined("this process's shard", reason)
}

fn unknown_count(variable: &str) -> Error {
    Error::UnknownShardCount {
        variable: variable.into(),
        advice: GIVE_THE_SHARD.into(),
    }
}
