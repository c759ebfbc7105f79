//! What a sweep varies.

use std::fmt::Debug;

use crate::kinetics::Rates;
use crate::support::error::{Error, Result, require, require_finite, require_non_negative};
use crate::support::sorting::sort_by;

/// What changes from point to point: [`Rates`] in [`Sweep::new`](super::Sweep::new), and `[f64; N]`
/// in [`Sweep::over`](super::Sweep::over). No other type can implement it.
pub trait Parameters: Copy + Debug + PartialEq + Send + Sync + sealed::Values {}

impl Parameters for Rates {}
impl<const N: usize> Parameters for [f64; N] {}

pub(super) mod sealed {
    /// Plans and files hold a point as a plain list of numbers.
    pub trait Values {
        const COUNT: usize;
        const IS_RATES: bool = false;

        fn to_values(self) -> Vec<f64>;
        fn from_values(values: &[f64]) -> Self;
    }
}

impl sealed::Values for Rates {
    const COUNT: usize = 2;
    const IS_RATES: bool = true;

    fn to_values(self) -> Vec<f64> {
        vec![self.diffusion, self.growth]
    }

    fn from_values(values: &[f64]) -> Self {
        Self {
            diffusion: values[0],
            growth: values[1],
        }
    }
}

impl<const N: usize> sealed::Values for [f64; N] {
    const COUNT: usize = N;

    fn to_values(self) -> Vec<f64> {
        self.to_vec()
    }

    fn from_values(values: &[f64]) -> Self {
        std::array::from_fn(|index| values[index])
    }
}

/// What the values of each point stand for.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Names {
    Rates,
    Numbers(Vec<String>),
}

impl Names {
    /// The headings under which tables and plots show a point.
    pub(crate) fn columns(&self) -> Vec<&str> {
        match self {
            Self::Rates => vec!["diffusion", "growth", "ratio"],
            Self::Numbers(names) => names.iter().map(String::as_str).collect(),
        }
    }

    /// One number for each of the [`columns`](Self::columns).
    pub(crate) fn row(&self, point: impl Parameters) -> Vec<f64> {
        let mut row = point.to_values();
        if *self == Self::Rates {
            row.push(<Rates as sealed::Values>::from_values(&row).ratio());
        }
        row
    }

    pub(super) fn require_distinct(&self) -> Result<()> {
        let mut names = self.columns();
        if names.is_empty() {
            return Err(Error::shape("the list of names", &[0], "at least [1]"));
        }
        if let Some(index) = names.iter().position(|name| name.trim().is_empty()) {
            let name = format!("the length of the name of parameter {index}");
            return Err(Error::parameter(name, 0.0, "at least 1"));
        }
        sort_by(&mut names, Ord::cmp);
        for same in names.chunk_by(PartialEq::eq) {
            let name = format!("the number of parameters named {:?}", same[0]);
            require(&name, same.len() as f64, same.len() == 1, "1")?;
        }
        Ok(())
    }

    /// Refuses what no model could run. Each model checks its own, narrower range.
    pub(super) fn require_valid_point(&self, point: usize, values: &[f64]) -> Result<()> {
        match self {
            Self::Rates => {
                let names = ["the diffusion constant D", "the growth rate c"];
                for (name, &value) in names.iter().zip(values) {
                    require_non_negative(&format!("{name} of point {point}"), value)?;
                }
            }
            Self::Numbers(names) => {
                for (name, &value) in names.iter().zip(values) {
                    let name = format!("{name} of point {point}");
                    require_finite(&name, value)?;
                }
            }
        }
        Ok(())
    }
}
