//! What can go wrong, and what is said of it.

use std::path::PathBuf;

/// What errors call a reader, in place of a path.
#[cfg(feature = "io")]
pub(crate) const READER_NAME: &str = "<input>";

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call was refused. Each message names the value at fault and what is allowed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A number lies outside its range.
    #[error("{name} is {}, but must be {allowed}", readable(*value))]
    #[non_exhaustive]
    Parameter {
        /// What the number stands for.
        name: String,
        /// The rejected number.
        value: f64,
        /// The allowed range, in words.
        allowed: String,
    },

    /// An array or a lattice has the wrong shape, or a list has the wrong length.
    #[error("the shape of {name} is {shape:?}, but must be {allowed}")]
    #[non_exhaustive]
    Shape {
        /// What has this shape.
        name: String,
        /// The rejected shape.
        shape: Vec<usize>,
        /// The allowed shapes, in words.
        allowed: String,
    },

    /// The system would not grant the memory.
    #[error("{name} needs {} of memory, which cannot be allocated", in_binary_units(*bytes))]
    #[non_exhaustive]
    OutOfMemory {
        /// What needed the memory.
        name: String,
        /// How much it needed.
        bytes: u64,
    },

    /// A seed lies outside the lattice or crosses a wall.
    #[error(
        "seed {index} at {site:?}, of side {side}, must lie inside the lattice of shape {shape:?} and cross no wall"
    )]
    #[non_exhaustive]
    SeedOutside {
        /// The seed's place in the list.
        index: usize,
        /// Its centre.
        site: Vec<usize>,
        /// Its side.
        side: usize,
        /// The lattice's shape.
        shape: Vec<usize>,
    },

    /// Two seeds share a site.
    #[error("seeds {} at {:?} and {} at {:?} overlap, but no site may belong to two seeds", indices[0], sites[0], indices[1], sites[1])]
    #[non_exhaustive]
    SeedsOverlap {
        /// The seeds' places in the list.
        indices: [usize; 2],
        /// Their centres.
        sites: [Vec<usize>; 2],
    },

    /// The seed-point map would blow up.
    #[error(
        "growth rate c = {growth} is not stable at D = {diffusion} with these seeds; any c below 2 is"
    )]
    #[non_exhaustive]
    Unstable {
        /// The diffusion constant `D`.
        diffusion: f64,
        /// The rejected growth rate `c`.
        growth: f64,
    },

    /// An iterative method did not reach its tolerance.
    #[error(
        "{method} did not converge in {iterations} iterations (relative residual {residual:.1e})"
    )]
    #[non_exhaustive]
    NotConverged {
        /// What was being computed.
        method: &'static str,
        /// How many iterations it was given.
        iterations: usize,
        /// How far from the answer it stopped.
        residual: f64,
    },

    /// No crystal is left once the collided ones are set aside.
    #[error(
        "all {count} crystals have collided, so none is left to measure; `size_distribution_of_all` keeps them"
    )]
    #[non_exhaustive]
    AllCollided {
        /// How many crystals there are.
        count: usize,
    },

    /// No crystal is left, since all have dissolved.
    #[error("all {count} crystals have dissolved, so none is left to measure")]
    #[non_exhaustive]
    AllDissolved {
        /// How many crystals there were.
        count: usize,
    },

    /// A run would never end.
    #[error(
        "ripening and a steady supply have no end of their own; give the run a step limit, as in \
         `Run::new().step_limit(steps).run(&mut model)`"
    )]
    #[non_exhaustive]
    Endless {},

    /// A [rule of one's own](crate::models::CmlBuilder::rule) gave a factor that no site can have.
    #[error(
        "the rule gave b = {value:?} at site {site:?} in step {step}, but b must be from 0 to 1"
    )]
    #[non_exhaustive]
    RuleOutOfRange {
        /// The first such value.
        value: f64,
        /// The site that it was for.
        site: Vec<usize>,
        /// The step, counted from 1.
        step: u64,
    },

    /// A model failed [`check_laws`](crate::growth::check_laws).
    #[error("the law of {law} is broken at step {step}: {evidence}")]
    #[non_exhaustive]
    BrokenLaw {
        /// The law, as the table of `check_laws` names it.
        law: &'static str,
        /// The model's step count when it failed.
        step: u64,
        /// What was found.
        evidence: String,
    },

    /// A method for the paper's linear seed-point model was asked of another.
    #[error("{method} needs a linear model, but this one has {cause}; step it with a `Run`")]
    #[non_exhaustive]
    NotLinear {
        /// What was to be computed.
        method: &'static str,
        /// The option that stands in the way.
        cause: &'static str,
    },

    /// There are too few crystals for the statistic asked for.
    #[error("{name} needs at least {needed} crystals, but has {count}")]
    #[non_exhaustive]
    TooFewCrystals {
        /// The statistic.
        name: &'static str,
        /// How many crystals there are.
        count: usize,
        /// How many it needs.
        needed: usize,
    },

    /// The work would pass a stated limit.
    #[error("this takes {count:.0} {unit}, but the limit is {limit}; {remedy}")]
    #[non_exhaustive]
    TooMuchWork {
        /// What is counted, in the plural.
        unit: &'static str,
        /// How many it would take.
        count: f64,
        /// How many are allowed.
        limit: u64,
        /// What would lessen the work.
        remedy: &'static str,
    },

    /// A point lies outside its window.
    #[error(
        "point {index} at {position:?} lies outside the window; widen the window, or crop to it"
    )]
    #[non_exhaustive]
    PointOutside {
        /// The point's place in the list.
        index: usize,
        /// Its coordinates.
        position: Vec<f64>,
    },

    /// A round crystal's centre lies outside its box.
    #[error("centre {index} at {position:?} must lie in the box, from 0 to {sides:?}")]
    #[non_exhaustive]
    CentreOutside {
        /// The centre's place in the list.
        index: usize,
        /// Its coordinates.
        position: Vec<f64>,
        /// The sides of the box.
        sides: Vec<f64>,
    },

    /// Round crystals fill too much of their box.
    #[error(
        "the solid fraction reaches {fraction:.3} at time {time:.4e}, but the model of round crystals holds only up to {limit}; \
         take less solute, or a lattice model"
    )]
    #[non_exhaustive]
    TooDense {
        /// The solid's share of the box.
        fraction: f64,
        /// The largest share allowed.
        limit: f64,
        /// When it was reached.
        time: f64,
    },

    /// A round crystal touches its own periodic image.
    #[error(
        "crystal {index} is as wide as the box's shortest side, {side:?}, at time {time:.4e}; take a larger box"
    )]
    #[non_exhaustive]
    WiderThanBox {
        /// The crystal's label.
        index: usize,
        /// The shortest side.
        side: f64,
        /// When it touched.
        time: f64,
    },

    /// More round crystals have nucleated than their limit allows.
    #[error(
        "the nuclei pass their limit of {limit} at time {time:.4e}; check the rate of nucleation, take a smaller box, \
         or raise the limit with `Nuclei::with_limit` or `set_limit_on_nuclei`"
    )]
    #[non_exhaustive]
    TooManyNuclei {
        /// How many are allowed.
        limit: usize,
        /// When one more would have formed.
        time: f64,
    },

    /// Two points lie at one place.
    #[error("points {} and {} both lie at {position:?}", indices[0], indices[1])]
    #[non_exhaustive]
    PointsCoincide {
        /// The points' places in the list.
        indices: [usize; 2],
        /// Their coordinates.
        position: Vec<f64>,
    },

    /// Two crystals fall on one site of the lattice that is laid over them.
    #[error(
        "crystals {} and {} share a site at the spacing {spacing:?}; take a finer spacing",
        indices[0], indices[1]
    )]
    #[non_exhaustive]
    SpacingTooCoarse {
        /// The crystals' places in the pattern.
        indices: [usize; 2],
        /// The rejected spacing.
        spacing: f64,
    },

    /// No two crystals are as near as the radius.
    #[error("no two crystals lie within {radius:?} of each other; take a larger radius")]
    #[non_exhaustive]
    NoPairs {
        /// The radius.
        radius: f64,
    },

    /// A statistic needs values that differ.
    #[error("the {name} are all equal, but this statistic needs them to differ")]
    #[non_exhaustive]
    NoSpread {
        /// What is equal, in the plural.
        name: &'static str,
    },

    /// Sizes in classes have no weight at all.
    #[error("no class has a weight above 0")]
    NoWeight,

    /// The input is valid, but the quantity asked for does not exist for it.
    #[error("{name} is undefined: {reason}")]
    #[non_exhaustive]
    Undefined {
        /// The quantity asked for.
        name: String,
        /// Why it does not exist.
        reason: String,
    },

    /// A file or folder could not be read or written.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// What the system reported.
        #[source]
        cause: std::io::Error,
    },

    /// A file's content is damaged, ambiguous or of the wrong kind.
    #[error("{}{}{}: {problem}", path.display(), place("line", *line), place("column", *column))]
    #[non_exhaustive]
    Format {
        /// The file, or `<input>` for a reader.
        path: PathBuf,
        /// The line at fault, counted from 1.
        line: Option<usize>,
        /// The table column at fault, counted from 1.
        column: Option<usize>,
        /// What is wrong.
        problem: String,
    },

    /// A folder holds the runs of another sweep.
    #[error("{} holds a different sweep: {difference}", folder.display())]
    #[non_exhaustive]
    DifferentSweep {
        /// The folder.
        folder: PathBuf,
        /// How its sweep differs from this one.
        difference: String,
    },

    /// A stored sweep is not complete.
    #[error("{} lacks {} runs; as (point, replicate) they begin {:?}", folder.display(), missing.len(), &missing[..missing.len().min(20)])]
    #[non_exhaustive]
    MissingRuns {
        /// The folder.
        folder: PathBuf,
        /// Each missing run's point and replicate.
        missing: Vec<(usize, usize)>,
    },

    /// A launcher gave this process its place among the tasks, but not their number.
    #[error("{variable} gives this task's place, but not the number of tasks: {advice}")]
    #[non_exhaustive]
    UnknownShardCount {
        /// The environment variable that gives the place.
        variable: String,
        /// How to give the shard.
        advice: String,
    },

    /// A trial of a design search has no spread to compare with the target.
    #[error("the trial at c/D = {ratio} failed{}: {cause}", in_run(*rng_seed))]
    #[non_exhaustive]
    FailedTrial {
        /// The trial's `c/D`.
        ratio: f64,
        /// That of the run that failed, or `None` if all finished and their crystals cannot be measured.
        rng_seed: Option<u64>,
        /// The error of the model, or of the measurement.
        cause: Box<Error>,
    },

    /// No recipe that a fit or a tuning tried could be built and run.
    #[error("every trial failed; in the middle of the ranges the cause is that {cause}")]
    #[non_exhaustive]
    AllTrialsFailed {
        /// The error in the middle of all ranges.
        cause: Box<Error>,
    },

    /// No recipe that a tuning tried meets all its demands.
    #[error("no recipe meets the demand on the {demand}: {evidence}")]
    #[non_exhaustive]
    DemandNotMet {
        /// `"radius"`, `"yield"` or `"time"`.
        demand: &'static str,
        /// The nearest that a recipe came to it, in SI units. It is 0 if no crystals formed.
        nearest: f64,
        /// The knobs of that recipe.
        knobs: Vec<f64>,
        /// The same in words.
        evidence: String,
    },

    /// The caller cancelled a fit or a tuning.
    #[error("the search was cancelled after {runs} runs of the flask")]
    #[non_exhaustive]
    Cancelled {
        /// How many had ended.
        runs: usize,
    },

    /// An error from the caller's own model, observer or closure. Make one with [`Error::other`].
    #[error(transparent)]
    Other(Box<dyn std::error::Error + Send + Sync>),
}

