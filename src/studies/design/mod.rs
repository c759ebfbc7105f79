//! How fast may crystals grow, and still end as even in size as you need?
//!
//! [`Design`] searches for the largest `c/D` at which `W` divided by the mean size meets your target.

mod results;
mod search;

use std::fmt;
use std::ops::RangeInclusive;

pub use results::{DesignResults, Threshold, Trial, Verdict};

use crate::growth::{GrowthModel, Outcome};
use crate::kinetics::Rates;
use crate::models::units::{DEFAULT_DIFFUSION, rates_at_ratio};
use crate::studies::sweep::runner::run_jobs;
use crate::studies::sweep::{Estimate, Plan, Sweep, SweepPoint, require_confidence};
use crate::support::error::{Error, Result, require, require_positive, require_within};

/// Searches for the largest `c/D` at which the sizes' coefficient of variation, `W` over the mean,
/// is at most a target.
///
/// Each trial runs the same ensemble of layouts at one `c/D`, and pools its crystals. The search steps
/// down from the top of the range by factors of 4 until the target is met, so it comes to the slow runs
/// only if it needs them, and then closes in on the crossing. If the spread dips below the target only between two
/// of those values, the search misses it.
///
/// Do not use it to match a measured width, because other causes widen sizes too, such as different birth times. To
/// find the `c/D` of measured crystals, use [`Pattern::fit_ratio`](crate::pattern::Pattern::fit_ratio).
///
/// ```
/// use polynuclear::design::{Design, Verdict};
/// use polynuclear::{Seeds, VoronoiMeanField};
///
/// let model = |rates, rng_seed| VoronoiMeanField::new(&Seeds::random([200, 200], 50, rng_seed)?, rates);
/// let results = Design::new(0.05, model).replicates(20).run()?;
///
/// // Random cells scatter by 53%, and the mean field keeps c/(c + D) of that.
/// let Verdict::Found(threshold) = results.verdict() else { panic!("{}", results.verdict()) };
/// assert!((threshold.ratio / (0.05 / (0.53 - 0.05)) - 1.0).abs() < 0.1);
/// # Ok::<(), polynuclear::Error>(())
/// ```
#[must_use = "nothing happens until `run` is called"]
pub struct Design<'a, M> {
    sweep: Sweep<'a, M>,
    target: f64,
    ratios: RangeInclusive<f64>,
    diffusion: f64,
    confidence: f64,
    precision: f64,
    keep_collided: bool,
    within_runs: bool,
    report: Box<dyn Fn(&Trial) + Sync + 'a>,
}

impl<'a, M: GrowthModel> Design<'a, M> {
    /// A search for the coefficient of variation `target`, such as 0.05. `build` makes a model from rates
    /// and a replicate's RNG seed, as in a [`Sweep`].
    pub fn new(target: f64, build: impl Fn(Rates, u64) -> Result<M> + Sync + 'a) -> Self {
        Self {
            sweep: Sweep::new([], build),
            target,
            ratios: 1e-3..=100.0,
            diffusion: DEFAULT_DIFFUSION,
            confidence: 0.95,
            precision: 0.01,
            keep_collided: false,
            within_runs: false,
            report: Box::new(|_| {}),
        }
    }

    /// The range of `c/D` to search, within 1e-12 to 1e12. The default is 0.001 to 100.
    pub fn ratios(self, ratios: RangeInclusive<f64>) -> Self {
        Self { ratios, ..self }
    }

    /// The `D` of the trials. Where that would take `c` above 1, `c` is 1 and `D` is lower. The default,
    /// 0.15, suits every model and gives the rates that [`Units`](crate::units::Units) does.
    pub fn diffusion(self, diffusion: f64) -> Self {
        Self { diffusion, ..self }
    }

    /// The number of layouts in each trial, at least 2. The default is 8.
    pub fn replicates(self, replicates: usize) -> Self {
        Self {
            sweep: self.sweep.replicates(replicates),
            ..self
        }
    }

    /// As [`Sweep::rng_seed`].
    pub fn rng_seed(self, rng_seed: u64) -> Self {
        Self {
            sweep: self.sweep.rng_seed(rng_seed),
            ..self
        }
    }

    /// The confidence of the intervals, from 0.5 to 0.9999. The default is 0.95.
    pub fn confidence(self, confidence: f64) -> Self {
        Self { confidence, ..self }
    }

    /// How closely to locate each crossing, as a share of its `c/D`, from 1e-12 to 1. The default is 0.01.
    pub fn precision(self, precision: f64) -> Self {
        Self { precision, ..self }
    }

