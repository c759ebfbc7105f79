//! Spheres that ripen at a solid fraction of 1%.

use std::process::Command;
use std::time::Instant;

use polynuclear::ndarray::Array2;
use polynuclear::round::{Centres, Material, Nuclei, RoundBuilder, RoundModel};
use polynuclear::{Error, GrowthModel, Result, SphereModel, io};

use crate::experiments::side_for;

const CHILD: &str = "POLYNUCLEAR_BENCH_SPHERES";
/// By these times about a half and a tenth of the spheres are left.
const TO_A_HALF: u64 = 200_000;
const TO_A_TENTH: u64 = 1_600_000;

/// The mean cube of their radii is 1.09.
fn spheres(count: usize) -> Result<RoundBuilder<3>> {
    crystals(side_for(count, 0.01 / 1.09), count, 1.0)
}

/// Radii from 0.7 to 1.3, at random centres within this `side`, in a box that is `widening` times as wide.
fn crystals<const D: usize>(side: f64, count: usize, widening: f64) -> Result<RoundBuilder<D>> {
    let centres = Centres::at(
        [widening * side; D],
        Centres::random([side; D], count, 1)?
            .positions()
            .iter()
            .copied(),
    )?;
    let radii = (0..count).map(|label| 0.7 + 0.6 * (label as f64 + 0.5) / count as f64);
    let material = Material::new(1.0)?.with_solubility(0.01, 0.001)?;
    Ok(RoundModel::builder(&centres, material)
        .radii(radii)
        .concentration(0.01 + 1e-5))
}

/// The model, and the seconds that it took to build and run.
fn ripened(count: usize, widening: f64, steps: u64) -> Result<(SphereModel, f64)> {
    let start = Instant::now();
    let mut model = crystals::<3>(side_for(count, 0.01 / 1.09), count, widening)?.build()?;
    model.advance(steps);
    model.require_sound()?;
    Ok((model, start.elapsed().as_secs_f64()))
}

/// Runs the command in `PEER`, which by default is our script.
pub fn against_the_peer() -> Result<()> {
    let (start, folder) = (
        spheres(1000)?.build()?,
        tempfile::tempdir().map_err(Error::other)?,
    );
    let (centres, radii, path) = (
        start.centres(),
        start.radii(),
        folder.path().join("spheres.npy"),
    );
    let rows = Array2::from_shape_fn((1000, 4), |(row, column)| {
        *centres[row].get(column).unwrap_or(&radii[row])
    });
    io::write_npy(&rows, &path)?;

    // So few spheres stay on the caller's thread.
    let mut runs = (0..9)
        .map(|_| ripened(1000, 1.0, TO_A_HALF))
        .collect::<Result<Vec<_>>>()?;
    runs.sort_by(|a, b| a.1.total_cmp(&b.1));
    let (model, seconds) = &runs[4];
    println!(
        "ours: {seconds:.4} s, the median of 9, and {} left",
        model.radius_distribution()?.len()
    );

    let command = std::env::var("PEER").unwrap_or("python3 benches/round/peer.py".into());
    let mut words = command.split_whitespace();
    let output = Command::new(words.next().unwrap_or_default())
        .args(words)
        .arg(&path)
        .args([start.sides()[0].to_string(), TO_A_HALF.to_string()])
        .output();
    let answer = output
        .ok()
        .and_then(|output| serde_json::from_slice::<serde_json::Value>(&output.stdout).ok());
    let Some((peer, theirs)) = answer.and_then(|answer| {
        let radii: Vec<f64> = serde_json::from_value(answer["radii"].clone()).ok()?;
        Some((answer["seconds"].as_f64()?, radii))
    }) else {
        println!("`{command}` gave no answer; it needs `pip install emulsim`");
        return Ok(());
    };
    let gains = |ends: &[f64]| {
        ends.iter()
            .zip(&radii)
            .map(|(end, start)| end.powi(3) - start.powi(3))
            .collect::<Vec<_>>()
    };
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    // Mass is conserved, so both have a mean near 0.
    let (ours, left, theirs) = (
        gains(&model.radii()),
        theirs.iter().filter(|&&radius| radius > 0.0).count(),
        gains(&theirs),
    );
    let correlation = dot(&ours, &theirs) / (dot(&ours, &ours) * dot(&theirs, &theirs)).sqrt();
    println!(
        "emulsim: {peer:.1} s, {:.0} times as long, and {left} left; the changes of size correlate by {correlation:.2}",
        peer / seconds
    );
    Ok(())
}

