//! Under a cap on memory a call works or is refused. It never aborts the process.
#![cfg(target_os = "linux")]

use std::path::Path;
use std::process::Command;

use polynuclear::round::{Centres, Material, Nuclei};
use polynuclear::{
    Error, GrowthModel, Rates, Result, Run, SeedPointModel, Seeds, SphereModel, SquareCml,
    Stepping, VoronoiMeanField, io,
};

const JOB: &str = "POLYNUCLEAR_TEST_JOB";
const SAVE_TO: &str = "POLYNUCLEAR_TEST_SAVE_TO";
const REFUSED: i32 = 3;
const RATES: Rates = Rates {
    diffusion: 0.2,
    growth: 1.0,
};

fn lattice(side: usize, stepping: Stepping) -> Result<SquareCml> {
    let builder = SquareCml::builder(&Seeds::random([side; 2], 2000, 1)?, RATES);
    builder.stepping(stepping).build()
}

/// A model that could be built can also be saved.
fn save_and_load(mut model: SquareCml) -> Result<()> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.checkpoint");
    Run::new().step_limit(100).run(&mut model)?;
    io::save(&model, &path).unwrap();
    let solute = model.solute();
    drop(model);
    assert_eq!(io::load::<SquareCml>(&path)?.solute(), solute);
    Ok(())
}

/// One that is refused can still be saved, with its cause.
fn round_nuclei(side: f64, is_stirred: bool) -> Result<()> {
    let builder =
        SphereModel::builder(&Centres::none([side; 3])?, Material::new(1e-9)?).concentration(0.01);
    let builder = builder.nucleation(Nuclei::power_law(
        if is_stirred { 0.2 } else { 1.0 },
        0.0,
        1e-3,
        1,
    )?);
    let mut model = if is_stirred {
        builder.stirred()
    } else {
        builder
    }
    .build()?;
    let outcome = model.advance_to(1.0);
    if let (Err(_), Ok(path)) = (&outcome, std::env::var(SAVE_TO)) {
        io::save(&model, path)?;
    }
    outcome
}

fn work(job: &str) -> Result<()> {
    match job {
        "exact" => save_and_load(lattice(2000, Stepping::exact())?),
        "leaps" => save_and_load(lattice(1200, Stepping::leap())?),
        "solve" => {
            let mut model = SeedPointModel::new(&Seeds::random([2000; 2], 500, 1)?, RATES)?;
            model.advance(1);
            model.finish().map(drop)
        }
        "nuclei" => {
            let law = polynuclear::Nucleation::new(2e-4, 1.0, 1)?;
            let builder = SquareCml::builder(&Seeds::none([1000; 2])?, RATES).nucleation(law);
            let mut model = builder
                .concentration(0.3)
                .stepping(Stepping::leap())
                .build()?;
            Run::new().step_limit(200).run(&mut model).map(drop)
        }
        "stirred" => round_nuclei(100.0, true),
        "spheres" => round_nuclei(15.0, false),
        "random" => Seeds::random([4000; 2], 1_500_000, 1).map(drop),
        "spaced" => Seeds::spaced([8000; 2], 600_000, 2, 1).map(drop),
        "cells" => VoronoiMeanField::new(&Seeds::random([4000; 2], 200_000, 1)?, RATES).map(drop),
        _ => unreachable!(),
    }
}

/// Whether `job` works in a process of its own, under a cap on the address space.
fn works_within(job: &str, mebibytes: u64, save_to: Option<&Path>) -> bool {
    let test = "io::checkpoint::scarce_memory::a_call_works_or_is_refused_under_any_cap";
    let child = Command::new("sh")
        .arg("-c")
        .arg(format!(
            "ulimit -v {} && exec \"$0\" --exact {test}",
            mebibytes << 10
        ))
        .arg(std::env::current_exe().unwrap())
        // Each thread would otherwise reserve 64 MiB of addresses.
        .envs([
            (JOB, job),
            ("MALLOC_ARENA_MAX", "1"),
            ("RAYON_NUM_THREADS", "1"),
        ])
        .envs(save_to.map(|path| (SAVE_TO, path)))
        .output()
        .unwrap();
    let code = child.status.code();
    assert!(
        matches!(code, Some(0 | REFUSED)),
        "{job} under {mebibytes} MiB: {child:?}"
    );
    code == Some(0)
}

#[test]
fn a_call_works_or_is_refused_under_any_cap() {
    if let Ok(job) = std::env::var(JOB) {
        return match work(&job) {
            Err(Error::OutOfMemory { .. }) => std::process::exit(REFUSED),
            other => other.unwrap(),
        };
    }
    for job in [
        "exact", "leaps", "solve", "nuclei", "random", "spaced", "cells", "stirred", "spheres",
    ] {
        let mut caps = (40..300).step_by(4);
        let least = caps.find(|&cap| works_within(job, cap, None));
        assert!(least.is_some_and(|cap| cap > 40), "{job}: {least:?}");
    }
}

#[test]
fn round_crystals_that_ran_out_of_memory_go_on_where_there_is_more() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.checkpoint");
    assert!(!works_within("stirred", 70, Some(&path)));
    let model: SphereModel = io::load(&path).unwrap();
    model.require_sound().unwrap();
    assert!(model.time() == 1.0 && model.crystals().len().abs_diff(200_000) < 2000);
}
