//! How slowly must crystals grow for their areas to spread by only 5%? `docs/batches.md` explains the result.
//!
//! ```text
//! cargo run --release --example five_percent
//! ```

mod console;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use console::say;
use polynuclear::design::{Design, Trial, Verdict};
use polynuclear::plot::{Axis, Chart, Series};
use polynuclear::units::Units;
use polynuclear::{Result, Seeds, SquareCml, Stepping};

/// Finds how fast islands in a film of colloidal spheres may grow, for a given spread of their areas.
#[derive(Parser)]
#[command(allow_negative_numbers = true)]
struct Options {
    /// The wanted standard deviation of the areas, over their mean.
    #[arg(long, default_value = "0.05")]
    target: f64,
    /// The thickness of one growth layer, in m.
    #[arg(long, default_value = "1e-6")]
    spacing: f64,
    /// The solute's diffusivity, in m²/s.
    #[arg(long, default_value = "4e-13")]
    diffusivity: f64,
    /// The folder for the picture.
    #[arg(long, default_value = "target/five_percent")]
    out: PathBuf,
    /// Use a small lattice and ensemble.
    #[arg(long)]
    quick: bool,
}

impl Options {
    fn units(&self, ratio: f64) -> Result<Units<2>> {
        Units::from_ratio(self.spacing, self.diffusivity, ratio)
    }

    /// The attachment velocity at this `c/D`, in µm/s.
    fn velocity(&self, ratio: f64) -> Result<f64> {
        Ok(1e6 * self.units(ratio)?.attachment_velocity())
    }
}

fn answer(options: &Options) -> Result<(), Box<dyn std::error::Error>> {
    let (side, count, replicates) = if options.quick {
        (80, 8, 3)
    } else {
        (150, 25, 12)
    };
    let film = 1e6 * options.units(1.0)?.length(side as f64);
    std::fs::create_dir_all(&options.out)
        .map_err(|cause| format!("{}: {cause}", options.out.display()))?;
    say!("{replicates} layouts of {count} seeds on {film:.1} x {film:.1} µm, with leaps");

    let model = |rates, rng_seed| {
        let seeds = Seeds::spaced([side, side], count, 14, rng_seed)?;
        SquareCml::builder(&seeds, rates)
            .stepping(Stepping::leap())
            .build()
    };
    let results = Design::new(options.target, model)
        .ratios(0.01..=20.0)
        .precision(0.05)
        .replicates(replicates)
        .on_progress(|trial| {
            say!(
                "  c/D = {:7.4}: spread {:.4}",
                trial.ratio,
                trial.coefficient_of_variation.value
            );
        })
        .run()?;

    say!("{}", results.verdict());
    if let Verdict::Found(threshold) = results.verdict() {
        for (name, ratio) in [
            ("at the threshold", Some(threshold.ratio)),
            ("to be safe", threshold.low),
        ] {
            if let Some(trial) = results
                .trials()
                .iter()
                .find(|trial| Some(trial.ratio) == ratio)
            {
                say!("{name}: {}", describe(options, trial)?);
            }
        }
    }

    let bars = results.trials().iter().map(
        |Trial {
             ratio,
             coefficient_of_variation: spread,
             ..
         }| {
            Ok((
                options.velocity(*ratio)?,
                100.0 * spread.value,
                100.0 * spread.low,
                100.0 * spread.high,
            ))
        },
    );
    let (target, picture) = (100.0 * options.target, options.out.join("five-percent.svg"));
    Chart::new(
        Axis::log("attachment velocity k (µm/s)"),
        Axis::log("spread of areas (%)"),
    )
    .series(
        Series::error_bars(bars.collect::<Result<Vec<_>>>()?).label("trials, with 95% intervals"),
    )
    .series(Series::curve(move |_| target).label("target").dashed())
    .save(&picture)?;
    say!("the picture is {}", picture.display());
    Ok(())
}

fn describe(options: &Options, Trial { ratio, point, .. }: &Trial) -> Result<String> {
    let units = options.units(*ratio)?;
    let longest = point
        .runs()
        .iter()
        .map(|run| run.outcome.steps)
        .max()
        .unwrap_or(0);
    Ok(format!(
        "k = {:.3e} m/s grows islands of side {:.2e} m within {:.1e} s ({} of {} collide)",
        units.attachment_velocity(),
        units.side(point.size_distribution()?.mean()),
        units.time(longest),
        point.collided(),
        point.crystals().count(),
    ))
}

fn main() -> ExitCode {
    console::exit_code(answer(&Options::parse()))
}
