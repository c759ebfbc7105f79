//! Tells from the positions and sizes of measured crystals whether they competed for solute, and how strongly.
//! `docs/measured.md` explains the tests.
//!
//! `cargo run --release --example compare -- Results.csv --window 0,1200,0,1000 --spacing 1`

mod console;
mod options {
    pub mod frames;
    pub mod points;
    pub mod table;
}

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use console::say;
use options::frames;
use options::points::PointOptions;
use options::table::{TableOptions, column};
use polynuclear::io::Column;
use polynuclear::pattern::{Envelope, Pattern, RatioFit};
use polynuclear::plot::Chart;
use polynuclear::{Error, Result};

/// Below this share of the variance, most of what made the sizes differ is something else.
const MOSTLY_EXPLAINED: f64 = 0.5;

/// A grid of positions is worth a word if its step is over this share of the smallest radius.
const NOTABLE_STEP: f64 = 0.1;

/// Tells whether the crystals of a table competed for their solute, and draws the evidence.
#[derive(Parser)]
struct Options {
    /// A text table with each crystal's position and size
    file: PathBuf,
    /// The region that was observed: low,high along each of two or three axes, as in 0,1200,0,1000
    #[arg(
        long,
        required = true,
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    window: Vec<f64>,
    /// The column of areas or volumes: its name, or its number counted from 1
    #[arg(long, default_value = "Area", value_parser = column)]
    column: Column,
    /// The thickness of one growth layer, in the window's unit; c/D holds for it alone
    #[arg(long, default_value_t = 1.0)]
    spacing: f64,
    /// The confidence of the envelopes and of the fit
    #[arg(long, default_value_t = 0.95)]
    confidence: f64,
    /// The RNG seed of the envelopes
    #[arg(long, default_value_t = 1)]
    rng_seed: u64,
    /// Go on even if the table seems to pool frames, or the points fill only part of the window
    #[arg(long)]
    unchecked: bool,
    /// The folder for the charts
    #[arg(long, default_value = "target/compare")]
    out: PathBuf,
    #[command(flatten)]
    points: PointOptions,
    #[command(flatten)]
    table: TableOptions,
}

fn main() -> ExitCode {
    let options = Options::parse();
    let result = match options.window.len() {
        4 => compare::<2>(&options),
        6 => compare::<3>(&options),
        count => Err(Error::other(format!(
            "--window needs 4 or 6 numbers, not {count}"
        ))),
    };
    console::exit_code(result)
}

fn compare<const D: usize>(options: &Options) -> Result<()> {
    let window = options.points.window::<D>(&options.window)?;
    let pattern = options
        .table
        .read(&options.file, &options.points.coordinates, |table| {
            if !options.unchecked {
                frames::require_one(table).map_err(with_way_out)?;
            }
            table.pattern(window, options.column.clone())
        })?;
    say!("{:<12}{}", "Crystals", pattern.size_distribution());
    if pattern.cropped() > 0 {
        say!(
            "{:<12}{} more lie outside the window.",
            "",
            pattern.cropped()
        );
    }

    if !options.unchecked {
        pattern.require_plausible().map_err(with_way_out)?;
    }

    // One question that these crystals cannot answer does not stop the others.
    let mut charts = vec![(
        "map.svg",
        Chart::map(&pattern)?.title("Positions and sizes"),
    )];
    type Question<const D: usize> = fn(&Pattern<D>, &Options) -> Result<(String, Chart)>;
    let questions: [(&str, &str, Question<D>); 4] = [
        ("Room", "cells.svg", room),
        ("Positions", "ripley.svg", positions),
        ("Neighbours", "size-correlation.svg", neighbours),
        ("Verdict", "fit.svg", competition),
    ];
    let mut unanswered = 0;
    for (topic, file, question) in questions {
        match question(&pattern, options) {
            Ok((answer, chart)) => {
                say!(
                    "{topic:<12}{}",
                    answer.replace('\n', &format!("\n{:<12}", ""))
                );
                charts.push((file, chart));
            }
            Err(error) => {
                say!("{topic:<12}No answer: {error}.");
                unanswered += 1;
            }
        }
    }

    let folder = options.out.display();
    std::fs::create_dir_all(&options.out)
        .map_err(|cause| Error::other(format!("{folder}: {cause}")))?;
    for (file, chart) in &charts {
        chart.save(options.out.join(file))?;
    }
    let files: Vec<&str> = charts.iter().map(|(file, _)| *file).collect();
    say!("Wrote {} in {folder}", files.join(", "));
    match unanswered {
        0 => Ok(()),
        count => Err(Error::other(format!(
            "{count} of the 4 questions had no answer"
        ))),
    }
}

