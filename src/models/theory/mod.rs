//! Closed forms and predictions, each with the range in which it holds.
//!
//! `docs/internals/theory.md` derives those that are not in the paper.
//!
//! ```
//! use polynuclear::theory::{self, GammaLaw};
//!
//! // The paper's 180 seeds on 400 x 400 sites at u0 = 0.1.
//! let law = GammaLaw::of_voronoi_cells(theory::mean_size([400, 400], 180, 0.1)?)?;
//! assert!((law.alpha() - 0.0393).abs() < 1e-4 && (law.width() - 47.5).abs() < 0.05);
//! assert!((theory::seed_point_slope([400, 400], 180, 0.1)? - 74.2).abs() < 0.05);
//! # Ok::<(), polynuclear::Error>(())
//! ```

mod gamma;
mod ripening;

use std::f64::consts::PI;

pub use gamma::GammaLaw;
pub use ripening::RipeningLaw;

use crate::geometry::grid::IntoGrid;
use crate::kinetics::Rates;
use crate::models::diffusion::GreenFunction;
use crate::models::mean_field::{growth_share, require_cell_sizes, require_mean_field_rates};
use crate::statistics::SizeDistribution;
use crate::support::error::{Error, Result, require, require_amount, require_positive};

/// The mean of what `seed_count` crystals gain, `u0 V / N`. It is exact once the solute is used up.
///
/// # Errors
/// There is not from one seed to one per site, or `u0` is not from 0 to 1e100.
pub fn mean_size<const D: usize>(
    grid: impl IntoGrid<D>,
    seed_count: usize,
    u0: f64,
) -> Result<f64> {
    let volume = grid.into_grid()?.volume();
    let allowed = format!("from 1 to the number of sites, {volume}");
    let count = require(
        "the number of seeds",
        seed_count as f64,
        (1..=volume).contains(&seed_count),
        &allowed,
    )?;
    Ok(require_concentration(u0)? * volume as f64 / count)
}

/// The mean field's slowest decay rate, `c / mean(A)` (Eq. 14), for `c/D` well below 1.
///
/// It is an upper bound. [`VoronoiMeanField::mode`](crate::VoronoiMeanField::mode) gives the exact rate.
///
/// # Errors
/// The mean field would refuse these cells or rates, or the result overflows.
pub fn mean_field_slowest_rate(cell_sizes: &[f64], rates: Rates) -> Result<f64> {
    finite(
        "the slowest rate",
        rates.growth / cells(cell_sizes, rates)?.mean(),
    )
}

/// The mean field's final sizes, `u0 (mean(A) + (c/D) (A_i - mean(A)))` (Eq. 16), for `c/D` well below 1.
///
/// They lie too far from their mean by the factor `1 + c/D`.
///
/// # Errors
/// The mean field would refuse these cells, rates or `u0`, `D` is 0, or a result overflows.
pub fn mean_field_linear_sizes(cell_sizes: &[f64], rates: Rates, u0: f64) -> Result<Vec<f64>> {
    let (mean, ratio, u0) = (
        cells(cell_sizes, rates)?.mean(),
        ratio(rates)?,
        require_concentration(u0)?,
    );
    cell_sizes
        .iter()
        .map(|size| finite("a size", u0 * (mean + ratio * (size - mean))))
        .collect()
}

/// The mean field's final width, `W = u0 std(A) c/D` (Eq. 17), for `c/D` well below 1.
///
/// It is too large by the factor `1 + c/D`.
///
/// # Errors
/// The mean field would refuse these cells, rates or `u0`, `D` is 0, or the result overflows.
pub fn mean_field_linear_width(cell_sizes: &[f64], rates: Rates, u0: f64) -> Result<f64> {
    finite(
        "the width",
        require_concentration(u0)? * cells(cell_sizes, rates)?.width() * ratio(rates)?,
    )
}

/// The mean field's final width, `W = u0 std(A) c / (c + D)`.
///
/// It is exact at every `c/D`, for a uniform `u0` and equal initial sizes.
///
/// # Errors
/// The mean field would refuse these cells, rates or `u0`.
pub fn mean_field_width(cell_sizes: &[f64], rates: Rates, u0: f64) -> Result<f64> {
    Ok(require_concentration(u0)? * cells(cell_sizes, rates)?.width() * growth_share(rates))
}

/// The seed-point model's slope of `W` against `c/D`: `u0 V std(G) / sqrt(N)`, with `G` the [`GreenFunction`].
///
/// It is the root mean square over layouts of many random seeds; single layouts scatter widely round
/// it. It holds for `c` and `c/D` well below 1, while the [`screening_length`] exceeds the box.
///
/// # Errors
/// As for [`mean_size`] and [`GreenFunction::new`].
pub fn seed_point_slope<const D: usize>(
    grid: impl IntoGrid<D>,
    seed_count: usize,
    u0: f64,
) -> Result<f64> {
    let grid = grid.into_grid()?;
    let mean = mean_size(grid, seed_count, u0)?;
    Ok(mean * (seed_count as f64).sqrt() * GreenFunction::new(grid)?.standard_deviation())
}

/// How far solute diffuses before a point sink takes it, `sqrt(D V / (c N))`, for `c` and `c/D` well below 1.
///
/// # Errors
/// There is not from one seed to one per site, a rate is not positive and finite, or the result overflows.
pub fn screening_length<const D: usize>(
    grid: impl IntoGrid<D>,
    seed_count: usize,
    rates: Rates,
) -> Result<f64> {
    finite(
        "the screening length",
        (mean_size(grid, seed_count, 1.0)? / ratio(rates)?).sqrt(),
    )
}

/// The seed-point model's width in a large 2D system of random seeds, `W = mean(S) sqrt(c / (4π D))`.
///
/// It holds for `c` and `c/D` well below 1, once the box is many [`screening_length`]s wide. There `W`
/// no longer falls in proportion to `c/D`.
///
/// # Errors
/// The mean size or a rate is not positive and finite, or the result overflows.
pub fn large_system_width(mean_size: f64, rates: Rates) -> Result<f64> {
    finite(
        "the width",
        require_positive("the mean size", mean_size)? * (ratio(rates)? / (4.0 * PI)).sqrt(),
    )
}

fn cells(cell_sizes: &[f64], rates: Rates) -> Result<SizeDistribution> {
    require_mean_field_rates(rates)?;
    require_cell_sizes(cell_sizes)?;
    SizeDistribution::new(cell_sizes.iter().copied())
}

fn ratio(rates: Rates) -> Result<f64> {
    require_positive("the diffusion constant D", rates.diffusion)?;
    require_positive("the growth rate c", rates.growth)?;
    finite("c/D", rates.ratio())
}

fn require_concentration(u0: f64) -> Result<f64> {
    require_amount("the concentration", u0)
}

fn finite(name: &str, value: f64) -> Result<f64> {
    if value.is_finite() {
        Ok(value)
    } else {
        Err(Error::undefined(name, "it is too large for an f64"))
    }
}
