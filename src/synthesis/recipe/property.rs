//! A constant of a substance, which may depend on the temperature.

use super::quantity::{require_in, require_rising};
use crate::models::units::GAS_CONSTANT;
use crate::support::error::{Error, Result};
use crate::support::limit::up_to;

const MOST_ROWS: usize = 10_000;

/// A diffusivity, a solubility, an attachment velocity or a rate of conversion.
///
/// A plain number converts into one that is the same at all temperatures. It is checked when the substance or recipe is built.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(transparent)
)]
pub struct Property(pub(crate) Form);

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case", deny_unknown_fields)
)]
pub(crate) enum Form {
    Constant {
        value: f64,
    },
    Arrhenius {
        value: f64,
        temperature: f64,
        energy: f64,
    },
    Table {
        rows: Vec<(f64, f64)>,
    },
}

impl From<f64> for Property {
    fn from(value: f64) -> Self {
        Self(Form::Constant { value })
    }
}

impl Property {
    /// `value exp(-energy/R (1/T - 1/temperature))`, with the temperature in K and the energy in J/mol.
    pub fn arrhenius(value: f64, temperature: f64, energy: f64) -> Self {
        Self(Form::Arrhenius {
            value,
            temperature,
            energy,
        })
    }

    /// From 2 to 10,000 pairs of a temperature in K and a positive value, in rising order of temperature.
    ///
    /// Between them the logarithm of the value is linear in `1/T`. A recipe that leaves their range is refused.
    pub fn table(rows: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self(Form::Table {
            rows: up_to(rows, MOST_ROWS),
        })
    }

    /// `least` is the smallest value that may be given.
    pub(super) fn require_valid(&self, name: &str, unit: &str, least: f64) -> Result<()> {
        match self.0 {
            Form::Constant { value } => require_in(name, unit, value, least..=1e30),
            Form::Arrhenius {
                value,
                temperature,
                energy,
            } => {
                require_in(name, unit, value, least..=1e30)?;
                require_temperature(&format!("the reference temperature of {name}"), temperature)?;
                require_in(
                    &format!("the energy of {name}"),
                    "J/mol",
                    energy,
                    -1e8..=1e8,
                )
            }
            Form::Table { ref rows } => {
                let table = format!("the table of {name}");
                require_rising(&table, "temperature", "K", rows, 2..=MOST_ROWS)?;
                rows.iter().try_for_each(|&(temperature, value)| {
                    require_temperature(&format!("a temperature in {table}"), temperature)?;
                    require_in(&format!("a value in {table}"), unit, value, 1e-100..=1e30)
                })
            }
        }
    }

    /// Whether it is known, and at most `most`, from the `coldest` temperature to the `hottest`.
    pub(super) fn require_covers(
        &self,
        name: &str,
        unit: &str,
        [coldest, hottest]: [f64; 2],
        most: f64,
    ) -> Result<()> {
        if let [(low, _), .., (high, _)] = *self.rows() {
            let outside = [coldest, hottest]
                .into_iter()
                .find(|each| !(low..=high).contains(each));
            if let Some(outside) = outside {
                let allowed = format!("within the table of {name}, from {low} to {high} K");
                return Err(Error::parameter("the temperature in K", outside, allowed));
            }
        }
        let mut extremes = self
            .kinks_between(coldest, hottest)
            .chain([coldest, hottest]);
        extremes.try_for_each(|at| {
            require_in(&format!("{name} at {at} K"), unit, self.at(at), 0.0..=most)
        })
    }

    pub(super) fn at(&self, temperature: f64) -> f64 {
        match self.0 {
            Form::Constant { value }
            | Form::Arrhenius {
                value: value @ 0.0, ..
            } => value,
            Form::Arrhenius {
                value,
                temperature: reference,
                energy,
            } => {
                value
                    * (energy / GAS_CONSTANT * (temperature - reference)
                        / (temperature * reference))
                        .exp()
            }
            Form::Table { ref rows } => {
                let after = rows
                    .partition_point(|row| row.0 <= temperature)
                    .clamp(1, rows.len() - 1);
                let [(low, first), (high, second)] = [rows[after - 1], rows[after]];
                first
                    * (second / first)
                        .powf((temperature - low) * high / ((high - low) * temperature))
            }
        }
    }

    /// The temperatures strictly between `low` and `high` at which its slope jumps.
    pub(super) fn kinks_between(&self, low: f64, high: f64) -> impl Iterator<Item = f64> {
        let rows = self.rows();
        let above = rows[rows.partition_point(|row| row.0 <= low)..].iter();
        above
            .map(|row| row.0)
            .take_while(move |&temperature| temperature < high)
    }

    fn rows(&self) -> &[(f64, f64)] {
        match &self.0 {
            Form::Table { rows } => rows,
            _ => &[],
        }
    }
}

pub(super) fn require_temperature(name: &str, value: f64) -> Result<()> {
    require_in(name, "K", value, 1.0..=1e5)
}
