//! A set of sizes, and the sets derived from it.

use std::f64::consts::PI;
use std::fmt;

use approx::{AbsDiffEq, RelativeEq};

use crate::support::error::{Error, Result, require_count};
use crate::support::limit::{MAX_VALUES, collect_at_most};

const MAX_PAIRS: usize = 1 << 25;

/// A set of at least one size, simulated or measured.
///
/// Moments, quantiles and histograms take any finite numbers. What needs positive sizes says so.
/// With `approx`, sizes compare in their order and within the tolerance, and the number left out exactly.
///
/// ```
/// use polynuclear::statistics::SizeDistribution;
///
/// let sizes = SizeDistribution::new([2.0, 4.0, 4.0, 4.0, 5.0, 5.0, 7.0, 9.0])?;
/// assert_eq!((sizes.mean(), sizes.width(), sizes.median()), (5.0, 2.0, 4.5));
/// assert_eq!(sizes.coefficient_of_variation()?, 0.4);
/// # Ok::<(), polynuclear::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "reading::SizeDistribution")
)]
pub struct SizeDistribution {
    sizes: Vec<f64>,
    left_out: usize,
}

impl SizeDistribution {
    /// Takes the sizes, in any unit.
    ///
    /// # Errors
    /// There are none or more than 2<sup>27</sup>, or one is not finite.
    pub fn new(sizes: impl IntoIterator<Item = f64>) -> Result<Self> {
        Self::of_list(collect_at_most("sizes", sizes, MAX_VALUES)?)
    }

    pub(crate) fn of_list(sizes: Vec<f64>) -> Result<Self> {
        if sizes.is_empty() {
            return Err(Error::undefined(
                "the size distribution",
                "there are no sizes",
            ));
        }
        let distribution = Self { sizes, left_out: 0 };
        distribution.require_each(f64::is_finite, "finite")?;
        Ok(distribution)
    }

    /// Records how many collided crystals were set aside.
    pub(crate) fn leaving_out(self, left_out: usize) -> Self {
        Self { left_out, ..self }
    }

    /// How many collided crystals were left out of this distribution.
    pub fn left_out(&self) -> usize {
        self.left_out
    }

    /// The sizes, in the order given.
    pub fn sizes(&self) -> &[f64] {
        &self.sizes
    }

    /// The number of sizes.
    #[expect(clippy::len_without_is_empty, reason = "it is never empty")]
    pub fn len(&self) -> usize {
        self.sizes.len()
    }

    /// The diameters of the discs (2 `dimensions`) or spheres (3) that have these areas or volumes.
    ///
    /// They are `(4 S / π)^(1/2)` and `(6 S / π)^(1/3)`.
    ///
    /// # Errors
    /// `dimensions` is not 2 or 3, or a size is negative.
    pub fn equivalent_diameters(&self, dimensions: usize) -> Result<Self> {
        // Roots first, so that no size overflows.
        let diameter: fn(&f64) -> f64 = match dimensions {
            2 => |area| area.sqrt() * (4.0 / PI).sqrt(),
            3 => |volume| volume.cbrt() * (6.0 / PI).cbrt(),
            _ => {
                return Err(Error::parameter(
                    "the number of dimensions",
                    dimensions as f64,
                    "2 or 3",
                ));
            }
        };
        self.require_each(|size| size >= 0.0, "at least 0 to have a diameter")?;
        Ok(Self {
            sizes: self.sizes.iter().map(diameter).collect(),
            left_out: self.left_out,
        })
    }

    /// The final sizes when these gains add to independent `initial` sizes: the sum of every pair.
    ///
    /// Means add, and so do squared widths. The result holds pairs, not crystals, and counts none as
    /// [left out](Self::left_out).
    ///
    /// ```
    /// use polynuclear::statistics::SizeDistribution;
    ///
    /// let gains = SizeDistribution::new([77.0, 83.0])?; // W = 3
    /// let initial = SizeDistribution::new([1.0, 9.0])?; // W = 4
    /// assert_eq!(gains.convolve(&initial)?.width(), 5.0);
    /// # Ok::<(), polynuclear::Error>(())
    /// ```
    ///
    /// # Errors
    /// There are more than 2<sup>25</sup> pairs, or a sum overflows.
    pub fn convolve(&self, initial: &Self) -> Result<Self> {
        let pairs = self.len().saturating_mul(initial.len());
        require_count("the number of pairs to convolve", pairs, 0..=MAX_PAIRS)?;
        let sums = self
            .sizes
            .iter()
            .flat_map(|gain| initial.sizes.iter().map(move |start| start + gain));
        Self::new(sums).map_err(|_| overflow("the convolution"))
    }

