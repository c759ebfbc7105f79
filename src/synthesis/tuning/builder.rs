//! Setting up a tuning.

use std::fmt;

use super::demands::{Batch, Demands};
use super::evolution::best_place;
use super::tuned::Tuned;
use crate::support::digits::rounded;
use crate::support::error::{Error, Result};
use crate::support::panics;
use crate::synthesis::flask::{Aliquot, Flask, USUAL_ACCURACY, require_accuracy};
use crate::synthesis::recipe::Recipe;
use crate::synthesis::search::{
    RecipeOf, SearchProgress, Unknown, Watch, Watchers, require_valid, unsized_recipe, values_at,
};

/// Finds the setting of up to 20 knobs, and the moment to stop, that give the narrowest batch at a target radius.
///
/// It takes some hundreds of runs of the [`Flask`] for each knob.
///
/// ```
/// use polynuclear::synthesis::{Births, Recipe, Substance, Tuning, Unknown};
///
/// let cobalt = Substance::builder().molar_volume(6.7e-6).solubility(585.0).surface_energy(0.219).diffusivity(6.7e-18).build()?;
/// let ageing = |[solute]: [f64; 1]| Recipe::builder(&cobalt).temperature(873.0).solute(solute).births(Births::classical()).build();
/// let best = Tuning::new([Unknown::new("solute", 1200.0..=1800.0)], ageing)
///     .narrowest_at(4e-9)
///     .least_yield(0.3)
///     .within(3600.0)
///     .accuracy(0.05)
///     .run()?;
/// println!("{best}");
/// assert!((best.aliquot().mean_radius()? - 4e-9).abs() < 1e-12);
/// # Ok::<(), polynuclear::Error>(())
/// ```
#[must_use = "nothing is computed until `run` is called"]
pub struct Tuning<'a, const N: usize>(Plan<'a>);

/// It does not know the number of knobs, so that no user's crate compiles the search again.
struct Plan<'a> {
    knobs: Vec<Unknown>,
    recipe: RecipeOf<'a>,
    radius: Option<f64>,
    least_yield: f64,
    longest: Option<f64>,
    accuracy: f64,
    watchers: Watchers<'a>,
}

impl<'a, const N: usize> Tuning<'a, N> {
    /// `recipe` gives the recipe for any setting of the `knobs`, and the same whenever it is given the same. If it fails, or
    /// its recipe does, the search goes on elsewhere.
    pub fn new(
        knobs: [Unknown; N],
        recipe: impl Fn([f64; N]) -> Result<Recipe> + Sync + 'a,
    ) -> Self {
        Self(Plan {
            knobs: knobs.into(),
            recipe: unsized_recipe(recipe),
            radius: None,
            least_yield: 0.0,
            longest: None,
            accuracy: USUAL_ACCURACY,
            watchers: Vec::new(),
        })
    }

    /// The mean radius to stop at, in m. It must be given.
    pub fn narrowest_at(mut self, radius: f64) -> Self {
        self.0.radius = Some(radius);
        self
    }

    /// The least share of the moles in the flask that must then be solid. Without it, anything above a millionth will do.
    pub fn least_yield(mut self, share: f64) -> Self {
        self.0.least_yield = share;
        self
    }

    /// The latest moment to stop, in s. It must be given.
    pub fn within(mut self, time: f64) -> Self {
        self.0.longest = Some(time);
        self
    }

    /// The [accuracy](Flask::accuracy) of each run. The default is 0.001.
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

    /// Asks `condition` after each run, and ends with [`Error::Cancelled`] once it holds.
    pub fn cancel_when(mut self, condition: impl Fn(&SearchProgress) -> bool + Sync + 'a) -> Self {
        self.0.watchers.push(Box::new(condition));
        self
    }

    /// Searches on the current rayon pool. The result does not depend on the number of threads.
    ///
    /// # Errors
    /// A range is empty, a demand is missing or out of range, every trial fails, or the tuning is cancelled. If no recipe
    /// qualifies, [`Error::DemandNotMet`] says which demand failed, and how near a recipe came.
    pub fn run(&self) -> Result<Tuned<N>> {
        let (place, aliquot) = self.0.run()?;
        Ok(Tuned {
            knobs: self.0.knobs.clone(),
            place,
            aliquot,
        })
    }
}

impl Plan<'_> {
    fn run(&self) -> Result<(Vec<f64>, Aliquot)> {
        require_valid(&self.knobs)?;
        require_accuracy(self.accuracy)?;
        let demands = Demands::new(self.radius, self.least_yield, self.longest)?;
        let watch = Watch::new(&self.watchers, "the narrowest batch");
        let flask = |place: &[f64]| {
            Ok(Flask::new(&(self.recipe)(&values_at(&self.knobs, place))?).accuracy(self.accuracy))
        };
        let place = best_place(self.knobs.len(), Batch::BLANK, &|place| {
            demands.score(&watch.run(|| demands.batch(&flask(place)?)))
        });
        watch.runs()?;

        let failed = |cause: Error| Error::AllTrialsFailed {
            cause: Box::new(cause),
        };
        let flask = flask(&place).map_err(failed)?;
        let aliquot = match panics::as_error(|| demands.batch(&flask)).map_err(failed)? {
            Batch::Qualified(aliquot) => aliquot,
            batch => {
                let values = values_at(&self.knobs, &place);
                let setting = self
                    .knobs
                    .iter()
                    .zip(&values)
                    .map(|(knob, &value)| format!("{} = {}", knob.name, rounded(value, 4)));
                return Err(demands.not_met(
                    &batch,
                    &flask,
                    &Vec::from_iter(setting).join(", "),
                    values,
                ));
            }
        };
        Ok((place, aliquot))
    }
}

impl<const N: usize> fmt::Debug for Tuning<'_, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tuning")
            .field("knobs", &self.0.knobs)
            .field("radius", &self.0.radius)
            .field("least_yield", &self.0.least_yield)
            .field("within", &self.0.longest)
            .finish_non_exhaustive()
    }
}
