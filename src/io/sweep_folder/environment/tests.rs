//! The variables of each scheduler, as its manual gives them.

use super::*;

fn shard(settings: &str) -> Result<(usize, usize)> {
    let lookup = |name: &str| {
        settings
            .split(' ')
            .find_map(|setting| Some(setting.strip_prefix(name)?.strip_prefix('=')?.into()))
    };
    Variables(&lookup)
        .shard()
        .map(|shard| (shard.index(), shard.count()))
}

fn array(id: usize, min: usize, max: usize, step: usize, count: usize) -> String {
    let values = [
        ("ID", id),
        ("MIN", min),
        ("MAX", max),
        ("STEP", step),
        ("COUNT", count),
    ];
    values
        .map(|(name, value)| format!("SLURM_ARRAY_TASK_{name}={value} "))
        .concat()
}

#[test]
fn each_launcher_gives_its_rank() {
    assert_eq!(shard("").unwrap(), (0, 1));
    assert_eq!(
        shard("OMPI_COMM_WORLD_RANK=2 OMPI_COMM_WORLD_SIZE=3").unwrap(),
        (2, 3)
    );
    assert_eq!(shard("PMI_RANK=1 PMI_SIZE=4").unwrap(), (1, 4));
    assert_eq!(
        shard("SLURM_PROCID=5 SLURM_STEP_NUM_TASKS=6 SLURM_NTASKS=8").unwrap(),
        (5, 6)
    );
}

#[test]
fn a_batch_script_is_one_process_and_mpirun_outranks_the_srun_that_started_it() {
    assert_eq!(shard("SLURM_PROCID=0 SLURM_NTASKS=8").unwrap(), (0, 1));
    assert_eq!(
        shard("SLURM_PROCID=1 SLURM_STEP_NUM_TASKS=2 PMI_RANK=7 PMI_SIZE=8").unwrap(),
        (7, 8)
    );
}

#[test]
fn the_tasks_and_ranks_of_any_array_take_each_shard_once() {
    for (min, step, tasks, ranks) in [
        (0, 1, 4, 1),
        (1, 1, 5, 1),
        (10, 4, 3, 1),
        (7, 1, 1, 1),
        (3, 2, 4, 3),
    ] {
        let mut taken = Vec::new();
        for task in 0..tasks {
            let array = array(
                min + step * task,
                min,
                min + step * (tasks - 1),
                step,
                tasks,
            );
            taken.extend(
                (0..ranks).map(|rank| {
                    shard(&format!("{array}PMI_RANK={rank} PMI_SIZE={ranks}")).unwrap()
                }),
            );
        }
        taken.sort_unstable();
        assert_eq!(
            taken,
            (0..tasks * ranks)
                .map(|index| (index, tasks * ranks))
                .collect::<Vec<_>>()
        );
    }
}

