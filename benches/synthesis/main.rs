//! The flask: `cargo bench --bench synthesis --features proptest -- TABLE`, where the table is `peer`, `reference`, `accuracy`
//! or `scaling`. Without a name, all are made.

#[path = "../arguments/mod.rs"]
mod arguments;
#[path = "../../tests/synthesis/cases.rs"]
mod cases;

use std::process::Command;
use std::time::Instant;

use cases::{
    FIGURES, RANDOM_TIMES, cases, error_of, figures, numbers, recipe_of, relative, roughness_of,
};
use polynuclear::synthesis::{Births, Dose, Flask, Recipe, RecipeBuilder, Substance};
use polynuclear::{Result, strategies};
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;

/// Cobalt in copper at 873 K, with the constants of `peer.py`.
fn alloy() -> RecipeBuilder {
    let volume = 6.67e-6;
    let cobalt = Substance::builder()
        .molar_volume(volume)
        .surface_energy(0.219)
        .diffusivity(6.7e-18)
        .solubility(3.9e-3 / volume);
    Recipe::builder(&cobalt.build().unwrap())
        .temperature(873.0)
        .solute(0.0102 / volume)
        .births(Births::classical())
}

const ALLOY_TIMES: [f64; 6] = [1.0, 10.0, 100.0, 1e3, 1e4, 1e5];

/// The median of five runs.
fn seconds(flask: &Flask, times: &[f64]) -> Result<f64> {
    let mut all = Vec::new();
    for _ in 0..5 {
        let start = Instant::now();
        flask.aliquots(times.iter().copied())?;
        all.push(start.elapsed().as_secs_f64());
    }
    all.sort_by(f64::total_cmp);
    Ok(all[2])
}

/// Runs the command in `PEER`, which by default is our script.
fn peer() -> Result<()> {
    let ours = seconds(&Flask::new(&alloy().build()?), &ALLOY_TIMES)?;
    let command = std::env::var("PEER").unwrap_or("python3 benches/synthesis/peer.py".into());
    let output = Command::new("sh").args(["-c", &command]).output().ok();
    let answer =
        output.and_then(|output| serde_json::from_slice::<serde_json::Value>(&output.stdout).ok());
    match answer.and_then(|answer| answer["solve_wall_s"].as_f64()) {
        Some(theirs) => println!(
            "ours: {:.1} ms; kawin: {theirs:.1} s; {:.0} times as long",
            1e3 * ours,
            theirs / ours
        ),
        None => println!(
            "ours: {:.1} ms; `{command}` gave no answer, and needs `pip install kawin`",
            1e3 * ours
        ),
    }
    Ok(())
}

fn reference() -> Result<()> {
    println!(
        "| Recipe | ms | Largest difference from the reference | Of derivatives: {FIGURES:?} |\n|---|---|---|---|"
    );
    for case in cases() {
        let (flask, times) = (
            Flask::new(&recipe_of(&case, "", 1.0)),
            numbers(&case["times"]),
        );
        let mut worst = 0.0_f64;
        for (index, aliquot) in flask.aliquots(times.iter().copied())?.iter().enumerate() {
            let errors = figures(aliquot)
                .into_iter()
                .zip(FIGURES)
                .map(|(found, name)| relative(found, numbers(&case[name])[index]));
            worst = errors.fold(worst, f64::max);
        }
        println!(
            "| {} | {:.1} | {worst:.4} | {:.3?} |",
            case["name"],
            1e3 * seconds(&flask, &times)?,
            roughness_of(&case)
        );
    }
    Ok(())
}

/// On random recipes, against the finest accuracy.
fn accuracy() -> Result<()> {
    const RECIPES: usize = 300;
    const ACCURACIES: [f64; 4] = [0.05, 1e-2, 1e-3, 1e-4];
    let (mut runner, mut rows) = (
        TestRunner::deterministic(),
        [const { (0.0, Vec::new()) }; 4],
    );
    for _ in 0..RECIPES {
        let flask = Flask::new(
            &strategies::recipe()
                .new_tree(&mut runner)
                .expect("nothing is rejected")
                .current(),
        );
        let finest = flask.clone().accuracy(1e-6).aliquots(RANDOM_TIMES)?;
        for (accuracy, (seconds, errors)) in ACCURACIES.into_iter().zip(&mut rows) {
            let start = Instant::now();
            errors.push(error_of(
                &flask.clone().accuracy(accuracy).aliquots(RANDOM_TIMES)?,
                &finest,
            ));
            *seconds += start.elapsed().as_secs_f64() / RECIPES as f64;
        }
    }
    println!("| Accuracy | Mean ms | Median error | 99 in 100 | Worst |\n|---|---|---|---|---|");
    for (accuracy, (seconds, mut errors)) in ACCURACIES.into_iter().zip(rows) {
        errors.sort_by(f64::total_cmp);
        let [median, most, worst] =
            [RECIPES / 2, RECIPES * 99 / 100 - 1, RECIPES - 1].map(|rank| errors[rank]);
        println!(
            "| {accuracy} | {:.1} | {median:.0e} | {most:.0e} | {worst:.0e} |",
            1e3 * seconds
        );
    }
    Ok(())
}

/// The doses and the temperatures fall within the alloy's burst, where each adds crystals of its own.
fn scaling() -> Result<()> {
    println!("| How many | Doses, ms | Temperatures, ms | Aliquots, ms |\n|---|---|---|---|");
    for count in [10, 100, 1000, 10_000] {
        let shares = || (1..=count).map(|each| f64::from(each) / f64::from(count));
        let dose = Dose::new().solute(100.0 / f64::from(count));
        let dosed = shares().fold(alloy().volume(1.0), |recipe, share| {
            recipe.inject(100.0 * share, dose)
        });
        let wavering = alloy().temperatures(
            shares().map(|share| (100.0 * share, 873.0 + 5.0 * (20.0 * share).sin())),
        );
        let of = |recipe: RecipeBuilder, times: &[f64]| {
            seconds(&Flask::new(&recipe.build()?), times).map(|seconds| 1e3 * seconds)
        };
        let times: Vec<f64> = shares().map(|share| 1e5_f64.powf(share)).collect();
        println!(
            "| {count} | {:.0} | {:.0} | {:.0} |",
            of(dosed, &[1e5])?,
            of(wavering, &[1e5])?,
            of(alloy(), &times)?
        );
    }
    Ok(())
}

fn main() -> Result<()> {
    let tables = [
        ("peer", peer as fn() -> Result<()>),
        ("reference", reference),
        ("accuracy", accuracy),
        ("scaling", scaling),
    ];
    for (name, table) in arguments::chosen(tables) {
        println!("\n{name}");
        table()?;
    }
    Ok(())
}
