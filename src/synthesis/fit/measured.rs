//! What was measured on one aliquot.

use std::fmt;

use crate::algebra::least_squares::Datum;
use crate::statistics::SizeDistribution;
use crate::support::error::{Error, Result, require, require_within};
use crate::synthesis::flask::Aliquot;
use crate::synthesis::recipe::{RADII, require_in, require_time};

/// Fewer radii say too little about their own errors.
const FEWEST_RADII: usize = 10;

/// What can be measured and predicted. It prints as its name in a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Quantity {
    /// In m, by number.
    MeanRadius,
    /// The standard deviation of the radii, over their mean.
    Spread,
    /// The crystals per m³.
    NumberDensity,
    /// In mol/m³.
    Solute,
    /// The solid's share of the moles in the flask.
    SolidYield,
}

impl Quantity {
    pub(super) const ALL: [Self; 5] = [
        Self::MeanRadius,
        Self::Spread,
        Self::NumberDensity,
        Self::Solute,
        Self::SolidYield,
    ];

    /// All five, in their order, for the crystals from the radius `smallest` on.
    pub(super) fn all_of(aliquot: &Aliquot, smallest: f64) -> [f64; 5] {
        let [count, radius, spread] = aliquot.seen_from(smallest);
        [radius, spread, count, aliquot.solute, aliquot.solid_yield]
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["mean radius", "spread", "number density", "solute", "yield"][*self as usize])
    }
}

/// A measurement for a [`Fit`](crate::synthesis::Fit): a time in s, a value in SI units, and its standard error in the same unit.
///
/// The error is that of this one value, and independent of all others. Everything is checked when the fit runs.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Measured {
    time: f64,
    what: What,
    smallest: f64,
}

#[derive(Clone, Debug, PartialEq)]
enum What {
    Value {
        quantity: Quantity,
        value: f64,
        error: f64,
    },
    Radii(Vec<f64>),
}

/// One number of a measurement that has passed its checks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reading {
    pub(crate) time: f64,
    pub(crate) quantity: Quantity,
    pub(crate) smallest: f64,
    pub(crate) datum: Datum,
}

impl Measured {
    /// The mean radius by number, in m.
    pub fn mean_radius(time: f64, value: f64, error: f64) -> Self {
        Self::new(time, Quantity::MeanRadius, value, error)
    }

    /// The standard deviation of the radii over their mean, so 0.1 for 10%.
    pub fn spread(time: f64, value: f64, error: f64) -> Self {
        Self::new(time, Quantity::Spread, value, error)
    }

    /// The crystals per m³.
    pub fn number_density(time: f64, value: f64, error: f64) -> Self {
        Self::new(time, Quantity::NumberDensity, value, error)
    }

    /// The concentration of solute in mol/m³, without the precursor.
    pub fn solute(time: f64, value: f64, error: f64) -> Self {
        Self::new(time, Quantity::Solute, value, error)
    }

    /// The solid's share of the moles in the flask, from 0 to 1.
    pub fn solid_yield(time: f64, value: f64, error: f64) -> Self {
        Self::new(time, Quantity::SolidYield, value, error)
    }

    /// The radii in m of at least 10 crystals that were picked at random. They give the mean radius and the spread.
    ///
    /// The errors of the two, and their correlation, are those of sampling, and are estimated from the sample. With fewer than
    /// about 50 crystals they tend to be too small. They leave out any error of the microscope's scale.
    pub fn radii(time: f64, radii: &SizeDistribution) -> Self {
        Self {
            time,
            what: What::Radii(radii.sizes().to_vec()),
            smallest: 0.0,
        }
    }

    /// Says that crystals below this radius in m were not seen. They are then left out of the model's value, and of a sample.
    ///
    /// It has no meaning for the solute and the yield, which refuse it.
    pub fn smallest_radius(self, radius: f64) -> Self {
        Self {
            smallest: radius,
            ..self
        }
    }

    fn new(time: f64, quantity: Quantity, value: f64, error: f64) -> Self {
        Self {
            time,
            what: What::Value {
                quantity,
                value,
                error,
            },
            smallest: 0.0,
        }
    }

