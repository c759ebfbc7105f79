//! The way in.

use super::aliquot::Aliquot;
use super::passages::Passages;
use super::run::Run;
use super::tolerances::{Tolerances, USUAL_ACCURACY, require_accuracy};
use crate::support::error::{Error, Result};
use crate::support::limit::collect_at_most;
use crate::synthesis::recipe::{Recipe, require_time};

/// They take up to 2 GB.
const MOST_ALIQUOTS: usize = 100_000;

/// A stirred flask with so many crystals that only the distribution of their radii counts.
///
/// This is a population balance, known in metallurgy as the Kampmann-Wagner model. It is deterministic, runs on one thread, and
/// takes some milliseconds. The [module](crate::synthesis) has an example.
#[derive(Clone, Debug)]
#[must_use = "nothing is computed until `aliquots` is called"]
pub struct Flask {
    recipe: Recipe,
    accuracy: f64,
}

impl Flask {
    /// A flask that follows this recipe.
    pub fn new(recipe: &Recipe) -> Self {
        Self {
            recipe: recipe.clone(),
            accuracy: USUAL_ACCURACY,
        }
    }

    /// The relative error to aim for in the number density, the mean radius, the spread, the solute and the solid: from 1e-6
    /// to 0.05. The default is 0.001, and a tenth of the error costs about twice the time.
    ///
    /// It is not a proven bound. A spread below 0.01 can be further off, and so can a remainder of less than a hundred thousandth
    /// of the crystals, or of crystals that are all dissolving. So can ripening after a burst at a low barrier, or at a
    /// supersaturation of a few percent. To check a result, repeat it with a hundredth of the accuracy.
    pub fn accuracy(mut self, accuracy: f64) -> Self {
        self.accuracy = accuracy;
        self
    }

    /// Runs the recipe, and reads the flask at up to 100,000 times in s, which must not fall.
    ///
    /// An aliquot at the time of an injection or of seeds is taken after them. Asking for more aliquots changes none.
    ///
    /// # Errors
    /// A time or the accuracy is out of range, or the times are out of order. Or, before the last of them, the solid fraction
    /// passes 0.5, or a law of one's own gives no valid number, takes solute that is not there, or cannot be followed.
    pub fn aliquots(&self, times: impl IntoIterator<Item = f64>) -> Result<Vec<Aliquot>> {
        self.aliquots_at(&collect_at_most("aliquots", times, MOST_ALIQUOTS)?)
    }

    fn aliquots_at(&self, times: &[f64]) -> Result<Vec<Aliquot>> {
        require_accuracy(self.accuracy)?;
        times
            .iter()
            .try_for_each(|&time| require_time("the time of an aliquot", time))?;
        if let Some(pair) = times.windows(2).find(|pair| pair[0] > pair[1]) {
            let allowed = format!("in rising order, and so at least {} s", pair[0]);
            return Err(Error::parameter("the time of an aliquot", pair[1], allowed));
        }
        let mut run = self.run(times);
        run.finish()?;
        Ok(run.aliquots)
    }

    /// The aliquots at valid times, unless they take more than `most_work`, and the work that was done.
    ///
    /// Work is counted in substeps, and for each hundred stages, so that one limit suits any recipe.
    pub(crate) fn trial(&self, times: &[f64], most_work: u64) -> (Result<Vec<Aliquot>>, u64) {
        let (mut run, unit) = (self.run(times), 1 + self.recipe.stages().len() as u64 / 100);
        // A law of growth of one's own is asked crystal by crystal, which makes a substep several times as dear.
        let weight = if self.recipe.written().growth.is_some() {
            4
        } else {
            1
        };
        run.most_work = most_work.saturating_mul(unit) / weight;
        let (ended, work) = (run.finish(), weight * run.work() / unit);
        (ended.map(|()| run.aliquots), work)
    }

    /// When the mean radius passes `radius`, up to the valid time `end` or up to a failure.
    pub(crate) fn passages(&self, radius: f64, end: f64) -> (Passages, Result<()>) {
        let times = [end];
        let mut run = self.run(&times);
        run.passages = Some(Passages::of(radius));
        let ended = run.finish();
        (run.passages.expect("it was set above"), ended)
    }

    fn run<'a>(&'a self, times: &'a [f64]) -> Run<'a> {
        Run::new(&self.recipe, Tolerances::new(self.accuracy), times)
    }
}
