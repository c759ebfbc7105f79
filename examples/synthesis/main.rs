//! A synthesis in real units, by hot injection or by heating a precursor. `docs/synthesis.md` explains the result.
//!
//! ```text
//! cargo run --release --example synthesis -- --temperature 300°C --second-injection 10mM
//! cargo run --release --example synthesis -- --precursor 50mM --start-temperature 130°C --ramp 10min
//! ```
//!
//! The defaults are of the order of those for semiconductor nanocrystals, and are fitted to no experiment.

mod charts;
#[path = "../console/mod.rs"]
mod console;
mod options;
#[path = "../options/quantity.rs"]
mod quantity;

use std::process::ExitCode;

use clap::Parser;
use console::say;
use indicatif::ProgressIterator;
use options::Options;
use polynuclear::io::CsvTable;
use polynuclear::statistics::WeightedSizes;
use polynuclear::synthesis::Flask;
use polynuclear::{Error, GrowthModel, Result, SphereModel};

/// A batch is worth stopping once this share of all that will be added, above the solubility, is solid.
const LEAST_YIELD: f64 = 0.5;
/// The run is looked at so often in each decade of time, after the start and again after the second injection.
const LOOKS_A_DECADE: i32 = 50;
const DECADES: i32 = 8;

struct Sample {
    seconds: f64,
    count: f64,
    nanometres: f64,
    /// The standard deviation of the radii over their mean, in percent.
    spread: f64,
    /// The solid's share of all that is added above the solubility.
    harvest: f64,
    radii: WeightedSizes,
}

impl Sample {
    fn report(&self, moment: &str) {
        let Self {
            seconds,
            count,
            nanometres,
            spread,
            harvest,
            ..
        } = self;
        let count = if (10.0..1e7).contains(count) {
            format!("{count:.0}")
        } else {
            format!("{count:.1e}")
        };
        let percent = 100.0 * harvest;
        say!(
            "{moment:<22}{:>10}: {count:>7} crystals, mean radius {nanometres:.2} nm, spread {spread:.1}%, yield {percent:.0}%",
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

fn times(options: &Options) -> Vec<f64> {
    let shares = (0..=DECADES * LOOKS_A_DECADE)
        .map(|look| 0.1_f64.powf(f64::from(look) / f64::from(LOOKS_A_DECADE)));
    let mut times: Vec<f64> = shares
        .clone()
        .map(|share| share * options.duration)
        .collect();
    if options.doses()[1] > 0.0 {
        times.push((1.0 - 1e-9) * options.second_at);
        times.extend(
            shares
                .skip(1)
                .map(|share| options.second_at + share * (options.duration - options.second_at)),
        );
    }
    times.sort_by(f64::total_cmp);
    times
}

/// One sample for each look at which there are enough crystals to have a spread.
fn follow(options: &Options) -> Result<Vec<Sample>> {
    let (recipe, cube, mut samples) = (options.recipe()?, options.side.powi(3), Vec::new());
    let most_solid =
        (options.doses().iter().sum::<f64>() - options.solubility) * options.molar_volume;
    let mut add = |seconds, count, solid_fraction: f64, radii: WeightedSizes| {
        let (nanometres, spread) = (1e9 * radii.mean(), 100.0 * radii.width() / radii.mean());
        samples.push(Sample {
            seconds,
            count,
            nanometres,
            spread,
            harvest: solid_fraction / most_solid,
            radii,
        });
    };
    let aliquots = Flask::new(&recipe).aliquots(times(options))?;
    for doubt in aliquots.last().iter().flat_map(|last| &last.doubts) {
        say!("Take care: {doubt}.");
    }
    if options.unstirred {
        let mut spheres =
            SphereModel::from_recipe(&recipe, [options.side; 3], options.rng_seed)?.build()?;
        for aliquot in aliquots.iter().progress() {
            spheres.advance_to(aliquot.time)?;
            let radii: Vec<_> = spheres
                .radii()
                .into_iter()
                .filter(|&radius| radius > 0.0)
                .map(|radius| (radius, 1.0))
                .collect();
            if radii.len() >= 10 {
                add(
                    aliquot.time,
                    radii.len() as f64,
                    spheres.solid() / cube,
                    WeightedSizes::new(radii)?,
                );
            }
        }
    } else {
        for aliquot in aliquots
            .iter()
            .filter(|aliquot| aliquot.number_density > 0.0)
        {
            add(
                aliquot.time,
                aliquot.number_density * cube,
                aliquot.solid_fraction,
                aliquot.radii()?,
            );
        }
    }
    // The first nuclei would stretch the axis of time over empty decades.
    let most = samples
        .iter()
        .map(|sample| sample.count)
        .fold(0.0, f64::max);
    let first = samples
        .iter()
        .position(|sample| 100.0 * sample.count >= most);
    Ok(samples.split_off(first.unwrap_or(0)))
}

fn run(options: &Options) -> Result<()> {
    let samples = follow(options)?;
    let ripe = samples
        .iter()
        .filter(|sample| sample.harvest >= LEAST_YIELD);
    let Some(best) = ripe.min_by(|a, b| a.spread.total_cmp(&b.spread)) else {
        let remedy = if options.unstirred {
            "--side, --duration or the doses"
        } else {
            "--duration or the doses, or lower --surface-energy"
        };
        return Err(Error::other(format!(
            "crystals never came to hold half of the solute; raise {remedy}"
        )));
    };
    let injection = (options.doses()[1] > 0.0).then_some(options.second_at);
    let most = samples
        .iter()
        .map(|sample| sample.count)
        .fold(0.0, f64::max);
    let moments = [
        (
            "most crystals",
            samples.iter().find(|sample| sample.count >= 0.999 * most),
        ),
        (
            "before the injection",
            injection.and_then(|time| samples.iter().rfind(|sample| sample.seconds < time)),
        ),
        ("best to stop", Some(best)),
        ("at the end", samples.last()),
    ];
    let mut moments: Vec<_> = moments
        .into_iter()
        .filter_map(|(moment, sample)| Some((moment, sample?)))
        .collect();
    moments.sort_by(|a, b| a.1.seconds.total_cmp(&b.1.seconds));
    let counted = format!("crystals in {} µm³", (1e6 * options.side).powi(3) as f32);
    say!("Counts are of the {counted}.");
    moments
        .iter()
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
            sample.count,
            sample.nanometres,
            sample.spread,
            sample.harvest,
        ])?;
    }
    moments.dedup_by_key(|moment| moment.1.seconds);
    let distributions: Vec<_> = moments
        .iter()
        .map(|(_, sample)| (sample.seconds, sample.radii.clone()))
        .collect();
    let marks = [
        Some(("stop", best.seconds)),
        injection
            .filter(|&time| time > 0.0)
            .map(|time| ("injection", time)),
    ];
    let sheet = charts::sheet(
        &samples,
        &marks.into_iter().flatten().collect::<Vec<_>>(),
        &distributions,
        &counted,
    )?;
    let [picture, numbers] = ["synthesis.svg", "synthesis.csv"].map(|name| options.out.join(name));
    let written =
        std::fs::create_dir_all(&options.out).and_then(|()| std::fs::write(&picture, sheet));
    written.map_err(|cause| Error::other(format!("{}: {cause}", picture.display())))?;
    table.save(&numbers)?;
    say!("Wrote {} and {}", picture.display(), numbers.display());
    Ok(())
}

fn main() -> ExitCode {
    console::exit_code(run(&Options::parse()))
}
