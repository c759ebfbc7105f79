//! What a fit has found.

use std::array::from_fn;
use std::fmt;

use super::band::{Prediction, Region};
use super::experiment::Experiments;
use super::measured::{Quantity, Reading};
use crate::algebra::least_squares::{LEAST_CHANCE, Solution};
use crate::support::error::Result;
use crate::support::limit::collect_at_most;
use crate::synthesis::flask::{Doubt, Flask};
use crate::synthesis::recipe::Recipe;
use crate::synthesis::search::{Unknown, unsized_recipe};

/// Each is read in up to 61 runs.
const MOST_TIMES: usize = 10_000;

/// The result of a [`Fit`](crate::synthesis::Fit). It prints as a report, with the verdict first.
#[derive(Clone)]
pub struct Fitted<const N: usize>(pub(crate) Findings);

/// The values of one unknown that the data allow, with 95% confidence.
///
/// An end is `None` if the data do not bound it: the fit is still good at the end of the range, or up to where the recipe fails,
/// or it worsens only because another unknown has reached the end of its own range.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Interval {
    /// The least value.
    pub low: Option<f64>,
    /// The largest value.
    pub high: Option<f64>,
}

impl Interval {
    /// Whether the data allow this value.
    pub fn contains(&self, value: f64) -> bool {
        self.low.is_none_or(|low| low <= value) && self.high.is_none_or(|high| value <= high)
    }
}

/// One measured number beside the model's. A sample of radii gives two.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Residual {
    /// The place of its experiment, counted from 0.
    pub experiment: usize,
    /// In s.
    pub time: f64,
    /// What was measured.
    pub quantity: Quantity,
    /// The measured value.
    pub measured: f64,
    /// Its standard error.
    pub error: f64,
    /// The model's value. Where the model has no crystals, the mean radius and the spread count as 0.
    pub fitted: f64,
    pub(crate) smallest: f64,
}

#[derive(Clone)]
pub(crate) struct Findings {
    pub(super) unknowns: Vec<Unknown>,
    pub(super) solution: Solution,
    pub(crate) residuals: Vec<Residual>,
    pub(crate) region: Region,
    /// For each experiment, its recipes throughout the region.
    #[cfg(feature = "plot")]
    pub(crate) recipes: Vec<Vec<Recipe>>,
    /// For each experiment, at its last measurement.
    pub(super) doubts: Vec<Vec<Doubt>>,
    pub(super) runs: usize,
}

impl Findings {
    pub(super) fn new(
        experiments: &Experiments<'_>,
        solution: Solution,
        runs: usize,
    ) -> Result<Self> {
        let region = Region::new(experiments.unknowns, &solution, experiments.accuracy);
        let (mut residuals, mut doubts) = (Vec::new(), Vec::new());
        for (index, experiment) in experiments.all.iter().enumerate() {
            let mut last = 0.0_f64;
            for &Reading {
                time,
                quantity,
                smallest,
                datum,
            } in &experiment.readings
            {
                let fitted = solution.values[residuals.len()];
                residuals.push(Residual {
                    experiment: index,
                    time,
                    quantity,
                    measured: datum.value,
                    error: datum.error,
                    fitted,
                    smallest,
                });
                last = last.max(time);
            }
            let flask =
                Flask::new(&(experiment.recipe)(region.best())?).accuracy(experiments.accuracy);
            doubts.push(flask.aliquots([last])?.remove(0).doubts);
        }
        Ok(Self {
            unknowns: experiments.unknowns.to_vec(),
            #[cfg(feature = "plot")]
            recipes: experiments
                .all
                .iter()
                .map(|experiment| region.recipes(experiment.recipe))
                .collect::<Result<_>>()?,
            runs: runs + doubts.len(),
            solution,
            residuals,
            region,
            doubts,
        })
    }

    pub(crate) fn describes_the_data(&self) -> bool {
        self.solution.chance >= LEAST_CHANCE
    }

    pub(super) fn interval(&self, index: usize) -> Interval {
        let [low, high] =
            self.solution.ends[index].map(|end| end.map(|share| self.unknowns[index].at(share)));
        Interval { low, high }
    }
}

impl<const N: usize> Fitted<N> {
    /// The values that fit best, in the order of the unknowns. One that the data do not bound is as good as many others.
    pub fn values(&self) -> [f64; N] {
        from_fn(|index| self.0.region.best()[index])
    }

    /// The 95% interval of each unknown, with all others free: from the profile likelihood.
    ///
    /// If the model does not describe the data, all errors are first enlarged until it would. That allows for errors that were
    /// stated too small. It does not allow for a wrong model, whose constants may be far outside their intervals.
    pub fn intervals(&self) -> [Interval; N] {
        from_fn(|index| self.0.interval(index))
    }

    /// It is false if the residuals are too large for the stated errors, by a test of χ² that a right model fails once in 100 times.
    pub fn describes_the_data(&self) -> bool {
        self.0.describes_the_data()
    }

    /// The sum of the squared residuals, in standard errors.
    pub fn chi_square(&self) -> f64 {
        self.0.solution.misfit
    }

    /// The measured numbers, less the combinations of unknowns that they determine. A right model has a χ² of about this.
    pub fn degrees_of_freedom(&self) -> usize {
        self.0.solution.freedom
    }

    /// Groups of unknowns, by their places, of which the data fix a combination far better than any one.
    ///
    /// Either their freedom widens an interval more than twentyfold, or they make up for each other up to the end of a range.
    pub fn acting_together(&self) -> &[Vec<usize>] {
        &self.0.solution.groups
    }

    /// Each measured number beside the model's, in the order given.
    pub fn residuals(&self) -> &[Residual] {
        &self.0.residuals
    }

    /// Predicts a `recipe`, which is written as for an experiment, at up to 10,000 rising times in s.
    ///
    /// It takes `3 N + 1` runs of the flask, on the current rayon pool.
    ///
    /// # Errors
    /// A time is out of range or of order, or the recipe fails for some constants that the data allow.
    pub fn predict(
        &self,
        recipe: impl Fn([f64; N]) -> Result<Recipe> + Sync,
        times: impl IntoIterator<Item = f64>,
    ) -> Result<Vec<Prediction>> {
        let (region, times) = (&self.0.region, collect_at_most("times", times, MOST_TIMES)?);
        region.predict(&region.recipes(&unsized_recipe(recipe))?, &times, 0.0)
    }
}

impl<const N: usize> fmt::Debug for Fitted<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Fitted")
            .field("describes_the_data", &self.describes_the_data())
            .field("chi_square", &self.chi_square())
            .field("values", &self.values())
            .field("intervals", &self.intervals())
            .finish_non_exhaustive()
    }
}
