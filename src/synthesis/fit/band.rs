//! Predictions, with the band that the constants' uncertainty gives them.

use std::array::from_fn;

use super::measured::Quantity;
use crate::algebra::least_squares::{Solution, Z_95, slope};
use crate::support::error::{Error, Result};
use crate::support::parallel;
use crate::synthesis::flask::{Aliquot, Flask};
use crate::synthesis::recipe::Recipe;
use crate::synthesis::search::{RecipeOf, Unknown, values_at};

/// What a fit [predicts](crate::synthesis::Fitted::predict) at one time.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Prediction {
    /// With the constants that fit best.
    pub aliquot: Aliquot,
    bands: [Band; 5],
    has_crystals: bool,
}

/// A predicted value, and where the true one lies with about 95% confidence.
///
/// It allows for the uncertainty of the constants, within their ranges. It does not allow for a wrong model, or for the error of a
/// new measurement.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Band {
    /// Its lower edge.
    pub low: f64,
    /// With the constants that fit best.
    pub value: f64,
    /// Its upper edge.
    pub high: f64,
}

impl Prediction {
    /// In SI units.
    ///
    /// # Errors
    /// It is the mean radius or the spread, and there are no crystals.
    pub fn band(&self, quantity: Quantity) -> Result<Band> {
        match self.has_crystals || !needs_crystals(quantity) {
            true => Ok(self.bands[quantity as usize]),
            false => Err(Error::undefined(
                format!("the {quantity}"),
                format!("the flask holds no crystals at {} s", self.aliquot.time),
            )),
        }
    }
}

fn needs_crystals(quantity: Quantity) -> bool {
    matches!(quantity, Quantity::MeanRadius | Quantity::Spread)
}

/// The constants that the data allow.
#[derive(Clone)]
pub(crate) struct Region {
    /// The best, then those with each unknown nudged, and then those at the ends of the intervals.
    constants: Vec<Vec<f64>>,
    /// Both are in shares of the ranges.
    nudges: Vec<f64>,
    covariance: Vec<Vec<f64>>,
    accuracy: f64,
}

impl Region {
    pub(super) fn new(unknowns: &[Unknown], solution: &Solution, accuracy: f64) -> Self {
        let mut places = vec![solution.place.clone(); 1 + unknowns.len()];
        for (index, nudge) in solution.nudges.iter().enumerate() {
            places[1 + index][index] += nudge;
        }
        Self {
            constants: places
                .iter()
                .chain(&solution.rim)
                .map(|place| values_at(unknowns, place))
                .collect(),
            nudges: solution.nudges.clone(),
            covariance: solution.covariance.clone(),
            accuracy,
        }
    }

    pub(super) fn best(&self) -> &[f64] {
        &self.constants[0]
    }

    pub(super) fn recipes(&self, recipe: &RecipeOf<'_>) -> Result<Vec<Recipe>> {
        (self.constants.iter().enumerate())
            .map(|(index, constants)| recipe(constants).map_err(|error| self.failure(index, error)))
            .collect()
    }

    /// For the crystals from the radius `smallest` on.
    pub(crate) fn predict(
        &self,
        recipes: &[Recipe],
        times: &[f64],
        smallest: f64,
    ) -> Result<Vec<Prediction>> {
        let run = |index: usize| {
            let aliquots = Flask::new(&recipes[index])
                .accuracy(self.accuracy)
                .aliquots(times.iter().copied());
            aliquots.map_err(|error| self.failure(index, error))
        };
        let best = run(0)?;
        let others = parallel::map(recipes.len() - 1, 1, &|index| {
            Ok(Vec::from_iter(
                run(1 + index)?
                    .iter()
                    .map(|each| Quantity::all_of(each, smallest)),
            ))
        });
        let others: Vec<Vec<[f64; 5]>> = others.into_iter().collect::<Result<_>>()?;
        let has_crystals = |values: &[f64; 5]| values[Quantity::NumberDensity as usize] > 0.0;
        let prediction = |(moment, aliquot): (usize, Aliquot)| {
            let values = Quantity::all_of(&aliquot, smallest);
            let bands = from_fn(|at| {
                let exists =
                    |values: &[f64; 5]| has_crystals(values) || !needs_crystals(Quantity::ALL[at]);
                let others = others.iter().map(|run| {
                    if exists(&run[moment]) {
                        run[moment][at]
                    } else {
                        values[at]
                    }
                });
                self.band(Quantity::ALL[at], values[at], &Vec::from_iter(others))
            });
            Prediction {
                aliquot,
                bands,
                has_crystals: has_crystals(&values),
            }
        };
        Ok(best.into_iter().enumerate().map(prediction).collect())
    }

    /// The linear band, widened to take in the values at the ends of the intervals, which know of curved and open valleys.
    fn band(&self, quantity: Quantity, value: f64, others: &[f64]) -> Band {
        let (nudged, rim) = others.split_at(self.nudges.len());
        let slopes = Vec::from_iter(
            nudged
                .iter()
                .zip(&self.nudges)
                .map(|(&nudged, &nudge)| slope(value, nudged, nudge)),
        );
        let weighted = |row: &Vec<f64>| {
            row.iter()
                .zip(&slopes)
                .map(|(each, slope)| each * slope)
                .sum::<f64>()
        };
        let variance: f64 = self
            .covariance
            .iter()
            .zip(&slopes)
            .map(|(row, slope)| slope * weighted(row))
            .sum();
        let reach = Z_95 * variance.max(0.0).sqrt();
        // Of the linear band in the value and that in its logarithm, each edge takes the one that cannot run away.
        let low = if value > 0.0 {
            value * (-reach / value).exp()
        } else {
            0.0
        };
        let high = (value + reach).min(if quantity == Quantity::SolidYield {
            1.0
        } else {
            f64::MAX
        });
        Band {
            low: rim.iter().fold(low, |low, &other| low.min(other)),
            value,
            high: rim.iter().fold(high, |high, &other| high.max(other)),
        }
    }

    fn failure(&self, index: usize, error: Error) -> Error {
        match index {
            0 => error,
            _ => Error::undefined(
                "the band",
                format!(
                    "the data allow the constants {:?}, and with those {error}",
                    self.constants[index]
                ),
            ),
        }
    }
}
