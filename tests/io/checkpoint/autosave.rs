//! Saving from an observer.

use std::process::{Command, Stdio};
use std::time::Duration;

use polynuclear::io::{self, Autosave};
use polynuclear::{GrowthModel, Rates, Run, Seeds, SquareCml};

use super::bytes;

fn fresh() -> SquareCml {
    SquareCml::new(
        &Seeds::random([90, 80], 6, 1).unwrap(),
        Rates {
            diffusion: 0.2,
            growth: 0.01,
        },
    )
    .unwrap()
}

/// The step in the file after each look.
fn saved_steps(autosave: impl Fn(&std::path::Path) -> Autosave) -> Vec<u64> {
    let (folder, mut seen) = (tempfile::tempdir().unwrap(), Vec::new());
    let path = folder.path().join("run.checkpoint");
    Run::new()
        .step_limit(1400)
        .observer(&mut autosave(&path))
        .on_progress(|_, _| seen.push(io::load::<SquareCml>(&path).unwrap().steps()))
        .run(&mut fresh())
        .unwrap();
    seen
}

#[test]
fn it_saves_at_the_start_after_each_interval_and_at_the_end() {
    assert_eq!(
        saved_steps(|path| Autosave::every(512, path)),
        [0, 0, 512, 512, 1024, 1024, 1400]
    );
    assert_eq!(
        saved_steps(|path| Autosave::timed(Duration::MAX, path)),
        [0, 0, 0, 0, 0, 0, 1400]
    );
    assert_eq!(
        saved_steps(|path| Autosave::timed(Duration::ZERO, path)),
        [0, 256, 512, 768, 1024, 1280, 1400]
    );
}

#[test]
fn a_bad_path_ends_the_run_before_its_first_step() {
    let (folder, mut model) = (tempfile::tempdir().unwrap(), fresh());
    let mut autosave = Autosave::every(1_000_000, folder.path().join("missing/run.checkpoint"));
    assert!(
        Run::new()
            .observer(&mut autosave)
            .run(&mut model)
            .unwrap_err()
            .to_string()
            .contains("missing")
    );
    assert_eq!(model.steps(), 0);
}

#[test]
fn a_killed_run_leaves_a_whole_checkpoint() {
    const CHILD: &str = "POLYNUCLEAR_TEST_CHECKPOINT";
    if let Some(path) = std::env::var_os(CHILD) {
        Run::new()
            .observer(&mut Autosave::every(1, path))
            .run(&mut fresh())
            .unwrap();
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.checkpoint");
    let mut child = Command::new(std::env::current_exe().unwrap())
        .args([
            "--exact",
            "io::checkpoint::autosave::a_killed_run_leaves_a_whole_checkpoint",
        ])
        .env(CHILD, &path)
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    // Each of these loads races a save, and none may see half a file.
    while child.try_wait().unwrap().is_none()
        && !(path.exists() && io::load::<SquareCml>(&path).unwrap().steps() > 3000)
    {}
    child.kill().unwrap();
    child.wait().unwrap();

    let (left, mut unbroken) = (io::load::<SquareCml>(&path).unwrap(), fresh());
    unbroken.advance(left.steps());
    assert!(left.steps() > 3000 && bytes(&left) == bytes(&unbroken));
}
