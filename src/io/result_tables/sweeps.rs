//! The tables of sweeps.

use super::CrystalColumns;
use crate::growth::{Crystal, all_sizes, uncollided_sizes};
use crate::io::csv_table::{Cell, CsvTable};
use crate::statistics::SizeDistribution;
use crate::studies::sweep::{
    Estimate, FinishedRun, Parameters, SweepPoint, SweepResults, THIS_RELEASE, releases_of,
};
use crate::support::error::Result;
use crate::support::sorting::sort_by;

const COUNT_COLUMNS: [&str; 2] = ["runs", "failures"];
const RUN_COLUMNS: [&str; 5] = ["replicate", "rng_seed", "failure", "steps", "stop_reason"];
const SIZE_COLUMNS: [&str; 6] = [
    "crystals",
    "collided",
    "mean",
    "width",
    "mean_of_all",
    "width_of_all",
];
const INTERVAL_COLUMNS: [&str; 5] = [
    "confidence",
    "width_low",
    "width_high",
    "width_of_all_low",
    "width_of_all_high",
];
const WITHIN_COLUMNS: [&str; 7] = [
    "confidence",
    "width_within_runs",
    "width_within_runs_low",
    "width_within_runs_high",
    "width_within_runs_of_all",
    "width_within_runs_of_all_low",
    "width_within_runs_of_all_high",
];

const RELEASE_COLUMN: &str = "crate_release";

impl CsvTable {
    /// One row per point of a sweep: its parameters, its numbers of runs and crystals, and the pooled
    /// mean and width, with the width's interval at a `confidence` such as 0.95.
    ///
    /// Columns with `of_all` count collided crystals too, and none counts those that have dissolved.
    /// What is undefined at a point is left empty.
    /// A parameter that is named like a column of any of a sweep's tables, such as `steps`, is headed
    /// `parameter_steps` in all of them.
    ///
    /// If [another release](SweepResults::releases) did any run, a last column `crate_release` names
    /// the releases behind each row, joined by ` + `.
    ///
    /// # Errors
    /// [`SweepPoint::width`] refuses `confidence`.
    pub fn of_sweep(results: &SweepResults<impl Parameters>, confidence: f64) -> Result<Self> {
        let releases = ReleaseColumn::of(results);
        let columns = [
            &COUNT_COLUMNS[..],
            &SIZE_COLUMNS,
            &INTERVAL_COLUMNS,
            releases.heading(),
        ];
        let mut table = with_points(results, &columns);
        for (mut row, point) in rows_of_points(results) {
            row.extend(count_cells(point));
            row.extend(size_cells(&point.crystals().collect::<Vec<_>>()));
            row.push(confidence.into());
            for estimate in [point.width(confidence), point.width_of_all(confidence)] {
                let [_, low, high] = estimate_cells(estimate)?;
                row.extend([low, high]);
            }
            row.extend(releases.cell(point.runs()));
            table.append(&row);
        }
        Ok(table)
    }

    /// Like [`of_sweep`](Self::of_sweep), with each point's [width within runs](SweepPoint::width_within_runs)
    /// and its interval, for free crystals and for all.
    ///
    /// # Errors
    /// As for [`of_sweep`](Self::of_sweep).
    pub fn of_sweep_within_runs(
        results: &SweepResults<impl Parameters>,
        confidence: f64,
    ) -> Result<Self> {
        let releases = ReleaseColumn::of(results);
        let mut table = with_points(
            results,
            &[&COUNT_COLUMNS, &WITHIN_COLUMNS, releases.heading()],
        );
        for (mut row, point) in rows_of_points(results) {
            row.extend(count_cells(point));
            row.push(confidence.into());
            row.extend(estimate_cells(point.width_within_runs(confidence))?);
            row.extend(estimate_cells(point.width_within_runs_of_all(confidence))?);
            row.extend(releases.cell(point.runs()));
            table.append(&row);
        }
        Ok(table)
    }

    /// One row per run of a sweep: its parameters and RNG seed, how it ended, its mean and width, and
    /// under `crate_release` the [release](FinishedRun::release) that did it.
    ///
    /// A failed run has its message under `failure`, and no results.
    pub fn of_sweep_runs(results: &SweepResults<impl Parameters>) -> Self {
        let mut table = with_points(results, &[&RUN_COLUMNS, &SIZE_COLUMNS, &[RELEASE_COLUMN]]);
        for (start, point) in rows_of_points(results) {
            let mut runs = Vec::new();
            for run in point.runs() {
                runs.push((run.replicate, run.rng_seed, ending_cells(run)));
            }
            for run in point.failures() {
                runs.push((
                    run.replicate,
                    run.rng_seed,
                    vec![run.message.as_str().into()],
                ));
            }
            sort_by(&mut runs, |a, b| a.0.cmp(&b.0));

            for (replicate, rng_seed, rest) in runs {
                let mut row =
                    [start.clone(), vec![replicate.into(), rng_seed.into()], rest].concat();
                row.resize(
                    start.len() + RUN_COLUMNS.len() + SIZE_COLUMNS.len() + 1,
                    Cell::default(),
                );
                table.append(&row);
            }
        }
        table
    }