    /// Names the first size that is not `valid`.
    pub(super) fn require_each(&self, valid: impl Fn(f64) -> bool, allowed: &str) -> Result<()> {
        match self.sizes.iter().position(|&size| !valid(size)) {
            Some(index) => Err(Error::parameter(
                format!("size {index}"),
                self.sizes[index],
                allowed,
            )),
            None => Ok(()),
        }
    }

    pub(super) fn sorted(&self) -> Vec<f64> {
        let mut sorted = self.sizes.clone();
        sorted.sort_unstable_by(f64::total_cmp);
        sorted
    }
}

/// One line, with four significant digits or the decimals asked for.
///
/// ```
/// let sizes = polynuclear::statistics::SizeDistribution::new([1.0, 2.0, 6.0])?;
/// assert_eq!(sizes.to_string(), "3 sizes from 1 to 6, mean 3, W 2.16");
/// assert_eq!(format!("{sizes:.1}"), "3 sizes from 1.0 to 6.0, mean 3.0, W 2.2");
/// # Ok::<(), polynuclear::Error>(())
/// ```
impl fmt::Display for SizeDistribution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [min, max, mean, width] = [self.min(), self.max(), self.mean(), self.width()]
            .map(|value| rounded(value, f.precision()));
        match self.len() {
            1 => write!(f, "1 size of {mean}")?,
            count => write!(
                f,
                "{count} sizes from {min} to {max}, mean {mean}, W {width}"
            )?,
        }
        if self.left_out > 0 {
            write!(f, " ({} collided left out)", self.left_out)?;
        }
        Ok(())
    }
}

/// With so many `decimals`, or else four significant digits, and an exponent for extremes.
pub(crate) fn rounded(value: f64, decimals: Option<usize>) -> String {
    if let Some(decimals) = decimals {
        return format!("{value:.decimals$}");
    }
    let scientific = format!("{value:.3e}");
    match scientific.parse::<f64>() {
        Ok(short) if short.is_finite() => format!("{short:?}").trim_end_matches(".0").into(),
        _ => scientific,
    }
}

impl AbsDiffEq for SizeDistribution {
    type Epsilon = f64;

    fn default_epsilon() -> f64 {
        f64::default_epsilon()
    }

    fn abs_diff_eq(&self, other: &Self, epsilon: f64) -> bool {
        self.left_out == other.left_out && self.sizes().abs_diff_eq(other.sizes(), epsilon)
    }
}

impl RelativeEq for SizeDistribution {
    fn default_max_relative() -> f64 {
        f64::default_max_relative()
    }

    fn relative_eq(&self, other: &Self, epsilon: f64, max_relative: f64) -> bool {
        self.left_out == other.left_out
            && self
                .sizes()
                .relative_eq(other.sizes(), epsilon, max_relative)
    }
}

/// Passes on a result that has not overflowed.
pub(super) fn representable(name: &str, value: f64) -> Result<f64> {
    if value.is_finite() {
        Ok(value)
    } else {
        Err(overflow(name))
    }
}

fn overflow(name: &str) -> Error {
    Error::undefined(name, "it lies beyond the range of f64")
}

#[cfg(feature = "serde")]
mod reading {
    use crate::support::error::{Error, Result};

    #[derive(serde::Deserialize)]
    #[serde(deny_unknown_fields)]
    pub(super) struct SizeDistribution {
        sizes: Vec<f64>,
        #[serde(default)]
        left_out: usize,
    }

    impl TryFrom<SizeDistribution> for super::SizeDistribution {
        type Error = Error;

        fn try_from(read: SizeDistribution) -> Result<Self> {
            Ok(Self::new(read.sizes)?.leaving_out(read.left_out))
        }
    }
}
