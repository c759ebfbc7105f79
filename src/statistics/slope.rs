//! The straight line through the origin that fits best.

use super::distribution::representable;
use super::moments::unit_of;
use crate::support::error::{Error, Result, require, require_positive};
use crate::support::limit::{MAX_VALUES, collect_at_most};
use crate::support::summation::sum;

/// The factor `k` in `W = k c/D`, or in any other proportionality, by least squares through the origin.
///
/// `W` saturates at large `c/D`, so fit only the points below the bend. The standard error supposes
/// independent points. Points of one sweep share their layouts and err together: for the uncertainty
/// due to layouts, fit each replicate alone and take the scatter of those slopes.
///
/// ```
/// use polynuclear::statistics::Slope;
///
/// let slope = Slope::fit([(0.1, 1.07), (0.2, 2.11), (0.4, 4.24)])?;
/// assert!((slope.value - 10.6).abs() < slope.standard_error);
/// # Ok::<(), polynuclear::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Slope {
    /// The slope.
    pub value: f64,
    /// Its standard error.
    pub standard_error: f64,
}

impl Slope {
    /// Fits `(x, y)` points of equal weight: `Σ x y / Σ x²`.
    ///
    /// The error comes from the residuals, with `n - 1` degrees of freedom.
    ///
    /// # Errors
    /// There are fewer than two points or more than 2<sup>27</sup>, a number is not finite, every `x` is 0,
    /// or the result overflows.
    pub fn fit(points: impl IntoIterator<Item = (f64, f64)>) -> Result<Self> {
        let points = collect_at_most("points", points, MAX_VALUES)?;
        let (xs, ys): (Vec<f64>, Vec<f64>) = points.into_iter().unzip();
        let count = xs.len() as f64;
        require(
            "the number of points",
            count,
            xs.len() >= 2,
            "at least 2 for a slope and its error",
        )?;
        let (value, x_norm) = least_squares(&xs, &ys)?;
        let residuals: Vec<f64> = xs.iter().zip(&ys).map(|(x, y)| y - value * x).collect();
        Self::checked(value, norm(&residuals) / (count - 1.0).sqrt() / x_norm)
    }

    /// Fits `(x, y, σ)` points, where `σ` is the standard error of `y`, with weights `1 / σ²`.
    ///
    /// The error is `(Σ x² / σ²)^(-1/2)`, whatever the residuals. Prefer this fit when the points span
    /// decades: with equal weights the largest decides alone.
    ///
    /// # Errors
    /// There are more than 2<sup>27</sup> points, a number is not finite, a `σ` is not positive, no `x`
    /// differs from 0, or the result overflows.
    pub fn fit_weighted(points: impl IntoIterator<Item = (f64, f64, f64)>) -> Result<Self> {
        let standardised = collect_at_most("points", points, MAX_VALUES)?
            .into_iter()
            .enumerate()
            .map(|(index, (x, y, error))| {
                require_positive(&format!("the standard error of point {index}"), error)?;
                Ok((x / error, y / error))
            });
        let (xs, ys): (Vec<f64>, Vec<f64>) = standardised.collect::<Result<_>>()?;
        let (value, x_norm) = least_squares(&xs, &ys)?;
        Self::checked(value, x_norm.recip())
    }

    fn checked(value: f64, standard_error: f64) -> Result<Self> {
        Ok(Self {
            value: representable("the slope", value)?,
            standard_error: representable("the slope's error", standard_error)?,
        })
    }
}

/// The slope, and the norm of `xs`.
fn least_squares(xs: &[f64], ys: &[f64]) -> Result<(f64, f64)> {
    for (axis, values) in [("x", xs), ("y", ys)] {
        if let Some(index) = values.iter().position(|value| !value.is_finite()) {
            return Err(Error::parameter(
                format!("{axis} of point {index}"),
                values[index],
                "finite",
            ));
        }
    }
    let x_norm = representable("the slope", norm(xs))?;
    if x_norm == 0.0 {
        return Err(Error::undefined(
            "the slope",
            "no point has an x other than 0",
        ));
    }
    Ok((
        sum(xs.iter().zip(ys).map(|(x, y)| x / x_norm * y)) / x_norm,
        x_norm,
    ))
}

/// The root of the sum of squares.
fn norm(values: &[f64]) -> f64 {
    let unit = unit_of(values);
    sum(values.iter().map(|value| (value / unit).powi(2))).sqrt() * unit
}
