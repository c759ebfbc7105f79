//! Fits the constants of a substance to a table of aliquots. `docs/fitting.md` explains the result.
//!
//! ```text
//! cargo run --release --example calibrate
//! cargo run --release --example calibrate -- tem.csv --time hours --time-unit h --diameters width --length-unit nm \
//!     --temperature 22C --molar-volume 8.5cm3/mol --precursor 1.2mM --diffusivity 1e-9m2/s
//! ```
//!
//! The recipe has one temperature, and classical nucleation. For any other, change `Constants::recipe`.

mod columns;
#[path = "../console/mod.rs"]
mod console;
mod constants;
#[path = "../options/quantity.rs"]
#[allow(dead_code, reason = "another example takes more kinds of quantity")]
mod quantity;
mod simulated;
#[path = "../options/table.rs"]
mod table;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use columns::Columns;
use console::say;
use constants::Constants;
use indicatif::ProgressBar;
use polynuclear::plot::Chart;
use polynuclear::synthesis::{Fit, Measured, Unknown};
use polynuclear::{Error, Result};

/// Fits the constants of a substance to a table of aliquots. With no arguments it runs on simulated data.
#[derive(Parser)]
struct Options {
    /// A text table with a row for each aliquot, or for each crystal
    file: PathBuf,
    /// The folder for the charts
    #[arg(long, default_value = FOLDER)]
    out: PathBuf,
    #[command(flatten)]
    columns: Columns,
    #[command(flatten)]
    constants: Constants,
    #[command(flatten)]
    table: table::TableOptions,
}

const FOLDER: &str = "target/calibrate";

fn calibrate(options: &Options) -> Result<()> {
    let measured = options
        .table
        .read(&options.file, &[], |table| options.columns.read(table))?;
    let unknowns = options.constants.unknowns();
    match unknowns.len() {
        0 => Err(Error::other(
            "nothing is left to fit; give a constant a range, as in --surface-energy 0.05J/m2..1J/m2",
        )),
        1 => fit::<1>(options, &unknowns, measured),
        2 => fit::<2>(options, &unknowns, measured),
        3 => fit::<3>(options, &unknowns, measured),
        4 => fit::<4>(options, &unknowns, measured),
        _ => fit::<5>(options, &unknowns, measured),
    }
}

fn fit<const N: usize>(
    options: &Options,
    unknowns: &[Unknown],
    measured: Vec<Measured>,
) -> Result<()> {
    let spinner = ProgressBar::new_spinner();
    let fit = Fit::<N>::new(std::array::from_fn(|index| unknowns[index].clone()))
        .experiment(|values| options.constants.recipe(&values), measured)
        .on_progress(|progress| {
            spinner.set_message(format!(
                "{} runs, looking for {}",
                progress.runs, progress.goal
            ))
        })
        .run();
    spinner.finish_and_clear();
    let fit = fit?;
    say!("{fit}");

    create(&options.out)?;
    let mut drawn = Vec::new();
    for quantity in fit.residuals().iter().map(|residual| residual.quantity) {
        if !drawn.contains(&quantity) {
            let path = options
                .out
                .join(format!("{quantity}.svg").replace(' ', "-"));
            Chart::fitted(&fit, quantity)?.save(&path)?;
            say!("Wrote {}", path.display());
            drawn.push(quantity);
        }
    }
    Ok(())
}

fn create(folder: &std::path::Path) -> Result<()> {
    std::fs::create_dir_all(folder)
        .map_err(|cause| Error::other(format!("{}: {cause}", folder.display())))
}

fn main() -> ExitCode {
    console::exit_code(if std::env::args_os().len() > 1 {
        calibrate(&Options::parse())
    } else {
        create(FOLDER.as_ref())
            .and_then(|()| simulated::arguments(FOLDER))
            .and_then(|arguments| calibrate(&Options::parse_from(arguments.split(' '))))
    })
}
