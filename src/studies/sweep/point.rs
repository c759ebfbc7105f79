//! The runs at one point, and the statistics of their crystals.

use super::bootstrap::Statistic::{self, CoefficientOfVariation, Width};
use super::bootstrap::{self, Centre};
use super::estimate::Estimate;
use super::parameters::Parameters;
use super::runs::{FailedRun, FinishedRun, Record};
use crate::growth::{Crystal, all_sizes, uncollided_sizes};
use crate::kinetics::Rates;
use crate::statistics::SizeDistribution;
use crate::support::error::{Error, Result};

/// The ensemble at one point. Its statistics are of the crystals of all finished runs.
#[derive(Clone, Debug, PartialEq)]
pub struct SweepPoint<P = Rates> {
    parameters: P,
    runs: Vec<FinishedRun>,
    failures: Vec<FailedRun>,
}

/// Which crystals a statistic counts.
#[derive(Clone, Copy, PartialEq)]
enum Crystals {
    Free,
    All,
}

impl SweepPoint {
    /// The rates of these runs.
    pub fn rates(&self) -> Rates {
        self.parameters
    }
}

impl<P: Parameters> SweepPoint<P> {
    pub(crate) fn new(parameters: P, records: impl IntoIterator<Item = Record>) -> Self {
        let (mut runs, mut failures) = (Vec::new(), Vec::new());
        for record in records {
            match record {
                Ok(run) => runs.push(run),
                Err(failure) => failures.push(failure),
            }
        }
        Self {
            parameters,
            runs,
            failures,
        }
    }

    /// What these runs' models were built from: the named numbers, or the rates.
    pub fn parameters(&self) -> P {
        self.parameters
    }

    /// The runs that finished, by replicate.
    pub fn runs(&self) -> &[FinishedRun] {
        &self.runs
    }

    /// The runs that failed, by replicate.
    pub fn failures(&self) -> &[FailedRun] {
        &self.failures
    }

    /// The crystals of all finished runs. Those that have dissolved are here, but in no statistic.
    pub fn crystals(&self) -> impl Iterator<Item = &Crystal> {
        self.runs.iter().flat_map(|run| &run.crystals)
    }

    /// How many crystals collided.
    pub fn collided(&self) -> usize {
        self.crystals().filter(|crystal| crystal.collided).count()
    }

    /// The pooled sizes of the crystals that have not collided, as in the paper.
    ///
    /// # Errors
    /// Every run failed, there are no crystals, or all have collided.
    pub fn size_distribution(&self) -> Result<SizeDistribution> {
        self.require_a_run()?;
        uncollided_sizes(self.crystals())
    }

    /// The pooled sizes of all crystals, collided or not.
    ///
    /// # Errors
    /// Every run failed, or there are no crystals.
    pub fn size_distribution_of_all(&self) -> Result<SizeDistribution> {
        self.require_a_run()?;
        all_sizes(self.crystals())
    }

    /// The width `W` of [`size_distribution`](Self::size_distribution), with an interval at a
    /// `confidence` such as 0.95. [`Estimate`] gives the method.
    ///
    /// It includes the differences between the runs' mean sizes, which no single batch shows.
    /// [`width_within_runs`](Self::width_within_runs) does not.
    ///
    /// # Errors
    /// `confidence` is not from 0.5 to 0.9999, or fewer than two runs have a crystal to measure. One run
    /// has a width, `size_distribution()?.width()`, but no interval.
    pub fn width(&self, confidence: f64) -> Result<Estimate> {
        self.estimate(Width(Centre::Ensemble), Crystals::Free, confidence)
    }

    /// Like [`width`](Self::width), of all crystals.
    ///
    /// # Errors
    /// As for [`width`](Self::width).
    pub fn width_of_all(&self, confidence: f64) -> Result<Estimate> {
        self.estimate(Width(Centre::Ensemble), Crystals::All, confidence)
    }

