//! What users choose: exact steps, or leaps.

use crate::support::error::{Result, require};

/// How a lattice or seed-point model takes its steps: exactly, which is the default, or by leaps.
///
/// A leap stands for up to hundreds of steps, at the cost of one or two. Leaps conserve mass and
/// keep `x` from 0 to 1, but sizes differ slightly from the exact map's, and `u` can ripple and dip
/// below 0. Where leaping is not safe, exact steps are taken. The repository's `docs/leaps.md` says where not to trust leaps.
///
/// A leaping model counts every step that it is asked for, and takes the whole leaps that fit, so
/// its state is less than one leap behind its count. Like exact steps, leaps give the same bits on
/// any threads and instruction set, however the steps are split into calls, and across a checkpoint.
///
/// ```
/// use polynuclear::{GrowthModel, Rates, Seeds, SquareCml, Stepping};
///
/// let seeds = Seeds::spaced([60, 60], 4, 16, 1)?;
/// let rates = Rates { diffusion: 0.2, growth: 0.25 };
/// let mut exact = SquareCml::new(&seeds, rates)?;
/// let mut leaping = SquareCml::builder(&seeds, rates).stepping(Stepping::leap()).build()?;
/// exact.finish()?;
/// leaping.finish()?;
///
/// polynuclear::approx::assert_relative_eq!(exact.crystals()[..], leaping.crystals()[..], max_relative = 1e-3);
/// # Ok::<(), polynuclear::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "reading::Stepping")
)]
pub struct Stepping {
    accuracy: Option<f64>,
}

impl Stepping {
    /// The map itself, one pass over the lattice for each step.
    pub const fn exact() -> Self {
        Self { accuracy: None }
    }

    /// Leaps at the default accuracy, 0.2.
    pub const fn leap() -> Self {
        Self {
            accuracy: Some(0.2),
        }
    }

    /// Leaps whose limits scale with `accuracy`. Smaller is closer to the exact map, and slower.
    ///
    /// # Errors
    /// `accuracy` is not above 0 and at most 1.
    pub fn leap_with_accuracy(accuracy: f64) -> Result<Self> {
        require(
            "the leap accuracy",
            accuracy,
            accuracy > 0.0 && accuracy <= 1.0,
            "above 0 and at most 1",
        )?;
        Ok(Self {
            accuracy: Some(accuracy),
        })
    }

    #[cfg(any(feature = "io", feature = "serde"))]
    pub(crate) fn from_accuracy(accuracy: Option<f64>) -> Result<Self> {
        accuracy.map_or(Ok(Self::exact()), Self::leap_with_accuracy)
    }

    /// The accuracy of the leaps, or `None` for exact steps.
    pub fn accuracy(&self) -> Option<f64> {
        self.accuracy
    }
}

#[cfg(feature = "serde")]
mod reading {
    use crate::support::error::{Error, Result};

    #[derive(serde::Deserialize)]
    #[serde(deny_unknown_fields)]
    pub(super) struct Stepping {
        accuracy: Option<f64>,
    }

    impl TryFrom<Stepping> for super::Stepping {
        type Error = Error;

        fn try_from(read: Stepping) -> Result<Self> {
            Self::from_accuracy(read.accuracy)
        }
    }
}