#[test]
fn variables_that_would_leave_runs_undone_are_refused() {
    for (settings, cause) in [
        (array(2, 1, 7, 1, 3), "not the plain range 1-7:1"),
        (array(2, 1, 7, 2, 4), "this is number 2"),
        (array(9, 1, 7, 2, 4), "this is number 9"),
        (array(0, 1, 7, 2, 4), "this is number 0"),
        (array(1, 1, 1, 0, 1), "1-1:0"),
        (
            array(0, 0, usize::MAX - 1, 1, usize::MAX) + "PMI_RANK=1 PMI_SIZE=2",
            "too many",
        ),
        (
            "SLURM_ARRAY_TASK_ID=3".into(),
            "SLURM_ARRAY_TASK_MIN is not set",
        ),
        ("PMI_SIZE=2".into(), "PMI_RANK is not set"),
        (
            "PMI_RANK=2 PMI_SIZE=2".into(),
            "PMI_RANK is 2, but must be below",
        ),
        ("PMI_RANK=-1 PMI_SIZE=2".into(), "PMI_RANK is \"-1\""),
    ] {
        let message = shard(&settings).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

/// The variable that the refusal blames.
fn lacks_count(settings: &str) -> String {
    match shard(settings) {
        Err(Error::UnknownShardCount { variable, advice }) => {
            assert!(advice.contains("Shard::new"), "{advice}");
            variable
        }
        other => panic!("{settings} gives {other:?}"),
    }
}

#[test]
fn the_tasks_of_a_grid_engine_or_lsf_array_take_each_shard_once() {
    // The last index need not be a task: 3-12:4 is 3, 7 and 11.
    for (index, id) in [3, 7, 11].into_iter().enumerate() {
        let range = "SGE_TASK_FIRST=3 SGE_TASK_LAST=12 SGE_TASK_STEPSIZE=4";
        assert_eq!(
            shard(&format!("SGE_TASK_ID={id} {range}")).unwrap(),
            (index, 3)
        );
    }
    for (index, id) in [1, 4, 7].into_iter().enumerate() {
        let range = "LSB_JOBINDEX_END=8 LSB_JOBINDEX_STEP=3";
        assert_eq!(
            shard(&format!("LSB_JOBINDEX={id} {range}")).unwrap(),
            (index, 3)
        );
    }
    assert_eq!(shard("LSB_JOBINDEX=8 LSB_JOBINDEX_END=8").unwrap(), (7, 8));
    assert_eq!(
        shard("LSB_JOBINDEX=2 LSB_JOBINDEX_END=4 PMI_RANK=1 PMI_SIZE=2").unwrap(),
        (5, 8)
    );
}

#[test]
fn a_job_that_is_no_array_is_one_shard() {
    for settings in [
        "SGE_TASK_ID=undefined SGE_TASK_FIRST=undefined SGE_TASK_LAST=undefined SGE_TASK_STEPSIZE=undefined",
        "LSB_JOBINDEX=0 LSB_JOBINDEX_END=0 LSB_JOBINDEX_STEP=0",
        "LSB_JOBINDEX=0",
        "PBS_JOBID=12.server PBS_ARRAYID=",
    ] {
        assert_eq!(shard(settings).unwrap(), (0, 1), "{settings}");
    }
}

#[test]
fn an_index_outside_its_array_is_refused() {
    for (settings, cause) in [
        (
            "LSB_JOBINDEX=2 LSB_JOBINDEX_END=10 LSB_JOBINDEX_STEP=2",
            "LSB_JOBINDEX is 2",
        ),
        ("LSB_JOBINDEX=9 LSB_JOBINDEX_END=8", "range 1-8:1"),
        (
            "LSB_JOBINDEX=1 LSB_JOBINDEX_END=8 LSB_JOBINDEX_STEP=0",
            "range 1-8:0",
        ),
        (
            "SGE_TASK_ID=1 SGE_TASK_FIRST=2 SGE_TASK_LAST=5",
            "SGE_TASK_ID is 1",
        ),
    ] {
        let message = shard(settings).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_place_without_a_count_is_refused_with_advice() {
    for variable in [
        "PBS_ARRAY_INDEX",
        "PBS_ARRAYID",
        "JOB_COMPLETION_INDEX",
        "FLUX_JOB_CC",
        "FLUX_TASK_RANK",
        "AWS_BATCH_JOB_ARRAY_INDEX",
        "SGE_TASK_ID",
        "LSB_JOBINDEX",
        "PMIX_RANK",
        "PMI_ID",
        "PMI_RANK",
        "OMPI_COMM_WORLD_RANK",
    ] {
        assert_eq!(lacks_count(&format!("{variable}=3")), variable);
    }
    assert_eq!(
        lacks_count("PBS_ARRAYID=0 PMI_RANK=0 PMI_SIZE=2"),
        "PBS_ARRAYID"
    );
    // `srun` started the launcher's daemon, so its count is that of the nodes.
    assert_eq!(
        lacks_count("PMI_ID=5 SLURM_PROCID=1 SLURM_STEP_NUM_TASKS=2"),
        "PMI_ID"
    );
}

#[test]
fn a_place_takes_its_count_from_whoever_started_the_process() {
    for settings in [
        "PMIX_RANK=2 SLURM_PROCID=2 SLURM_STEP_NUM_TASKS=3",
        "PMIX_RANK=2 OMPI_COMM_WORLD_RANK=2 OMPI_COMM_WORLD_SIZE=3",
        "PMI_ID=2 PMI_SIZE=3",
        &(array(2, 0, 2, 1, 3) + "PBS_ARRAY_INDEX=2"),
    ] {
        assert_eq!(shard(settings).unwrap(), (2, 3), "{settings}");
    }
}

#[test]
fn an_interactive_shell_is_one_process_and_so_is_each_task_submitted_from_it() {
    let shell = "SLURM_PTY_PORT=33111 SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=0";
    let pmi2 = "PMI_JOBID=1.0 PMI_RANK=0 PMI_SIZE=4";
    for plugin in ["", "PMIX_RANK=0", pmi2] {
        assert_eq!(shard(&format!("{shell} {plugin}")).unwrap(), (0, 1));
        let task = array(5, 0, 7, 1, 8);
        assert_eq!(shard(&format!("{task}{shell} {plugin}")).unwrap(), (5, 8));
    }
    for launcher in [
        "OMPI_COMM_WORLD_RANK=0 OMPI_COMM_WORLD_SIZE=2",
        "PMI_RANK=0 PMI_SIZE=2 MPI_LOCALNRANKS=2 PMI_JOBID=1.0",
        "PMI_RANK=0 PMI_SIZE=2",
    ] {
        assert_eq!(shard(&format!("{shell} {launcher}")).unwrap(), (0, 2));
    }
    let nested = "SLURM_PTY_PORT=33111 SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=3";
    assert_eq!(lacks_count(nested), "SLURM_PROCID");
    let message = shard(nested).unwrap_err().to_string();
    assert!(message.contains("`srun --pty` or `salloc`"), "{message}");
}

#[test]
fn a_flux_task_takes_its_rank_with_or_without_pmi_and_inside_a_slurm_step() {
    for others in [
        "",
        "PMI_RANK=2 PMI_SIZE=3",
        "PMIX_RANK=2",
        "SLURM_PROCID=1 SLURM_STEP_NUM_TASKS=2",
        "SLURM_PROCID=1 SLURM_STEP_NUM_TASKS=2 SLURM_PTY_PORT=33111",
    ] {
        let settings = format!("FLUX_TASK_RANK=2 FLUX_JOB_SIZE=3 {others}");
        assert_eq!(shard(&settings).unwrap(), (2, 3), "{settings}");
    }
}

#[test]
fn a_launcher_inside_a_flux_task_outranks_it() {
    let task = "FLUX_TASK_RANK=0 FLUX_JOB_SIZE=1";
    let mpirun = "OMPI_COMM_WORLD_RANK=2 OMPI_COMM_WORLD_SIZE=3";
    assert_eq!(shard(&format!("{task} {mpirun}")).unwrap(), (2, 3));
    assert_eq!(lacks_count(&format!("{task} PMIX_RANK=2")), "PMIX_RANK");
}

#[test]
fn the_ranks_within_a_task_do_not_stand_in_for_the_size_of_its_array() {
    let ranks = "FLUX_TASK_RANK=0 FLUX_JOB_SIZE=1 PMI_RANK=0 PMI_SIZE=1";
    for variable in ["FLUX_JOB_CC", "JOB_COMPLETION_INDEX"] {
        assert_eq!(lacks_count(&format!("{variable}=0 {ranks}")), variable);
    }
}

#[test]
fn the_children_of_an_aws_batch_array_take_each_shard_once() {
    for index in 0..3 {
        let child = format!("AWS_BATCH_JOB_ARRAY_INDEX={index} AWS_BATCH_JOB_ARRAY_SIZE=3");
        assert_eq!(shard(&child).unwrap(), (index, 3));
    }
    assert!(shard("AWS_BATCH_JOB_ARRAY_INDEX=3 AWS_BATCH_JOB_ARRAY_SIZE=3").is_err());
}

#[test]
fn the_rank_of_the_mpirun_that_started_flux_does_not_count() {
    let broker = "FLUX_URI=local OMPI_COMM_WORLD_RANK=0 OMPI_COMM_WORLD_SIZE=2";
    for signs in ["", "OMPI_COMMAND=script", "OMPI_COMMAND=flux PMIX_RANK=0"] {
        assert_eq!(shard(&format!("{broker} {signs}")).unwrap(), (0, 1));
        for rank in 0..3 {
            let task = format!("{broker} {signs} FLUX_TASK_RANK={rank} FLUX_JOB_SIZE=3");
            assert_eq!(shard(&task).unwrap(), (rank, 3), "{task}");
        }
    }
}

#[test]
fn an_mpirun_within_flux_counts_unless_flux_has_several_tasks_too() {
    for rank in 0..2 {
        let mpirun = format!(
            "FLUX_URI=local OMPI_COMMAND=cluster PMIX_RANK={rank} OMPI_COMM_WORLD_RANK={rank} OMPI_COMM_WORLD_SIZE=2"
        );
        for task in ["", "FLUX_TASK_RANK=0 FLUX_JOB_SIZE=1"] {
            assert_eq!(shard(&format!("{mpirun} {task}")).unwrap(), (rank, 2));
        }
        let both = shard(&format!("{mpirun} FLUX_TASK_RANK=1 FLUX_JOB_SIZE=3"));
        let message = both.unwrap_err().to_string();
        assert!(message.contains("either may have started"), "{message}");
    }
}

#[test]
fn flux_within_slurm_needs_the_variables_that_it_removed() {
    let script = "SLURMD_NODENAME=node1 FLUX_URI=local";
    let task = format!("{script} FLUX_TASK_RANK=1 FLUX_JOB_SIZE=2");
    for settings in [script, &task] {
        let message = shard(settings).unwrap_err().to_string();
        assert!(message.contains("flux start env"), "{message}");
    }
    assert_eq!(shard(&format!("{task} SLURM_JOB_ID=7")).unwrap(), (1, 2));
    assert_eq!(shard(&(array(2, 0, 3, 1, 4) + &task)).unwrap(), (6, 8));
}
