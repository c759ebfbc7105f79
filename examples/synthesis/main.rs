//! A synthesis by hot injection, in real units. Spheres nucleate, even out as they grow, get a second injection, and ripen.
//! `docs/batches.md` explains the result.
//!
//! ```text
//! cargo run --release --example synthesis -- --temperature 300C --second-injection 10mmol/L
//! ```
//!
//! The defaults are of the order of those for semiconductor nanocrystals, and are fitted to no experiment.

#[path = "../console/mod.rs"]
mod console;
mod quantity;

use std::f64::consts::PI;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use console::say;
use indicatif::{ProgressBar, ProgressStyle};
use polynuclear::io::CsvTable;
use polynuclear::plot::{Axis, Chart, Series};
use polynuclear::round::{Centres, Material, Nuclei};
use polynuclear::{Error, GrowthModel, Result, Run, SphereModel};

const BOLTZMANN: f64 = 1.380_649e-23;
const AVOGADRO: f64 = 6.022_140_76e23;
/// The run is counted in this many steps. Their number costs nothing.
const STEPS: f64 = 1e12;
/// A nucleus starts this much larger than the critical one, so that it does not dissolve at once.
const OVER_CRITICAL: f64 = 1.25;
/// A batch is worth stopping once this share of all that will be injected, above the solubility, is solid.
const LEAST_YIELD: f64 = 0.5;
/// Among the colours of series: black and pink.
const MARKS: [usize; 2] = [3, 4];

/// Follows a synthesis of spheres in a stirred flask, and says when their radii are most even.
#[derive(Parser)]
struct Options {
    /// The solute's diffusivity
    #[arg(long, default_value = "1e-11m2/s", value_parser = quantity::diffusivity)]
    diffusivity: f64,
    /// The velocity of a face, per unit of excess concentration as a solid fraction
    #[arg(long, default_value = "100nm/s", value_parser = quantity::velocity)]
    attachment_velocity: f64,
    /// The solubility of a flat face
    #[arg(long, default_value = "0.6mmol/L", value_parser = quantity::concentration)]
    solubility: f64,
    /// The energy of the surface between crystal and solution
    #[arg(long, default_value = "0.175J/m2", value_parser = quantity::surface_energy)]
    surface_energy: f64,
    /// The solid's molar volume
    #[arg(long, default_value = "33cm3/mol", value_parser = quantity::molar_volume)]
    molar_volume: f64,
    /// The temperature, which sets the capillary length and the barrier to nucleation
    #[arg(long, default_value = "300C", allow_hyphen_values = true, value_parser = quantity::temperature)]
    temperature: f64,
    /// The prefactor of classical nucleation
    #[arg(long, default_value = "1e37/m3/s", value_parser = quantity::nucleation_rate)]
    prefactor: f64,
    /// The concentration at the start
    #[arg(long, default_value = "30mmol/L", value_parser = quantity::concentration)]
    first_injection: f64,
    /// What the second injection adds to the concentration
    #[arg(long, default_value = "20mmol/L", value_parser = quantity::concentration)]
    second_injection: f64,
    /// When the second injection comes
    #[arg(long, default_value = "1min", value_parser = quantity::time)]
    second_at: f64,
    /// When the run ends
    #[arg(long, default_value = "12h", value_parser = quantity::time)]
    duration: f64,
    /// The side of the cube of solution that is followed
    #[arg(long, default_value = "1um", value_parser = quantity::length)]
    side: f64,
    /// Keep the crystals in their places, where neighbours compete
    #[arg(long)]
    unstirred: bool,
    /// The seed of the random numbers for the nuclei
    #[arg(long, default_value_t = 1)]
    rng_seed: u64,
    /// The folder for the chart and the table
    #[arg(long, default_value = "target/synthesis")]
    out: PathBuf,
}

