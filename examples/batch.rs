//! When should I stop a batch? Point sinks nucleate, even out as they grow, and then ripen.
//! `docs/batches.md` explains the result.
//!
//! ```text
//! cargo run --release --example batch
//! ```

mod console;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use console::say;
use polynuclear::plot::{Axis, Chart, Series};
use polynuclear::statistics::SizeDistribution;
use polynuclear::{Error, GrowthModel, Nucleation, Rates, Result, SeedPointModel, Seeds, Stepping};

/// Solute runs into an empty pot for this many steps. Nuclei come in a burst as `u` nears 0.3.
const SUPPLY_STEPS: u64 = 3000;
const SUPPLY: f64 = 1e-4;
const SAMPLES_PER_DECADE: f64 = 40.0;
/// Black, among the colours of series.
const MARK: usize = 3;

/// Follows one batch of crystals, and names the moment at which their sides are most even.
#[derive(Parser)]
struct Options {
    /// The capillarity a: how much more soluble small crystals are
    #[arg(long, default_value_t = 0.02)]
    capillarity: f64,
    /// The last step
    #[arg(long, default_value_t = 10_000_000)]
    steps: u64,
    /// The seed of the random numbers that place the nuclei
    #[arg(long, default_value_t = 1)]
    rng_seed: u64,
    /// The folder for the chart
    #[arg(long, default_value = "target/batch")]
    out: PathBuf,
    /// Use a small lattice
    #[arg(long)]
    quick: bool,
}

#[derive(Clone, Copy)]
struct Sample {
    steps: u64,
    count: usize,
    mean_side: f64,
    /// The standard deviation of the sides over their mean, in percent.
    spread: f64,
}

impl Sample {
    /// `None` while there are too few crystals to have a spread.
    fn of(model: &SeedPointModel<3>) -> Option<Self> {
        let sizes = model
            .size_distribution()
            .ok()
            .filter(|sizes| sizes.len() >= 10)?;
        let sides = sizes.sizes().iter().map(|size| size.cbrt());
        let sides = SizeDistribution::new(sides).ok()?;
        Some(Self {
            steps: model.steps(),
            count: sides.len(),
            mean_side: sides.mean(),
            spread: 100.0 * sides.width() / sides.mean(),
        })
    }

    fn report(&self, moment: &str) {
        let Self {
            steps,
            count,
            mean_side,
            spread,
        } = self;
        say!(
            "{moment:<17}step {steps:>8}: {count:>5} crystals, mean side {mean_side:.2}, spread {spread:.1}%"
        );
    }
}

fn follow(options: &Options) -> Result<Vec<Sample>> {
    let side = if options.quick { 20 } else { 40 };
    let rates = Rates {
        diffusion: 0.15,
        growth: 0.01,
    };
    let nucleation = Nucleation::new(1e-6, 20.0, options.rng_seed)?.with_reference(0.28)?;
    let mut model = SeedPointModel::builder(&Seeds::none([side; 3])?, rates)
        .concentration(0.0)
        .supply(SUPPLY)
        .nucleation(nucleation)
        .nucleus_size(1.0)
        .rate_exponent(1)
        .capillarity(options.capillarity)
        .stepping(Stepping::leap())
        .build()?;

    let mut samples = Vec::new();
    while model.steps() < options.steps {
        let later = model.steps() as f64 * 10_f64.powf(1.0 / SAMPLES_PER_DECADE);
        let mut next = (later as u64 + 1).min(options.steps);
        if model.steps() < SUPPLY_STEPS {
            next = next.min(SUPPLY_STEPS);
        } else {
            model.set_supply(0.0)?;
        }
        model.advance(next - model.steps());
        samples.extend(Sample::of(&model));
    }
    Ok(samples)
}

fn chart(samples: &[Sample], best: &Sample) -> Chart {
    let line = |value: fn(&Sample) -> f64| {
        Series::line(
            samples
                .iter()
                .map(|sample| (sample.steps as f64, value(sample))),
        )
    };
    let stop = [1.0, best.count as f64].map(|height| (best.steps as f64, height));
    let label = format!("stop at step {}", best.steps);
    Chart::new(Axis::log("step"), Axis::log("count, sites or percent"))
        .title("A batch narrows, and widens again")
        .series(line(|sample| sample.count as f64).label("crystals"))
        .series(line(|sample| sample.spread).label("spread of sides, %"))
        .series(line(|sample| sample.mean_side).label("mean side"))
        .series(Series::line(stop).colour(MARK).dashed().label(label))
}

fn run(options: &Options) -> Result<()> {
    let samples = follow(options)?;
    // The first nuclei are equal too, but hold almost none of the product.
    let late = &samples[samples.partition_point(|sample| sample.steps < SUPPLY_STEPS)..];
    let Some(best) = late.iter().min_by(|a, b| a.spread.total_cmp(&b.spread)) else {
        return Err(Error::other(format!(
            "there were never 10 crystals after the supply ended, at step {SUPPLY_STEPS}; raise --steps, or lower --capillarity"
        )));
    };
    let early = late.iter().take_while(|sample| sample.steps <= best.steps);
    let widest = early.max_by(|a, b| a.spread.total_cmp(&b.spread));
    widest.unwrap_or(best).report("the burst fades");
    best.report("best to stop");
    late[late.len() - 1].report("at the end");

    std::fs::create_dir_all(&options.out)
        .map_err(|cause| Error::other(format!("{}: {cause}", options.out.display())))?;
    let path = options.out.join("batch.svg");
    chart(&samples, best).save(&path)?;
    say!("Wrote {}", path.display());
    Ok(())
}

fn main() -> ExitCode {
    console::exit_code(run(&Options::parse()))
}
