//! Stopping, resuming and sharing a sweep.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::{env, fs, thread};

use polynuclear::io::{Shard, SweepFolder};
use polynuclear::sweep::Sweep;
use polynuclear::{Error, GrowthModel, Rates, SquareCml};
use tempfile::tempdir;

use crate::studies::support::*;

fn lattices() -> Sweep<'static, SquareCml> {
    Sweep::new(lattice_rates(), small_lattice).replicates(4)
}

fn pots() -> Sweep<'static, Pot> {
    Sweep::new(pot_rates(), Pot::new).replicates(3)
}

fn missing(folder: &SweepFolder) -> Vec<(usize, usize)> {
    match folder.collect() {
        Err(Error::MissingRuns { missing, .. }) => missing,
        other => panic!("no runs are missing: {other:?}"),
    }
}

/// The test starts itself again as the victim, which stops in the middle of its sixth run.
#[test]
fn a_sweep_killed_midway_resumes_with_only_what_is_missing() {
    const VICTIM: &str = "POLYNUCLEAR_TEST_VICTIM";
    if let Some(path) = env::var_os(VICTIM) {
        let started = AtomicUsize::new(0);
        let sweep = lattices().finish_with(|model| {
            if started.fetch_add(1, Relaxed) == 5 {
                model.advance(100);
                println!("midway");
                // Returns only if the parent has gone without killing us.
                let _ = std::io::stdin().read_line(&mut String::new());
            }
            model.finish()
        });
        on_threads(1, || {
            SweepFolder::new(path, "lattices").run(&sweep).unwrap()
        });
        return;
    }

    let scratch = tempdir().unwrap();
    let mut victim = Command::new(env::current_exe().unwrap())
        .args(["a_sweep_killed_midway", "--nocapture"])
        .env(VICTIM, scratch.path())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(victim.stdout.take().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap().ends_with("midway")));
    victim.kill().unwrap();
    assert!(!victim.wait().unwrap().success());
    // What a kill in the middle of a write leaves behind.
    fs::write(
        scratch.path().join(".polynuclear-x1Y2z3.tmp"),
        "polynuclear run 1\nname latt",
    )
    .unwrap();

    let folder = SweepFolder::new(scratch.path(), "lattices");
    assert_eq!(missing(&folder), [(1, 1), (1, 2), (1, 3)]);
    let redone = AtomicUsize::new(0);
    let sweep = lattices().on_progress(|_| _ = redone.fetch_add(1, Relaxed));
    assert_eq!(folder.run(&sweep).unwrap(), lattices().run().unwrap());
    assert_eq!(redone.load(Relaxed), 3);
}

#[test]
fn any_number_of_shards_at_once_do_each_run_once_and_give_the_one_process_result() {
    for count in [1, 2, 4, 11] {
        let scratch = tempdir().unwrap();
        let folder = &SweepFolder::new(scratch.path().join("not/yet/there"), "pots");
        let finished: usize = thread::scope(|scope| {
            let work = |index| {
                move || {
                    folder
                        .run_shard(&pots(), Shard::new(index, count).unwrap())
                        .unwrap()
                }
            };
            let workers: Vec<_> = (0..count).map(|index| scope.spawn(work(index))).collect();
            workers
                .into_iter()
                .map(|worker| worker.join().unwrap().finished)
                .sum()
        });
        assert_eq!(finished, 9);
        assert_eq!(folder.collect().unwrap(), pots().run().unwrap());
    }
}

#[test]
fn the_number_of_shards_may_change_on_resuming() {
    let scratch = tempdir().unwrap();
    let folder = SweepFolder::new(scratch.path(), "pots");
    folder
        .run_shard(&pots(), Shard::new(0, 2).unwrap())
        .unwrap();
    assert_eq!(missing(&folder), [(0, 1), (1, 0), (1, 2), (2, 1)]);
    let report = folder
        .run_shard(&pots(), Shard::new(1, 3).unwrap())
        .unwrap();
    assert_eq!((report.already_finished, report.finished), (1, 2));
    assert_eq!(missing(&folder), [(1, 0), (1, 2)]);
}