#[derive(Clone, Copy)]
struct Sample {
    seconds: f64,
    count: usize,
    nanometres: f64,
    /// The standard deviation of the radii over their mean, in percent.
    spread: f64,
    /// The solid's share of all that is injected above the solubility.
    harvest: f64,
}

impl Sample {
    fn report(&self, moment: &str) {
        let Self {
            seconds,
            count,
            nanometres,
            spread,
            harvest,
        } = self;
        let percent = 100.0 * harvest;
        say!(
            "{moment:<22}{:>10}: {count:>6} crystals, mean radius {nanometres:.2} nm, spread {spread:.1}%, yield {percent:.0}%",
            clock(*seconds)
        );
    }
}

fn clock(seconds: f64) -> String {
    match seconds {
        ..0.1 => format!("{seconds:.1e} s"),
        ..120.0 => format!("{seconds:.1} s"),
        ..7200.0 => format!("{:.1} min", seconds / 60.0),
        _ => format!("{:.1} h", seconds / 3600.0),
    }
}

fn flask(options: &Options) -> Result<SphereModel> {
    let Options {
        solubility,
        surface_energy,
        molar_volume,
        ..
    } = *options;
    if options.first_injection <= solubility || solubility == 0.0 {
        return Err(Error::other(
            "--solubility must be above 0 and below --first-injection, or nothing nucleates",
        ));
    }
    if options.second_at >= options.duration {
        return Err(Error::other(
            "--second-at must come before the end of --duration",
        ));
    }
    let (molecule, thermal) = (molar_volume / AVOGADRO, BOLTZMANN * options.temperature);
    let capillary_length = 2.0 * surface_energy * molecule / thermal;
    let barrier = 16.0 * PI / 3.0 * (surface_energy / thermal).powi(3) * molecule.powi(2);
    let critical = capillary_length / (options.first_injection / solubility).ln();
    let material = Material::new(options.diffusivity)?
        .with_attachment_velocity(options.attachment_velocity)?
        .with_solubility(solubility * molar_volume, capillary_length)?;
    let nuclei = Nuclei::classical(
        options.prefactor,
        barrier,
        OVER_CRITICAL * critical,
        options.rng_seed,
    )?;
    say!(
        "The capillary length is {:.2} nm, and the first critical radius {:.2} nm.",
        1e9 * capillary_length,
        1e9 * critical
    );
    let builder = SphereModel::builder(&Centres::none([options.side; 3])?, material)
        .concentration(options.first_injection * molar_volume)
        .nucleation(nuclei)
        .step_duration(options.duration / STEPS);
    if options.unstirred {
        builder
    } else {
        builder.stirred()
    }
    .build()
}

/// One sample for each stride, once there are enough crystals to have a spread.
fn follow(options: &Options) -> Result<Vec<Sample>> {
    let (mut model, mut samples) = (flask(options)?, Vec::new());
    let injected = options.first_injection + options.second_injection - options.solubility;
    let most_solid = injected * options.molar_volume * options.side.powi(3);
    let style = ProgressStyle::with_template("{wide_bar} {msg}").map_err(Error::other)?;
    let bar = ProgressBar::new(1000).with_style(style);
    let mut watch = |model: &SphereModel| {
        // Strides lengthen as time passes, so the work goes as its logarithm.
        bar.set_position(
            (1000.0 * (1e6 * model.steps() as f64 / STEPS).max(1.0).log10() / 6.0) as u64,
        );
        bar.set_message(clock(model.time()));
        let radii = model
            .radius_distribution()
            .ok()
            .filter(|radii| radii.len() >= 10);
        samples.extend(radii.map(|radii| Sample {
            seconds: model.time(),
            count: radii.len(),
            nanometres: 1e9 * radii.mean(),
            spread: 100.0 * radii.width() / radii.mean(),
            harvest: model.solid() / most_solid,
        }));
    };
    let mut run_until = |model: &mut SphereModel, seconds: f64| {
        let run = Run::new().step_limit((seconds / model.step_duration()).round() as u64);
        run.on_progress(|model, _| watch(model)).run(model)
    };
    let outcome = run_until(&mut model, options.second_at)
        .and_then(|_| model.feed(options.second_injection * options.molar_volume))
        .and_then(|()| run_until(&mut model, options.duration));
    bar.finish_and_clear();
    outcome.map(|_| samples)
}