    /// Whether collided crystals count too. By default they are left out, as in the paper.
    pub fn keep_collided(self, keep_collided: bool) -> Self {
        Self {
            keep_collided,
            ..self
        }
    }

    /// Whether the target is for the spread [within runs](SweepPoint::width_within_runs), which is what
    /// one batch would show. By default it is for the pooled spread, which is that of mixed batches.
    pub fn within_runs(self, within_runs: bool) -> Self {
        Self {
            within_runs,
            ..self
        }
    }

    /// As [`Sweep::finish_with`].
    pub fn finish_with(self, finish: impl Fn(&mut M) -> Result<Outcome> + Sync + 'a) -> Self {
        Self {
            sweep: self.sweep.finish_with(finish),
            ..self
        }
    }

    /// Calls `report` after each trial.
    pub fn on_progress(self, report: impl Fn(&Trial) + Sync + 'a) -> Self {
        Self {
            report: Box::new(report),
            ..self
        }
    }

    /// Searches, with each trial's runs on the current rayon pool. The result does not depend on threads.
    ///
    /// # Errors
    /// A setting is out of range. [`Error::FailedTrial`] holds the cause if a run fails (leaving it out could
    /// bias the answer), or fewer than two runs of a trial have a crystal to measure. A target that is
    /// never met, or always, is a [`Verdict`].
    pub fn run(&self) -> Result<DesignResults> {
        self.require_valid()?;
        search::run(self.target, self.ratios.clone(), self.precision, &|ratio| {
            let trial = self.trial(ratio)?;
            (self.report)(&trial);
            Ok(trial)
        })
    }

    fn trial(&self, ratio: f64) -> Result<Trial> {
        let plan = self.plan(ratio);
        let jobs: Vec<_> = plan.jobs().collect();
        let runs = run_jobs(&self.sweep, &jobs, &|job, ended| match ended {
            Ok(run) => Ok(Some(Ok(run))),
            Err(cause) => Err(Error::FailedTrial {
                ratio,
                rng_seed: Some(job.rng_seed),
                cause: Box::new(cause),
            }),
        })?;
        let rates = rates_at_ratio(ratio, self.diffusion);
        let point = SweepPoint::new(rates, runs);
        let spread = self.spread(&point).map_err(|cause| Error::FailedTrial {
            ratio,
            rng_seed: None,
            cause: Box::new(cause),
        })?;
        Ok(Trial {
            ratio,
            coefficient_of_variation: spread,
            point,
        })
    }

    fn spread(&self, point: &SweepPoint) -> Result<Estimate> {
        let measure = match (self.within_runs, self.keep_collided) {
            (false, false) => SweepPoint::coefficient_of_variation,
            (false, true) => SweepPoint::coefficient_of_variation_of_all,
            (true, false) => SweepPoint::coefficient_of_variation_within_runs,
            (true, true) => SweepPoint::coefficient_of_variation_within_runs_of_all,
        };
        measure(point, self.confidence)
    }

    fn plan(&self, ratio: f64) -> Plan {
        self.sweep.plan.at(rates_at_ratio(ratio, self.diffusion))
    }

    fn require_valid(&self) -> Result<()> {
        require_positive("the target coefficient of variation", self.target)?;
        let (&lowest, &highest) = (self.ratios.start(), self.ratios.end());
        require(
            "the lowest c/D",
            lowest,
            (1e-12..1e12).contains(&lowest),
            "at least 1e-12 and below 1e12",
        )?;
        let allowed = format!("above the lowest, {lowest}, and at most 1e12");
        require(
            "the highest c/D",
            highest,
            highest > lowest && highest <= 1e12,
            &allowed,
        )?;
        require_positive("the diffusion constant D", self.diffusion)?;
        require_confidence(self.confidence)?;
        require_within("the precision", self.precision, 1e-12..=1.0)?;
        let replicates = self.sweep.plan.replicates;
        require(
            "the number of replicates",
            replicates as f64,
            replicates >= 2,
            "at least 2, for an interval",
        )?;
        self.plan(highest).require_valid()
    }
}

impl<M> fmt::Debug for Design<'_, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Design")
            .field("target", &self.target)
            .field("ratios", &self.ratios)
            .field("replicates", &self.sweep.plan.replicates)
            .field("rng_seed", &self.sweep.plan.rng_seed)
            .finish_non_exhaustive()
    }
}