    /// One row per crystal of each finished run of a sweep: its point and `replicate`, then the columns
    /// of [`of_crystals`](Self::of_crystals), and `crate_release` as in [`of_sweep`](Self::of_sweep).
    pub fn of_sweep_crystals(results: &SweepResults<impl Parameters>) -> Self {
        let columns = CrystalColumns::of(results.points().iter().flat_map(SweepPoint::crystals));
        let releases = ReleaseColumn::of(results);
        let mut table = with_points(
            results,
            &[&["replicate"], &columns.headings(), releases.heading()],
        );
        for (start, point) in rows_of_points(results) {
            for run in point.runs() {
                for (label, crystal) in run.crystals.iter().enumerate() {
                    let mut cells = columns.cells(label, crystal);
                    cells.extend(releases.cell([run]));
                    table.append(&[&start[..], &[run.replicate.into()], &cells].concat());
                }
            }
        }
        table
    }
}

/// It is text, so a table of numbers gets it only when there is another release to tell of.
struct ReleaseColumn {
    is_shown: bool,
}

impl ReleaseColumn {
    fn of(results: &SweepResults<impl Parameters>) -> Self {
        let is_shown = results.releases().iter().any(|&each| each != THIS_RELEASE);
        Self { is_shown }
    }

    fn heading(&self) -> &'static [&'static str] {
        if self.is_shown {
            &[RELEASE_COLUMN]
        } else {
            &[]
        }
    }

    fn cell<'a>(&self, runs: impl IntoIterator<Item = &'a FinishedRun>) -> Option<Cell> {
        self.is_shown
            .then(|| releases_of(runs).join(" + ").as_str().into())
    }
}

/// An empty table with the columns of a point, and then `others`.
fn with_points<P>(results: &SweepResults<P>, others: &[&[&str]]) -> CsvTable {
    let mut headings = vec!["point".to_string()];
    for name in results.names.columns() {
        let mut heading = name.to_string();
        while is_fixed_column(&heading) || headings.contains(&heading) {
            heading.insert_str(0, "parameter_");
        }
        headings.push(heading);
    }
    CsvTable::new(headings.iter().map(String::as_str).chain(others.concat()))
}

/// Without regard to case, since readers of tables often have none.
fn is_fixed_column(name: &str) -> bool {
    let fixed = [
        &["point", RELEASE_COLUMN][..],
        &COUNT_COLUMNS,
        &RUN_COLUMNS,
        &SIZE_COLUMNS,
        &INTERVAL_COLUMNS,
        &WITHIN_COLUMNS,
        &CrystalColumns::ALL.headings(),
    ];
    let is_name = |column: &&str| column.eq_ignore_ascii_case(name.trim());
    fixed.concat().iter().any(is_name)
}

/// Each point, and the cells that its rows begin with.
fn rows_of_points<P: Parameters>(
    results: &SweepResults<P>,
) -> impl Iterator<Item = (Vec<Cell>, &SweepPoint<P>)> {
    results.points().iter().enumerate().map(|(index, point)| {
        let mut row = vec![index.into()];
        row.extend(
            results
                .names
                .row(point.parameters())
                .into_iter()
                .map(Cell::from),
        );
        (row, point)
    })
}

fn count_cells(point: &SweepPoint<impl Parameters>) -> [Cell; 2] {
    [point.runs().len(), point.failures().len()].map(Cell::from)
}

/// From `failure` on.
fn ending_cells(run: &FinishedRun) -> Vec<Cell> {
    let reason = format!("{:?}", run.outcome.reason);
    let mut row = vec![Cell::default(), run.outcome.steps.into(), reason.into()];
    row.extend(size_cells(&run.crystals.iter().collect::<Vec<_>>()));
    row.push(run.release().into());
    row
}

fn size_cells(crystals: &[&Crystal]) -> Vec<Cell> {
    let collided = crystals.iter().filter(|crystal| crystal.collided).count();
    let remaining = crystals.iter().filter(|crystal| !crystal.has_dissolved());
    let mut row = vec![remaining.count().into(), collided.into()];
    let free = uncollided_sizes(crystals.iter().copied());
    let all = all_sizes(crystals.iter().copied());
    for sizes in [free.as_ref().ok(), all.as_ref().ok()] {
        row.extend(
            [
                sizes.map(SizeDistribution::mean),
                sizes.map(SizeDistribution::width),
            ]
            .map(Cell::from),
        );
    }
    row
}

fn estimate_cells(estimate: Result<Estimate>) -> Result<[Cell; 3]> {
    match estimate {
        Ok(estimate) => Ok([estimate.value, estimate.low, estimate.high].map(Cell::from)),
        Err(error) if error.is_nothing_to_measure() => Ok(Default::default()),
        Err(error) => Err(error),
    }
}