    /// `experiment` is counted from 1, and is for errors.
    pub(super) fn readings(&self, experiment: usize) -> Result<Vec<Reading>> {
        let Self { time, smallest, .. } = *self;
        require_time(
            &format!("the time of a measurement in experiment {experiment}"),
            time,
        )?;
        let named =
            |name: &dyn fmt::Display| format!("the {name} at {time} s in experiment {experiment}");
        require_in(
            &named(&"smallest radius"),
            "m",
            smallest,
            0.0..=*RADII.end(),
        )?;
        let reading = |quantity: Quantity, datum: Datum| Reading {
            time,
            quantity,
            smallest,
            datum,
        };
        match self.what {
            What::Value {
                quantity,
                value,
                error,
            } => {
                let (name, least_error) = (named(&quantity), (1e-9 * value.abs()).max(1e-100));
                require_within(&name, value, -1e100..=1e100)?;
                let is_valid = (least_error..=1e100).contains(&error);
                require(
                    &format!("the standard error of {name}"),
                    error,
                    is_valid,
                    "positive and finite, and at least a billionth of the value",
                )?;
                // Noise may carry a value a little past what is possible.
                require(
                    &name,
                    value,
                    value >= -5.0 * error,
                    "at least 0, within its error",
                )?;
                match quantity {
                    Quantity::MeanRadius => require_in(
                        &name,
                        "m",
                        value,
                        RADII.start().max(smallest - 5.0 * error)..=*RADII.end(),
                    )?,
                    Quantity::SolidYield if value > 1.0 + 5.0 * error => {
                        return Err(Error::parameter(name, value, "a share, from 0 to 1"));
                    }
                    Quantity::Solute | Quantity::SolidYield if smallest > 0.0 => {
                        return Err(Error::parameter(
                            named(&"smallest radius"),
                            smallest,
                            format!("left out, since it has no meaning for the {quantity}"),
                        ));
                    }
                    _ => {}
                }
                Ok(vec![reading(
                    quantity,
                    Datum {
                        value,
                        error,
                        correlation: 0.0,
                    },
                )])
            }
            What::Radii(ref all) => {
                let (name, seen) = (
                    named(&"radius of a crystal"),
                    Vec::from_iter(all.iter().copied().filter(|&radius| radius >= smallest)),
                );
                all.iter()
                    .try_for_each(|&radius| require_in(&name, "m", radius, RADII))?;
                let [mean, spread] = mean_and_spread(&seen)
                    .map_err(|reason| Error::undefined(named(&"error of the sample"), reason))?;
                Ok(vec![
                    reading(Quantity::MeanRadius, mean),
                    reading(Quantity::Spread, spread),
                ])
            }
        }
    }
}

/// With errors from each radius's influence on the two.
fn mean_and_spread(radii: &[f64]) -> Result<[Datum; 2], String> {
    if radii.len() < FEWEST_RADII {
        return Err(format!(
            "it has {} visible radii, and needs {FEWEST_RADII}",
            radii.len()
        ));
    }
    let count = radii.len() as f64;
    let mean = radii.iter().sum::<f64>() / count;
    let mean_of = |value: &dyn Fn(f64) -> f64| {
        radii
            .iter()
            .map(|radius| value(radius / mean - 1.0))
            .sum::<f64>()
            / (count - 1.0)
    };
    let spread = mean_of(&|gap| gap * gap).sqrt();
    let influence = |gap: f64| (gap * gap - spread * spread) / (2.0 * spread) - spread * gap;
    let scatter = mean_of(&|gap| influence(gap).powi(2)).sqrt();
    let correlation = mean_of(&|gap| gap * influence(gap)) / (spread * scatter);
    // With only two different radii, the spread follows from the mean.
    if !(spread > 1e-9 && correlation.abs() < 0.995) {
        return Err("its radii hardly differ, or take only two values; give the mean radius with an error of your own".into());
    }
    Ok([
        Datum {
            value: mean,
            error: mean * spread / count.sqrt(),
            correlation: 0.0,
        },
        Datum {
            value: spread,
            error: scatter / count.sqrt(),
            correlation,
        },
    ])
}
