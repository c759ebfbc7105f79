//! Prints the statistics of the measured sizes in one column of a table.
//!
//! `cargo run --example describe -- Results.csv --column Area --diameters 2`

mod console;
mod options {
    pub mod table;
}

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use console::say;
use options::table::{TableOptions, column};
use polynuclear::io::{Column, Density, TableReader};
use polynuclear::statistics::{ClassSizes, Percentiles, SizeDistribution, WeightedSizes};
use polynuclear::{Error, Result};

/// Prints the moments, percentiles and fits of one column of a table.
#[derive(Parser)]
#[command(allow_negative_numbers = true)]
#[command(group(clap::ArgGroup::new("classes").conflicts_with_all(["diameters", "mass_exponent"])))]
struct Options {
    /// A text table, as Excel, ImageJ, R, pandas or NumPy saved it
    file: PathBuf,
    /// The column's name, or its number counted from 1
    #[arg(long, default_value = "Area", value_parser = column)]
    column: Column,
    /// Describe the diameters of circles (2) or spheres (3) of these sizes
    #[arg(long, value_name = "DIMENSIONS")]
    diameters: Option<usize>,
    /// Mass goes as size to this power: 1 for areas or volumes, 2 for diameters of discs, 3 of spheres
    #[arg(long, value_name = "POWER", conflicts_with = "diameters")]
    mass_exponent: Option<usize>,
    /// For sizes in classes, the column of their counts, volumes or shares
    #[arg(long, value_name = "COLUMN", value_parser = column, group = "classes")]
    weights: Option<Column>,
    /// The sizes of the classes stand along the header, and their weights in the row below
    #[arg(long, group = "classes", conflicts_with = "column")]
    along_row: bool,
    /// What the size of a class stands for; sieves list lower edges. Percentiles are then interpolated
    #[arg(long, value_parser = ["middles", "lower-edges", "upper-edges"], requires = "classes")]
    class_sizes: Option<String>,
    /// The column of the classes' upper edges, where --column has the lower ones
    #[arg(long, value_name = "COLUMN", value_parser = column, requires = "weights", conflicts_with_all = ["class_sizes", "cumulative"])]
    upper_edges: Option<Column>,
    /// The weights are cumulative, out of this total: 100 if none is given
    #[arg(long, value_name = "TOTAL", num_args = 0..=1, default_missing_value = "100", requires = "classes")]
    cumulative: Option<f64>,
    /// The weights are densities: per size as q3 and dN/dD are, or per logarithm as dN/dlogD is
    #[arg(long, value_parser = ["per-size", "per-log-size"], requires = "classes", conflicts_with_all = ["cumulative", "upper_edges"])]
    density: Option<String>,
    /// Each weight is its class's own amount, however much it looks cumulative or like a density
    #[arg(long, requires = "classes", conflicts_with_all = ["cumulative", "density"])]
    plain_weights: bool,
    /// Multiply the weights by size to this power: 3 turns counts into volumes, -3 turns them back
    #[arg(long, value_name = "POWER", requires = "classes")]
    reweight: Option<i32>,
    #[command(flatten)]
    table: TableOptions,
}

fn main() -> ExitCode {
    console::exit_code(describe(&Options::parse()))
}

fn describe(options: &Options) -> Result<()> {
    let (table, file, column) = (&options.table, &options.file, options.column.clone());
    if options.weights.is_some() || options.along_row {
        let classes = table.read(file, &[], |table| read_classes(table, options))?;
        describe_classes(&match options.reweight {
            Some(exponent) => classes.reweighted(exponent)?,
            None => classes,
        });
        return Ok(());
    }
    let mut sizes = table.read(file, &[], |table| table.sizes(column))?;
    if let Some(dimensions) = options.diameters {
        sizes = sizes.equivalent_diameters(dimensions)?;
    }
    describe_sizes(&sizes, options.diameters.or(options.mass_exponent));
    Ok(())
}

