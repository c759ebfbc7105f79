//! Grows crystals on a lattice until the solute is used up, prints their sizes, and draws them.
//!
//! `cargo run --release --example grow -- --help`

mod console;
mod options {
    pub mod points;
    pub mod table;
}

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;
use console::say;
use indicatif::{ProgressBar, ProgressStyle};
use options::points::PointOptions;
use options::table::TableOptions;
use polynuclear::io::{self, Autosave, CsvTable, ModelKind};
use polynuclear::plot::{Chart, Picture};
use polynuclear::{
    Boundary, Cml, Error, Grid, GrowthModel, Nucleation, Rates, Result, Run, Seeds, Stepping,
};

/// Grows crystals on a square or cubic lattice until the solute is used up.
#[derive(Parser)]
#[command(allow_negative_numbers = true)]
#[command(mut_group("PointOptions", |flags| flags.requires("seeds_file")))]
#[command(mut_group("TableOptions", |flags| flags.requires("seeds_file")))]
struct Options {
    #[command(flatten)]
    model: ModelOptions,
    /// Stop when this share of the solute is left
    #[arg(long, default_value_t = 1e-6)]
    tolerance: f64,
    /// Stop exactly at this step, with or without leaps, unless the run has ended before
    #[arg(long)]
    steps: Option<u64>,
    /// The folder for the picture, the histogram and the table of crystals
    #[arg(long, default_value = "target/grow")]
    out: PathBuf,
    /// Save the run to this new file every minute, and at the end
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    /// Go on from this checkpoint, and keep it up to date unless --checkpoint names another
    #[arg(long, value_name = "FILE", conflicts_with = "ModelOptions")]
    resume: Option<PathBuf>,
    #[command(flatten)]
    points: PointOptions,
    #[command(flatten)]
    table: TableOptions,
}

#[derive(clap::Args)]
struct ModelOptions {
    /// Two or three sides, as in 400x400 or 60x60x60
    #[arg(
        long,
        value_delimiter = 'x',
        default_value = "400x400",
        hide_default_value = true
    )]
    shape: Vec<usize>,
    /// Walls on every axis, in place of periodic edges
    #[arg(long)]
    walls: bool,
    /// The number of random seeds
    #[arg(long, default_value_t = 180)]
    seeds: usize,
    /// The least distance between random seeds
    #[arg(long)]
    gap: Option<usize>,
    /// The RNG seed of the layout and of nucleation
    #[arg(long, default_value_t = 1)]
    rng_seed: u64,
    /// A table of seeds: site indices or, with --window, real coordinates
    #[arg(long, value_name = "FILE", conflicts_with_all = ["seeds", "gap"])]
    seeds_file: Option<PathBuf>,
    /// The region that the lattice stands for: low,high along each axis, as in -5,5,-8,2
    #[arg(
        long,
        value_delimiter = ',',
        allow_hyphen_values = true,
        requires = "seeds_file"
    )]
    window: Vec<f64>,
    /// Make one seed of points that land on one site
    #[arg(long, requires = "window")]
    merge: bool,
    /// The diffusion constant D [default: 0.2, or 0.15 in 3D]
    #[arg(long, short = 'D')]
    diffusion: Option<f64>,
    /// The growth rate c
    #[arg(long, short = 'c', default_value_t = 1.0)]
    growth: f64,
    /// The initial concentration u0
    #[arg(long, default_value_t = 0.1)]
    concentration: f64,
    /// The factor b0 at flat sites
    #[arg(long, default_value_t = 0.005)]
    flat_factor: f64,
    /// Let crystals nucleate during growth, at this rate J per site and step
    #[arg(long, value_name = "J")]
    nucleation: Option<f64>,
    /// The order n of nucleation
    #[arg(long, default_value_t = 2.0, requires = "nucleation")]
    order: f64,
    /// Take leaps: approximate, and much faster when c is small
    #[arg(long)]
    leap: bool,
}

fn main() -> ExitCode {
    let options = Options::parse();
    let result = dimensions(&options).and_then(|dimensions| match dimensions {
        2 => grow(&options, Picture::crystals),
        3 => grow(&options, Picture::crystals_3d),
        sides => Err(Error::other(format!(
            "--shape needs 2 or 3 sides, not {sides}"
        ))),
    });
    console::exit_code(result)
}

fn dimensions(options: &Options) -> Result<usize> {
    let Some(path) = &options.resume else {
        return Ok(options.model.shape.len());
    };
    Ok(if io::checkpoint_kind(path)? == ModelKind::CubicCml {
        3
    } else {
        2
    })
}

