//! Peak memory. Each lattice gets a process of its own, whose peak Linux reports.

use std::process::Command;

use polynuclear::round::{Centres, Material, Nuclei};
use polynuclear::{
    GrowthModel, Model, Nucleation, Rates, SeedPointModel, Seeds, SphereModel, Stepping, io,
};

use crate::header;
use crate::setting::{half_grown_from, paper_builder};

const CHILD: &str = "POLYNUCLEAR_BENCH_CASE";

pub fn table() {
    header(&[
        "Lattice",
        "Exact, bytes a site",
        "Added by saving",
        "Leaps, bytes a site",
        "Added by saving",
    ]);
    for shape in ["4096x4096", "256x256x256", "1000000x3"] {
        let [exact, leaps] = ["exact", "leaps"].map(|stepping| in_child(shape, stepping));
        println!("| {shape} | {exact} | {leaps} |");
    }
}

/// Nuclei that are too small to last, born at a constant rate.
pub fn endless_runs() {
    header(&["Model", "Crystals lost", "Bytes for each"]);
    for (model, stepping) in [("sinks", "exact"), ("sinks", "leaps"), ("spheres", "alone")] {
        println!("| {model}, {stepping} | {} |", in_child(model, stepping));
    }
}

fn in_child(case: &str, stepping: &str) -> String {
    let mut child = Command::new(std::env::current_exe().unwrap());
    let output = child
        .env(CHILD, format!("{case} {stepping}"))
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

pub fn run_if_child() -> bool {
    let Ok(case) = std::env::var(CHILD) else {
        return false;
    };
    let (shape, stepping) = case.split_once(' ').unwrap();
    let stepping = if stepping == "leaps" {
        Stepping::leap()
    } else {
        Stepping::exact()
    };
    let sides: Vec<usize> = shape.split('x').flat_map(str::parse).collect();
    match (shape, &sides[..]) {
        ("sinks", _) => print_growth(short_lived_sinks(stepping), 50_000),
        ("spheres", _) => print_growth(short_lived_spheres(), 50),
        (_, &[a, b]) => print_peak([a, b], stepping),
        (_, &[a, b, c]) => print_peak([a, b, c], stepping),
        _ => panic!("a shape has two or three sides"),
    }
    true
}

fn print_peak<const D: usize>(shape: [usize; D], stepping: Stepping) {
    let mut model = half_grown_from(paper_builder(shape).stepping(stepping));
    std::hint::black_box(model.size_distribution().unwrap());
    // Within a stride, a leaping model has the most to save.
    model.advance(20);
    let running = peak_bytes();
    io::save_to(&model, std::io::sink()).unwrap();
    match running.zip(peak_bytes()) {
        Some((running, saving)) => print!(
            "{:.1} | {:.1}%",
            running / model.grid().volume() as f64,
            100.0 * (saving / running - 1.0)
        ),
        None => print!("known on Linux only | "),
    }
}

fn short_lived_sinks(stepping: Stepping) -> Model {
    let rates = Rates {
        diffusion: 0.2,
        growth: 0.1,
    };
    let builder = SeedPointModel::builder(&Seeds::none([64, 64]).unwrap(), rates)
        .concentration(0.01)
        .capillarity(0.01)
        .nucleus_size(0.01)
        .nucleation(Nucleation::new(2.5e-4, 0.0, 1).unwrap());
    builder.stepping(stepping).build().unwrap().into()
}

fn short_lived_spheres() -> Model {
    let material = Material::new(1.0)
        .unwrap()
        .with_solubility(0.01, 1.0)
        .unwrap();
    let builder = SphereModel::builder(&Centres::none([1000.0; 3]).unwrap(), material)
        .concentration(0.011)
        .nucleation(Nuclei::power_law(1e-6, 0.0, 0.2, 1).unwrap());
    builder.stirred().build().unwrap().into()
}

/// The rise of the peak from the first so many `steps` to ten times as many.
fn print_growth(mut model: Model, steps: u64) {
    model.advance(steps);
    let (early, before) = (model.clone(), peak_bytes());
    model.advance(9 * steps);
    let after = peak_bytes();
    let lost = [early, model].map(|model| {
        let crystals = model.crystals();
        crystals
            .iter()
            .filter(|crystal| crystal.dissolution_step.is_some())
            .count()
    });
    let lost = lost[1] - lost[0];
    match before.zip(after) {
        Some((before, after)) => print!("{lost} | {:.0}", (after - before) / lost as f64),
        None => print!("{lost} | known on Linux only"),
    }
}

fn peak_bytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.split_once("VmHWM:")?.1.split_whitespace().next()?;
    Some(kibibytes.parse::<f64>().ok()? * 1024.0)
}
