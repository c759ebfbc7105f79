//! A sweep's results as a table to read.

use std::fmt;

use super::estimate::{Estimate, to_digits};
use super::parameters::Parameters;
use super::point::SweepPoint;
use super::results::SweepResults;
use crate::support::error::Result;

const CONFIDENCE: f64 = 0.95;
/// The significant digits of parameters, and of the mean.
const DIGITS: usize = 6;
const HEADINGS: [&str; 6] = [
    "runs",
    "crystals",
    "collided",
    "mean",
    "W pooled (95%)",
    "W within runs (95%)",
];
const UNDEFINED: &str = "-";

/// One line for each point, of the crystals that have not collided, one for any failures, and one for
/// the [releases](SweepResults::releases) that did the runs.
///
/// A precision, as in `{:.2}`, sets the decimals of the mean and the widths. The layout may change;
/// programs should read the CSV tables.
impl<P: Parameters> fmt::Display for SweepResults<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let headings = self.names.columns().into_iter().chain(HEADINGS);
        let mut rows: Vec<Vec<String>> = vec![headings.map(String::from).collect()];
        for point in self.points() {
            let values = self.names.row(point.parameters()).into_iter();
            let values = values.map(|value| to_digits(value, DIGITS));
            rows.push(values.chain(statistics(point, f.precision())).collect());
        }
        f.write_str(&aligned(&rows))?;

        if let Some(first) = self.failures().next() {
            write!(f, "\nfailed runs: {}; {first}", self.failures().count())?;
        }
        let with_count = |release: &&str| {
            let runs = self.points().iter().flat_map(SweepPoint::runs);
            let count = runs.filter(|run| run.release() == *release).count();
            format!("{count} by {release}")
        };
        match &self.releases()[..] {
            [] => Ok(()),
            [release] => write!(f, "\nruns by polynuclear {release}"),
            several => {
                let counts: Vec<_> = several.iter().map(with_count).collect();
                let counts = counts.join(", ");
                write!(
                    f,
                    "\nruns by several releases of polynuclear, whose results may differ: {counts}"
                )
            }
        }
    }
}

fn statistics<P: Parameters>(
    point: &SweepPoint<P>,
    decimals: Option<usize>,
) -> [String; HEADINGS.len()] {
    let number = |number: f64| match decimals {
        Some(decimals) => format!("{number:.decimals$}"),
        None => to_digits(number, DIGITS),
    };
    let sizes = point.size_distribution();
    let width = |estimate: Result<Estimate>| match (estimate, decimals, &sizes) {
        (Ok(estimate), Some(decimals), _) => format!("{estimate:.decimals$}"),
        (Ok(estimate), None, _) => estimate.to_string(),
        // Only one run has crystals, so there is no interval and both widths are its own.
        (Err(_), _, Ok(sizes)) => number(sizes.width()),
        (Err(_), _, Err(_)) => UNDEFINED.into(),
    };
    let mean = sizes.as_ref().map(|sizes| number(sizes.mean()));
    let remaining = point.crystals().filter(|crystal| !crystal.has_dissolved());
    [
        point.runs().len().to_string(),
        remaining.count().to_string(),
        point.collided().to_string(),
        mean.unwrap_or(UNDEFINED.into()),
        width(point.width(CONFIDENCE)),
        width(point.width_within_runs(CONFIDENCE)),
    ]
}

pub(crate) fn aligned(rows: &[Vec<String>]) -> String {
    let mut widths = vec![0; rows[0].len()];
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.chars().count().max(*width);
        }
    }
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths);
        let pad =
            |(cell, width): (&String, &usize)| " ".repeat(width - cell.chars().count()) + cell;
        cells.map(pad).collect::<Vec<_>>().join("  ")
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}