/// Each size gets a process of its own, whose peak of memory Linux reports.
pub fn scaling() -> Result<()> {
    println!(
        "| Spheres | Left | Seconds | Over the row above | Peak memory, KiB a sphere |\n|---|---|---|---|---|"
    );
    let mut before = None;
    for count in [10_000, 100_000, 1_000_000] {
        let (left, seconds, peak) = in_child(count, 1, TO_A_TENTH)?;
        let ratio = before
            .replace(seconds)
            .map_or(String::new(), |before| format!("{:.1}", seconds / before));
        println!(
            "| {count} | {left} | {seconds:.2} | {ratio} | {:.2} |",
            peak / f64::from(count)
        );
    }
    Ok(())
}

/// The same spheres in a box that they fill, and in one ten times as wide, until half are left.
pub fn cluster() -> Result<()> {
    println!(
        "| Spheres | Seconds when they fill their box | In a cluster, times as long | Times the memory |\n|---|---|---|---|"
    );
    for count in [8000, 64_000] {
        let ((_, seconds, peak), (_, crowded_seconds, crowded_peak)) = (
            in_child(count, 1, TO_A_HALF)?,
            in_child(count, 10, TO_A_HALF)?,
        );
        println!(
            "| {count} | {seconds:.2} | {:.1} | {:.1} |",
            crowded_seconds / seconds,
            crowded_peak / peak
        );
    }
    Ok(())
}

/// A burst of 21,000 nuclei that are not stirred.
pub fn nucleating() -> Result<()> {
    let (start, hot) = (
        Instant::now(),
        Material::new(1e-11)?
            .with_attachment_velocity(1e-7)?
            .with_solubility(2e-5, 2.4e-9)?,
    );
    let builder = SphereModel::builder(&Centres::none([9.56e-7; 3])?, hot).concentration(1e-3);
    let mut model = builder
        .nucleation(Nuclei::classical(1e37, 530.0, 8e-10, 1)?)
        .build()?;
    model.advance_to(100.0)?;
    println!(
        "{} nuclei in {:.2} s",
        model.radii().len(),
        start.elapsed().as_secs_f64()
    );
    Ok(())
}

/// The spheres that are left, the seconds, and the peak of memory in KiB.
fn in_child(count: u32, widening: u32, steps: u64) -> Result<(usize, f64, f64)> {
    let mut child = Command::new(std::env::current_exe().map_err(Error::other)?);
    let output = child
        .env(CHILD, format!("[{count}, {widening}, {steps}]"))
        .output()
        .map_err(Error::other)?;
    serde_json::from_slice(&output.stdout).map_err(Error::other)
}

pub fn run_if_child() -> Result<bool> {
    let Ok(task) = std::env::var(CHILD) else {
        return Ok(false);
    };
    let (count, widening, steps): (usize, f64, u64) =
        serde_json::from_str(&task).map_err(Error::other)?;
    let (model, seconds) = ripened(count, widening, steps)?;
    let left = model.radius_distribution()?.len();
    let status = std::fs::read_to_string("/proc/self/status").map_err(Error::other)?;
    let peak = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next());
    println!(
        "[{left}, {seconds}, {}]",
        peak.ok_or_else(|| Error::other("the system reports no peak"))?
    );
    Ok(true)
}

/// The errors of 2,000 sizes over their mean, against an accuracy of 1e-5.
pub fn accuracy() -> Result<()> {
    fn rows<const D: usize>(builder: RoundBuilder<D>, steps: [u64; 3]) -> Result<()> {
        let build = |accuracy| builder.clone().accuracy(accuracy).build();
        let (mut fine, mut models) = (build(1e-5)?, [build(0.05)?, build(0.005)?, build(0.0005)?]);
        for step in steps {
            fine.advance(step - fine.steps());
            let remaining = fine.size_distribution_of_all()?;
            print!("| {D} | {} |", remaining.len());
            for model in &mut models {
                model.advance(step - model.steps());
                model.require_sound()?;
                let both = model.crystals().into_iter().zip(fine.crystals());
                let errors = both.map(|(a, b)| 100.0 * (a.size - b.size).abs() / remaining.mean());
                let (squares, largest) = errors.fold((0.0, 0.0), |(squares, largest), error| {
                    (squares + error * error, error.max(largest))
                });
                let typical = (squares / remaining.len() as f64).sqrt();
                print!(" {typical:.3}% and {largest:.2}% |");
            }
            println!();
        }
        Ok(())
    }
    println!("The root mean square error and the largest, at each accuracy");
    println!("| Dimensions | Left | 0.05 | 0.005 | 0.0005 |\n|---|---|---|---|---|");
    rows(spheres(2000)?, [TO_A_HALF, TO_A_TENTH, 5 * TO_A_TENTH])?;
    let side = (2000.0 * std::f64::consts::PI / 0.01).sqrt();
    rows(
        crystals::<2>(side, 2000, 1.0)?,
        [600_000, 12_000_000, 120_000_000],
    )
}