fn with_way_out(error: Error) -> Error {
    Error::other(format!(
        "{error}.\nIf the table and the window are as you mean them, add --unchecked."
    ))
}

fn room<const D: usize>(pattern: &Pattern<D>, _: &Options) -> Result<(String, Chart)> {
    let correlation = pattern.size_cell_correlation()?;
    Ok((
        format!("Size and Voronoi cell have a correlation of {correlation:.2}."),
        Chart::pattern_cells(pattern)?.title("Size against room"),
    ))
}

fn positions<const D: usize>(pattern: &Pattern<D>, options: &Options) -> Result<(String, Chart)> {
    let envelope =
        pattern.ripley_envelope(&pattern.radii(), options.confidence, options.rng_seed)?;
    let mut answer = in_words(
        &envelope,
        "The crystals may lie at random",
        ["The crystals keep apart", "The crystals cluster"],
    );
    let coarsest = pattern
        .position_steps()
        .into_iter()
        .flatten()
        .reduce(f64::max);
    if let Some(step) = coarsest.filter(|step| *step > NOTABLE_STEP * envelope.radii()[0]) {
        let step = short(step);
        answer +=
            &format!("\nThey lie on a grid with a step of {step}, so the random points do too.");
    }
    Ok((
        answer,
        Chart::envelope(&envelope).title("Do they lie at random?"),
    ))
}

fn neighbours<const D: usize>(pattern: &Pattern<D>, options: &Options) -> Result<(String, Chart)> {
    let radii = pattern.radii();
    let envelope =
        pattern.size_correlation_envelope(&radii, options.confidence, options.rng_seed)?;
    let answer = in_words(
        &envelope,
        "Neighbours are no smaller or larger than by chance",
        [
            "Neighbours are smaller than by chance",
            "Neighbours are larger than by chance",
        ],
    );
    Ok((
        answer,
        Chart::envelope(&envelope).title("Are close neighbours small?"),
    ))
}

/// Says where a function lies `below` its band and `above` it.
fn in_words(envelope: &Envelope, inside: &str, [below, above]: [&str; 2]) -> String {
    let (radii, observed) = (envelope.radii(), envelope.observed());
    let finding = |words: &str, leaves: &dyn Fn(usize) -> bool| {
        let first = (0..radii.len()).find(|&place| leaves(place))?;
        let last = (0..radii.len()).rfind(|&place| leaves(place))?;
        let [first, last] = [first, last].map(|place| short(radii[place]));
        Some(if first == last {
            format!("{words} at the radius {first}")
        } else {
            format!("{words} at radii from {first} to {last}")
        })
    };
    let findings = [
        finding(below, &|place| observed[place] < envelope.low()[place]),
        finding(above, &|place| observed[place] > envelope.high()[place]),
    ];
    let findings: Vec<String> = findings.into_iter().flatten().collect();
    let words = match (envelope.is_significant(), findings.is_empty()) {
        (false, _) => inside.into(),
        (true, true) => "The curve runs along the edge of what chance allows".into(),
        (true, false) => findings.join(".\n"),
    };
    format!("{words} (p = {}).", short(envelope.p_value()))
}

fn competition<const D: usize>(pattern: &Pattern<D>, options: &Options) -> Result<(String, Chart)> {
    let fit = pattern.fit_ratio(options.spacing, options.confidence)?;
    let chart = Chart::fit(pattern, &fit)?.title("Sizes predicted from positions");
    Ok((verdict(&fit, options), chart))
}

fn verdict(fit: &RatioFit, options: &Options) -> String {
    let p = short(fit.p_value());
    let Some(ratio) = fit.ratio() else {
        return format!(
            "Competition does not explain these sizes: shuffled ones fit as well (p = {p}).\n\
             It may be too weak to see, or hidden by different birth times. There is no c/D to give."
        );
    };
    let [value, low, high] = [ratio.value, ratio.low, ratio.high].map(short);
    let interval = if ratio.high.is_finite() {
        format!("from {low} to {high}")
    } else {
        format!("from {low} up, without bound")
    };
    let mut text = format!(
        "Competition explains {:.0}% of the variance of the sizes (p = {p}).\n\
         At a spacing of {}, c/D is {value}; the {}% interval runs {interval}.\n\
         That holds for point sinks that began together. Ripening, or crystals that touch,\n\
         also make close neighbours small.",
        100.0 * fit.explained(),
        options.spacing,
        short(100.0 * options.confidence),
    );
    if fit.explained() < MOSTLY_EXPLAINED {
        text += "\nMost of the spread has another cause. Unless that is noise, do not rely on this c/D.";
    }
    text
}

/// To three significant digits.
fn short(value: f64) -> String {
    format!("{value:.2e}").parse().unwrap_or(value).to_string()
}
