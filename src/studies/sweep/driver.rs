//! Setting a sweep up.

use std::fmt;

use super::parameters::{Names, Parameters};
use super::plan::{Job, Plan};
use super::results::SweepResults;
use super::runner::{Runner, SweepProgress, run_all};
use crate::growth::{Crystal, GrowthModel, Outcome};
use crate::kinetics::Rates;
use crate::support::error::Result;

type Build<'a, M, P> = Box<dyn Fn(P, u64) -> Result<M> + Sync + 'a>;
type Finish<'a, M> = Box<dyn Fn(&mut M) -> Result<Outcome> + Sync + 'a>;

/// Runs any [`GrowthModel`] at each of a list of points, on each layout of an ensemble.
///
/// The points are [rates](Self::new), or [any named numbers](Self::over).
///
/// A replicate's RNG seed depends only on the sweep's RNG seed and the replicate's number. So all
/// points share their layouts, and neither threads nor scheduling change the results.
///
/// ```
/// use polynuclear::sweep::Sweep;
/// use polynuclear::{Rates, Seeds, VoronoiMeanField};
///
/// let rates = [0.01, 1.0].map(|growth| Rates { diffusion: 1.0, growth });
/// let model = |rates, rng_seed| VoronoiMeanField::new(&Seeds::random([100, 100], 20, rng_seed)?, rates);
/// let results = Sweep::new(rates, model).replicates(10).rng_seed(7).run()?.require_no_failures()?;
///
/// let slow = results.points()[0].width(0.95)?;
/// let fast = results.points()[1].width(0.95)?;
/// assert!(slow.high < fast.low); // slow growth gives the narrower distribution
/// # Ok::<(), polynuclear::Error>(())
/// ```
///
/// A sweep has at most 2<sup>20</sup> runs, and keeps every crystal of each in memory.
#[must_use = "nothing happens until `run` is called"]
pub struct Sweep<'a, M, P = Rates> {
    pub(crate) plan: Plan,
    build: Build<'a, M, P>,
    finish: Finish<'a, M>,
    report: Box<dyn Fn(&SweepProgress) + Sync + 'a>,
}

impl<'a, M: GrowthModel> Sweep<'a, M> {
    /// A sweep of 8 replicates from RNG seed 0. `build` makes a model from a point's rates and a
    /// replicate's RNG seed, and should depend on nothing else that varies.
    pub fn new(
        rates: impl IntoIterator<Item = Rates>,
        build: impl Fn(Rates, u64) -> Result<M> + Sync + 'a,
    ) -> Self {
        Self::with_plan(Plan::new(Names::Rates, rates), build)
    }
}

impl<'a, M: GrowthModel, const N: usize> Sweep<'a, M, [f64; N]> {
    /// Like [`new`](Sweep::new), over any named numbers: `b0`, `u0`, the number of seeds, a nucleation rate.
    ///
    /// Each point has one value for each of the `names`, which head its columns in tables.
    ///
    /// ```
    /// use polynuclear::{Rates, Seeds, VoronoiMeanField, sweep::Sweep};
    ///
    /// let rates = Rates { diffusion: 1.0, growth: 0.1 };
    /// let sweep = Sweep::over(["seeds", "u0"], [[20.0, 0.1], [40.0, 0.3]], |[count, u0], rng_seed| {
    ///     let seeds = Seeds::random([100, 100], count as usize, rng_seed)?;
    ///     VoronoiMeanField::builder(&seeds, rates).concentration(u0).build()
    /// });
    /// for point in sweep.run()?.points() {
    ///     let [count, u0] = point.parameters();
    ///     assert!((point.size_distribution()?.mean() - u0 * 10_000.0 / count).abs() < 1e-9);
    /// }
    /// # Ok::<(), polynuclear::Error>(())
    /// ```
    pub fn over(
        names: [&str; N],
        points: impl IntoIterator<Item = [f64; N]>,
        build: impl Fn([f64; N], u64) -> Result<M> + Sync + 'a,
    ) -> Self {
        let names = Names::Numbers(names.map(String::from).into());
        Self::with_plan(Plan::new(names, points), build)
    }
}

impl<'a, M: GrowthModel, P: Parameters> Sweep<'a, M, P> {
    fn with_plan(plan: Plan, build: impl Fn(P, u64) -> Result<M> + Sync + 'a) -> Self {
        Self {
            plan,
            build: Box::new(build),
            finish: Box::new(|model| model.finish()),
            report: Box::new(|_| {}),
        }
    }

    /// The number of runs at each point. A larger ensemble begins with the layouts of a smaller one.
    pub fn replicates(mut self, replicates: usize) -> Self {
        self.plan.replicates = replicates;
        self
    }

    /// The RNG seed from which each replicate's own is derived.
    pub fn rng_seed(mut self, rng_seed: u64) -> Self {
        self.plan.rng_seed = rng_seed;
        self
    }

    /// Takes each model to its end with `finish` in place of [`GrowthModel::finish`]: by a
    /// [`Run`](crate::Run) with your own tolerance, say, or by a protocol.
    pub fn finish_with(self, finish: impl Fn(&mut M) -> Result<Outcome> + Sync + 'a) -> Self {
        Self {
            finish: Box::new(finish),
            ..self
        }
    }

    /// Calls `report` after each run, on that run's thread, so calls can overlap and overtake each other.
    ///
    /// A panic in `report` does not stop the sweep.
    pub fn on_progress(self, report: impl Fn(&SweepProgress) + Sync + 'a) -> Self {
        Self {
            report: Box::new(report),
            ..self
        }
    }

    /// Does every run on the current rayon pool, with at most one model per thread in memory.
    ///
    /// A run that returns an error, panics, or ends with a size that is not finite becomes one of
    /// [`SweepResults::failures`], and the others go on.
    ///
    /// # Errors
    /// There are no runs or too many, a rate is negative, a number is not finite, or a name is
    /// empty or repeated.
    pub fn run(&self) -> Result<SweepResults<P>> {
        Ok(SweepResults::assemble(&self.plan, run_all(self)?))
    }
}

impl<M: GrowthModel, P: Parameters> Runner for Sweep<'_, M, P> {
    fn plan(&self) -> &Plan {
        &self.plan
    }

    fn grow(&self, job: &Job) -> Result<(Outcome, Vec<Crystal>)> {
        let mut model = (self.build)(P::from_values(job.values), job.rng_seed)?;
        Ok(((self.finish)(&mut model)?, model.crystals()))
    }

    fn report(&self, progress: &SweepProgress) {
        (self.report)(progress);
    }
}

impl<M, P> fmt::Debug for Sweep<'_, M, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sweep")
            .field("over", &self.plan.names)
            .field("points", &self.plan.points)
            .field("replicates", &self.plan.replicates)
            .field("rng_seed", &self.plan.rng_seed)
            .finish_non_exhaustive()
    }
}