impl Error {
    /// Wraps an error or a message from your own model, observer or closure.
    pub fn other(error: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        Self::Other(error.into())
    }

    /// Whether a valid sample merely has no such statistic, which tables and charts leave blank.
    #[cfg(any(feature = "io", feature = "plot"))]
    pub(crate) fn is_nothing_to_measure(&self) -> bool {
        matches!(
            self,
            Self::Undefined { .. } | Self::AllCollided { .. } | Self::AllDissolved { .. }
        )
    }

    pub(crate) fn parameter(
        name: impl Into<String>,
        value: f64,
        allowed: impl Into<String>,
    ) -> Self {
        Self::Parameter {
            name: name.into(),
            value,
            allowed: allowed.into(),
        }
    }

    pub(crate) fn shape(
        name: impl Into<String>,
        shape: &[usize],
        allowed: impl Into<String>,
    ) -> Self {
        Self::Shape {
            name: name.into(),
            shape: shape.to_vec(),
            allowed: allowed.into(),
        }
    }

    pub(crate) fn undefined(name: impl Into<String>, reason: impl Into<String>) -> Self {
        Self::Undefined {
            name: name.into(),
            reason: reason.into(),
        }
    }

    #[cfg(any(feature = "io", feature = "plot"))]
    pub(crate) fn io(path: impl Into<PathBuf>, cause: std::io::Error) -> Self {
        Self::Io {
            path: path.into(),
            cause,
        }
    }

    #[cfg(feature = "io")]
    pub(crate) fn format(path: impl Into<PathBuf>, problem: impl Into<String>) -> Self {
        Self::Format {
            path: path.into(),
            line: None,
            column: None,
            problem: problem.into(),
        }
    }
}

/// Counts without a decimal point, and extremes with an exponent.
fn readable(value: f64) -> String {
    /// Up to here an `f64` holds every whole number.
    const LARGEST_COUNT: f64 = 1e15;
    if value.fract() == 0.0 && value.abs() < LARGEST_COUNT {
        format!("{value}")
    } else {
        format!("{value:?}")
    }
}

fn place(unit: &str, number: Option<usize>) -> String {
    number.map_or_else(String::new, |number| format!(", {unit} {number}"))
}

fn in_run(rng_seed: Option<u64>) -> String {
    rng_seed.map_or_else(String::new, |seed| {
        format!(" in the run of RNG seed {seed}")
    })
}

fn in_binary_units(bytes: u64) -> String {
    match bytes.div_ceil(1 << 20) {
        mebibytes @ ..1024 => format!("{mebibytes} MiB"),
        _ => format!("{:.1} GiB", bytes as f64 / (1_u64 << 30) as f64),
    }
}
