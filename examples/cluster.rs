//! Shares the runs of one sweep among several processes, which write to one folder. See `docs/sweeps.md`.
//!
//! ```text
//! cargo build --release --example cluster
//! mpirun -n 2 target/release/examples/cluster
//! target/release/examples/cluster --collect
//! ```

mod console;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use console::say;
use polynuclear::io::{CsvTable, Shard, SweepFolder};
use polynuclear::sweep::Sweep;
use polynuclear::{Error, Rates, Result, Seeds, SquareCml, Stepping};

/// Does this process's share of a sweep over c/D. Started again, it does only what is missing.
#[derive(Parser)]
struct Options {
    /// The folder that keeps the runs. Every process must see the same one.
    #[arg(long, default_value = "target/cluster")]
    out: PathBuf,
    /// Take shard K (from 0) of N, in place of the one that a job array or an MPI launcher gives.
    #[arg(long, num_args = 2, value_names = ["K", "N"], action = clap::ArgAction::Set)]
    shard: Option<Vec<usize>>,
    /// Run nothing: read the folder and write sweep.csv into it, or list the missing runs.
    #[arg(long, conflicts_with = "shard")]
    collect: bool,
    /// After collecting, repeat the whole sweep in this process, and fail unless every crystal agrees.
    #[arg(long, requires = "collect")]
    check: bool,
    /// Use a small lattice and ensemble.
    #[arg(long)]
    quick: bool,
}

fn work(options: Options) -> Result<()> {
    let (side, count, replicates) = if options.quick {
        (60, 6, 4)
    } else {
        (400, 180, 8)
    };
    let rates = [1.0, 0.5, 0.25, 0.125].map(|growth| Rates {
        diffusion: 0.2,
        growth,
    });
    let model = |rates, rng_seed| {
        let seeds = Seeds::random([side, side], count, rng_seed)?;
        SquareCml::builder(&seeds, rates)
            .stepping(Stepping::leap())
            .build()
    };
    let sweep = Sweep::new(rates, model).replicates(replicates).rng_seed(7);
    // The name holds all that the closure fixes, so that a folder of another set-up is refused.
    let name = format!("SquareCml with leaps, {count} random seeds on {side} x {side}");
    let folder = SweepFolder::new(&options.out, name);

    if options.collect {
        let (results, table) = (folder.collect()?, options.out.join("sweep.csv"));
        CsvTable::of_sweep(&results, 0.95)?.save(&table)?;
        say!("{results:.2}\nwrote {}", table.display());
        if options.check {
            if results != sweep.run()? {
                return Err(Error::other(
                    "the folder differs from the one-process result",
                ));
            }
            say!("the folder equals the one-process result");
        }
        return results.require_no_failures().map(drop);
    }

    let shard = options
        .shard
        .map_or_else(Shard::from_env, |given| Shard::new(given[0], given[1]))?;
    let sweep = sweep.on_progress(|at| {
        console::note(format_args!(
            "{shard}: run {} of {} has ended",
            at.done, at.total
        ));
    });
    let report = folder.run_shard(&sweep, shard)?;
    let (finished, kept, failed) = (
        report.finished,
        report.already_finished,
        report.failures.len(),
    );
    say!("{shard}: {finished} finished, {kept} already there, {failed} failed");
    report
        .failures
        .into_iter()
        .next()
        .map_or(Ok(()), |failure| Err(Error::other(failure)))
}

fn main() -> ExitCode {
    console::exit_code(work(Options::parse()))
}