fn chart(samples: &[Sample], marks: [(&str, f64); 2]) -> Chart {
    let most = samples.iter().map(|sample| sample.count).max().unwrap_or(1);
    // The first nuclei would stretch the axis of time over empty decades.
    let first = samples.iter().position(|sample| 100 * sample.count >= most);
    let samples = &samples[first.unwrap_or(0)..];
    let line = |value: &dyn Fn(&Sample) -> f64| {
        Series::line(samples.iter().map(|sample| (sample.seconds, value(sample))))
    };
    // The count is scaled to share the axis.
    let unit = 10_f64.powf((most as f64 / 5.0).log10().floor().max(0.0));
    let top = samples
        .iter()
        .map(|sample| sample.spread.max(sample.nanometres))
        .fold(most as f64 / unit, f64::max);
    let mut chart = Chart::new(
        Axis::log("time, s"),
        Axis::linear("count, radius or spread"),
    )
    .title("A synthesis with two injections")
    .series(line(&|sample| sample.count as f64 / unit).label(format!("crystals / {unit}")))
    .series(line(&|sample| sample.spread).label("spread of radii, %"))
    .series(line(&|sample| sample.nanometres).label("mean radius, nm"));
    for ((label, seconds), colour) in marks.into_iter().zip(MARKS) {
        let mark = Series::line([(seconds, 0.0), (seconds, top)])
            .colour(colour)
            .dashed();
        chart = chart.series(mark.label(format!("{label} at {}", clock(seconds))));
    }
    chart
}

fn run(options: &Options) -> Result<()> {
    let samples = follow(options)?;
    let ripe = samples
        .iter()
        .filter(|sample| sample.harvest >= LEAST_YIELD);
    let Some(best) = ripe.min_by(|a, b| a.spread.total_cmp(&b.spread)) else {
        return Err(Error::other(
            "there were never 10 crystals that held half of the solute; raise --side, --duration or --first-injection",
        ));
    };
    let first_part = &samples[..samples
        .partition_point(|sample| sample.seconds <= options.second_at + options.duration / STEPS)];
    let moments = [
        (
            "most crystals",
            samples.iter().rev().max_by_key(|sample| sample.count),
        ),
        ("before the injection", first_part.last()),
        ("best to stop", Some(best)),
        ("at the end", samples.last()),
    ];
    let mut moments: Vec<_> = moments
        .into_iter()
        .filter_map(|(moment, sample)| Some((moment, sample?)))
        .collect();
    moments.sort_by(|a, b| a.1.seconds.total_cmp(&b.1.seconds));
    moments
        .into_iter()
        .for_each(|(moment, sample)| sample.report(moment));

    let mut table = CsvTable::new([
        "seconds",
        "crystals",
        "mean_radius_nm",
        "spread_percent",
        "yield",
    ]);
    for sample in &samples {
        table.push([
            sample.seconds,
            sample.count as f64,
            sample.nanometres,
            sample.spread,
            sample.harvest,
        ])?;
    }
    std::fs::create_dir_all(&options.out)
        .map_err(|cause| Error::other(format!("{}: {cause}", options.out.display())))?;
    let [picture, numbers] = ["synthesis.svg", "synthesis.csv"].map(|name| options.out.join(name));
    chart(
        &samples,
        [("stop", best.seconds), ("injection", options.second_at)],
    )
    .save(&picture)?;
    table.save(&numbers)?;
    say!("Wrote {} and {}", picture.display(), numbers.display());
    Ok(())
}

fn main() -> ExitCode {
    console::exit_code(run(&Options::parse()))
}
