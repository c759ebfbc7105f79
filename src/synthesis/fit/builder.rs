//! Setting up a fit.

use std::fmt;

use super::experiment::{Experiment, Experiments, MOST_MEASUREMENTS};
use super::fitted::{Findings, Fitted};
use super::measured::Measured;
use crate::algebra::least_squares::{Problem, solve};
use crate::support::error::{Result, require_count};
use crate::support::limit::up_to;
use crate::synthesis::flask::{USUAL_ACCURACY, require_accuracy};
use crate::synthesis::recipe::Recipe;
use crate::synthesis::search::{
    RecipeOf, SearchProgress, Unknown, Watch, Watchers, require_valid, unsized_recipe,
};

/// In substeps of the flask: several times what usual recipes take.
const AMPLE_WORK: u64 = 400_000;

/// Finds up to 20 constants from measured aliquots, with their 95% intervals, and says whether the model describes the data.
///
/// Each constant needs only a range. Three constants take some hundreds of runs of the [`Flask`](crate::synthesis::Flask) for each
/// experiment. The repository's `docs/fitting.md` says how to read the result.
///
/// ```
/// use polynuclear::synthesis::{Births, Fit, Measured, Recipe, Substance, Unknown};
///
/// // Copper with 1% of cobalt, aged at 873 K.
/// let ageing = |[energy, diffusivity]: [f64; 2]| {
///     let cobalt = Substance::builder().molar_volume(6.7e-6).solubility(585.0).surface_energy(energy).diffusivity(diffusivity);
///     Recipe::builder(&cobalt.build()?).temperature(873.0).solute(1530.0).births(Births::classical()).build()
/// };
/// let measured = [
///     Measured::number_density(100.0, 6.0e22, 1.0e22),
///     Measured::mean_radius(100.0, 2.0e-9, 0.1e-9),
///     Measured::mean_radius(1000.0, 2.9e-9, 0.1e-9),
/// ];
/// let unknowns = [Unknown::new("surface energy", 0.15..=0.3), Unknown::new("diffusivity", 1e-19..=1e-16)];
/// let fit = Fit::new(unknowns).experiment(ageing, measured).accuracy(0.05).run()?;
/// println!("{fit}");
/// assert!(fit.describes_the_data() && fit.intervals()[0].contains(0.219));
/// # Ok::<(), polynuclear::Error>(())
/// ```
#[must_use = "nothing is computed until `run` is called"]
pub struct Fit<'a, const N: usize>(Plan<'a>);

/// It does not know the number of unknowns, so that no user's crate compiles the search again.
struct Plan<'a> {
    unknowns: Vec<Unknown>,
    experiments: Vec<(RecipeOf<'a>, Vec<Measured>)>,
    accuracy: f64,
    watchers: Watchers<'a>,
}

impl<'a, const N: usize> Fit<'a, N> {
    /// All experiments share these unknowns.
    pub fn new(unknowns: [Unknown; N]) -> Self {
        Self(Plan {
            unknowns: unknowns.into(),
            experiments: Vec::new(),
            accuracy: USUAL_ACCURACY,
            watchers: Vec::new(),
        })
    }

    /// Adds an experiment: its `recipe` for any values of the unknowns, and up to 10,000 measurements in any order.
    ///
    /// The closure must give the same whenever it is given the same. If it fails, or its recipe does, the search goes on elsewhere.
    pub fn experiment(
        mut self,
        recipe: impl Fn([f64; N]) -> Result<Recipe> + Sync + 'a,
        measured: impl IntoIterator<Item = Measured>,
    ) -> Self {
        self.0
            .experiments
            .push((unsized_recipe(recipe), up_to(measured, MOST_MEASUREMENTS)));
        self
    }

    /// The [accuracy](crate::synthesis::Flask::accuracy) of each run. The default of 0.001 suits errors down to about 0.1%.
    pub fn accuracy(mut self, accuracy: f64) -> Self {
        self.0.accuracy = accuracy;
        self
    }

    /// Calls `report` after each run, on the thread that did it.
    pub fn on_progress(self, report: impl Fn(&SearchProgress) + Sync + 'a) -> Self {
        self.cancel_when(move |progress| {
            report(progress);
            false
        })
    }

    /// Asks `condition` after each run, and ends with [`Error::Cancelled`](crate::Error::Cancelled) once it holds.
    pub fn cancel_when(mut self, condition: impl Fn(&SearchProgress) -> bool + Sync + 'a) -> Self {
        self.0.watchers.push(Box::new(condition));
        self
    }

    /// Searches on the current rayon pool. The result does not depend on the number of threads.
    ///
    /// # Errors
    /// There is no experiment, one has no measurement, a range is empty, a measurement or its error is out of range, every trial
    /// fails, or the fit is cancelled. A model that does not [describe the data](Fitted::describes_the_data) is no error.
    pub fn run(&self) -> Result<Fitted<N>> {
        self.0.run().map(Fitted)
    }
}

impl Plan<'_> {
    fn run(&self) -> Result<Findings> {
        require_valid(&self.unknowns)?;
        require_accuracy(self.accuracy)?;
        require_count(
            "the number of experiments with measurements",
            self.experiments.len(),
            1..=usize::MAX,
        )?;
        let all = (1..)
            .zip(&self.experiments)
            .map(|(number, (recipe, measured))| Experiment::new(recipe, measured, number));
        let experiments = Experiments {
            all: all.collect::<Result<_>>()?,
            unknowns: &self.unknowns,
            accuracy: self.accuracy,
            watch: Watch::new(&self.watchers, "the best fit"),
        };
        let data = Vec::from_iter(
            experiments
                .all
                .iter()
                .flat_map(|each| &each.readings)
                .map(|reading| reading.datum),
        );
        let solution = solve(&Problem {
            model: &experiments,
            data: &data,
            unknowns: self.unknowns.len(),
            ample_work: AMPLE_WORK,
        });
        let runs = experiments.watch.runs()?;
        Findings::new(
            &experiments,
            solution.ok_or_else(|| experiments.failure())?,
            runs,
        )
    }
}

impl<const N: usize> fmt::Debug for Fit<'_, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Fit").field("unknowns", &self.0.unknowns))
            .field("experiments", &self.0.experiments.len())
            .finish_non_exhaustive()
    }
}