impl ModelOptions {
    fn seeds<const D: usize>(
        &self,
        points: &PointOptions,
        table: &TableOptions,
    ) -> Result<Seeds<D>> {
        let boundary = if self.walls {
            Boundary::Wall
        } else {
            Boundary::Periodic
        };
        let grid =
            Grid::new(std::array::from_fn(|axis| self.shape[axis]))?.with_boundaries([boundary; D]);
        let Some(path) = &self.seeds_file else {
            return match self.gap {
                None => Seeds::random(grid, self.seeds, self.rng_seed),
                Some(gap) => Seeds::spaced(grid, self.seeds, gap, self.rng_seed),
            };
        };
        table.read(path, &points.coordinates, |table| {
            if self.window.is_empty() {
                return table.seeds(grid);
            }
            let window = points.window(&self.window)?;
            table.points(grid, if self.merge { window.merging() } else { window })
        })
    }

    fn build<const D: usize>(&self, seeds: &Seeds<D>) -> Result<Cml<D>> {
        let diffusion = self.diffusion.unwrap_or(if D == 2 { 0.2 } else { 0.15 });
        let mut builder = Cml::builder(
            seeds,
            Rates {
                diffusion,
                growth: self.growth,
            },
        )
        .concentration(self.concentration)
        .flat_factor(self.flat_factor)
        .stepping(if self.leap {
            Stepping::leap()
        } else {
            Stepping::exact()
        });
        if let Some(rate) = self.nucleation {
            builder = builder.nucleation(Nucleation::new(rate, self.order, self.rng_seed)?);
        }
        builder.build()
    }
}

fn grow<const D: usize>(options: &Options, draw: fn(&Cml<D>) -> Result<Picture>) -> Result<()> {
    let mut model = match &options.resume {
        Some(path) => io::load(path)?,
        None => {
            let seeds = options.model.seeds(&options.points, &options.table)?;
            options.model.build(&seeds)?
        }
    };
    if let Some(path) = options
        .checkpoint
        .as_ref()
        .filter(|&path| Some(path) != options.resume.as_ref())
        && path.exists()
    {
        return Err(Error::other(format!(
            "{} exists; --resume it, or name a new file",
            path.display()
        )));
    }
    std::fs::create_dir_all(&options.out)
        .map_err(|cause| Error::other(format!("{}: {cause}", options.out.display())))?;

    let mass = model.total_mass();
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%  {msg}  {eta} left");
    let bar = ProgressBar::new(1000).with_style(style.map_err(Error::other)?);
    let checkpoint = options.checkpoint.as_ref().or(options.resume.as_ref());
    let mut autosave = checkpoint.map(|path| Autosave::timed(Duration::from_secs(60), path));
    let mut run = Run::new()
        .tolerance(options.tolerance)
        .step_limit(options.steps.unwrap_or(u64::MAX));
    if let Some(autosave) = &mut autosave {
        run = run.observer(autosave);
    }
    let run = run.on_progress(|_, progress| {
        bar.set_message(format!("step {}", progress.steps));
        bar.set_position((1000.0 * progress.fraction) as u64);
    });
    let outcome = run.run(&mut model);
    bar.finish_and_clear();
    let (outcome, seconds) = (outcome?, bar.elapsed().as_secs_f64());

    say!(
        "Stopped at step {} after {seconds:.1} s: {}.",
        outcome.steps,
        outcome.reason
    );
    report(&model, mass);
    let [table, picture, histogram] =
        ["crystals.csv", "crystals.png", "sizes.svg"].map(|name| options.out.join(name));
    CsvTable::of_crystals(&model.crystals()).save(&table)?;
    say!("Wrote {}", table.display());
    draw(&model)?.save(&picture)?;
    say!("Wrote {}", picture.display());
    let sizes = model
        .size_distribution()
        .map(|sizes| (sizes, "Crystals that have not collided"));
    if let Ok((sizes, title)) = sizes.or(model
        .size_distribution_of_all()
        .map(|all| (all, "All crystals")))
    {
        Chart::histogram(&sizes)?.title(title).save(&histogram)?;
        say!("Wrote {}", histogram.display());
    }
    Ok(())
}

fn report(model: &impl GrowthModel, mass_before: f64) {
    let crystals = model.crystals();
    say!("crystals      {}", crystals.len());
    say!(
        "collided      {}",
        crystals.iter().filter(|crystal| crystal.collided).count()
    );
    for (name, sizes) in [
        ("not collided", model.size_distribution()),
        ("all", model.size_distribution_of_all()),
    ] {
        match sizes {
            Ok(sizes) => say!("{name:<14}mean {:.2}, W {:.2}", sizes.mean(), sizes.width()),
            Err(_) => say!("{name:<14}none"),
        }
    }
    let error = (model.total_mass() - mass_before).abs();
    say!(
        "mass error    {:.1e} (relative)",
        if error == 0.0 {
            0.0
        } else {
            error / mass_before
        }
    );
}
