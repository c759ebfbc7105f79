//! A number with its confidence interval.

use std::fmt::{self, Alignment};

/// A statistic of an ensemble's crystals, and a confidence interval for its value in an endless
/// ensemble.
///
/// Crystals of one run share their solute, so the bootstrap draws whole runs: 2,000 resamples of
/// the `n` runs, always the same ones. With `s` the standard deviation of the resampled statistic
/// over its value, and `t` Student's quantile for `n - 1` degrees of freedom, the interval is
///
/// ```text
/// value * exp(± t s sqrt(n / (n - 1)))
/// ```
///
/// Unlike the resamples' own percentiles, this stays near its nominal coverage with few runs. It is
/// too narrow if the spread comes from rare runs that the ensemble has not met. Past a factor of a
/// million the exponential goes on along its tangent, so both ends are always finite.
///
/// It prints as `4.02 (3.51 to 4.6)`, to the digits that the interval warrants, or with `{:.1}` to
/// one decimal.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "reading::Estimate")
)]
#[non_exhaustive]
pub struct Estimate {
    /// The statistic of the ensemble's crystals.
    pub value: f64,
    /// The interval's lower end.
    pub low: f64,
    /// Its upper end.
    pub high: f64,
}

impl Estimate {
    /// Enough significant digits to show two of the distance to the lower end.
    fn digits(&self) -> usize {
        const FEWEST: f64 = 3.0;
        const MOST: f64 = 6.0;
        let needed = 2.0 + (self.value / (self.value - self.low)).log10().ceil();
        if needed.is_nan() {
            FEWEST as usize
        } else {
            needed.clamp(FEWEST, MOST) as usize
        }
    }
}

impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let show = |number: f64| match f.precision() {
            Some(decimals) => format!("{number:.decimals$}"),
            None => to_digits(number, self.digits()),
        };
        let [value, low, high] = [self.value, self.low, self.high].map(show);
        let text = format!("{value} ({low} to {high})");
        // `Formatter::pad` would take the precision for a length, and cut the text.
        let width = f.width().unwrap_or(0);
        match f.align() {
            Some(Alignment::Left) => write!(f, "{text:<width$}"),
            Some(Alignment::Center) => write!(f, "{text:^width$}"),
            Some(Alignment::Right) | None => write!(f, "{text:>width$}"),
        }
    }
}

/// Rounds to significant digits, and then leaves it to `Debug` whether an exponent is needed.
pub(crate) fn to_digits(value: f64, digits: usize) -> String {
    let rounded = format!("{value:.*e}", digits - 1).parse().ok();
    // Rounding up can overflow.
    let finite = rounded.filter(|rounded: &f64| rounded.is_finite());
    format!("{:?}", finite.unwrap_or(value))
}

#[cfg(feature = "serde")]
mod reading {
    use crate::support::error::{Error, Result, require, require_finite};

    #[derive(serde::Deserialize)]
    #[serde(deny_unknown_fields)]
    pub(super) struct Estimate {
        value: f64,
        low: f64,
        high: f64,
    }

    impl TryFrom<Estimate> for super::Estimate {
        type Error = Error;

        fn try_from(Estimate { value, low, high }: Estimate) -> Result<Self> {
            require_finite("the lower end", low)?;
            require_finite("the upper end", high)?;
            let inside = (low..=high).contains(&value);
            require("the value", value, inside, &format!("from {low} to {high}"))?;
            Ok(Self { value, low, high })
        }
    }
}
