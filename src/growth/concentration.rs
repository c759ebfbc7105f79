//! Solute given to a model: one number, or one number per place.

use ndarray::{Array, ArrayD, ArrayRef, ArrayView, Dimension};

use crate::support::error::{Error, LARGEST_AMOUNT, Result, require_amount};

/// A concentration to start from or to feed. Pass an `f64` or an ndarray array where one is asked for.
///
/// An array has the lattice's shape or, for the mean field, one value per cell.
/// Values lie from 0 to 1e100, beyond which sums could overflow.
#[derive(Clone, Debug, PartialEq)]
pub struct Concentration(Values);

#[derive(Clone, Debug, PartialEq)]
enum Values {
    Uniform(f64),
    /// In standard layout.
    Uneven(ArrayD<f64>),
}

/// A [`Concentration`] whose shape and values have been checked.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Checked<'a> {
    Uniform(f64),
    Uneven(&'a [f64]),
}

impl Concentration {
    /// Checks the values, and that an array has `shape`.
    pub(crate) fn check(&self, shape: &[usize]) -> Result<Checked<'_>> {
        let invalid = |value: &f64| !(0.0..=LARGEST_AMOUNT).contains(value);
        match &self.0 {
            Values::Uniform(value) => {
                require_amount("the concentration", *value).map(Checked::Uniform)
            }
            Values::Uneven(array) if array.shape() != shape => Err(Error::shape(
                "the concentration",
                array.shape(),
                format!("{shape:?}"),
            )),
            Values::Uneven(array) => {
                let values = array.as_slice().expect("standard layout");
                let culprit = values
                    .iter()
                    .position(invalid)
                    .and_then(|index| array.indexed_iter().nth(index));
                match culprit {
                    Some((site, &value)) => {
                        let name = format!("the concentration at {:?}", site.slice());
                        require_amount(&name, value).map(Checked::Uniform)
                    }
                    None => Ok(Checked::Uneven(values)),
                }
            }
        }
    }
}

impl Checked<'_> {
    /// The value at place `index` in row-major order.
    #[inline]
    pub(crate) fn at(&self, index: usize) -> f64 {
        match self {
            Self::Uniform(value) => *value,
            Self::Uneven(values) => values[index],
        }
    }

    pub(crate) fn largest(&self) -> f64 {
        match self {
            Self::Uniform(value) => *value,
            Self::Uneven(values) => values.iter().copied().fold(0.0, f64::max),
        }
    }

    /// The sum over all `count` places.
    pub(crate) fn total(&self, count: usize) -> f64 {
        match self {
            Self::Uniform(value) => value * count as f64,
            Self::Uneven(values) => crate::support::summation::sum(values.iter().copied()),
        }
    }
}

/// The paper's uniform `u0 = 0.1`.
impl Default for Concentration {
    fn default() -> Self {
        0.1.into()
    }
}

impl From<f64> for Concentration {
    fn from(value: f64) -> Self {
        Self(Values::Uniform(value))
    }
}

impl<I: Dimension> From<Array<f64, I>> for Concentration {
    fn from(array: Array<f64, I>) -> Self {
        if array.is_standard_layout() {
            Self(Values::Uneven(array.into_dyn()))
        } else {
            array.view().into()
        }
    }
}

impl<I: Dimension> From<ArrayView<'_, f64, I>> for Concentration {
    fn from(array: ArrayView<'_, f64, I>) -> Self {
        Self(Values::Uneven(
            array.as_standard_layout().into_owned().into_dyn(),
        ))
    }
}

impl<I: Dimension> From<&Array<f64, I>> for Concentration {
    fn from(array: &Array<f64, I>) -> Self {
        array.view().into()
    }
}

impl<I: Dimension> From<&ArrayRef<f64, I>> for Concentration {
    fn from(array: &ArrayRef<f64, I>) -> Self {
        array.view().into()
    }
}
