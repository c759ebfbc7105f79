//! Compares the sizes after a short burst of nucleation with those after a long one. `docs/batches.md` explains the result.
//!
//! ```text
//! cargo run --release --example burst
//! ```

mod console;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use console::say;
use polynuclear::plot::{Axis, Chart, Picture, Series};
use polynuclear::statistics::Bins;
use polynuclear::{GrowthModel, Nucleation, Rates, Result, Seeds, SquareCml, Stepping};

/// Slow enough that crystals born together end nearly equal.
const RATES: Rates = Rates {
    diffusion: 0.2,
    growth: 0.1,
};

/// Each burst's name, rate `J` and length in steps. The rates give both about as many crystals.
const BURSTS: [(&str, f64, u64); 2] = [("short", 2e-6, 500), ("long", 1.25e-8, 100_000)];

/// Compares the sizes after a short and a long burst of nucleation.
#[derive(Parser)]
struct Options {
    /// The seed of the random numbers that place the nuclei.
    #[arg(long, default_value = "1")]
    rng_seed: u64,
    /// The folder for the pictures.
    #[arg(long, default_value = "target/burst")]
    out: PathBuf,
    /// Use a small lattice.
    #[arg(long)]
    quick: bool,
}

fn grow(side: usize, nucleation: Nucleation, burst_steps: u64) -> Result<SquareCml> {
    let mut model = SquareCml::builder(&Seeds::none([side, side])?, RATES)
        .nucleation(nucleation)
        .stepping(Stepping::leap())
        .build()?;
    model.advance(burst_steps);
    model.set_nucleation(None)?;
    model.finish()?;
    Ok(model)
}

fn compare(
    Options {
        rng_seed,
        out,
        quick,
    }: Options,
) -> Result<(), Box<dyn std::error::Error>> {
    let side = if quick { 100 } else { 400 };
    std::fs::create_dir_all(&out).map_err(|cause| format!("{}: {cause}", out.display()))?;
    let mut sizes = Chart::new(
        Axis::linear("final size S"),
        Axis::linear("probability density"),
    );
    let mut births = Chart::new(
        Axis::linear("birth, in thousands of steps"),
        Axis::linear("final size S"),
    );

    say!("{side} x {side} sites, with leaps");
    for (name, rate, steps) in BURSTS {
        let model = grow(side, Nucleation::new(rate, 2.0, rng_seed)?, steps)?;
        let (free, all) = (
            model.size_distribution()?,
            model.size_distribution_of_all()?,
        );
        let label = format!("{name} burst, {steps} steps");
        say!(
            "{label}: {} crystals, spread {:.1}%; without the {} that collided, mean size {:.1}, spread {:.1}%",
            all.len(),
            100.0 * all.coefficient_of_variation()?,
            free.left_out(),
            free.mean(),
            100.0 * free.coefficient_of_variation()?,
        );

        Picture::crystals(&model)?.save(out.join(format!("burst-{name}.png")))?;
        sizes = sizes.series(Series::histogram(&free.histogram(Bins::Automatic)?).label(&label));
        let born = model
            .crystals()
            .into_iter()
            .filter(|crystal| !crystal.collided);
        let born = born.map(|crystal| (crystal.birth_step as f64 / 1000.0, crystal.size));
        births = births.series(Series::points(born).label(label));
    }
    sizes.save(out.join("burst-sizes.svg"))?;
    births.save(out.join("burst-births.svg"))?;
    say!("pictures are in {}", out.display());
    Ok(())
}

fn main() -> ExitCode {
    console::exit_code(compare(Options::parse()))
}
