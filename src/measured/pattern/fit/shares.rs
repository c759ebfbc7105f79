//! The seed-point model's final sizes, at many rates for the price of one.
//!
//! From a uniform solution they solve `resistance s + G s = constant`, where the resistance is
//! `D (1 - c) / c`. Such systems differ only by a multiple of the identity.

use ndarray::{Array1, Array2};

use crate::algebra::lattice::times_departures;
use crate::algebra::shifted;
use crate::support::chunks::centre;
use crate::support::error::Result;

/// The relative residual. It leaves errors far below those of any measured size.
const TOLERANCE: f64 = 1e-5;

/// The largest systems take some hundred.
const MAX_ITERATIONS: usize = 5000;

/// For each resistance, a row with the sizes of the first `wanted` of `count` sinks, over their own mean.
pub(super) fn solve(
    mut green: impl FnMut(&[f64], &mut [f64]),
    count: usize,
    wanted: usize,
    resistances: &[f64],
) -> Result<Array2<f64>> {
    // The unknowns are the departures from an even share. They sum to 0, which removes the constant.
    let mut target = vec![0.0; count];
    green(&vec![-1.0; count], &mut target);
    // Where all sinks are alike, once would leave rounding that does not sum to 0.
    centre(&mut target);
    centre(&mut target);
    let times = |vector: &[f64], image: &mut [f64]| times_departures(vector, image, &mut green);
    let wanted_rows = (resistances, wanted);
    let departures = shifted::solve(times, target, wanted_rows, TOLERANCE, MAX_ITERATIONS)
        .map_err(|unsolved| unsolved.error("the prediction of sizes"))?;

    let mut shares = Array2::zeros((resistances.len(), wanted));
    for (mut row, departures) in shares.rows_mut().into_iter().zip(departures) {
        let sizes = Array1::from(departures) + 1.0;
        row.assign(&(&sizes * (wanted as f64 / sizes.sum())));
    }
    Ok(shares)
}