    /// Like [`width`](Self::width), for `W` over the mean size.
    ///
    /// # Errors
    /// As for [`width`](Self::width), or the mean size is not positive.
    pub fn coefficient_of_variation(&self, confidence: f64) -> Result<Estimate> {
        self.estimate(
            CoefficientOfVariation(Centre::Ensemble),
            Crystals::Free,
            confidence,
        )
    }

    /// Like [`coefficient_of_variation`](Self::coefficient_of_variation), of all crystals.
    ///
    /// # Errors
    /// As for [`coefficient_of_variation`](Self::coefficient_of_variation).
    pub fn coefficient_of_variation_of_all(&self, confidence: f64) -> Result<Estimate> {
        self.estimate(
            CoefficientOfVariation(Centre::Ensemble),
            Crystals::All,
            confidence,
        )
    }

    /// The width that one batch would show: the root mean square, over the crystals that have not
    /// collided, of a size's distance from its own run's mean.
    ///
    /// Its square is that of the pooled [`width`](Self::width), less the variance of the runs' means.
    ///
    /// ```
    /// use polynuclear::{Rates, Seeds, VoronoiMeanField, sweep::Sweep};
    ///
    /// // Slow growth evens out each batch, but batches with more seeds have smaller crystals.
    /// let rates = Rates { diffusion: 1.0, growth: 0.001 };
    /// let model = |rates, rng_seed| {
    ///     let count = 20 + (rng_seed % 10) as usize;
    ///     VoronoiMeanField::new(&Seeds::random([100, 100], count, rng_seed)?, rates)
    /// };
    /// let results = Sweep::new([rates], model).run()?;
    /// let point = &results.points()[0];
    /// assert!(point.width_within_runs(0.95)?.high < point.width(0.95)?.low / 10.0);
    /// # Ok::<(), polynuclear::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`width`](Self::width).
    pub fn width_within_runs(&self, confidence: f64) -> Result<Estimate> {
        self.estimate(Width(Centre::OwnRun), Crystals::Free, confidence)
    }

    /// Like [`width_within_runs`](Self::width_within_runs), of all crystals.
    ///
    /// # Errors
    /// As for [`width`](Self::width).
    pub fn width_within_runs_of_all(&self, confidence: f64) -> Result<Estimate> {
        self.estimate(Width(Centre::OwnRun), Crystals::All, confidence)
    }

    /// The [`width_within_runs`](Self::width_within_runs) over the pooled mean size.
    ///
    /// # Errors
    /// As for [`coefficient_of_variation`](Self::coefficient_of_variation).
    pub fn coefficient_of_variation_within_runs(&self, confidence: f64) -> Result<Estimate> {
        self.estimate(
            CoefficientOfVariation(Centre::OwnRun),
            Crystals::Free,
            confidence,
        )
    }

    /// Like [`coefficient_of_variation_within_runs`](Self::coefficient_of_variation_within_runs), of
    /// all crystals.
    ///
    /// # Errors
    /// As for [`coefficient_of_variation`](Self::coefficient_of_variation).
    pub fn coefficient_of_variation_within_runs_of_all(&self, confidence: f64) -> Result<Estimate> {
        self.estimate(
            CoefficientOfVariation(Centre::OwnRun),
            Crystals::All,
            confidence,
        )
    }

    fn estimate(&self, statistic: Statistic, which: Crystals, confidence: f64) -> Result<Estimate> {
        let pooled = match which {
            Crystals::Free => self.size_distribution()?,
            Crystals::All => self.size_distribution_of_all()?,
        };
        let is_counted = |crystal: &&Crystal| {
            !crystal.has_dissolved() && (which == Crystals::All || !crystal.collided)
        };
        let count = |run: &FinishedRun| run.crystals.iter().filter(is_counted).count();
        let counts: Vec<usize> = self.runs.iter().map(count).collect();
        bootstrap::estimate(statistic, &pooled, &counts, confidence)
    }

    fn require_a_run(&self) -> Result<()> {
        match self.failures.first() {
            Some(first) if self.runs.is_empty() => Err(Error::undefined(
                "the size distribution",
                format!("no run finished; {first}"),
            )),
            _ => Ok(()),
        }
    }
}