fn read_classes(table: &mut TableReader, options: &Options) -> Result<WeightedSizes> {
    *table = table
        .clone()
        .class_sizes(match options.class_sizes.as_deref() {
            None => ClassSizes::Exact,
            Some("middles") => ClassSizes::Middles,
            Some("lower-edges") => ClassSizes::LowerEdges,
            Some(_) => ClassSizes::UpperEdges,
        });
    if let Some(total) = options.cumulative {
        *table = table.clone().cumulative(total);
    }
    if let Some(density) = &options.density {
        *table = table.clone().density(match density.as_str() {
            "per-size" => Density::PerSize,
            _ => Density::PerLogSize,
        });
    }
    if options.plain_weights {
        *table = table.clone().plain_weights();
    }
    let Some(weights) = &options.weights else {
        return table.weighted_sizes_in_row();
    };
    let lower = table.weighted_sizes(options.column.clone(), weights.clone())?;
    let Some(upper_edges) = options.upper_edges.clone() else {
        return Ok(lower);
    };
    let lines = table.lines_read();
    let upper = table.weighted_sizes(upper_edges, weights.clone())?;
    if table.lines_read() != lines {
        return Err(Error::other("a class has only one of its edges"));
    }
    let edges = lower.sizes().iter().zip(upper.sizes());
    let edges = edges.map(|(&low, &high)| [low, high]);
    WeightedSizes::between_edges(edges.zip(lower.shares().iter().copied()))
}

fn describe_sizes(sizes: &SizeDistribution, mass_exponent: Option<usize>) {
    say!("{:<28}{}", "count", sizes.len());
    show("smallest, largest", Ok([sizes.min(), sizes.max()]));
    show_one("mean", Ok(sizes.mean()));
    show_one("width W", Ok(sizes.width()));
    show_one(
        "standard deviation (n - 1)",
        sizes.sample_standard_deviation(),
    );
    show_one("coefficient of variation", sizes.coefficient_of_variation());
    show_one("skewness", sizes.skewness());
    show_one("geometric mean", sizes.geometric_mean());
    show_percentiles("D10, D50, D90, span", sizes.percentiles_by_number());
    // Nothing in a column of numbers tells whether they are diameters or areas.
    let by_mass = match mass_exponent {
        Some(exponent) => sizes.percentiles_by_mass(exponent),
        None => Err(Error::other("it needs --mass-exponent or --diameters")),
    };
    show_percentiles("  by mass", by_mass);
    let (gamma, lognormal) = (sizes.fit_gamma(), sizes.fit_lognormal());
    show(
        "gamma shape, scale, KS",
        gamma.map(|fit| [fit.shape(), fit.scale(), fit.ks_distance()]),
    );
    show(
        "lognormal mu, sigma, KS",
        lognormal.map(|fit| [fit.mu(), fit.sigma(), fit.ks_distance()]),
    );
}

fn describe_classes(classes: &WeightedSizes) {
    say!("{:<28}{}", "classes", classes.sizes().len());
    if let Some(edges) = classes.edges() {
        show("outer edges", Ok([edges[0][0], edges[edges.len() - 1][1]]));
    }
    show_one("weighted mean", Ok(classes.mean()));
    show_one("width W", Ok(classes.width()));
    show_one(
        "coefficient of variation",
        classes.coefficient_of_variation(),
    );
    show_one("skewness", classes.skewness());
    show_percentiles("D10, D50, D90, span", classes.percentiles());
    if classes.edges().is_none() {
        say!(
            "Each class counts as its listed size. If that is an edge or a middle, say so with --class-sizes."
        );
    }
}

fn show_percentiles(name: &str, percentiles: Result<Percentiles>) {
    show(name, percentiles.map(|p| [p.d10, p.d50, p.d90, p.span]));
}

fn show_one(name: &str, value: Result<f64>) {
    show(name, value.map(|value| [value]));
}

/// A statistic that these sizes do not have is shown with the reason.
fn show<const N: usize>(name: &str, values: Result<[f64; N]>) {
    match values {
        Ok(values) => say!("{name:<28}{}", values.map(rounded).join(", ")),
        Err(error) => say!("{name:<28}none: {error}"),
    }
}

/// To nine significant digits.
fn rounded(value: f64) -> String {
    format!("{:?}", format!("{value:.8e}").parse().unwrap_or(value))
}
