//! `c/D` from measured sizes, crystal by crystal.
//!
//! The crystals are put on a lattice among random others (`sample`), whose Green's function (`potential`)
//! gives their sizes (`shares`) at all rates (`prediction`). The best fit is then set against shuffled
//! sizes (`evidence`) and against simulated samples (`interval`).

mod evidence;
mod interval;
mod potential;
mod prediction;
mod sample;
mod shares;

use evidence::Evidence;
use interval::Scores;
use ndarray::ArrayView1;
use prediction::{Prediction, resistance, resistances_around};
use sample::Sample;

use super::crystals::Pattern;
use super::permutation::Level;
use crate::models::units::DEFAULT_DIFFUSION;
use crate::support::error::{Result, require};

/// Fewer tell too little of their own density and noise.
const FEWEST_CRYSTALS: usize = 10;

/// Shuffles are cheap beside the prediction.
const FEWEST_SHUFFLES: usize = 1999;

/// How well competition explains a [`Pattern`]'s sizes, and at which `c/D`.
#[derive(Clone, Debug, PartialEq)]
pub struct RatioFit {
    /// The best `D (1 - c) / c`, and the lowest and the highest of its interval.
    resistances: Option<[f64; 3]>,
    largest_diffusion: f64,
    explained: f64,
    p_value: f64,
    predicted: Vec<f64>,
}

/// A fitted `c/D` with its confidence interval.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RatioEstimate {
    /// The value that fits best.
    pub value: f64,
    /// The interval's lower end. It is 0 if the sizes are only just explained.
    pub low: f64,
    /// Its upper end. It is infinite if the crystals may have taken all that reached them.
    pub high: f64,
}

impl<const D: usize> Pattern<D> {
    /// Fits `c/D` by least squares: the [seed-point model](crate::SeedPointModel) predicts each crystal's
    /// share from the positions alone.
    ///
    /// `spacing` is the side of a site, in the window's unit. It is part of the physics, and the result
    /// holds for it alone. The crystals are taken to be point sinks that all began at once. Faceted
    /// ones absorb through flat sites, so their sizes reveal only the product `b0 c/D`.
    ///
    /// Crystals beyond the window compete too, so the prediction is the mean over 32 random surroundings of
    /// about the window's density. The interval holds the ratios at which such samples, with the noise that
    /// the residuals show, could give this fit. A [whole lattice](super::Window::of_grid) has no
    /// surroundings. The same input always gives the same fit.
    ///
    /// ```
    /// use polynuclear::pattern::Pattern;
    /// use polynuclear::{GrowthModel, Rates, SeedPointModel, Seeds};
    ///
    /// let seeds = Seeds::random([100, 100], 40, 1)?;
    /// let mut model = SeedPointModel::new(&seeds, Rates { diffusion: 0.15, growth: 0.03 })?;
    /// model.finish()?;
    ///
    /// let fit = Pattern::of_crystals(model.grid(), &model.crystals())?.fit_ratio(1.0, 0.95)?;
    /// assert!((fit.ratio().unwrap().value - 0.2).abs() < 1e-3 && fit.explained() > 0.999);
    /// # Ok::<(), polynuclear::Error>(())
    /// ```
    ///
    /// The most crystals that it accepts take some seconds.
    ///
    /// # Errors
    /// There are fewer than 10 crystals, or over 8,192 with their surroundings: about 2,000 in a square
    /// window, or 1,000 in a cube. The sizes are all equal, the spacing is too coarse for the crystals or
    /// the window, or `confidence` is not from 0.5 to 0.999.
    pub fn fit_ratio(&self, spacing: f64, confidence: f64) -> Result<RatioFit> {
        let level = Level::new(confidence, FEWEST_SHUFFLES)?;
        self.require_crystals("the fit of c/D", FEWEST_CRYSTALS)?;
        self.require_spread()?;
        let prediction = Prediction::new(&Sample::new(self, spacing)?)?;

        let relative = self.relative_sizes()?;
        let sizes = ArrayView1::from(&relative);
        let best = prediction.nearest(sizes);
        let evidence = Evidence::new(&prediction, &relative, level);
        let scores = Scores::new(&prediction, sizes, best)?;
        let resistances = evidence.lead.map(|lead| {
            let [lowest, highest] = resistances_around(scores.interval(confidence, lead));
            [resistance(best), lowest, highest]
        });

        let predicted = prediction.at(best);
        let (residuals, departures) = (&sizes - &predicted, &sizes - 1.0);
        Ok(RatioFit {
            resistances,
            largest_diffusion: 1.0 / (2 * D) as f64,
            explained: (1.0 - residuals.dot(&residuals) / departures.dot(&departures)).max(0.0),
            p_value: evidence.p_value,
            predicted: (predicted * self.size_distribution().mean()).to_vec(),
        })
    }
}

impl RatioFit {
    /// `c/D`, or `None` for "not explained": shuffled sizes fit as well, at the confidence asked for.
    ///
    /// Final sizes depend only on `D/c - D`. So the ratio depends on the length of a step: a little while it is small, and
    /// much when it is above 1. The value is for `D = 0.15`, as in [`units`](crate::units), and so at most 6.67, where
    /// `c = 1`. The interval allows for every stable `D`.
    pub fn ratio(&self) -> Option<RatioEstimate> {
        self.estimate([DEFAULT_DIFFUSION, self.largest_diffusion, 0.0])
    }

    /// As [`ratio`](Self::ratio), if the diffusion constant `D` is known.
    ///
    /// 0 stands for continuous time, as in a real material. The value can then be infinite.
    ///
    /// # Errors
    /// `diffusion` is not from 0 to `1/(2d)`.
    pub fn ratio_at(&self, diffusion: f64) -> Result<Option<RatioEstimate>> {
        let valid = (0.0..=self.largest_diffusion).contains(&diffusion);
        let allowed = format!("from 0 to {:?}", self.largest_diffusion);
        require("the diffusion constant D", diffusion, valid, &allowed)?;
        Ok(self.estimate([diffusion; 3]))
    }

    /// The share of the sizes' variance that the best fit explains, from 0 to 1.
    pub fn explained(&self) -> f64 {
        self.explained
    }

    /// How often shuffled sizes fit as well. There are at least 1,999 shuffles, so it is never 0.
    pub fn p_value(&self) -> f64 {
        self.p_value
    }

    /// Each crystal's size in the best fit, in the unit of the measured ones.
    pub fn predicted(&self) -> &[f64] {
        &self.predicted
    }

    /// With one `D` each for the value, the lower end and the upper end.
    fn estimate(&self, [for_value, for_low, for_high]: [f64; 3]) -> Option<RatioEstimate> {
        let [best, lowest, highest] = self.resistances?;
        let bounded = lowest > 0.0;
        Some(RatioEstimate {
            value: (best + for_value).recip(),
            low: (highest + for_low).recip(),
            high: if bounded {
                (lowest + for_high).recip()
            } else {
                f64::INFINITY
            },
        })
    }
}