#[test]
fn a_failed_run_is_collected_as_such_and_tried_again() {
    let scratch = tempdir().unwrap();
    let (folder, broken) = (
        SweepFolder::new(scratch.path(), "pots"),
        AtomicBool::new(true),
    );
    let flaky = |rates, rng_seed| match broken.load(Relaxed) && rates == pot_rates()[1] {
        true => Err(Error::other("two\nlines")),
        false => Pot::new(rates, rng_seed),
    };
    let sweep = Sweep::new(pot_rates(), flaky).replicates(3);
    let whole = Shard::new(0, 1).unwrap();
    assert_eq!(folder.run_shard(&sweep, whole).unwrap().failures.len(), 3);
    assert_eq!(folder.collect().unwrap(), sweep.run().unwrap());

    broken.store(false, Relaxed);
    let report = folder.run_shard(&sweep, whole).unwrap();
    assert_eq!(
        (
            report.already_finished,
            report.finished,
            report.failures.len()
        ),
        (6, 3, 0)
    );
    assert_eq!(folder.collect().unwrap(), pots().run().unwrap());
    assert_eq!(scratch.path().read_dir().unwrap().count(), 1 + 9);
}

#[test]
fn a_different_sweep_is_refused_and_changes_nothing() {
    let scratch = tempdir().unwrap();
    let folder = SweepFolder::new(scratch.path(), "pots");
    let results = folder.run(&pots()).unwrap();
    let at = |rates: &[Rates]| Sweep::new(rates.to_vec(), Pot::new).replicates(3);
    let mut nudged = pot_rates();
    nudged[2].growth = nudged[2].growth.next_up();

    assert_refused(
        folder.run(&pots().rng_seed(1)),
        "different sweep: its RNG seed is 0, not 1",
    );
    assert_refused(folder.run(&pots().replicates(4)), "replicates is 3, not 4");
    assert_refused(folder.run(&at(&pot_rates()[..2])), "points is 3, not 2");
    assert_refused(folder.run(&at(&nudged)), "its point 2");
    let renamed = SweepFolder::new(scratch.path(), "pans");
    assert_refused(renamed.run(&pots()), r#"name is "pots", not "pans""#);
    assert_refused(renamed.collect(), r#"name is "pots", not "pans""#);
    assert_eq!(folder.collect().unwrap(), results);
}

#[test]
fn without_its_plan_a_folder_still_knows_its_runs_and_can_be_extended() {
    let scratch = tempdir().unwrap();
    let folder = SweepFolder::new(scratch.path(), "pots");
    folder.run(&pots()).unwrap();
    fs::remove_file(scratch.path().join("sweep.plan")).unwrap();
    assert_refused(folder.collect(), "holds no sweep");
    assert_refused(
        folder.run(&pots().rng_seed(1)),
        "replicate-0000.run, the RNG seed is",
    );

    let larger = pots().replicates(5);
    let report = folder
        .run_shard(&larger, Shard::new(0, 1).unwrap())
        .unwrap();
    assert_eq!((report.already_finished, report.finished), (9, 6));
    assert_eq!(folder.collect().unwrap(), larger.run().unwrap());
}

#[test]
fn a_run_that_cannot_be_stored_stops_the_sweep_and_keeps_the_earlier_ones() {
    let scratch = tempdir().unwrap();
    let folder = SweepFolder::new(scratch.path(), "pots");
    let obstacle = scratch.path().join("point-0002-replicate-0000.run");
    let sweep = pots().on_progress(|_| fs::create_dir_all(&obstacle).unwrap());
    assert_refused(
        on_threads(1, || folder.run(&sweep)),
        "point-0002-replicate-0000.run",
    );
    fs::remove_dir(&obstacle).unwrap();
    assert_eq!(missing(&folder), [(2, 0), (2, 1), (2, 2)]);
}

#[test]
fn a_shard_that_does_not_exist_is_refused() {
    assert_refused(Shard::new(0, 0), "number of shards is 0");
    assert_refused(Shard::new(2, 2), "index is 2");
}
