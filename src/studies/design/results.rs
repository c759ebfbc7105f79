//! What a design search found.

use std::fmt;

use crate::kinetics::Rates;
use crate::studies::sweep::{Estimate, SweepPoint, aligned, to_digits};

/// The answer of a [`Design`](super::Design), and the trials behind it. It prints as a table of the trials, and then the verdict.
#[derive(Clone, Debug, PartialEq)]
pub struct DesignResults {
    pub(super) verdict: Verdict,
    pub(super) trials: Vec<Trial>,
}

impl DesignResults {
    /// The answer.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// Every trial, by rising `c/D`.
    pub fn trials(&self) -> &[Trial] {
        &self.trials
    }
}

/// The ensemble at one `c/D`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trial {
    /// Its `c/D`.
    pub ratio: f64,
    /// `W` over the pooled mean. `W` is pooled too, unless the search is [within runs](super::Design::within_runs).
    pub coefficient_of_variation: Estimate,
    /// Its rates and runs.
    pub point: SweepPoint,
}

/// Whether the ensemble's coefficient of variation crosses the target within the range, and where.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Verdict {
    /// It does.
    Found(Threshold),
    /// No trial met the target, down to the lowest `c/D` of the range.
    #[non_exhaustive]
    NeverMet {
        /// The `c/D` that came closest.
        ratio: f64,
        /// The spread there. If its interval holds the target, more replicates may change the verdict.
        coefficient_of_variation: Estimate,
    },
    /// Even the highest `c/D` of the range meets the target, so no lower one was tried.
    #[non_exhaustive]
    AlwaysMet {
        /// The highest `c/D`.
        ratio: f64,
        /// The spread there. If its interval holds the target, more replicates may change the verdict.
        coefficient_of_variation: Estimate,
    },
}

/// The largest `c/D` that meets a target, with a confidence interval for that of an endless ensemble.
///
/// The interval's ends lie where the ends of the spread's own interval cross the target.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Threshold {
    /// The largest `c/D` at which a trial met the target. One at most the precision above it did not.
    pub ratio: f64,
    /// The rates of that trial.
    pub rates: Rates,
    /// The interval's lower end, which is the safe choice. `None` if it lies below the range.
    pub low: Option<f64>,
    /// Its upper end. `None` if it lies above the range.
    pub high: Option<f64>,
}

/// A precision, as in `{:.2}`, sets the decimals of the spread. The layout may change.
impl fmt::Display for DesignResults {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let row = |trial: &Trial| {
            let spread = trial.coefficient_of_variation;
            let spread = match f.precision() {
                Some(decimals) => format!("{spread:.decimals$}"),
                None => spread.to_string(),
            };
            vec![
                three_digits(trial.ratio),
                trial.point.runs().len().to_string(),
                spread,
            ]
        };
        let mut rows = vec![
            ["c/D", "runs", "W over the mean"]
                .map(String::from)
                .to_vec(),
        ];
        rows.extend(self.trials.iter().map(row));
        write!(f, "{}\n{}", aligned(&rows), self.verdict)
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (opening, ratio, spread) = match *self {
            Self::Found(Threshold {
                ratio, low, high, ..
            }) => {
                let end = |end: Option<f64>, open: &str| end.map_or(open.into(), three_digits);
                let (low, high) = (end(low, "below the range"), end(high, "above the range"));
                return write!(
                    f,
                    "the target is met up to c/D = {} (from {low} to {high})",
                    three_digits(ratio)
                );
            }
            Self::NeverMet {
                ratio,
                coefficient_of_variation: spread,
            } => ("never met: at best", ratio, spread),
            Self::AlwaysMet {
                ratio,
                coefficient_of_variation: spread,
            } => ("always met: even", ratio, spread),
        };
        let [ratio, value, low, high] =
            [ratio, spread.value, spread.low, spread.high].map(three_digits);
        write!(
            f,
            "the target is {opening} c/D = {ratio} gives {value} (from {low} to {high})"
        )
    }
}

fn three_digits(value: f64) -> String {
    to_digits(value, 3)
}
