//! Regenerates Figs. 1-5 of Sakaguchi and Ohishi (arXiv:1505.00309), and tests the paper's claims.
//!
//! `cargo run --release --example paper`

mod claim;
#[path = "../console/mod.rs"]
mod console;
mod ensemble;
mod figures;
mod grown;
mod measures;
mod page;
mod progress;
mod section;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use console::say;
use ensemble::Method;
use figures::Name;
use polynuclear::{Error, Result, Stepping};
use progress::Progress;
use section::Section;

/// Regenerates the paper's figures, and sets each of its claims beside what is measured.
#[derive(Parser)]
struct Options {
    /// The folder for index.html, the pictures and their data
    #[arg(long, value_name = "DIR", default_value = "target/paper")]
    out: PathBuf,
    /// Make only this figure. Can be repeated
    #[arg(long)]
    figure: Vec<Name>,
    /// Step the map itself, without leaps
    #[arg(long)]
    exact: bool,
    /// Small lattices, fast faces and two layouts: a check that it runs, not a test of the paper
    #[arg(long)]
    quick: bool,
    /// Use this many times as many layouts, to narrow the intervals
    #[arg(long, value_name = "FACTOR", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=100))]
    more: u16,
    /// The RNG seed from which all layouts are drawn
    #[arg(long, default_value_t = 0)]
    rng_seed: u64,
}

fn main() -> ExitCode {
    console::exit_code(reproduce(&Options::parse()))
}

fn reproduce(options: &Options) -> Result<()> {
    let folder = &options.out;
    std::fs::create_dir_all(folder)
        .map_err(|cause| Error::other(format!("{}: {cause}", folder.display())))?;
    let stepping = if options.exact {
        Stepping::exact()
    } else {
        Stepping::leap()
    };
    let flat_factor = if options.quick { 0.2 } else { 0.005 };
    let method = Method {
        stepping,
        flat_factor,
        rng_seed: options.rng_seed,
    };

    let mut figures = figures::all();
    figures.retain(|figure| options.figure.is_empty() || options.figure.contains(&figure.name));
    for figure in &mut figures {
        for ensemble in &mut figure.ensembles {
            if options.quick {
                ensemble.shrink(figure.quick_divisor);
            }
            ensemble.layouts *= usize::from(options.more);
        }
    }

    let notes = page::notes(method, options.quick);
    notes.iter().for_each(console::note);
    let progress = Progress::new(
        figures.iter().flat_map(|figure| &figure.ensembles),
        stepping,
    );
    let mut sections = Vec::new();
    for figure in &figures {
        let grown = figure
            .ensembles
            .iter()
            .map(|ensemble| ensemble.grow(method, &progress));
        let grown: Vec<_> = grown.collect::<Result<_>>()?;
        let mut section = Section::new(figure.title, &grown, folder)?;
        (figure.report)(&grown, &mut section)?;
        sections.push(section);
    }
    progress.finish();

    let path = page::write(&sections, &notes, folder)?;
    say!(
        "{}\n{}\nOpen {}",
        page::markdown(&sections),
        page::tally(&sections),
        path.display()
    );
    Ok(())
}
