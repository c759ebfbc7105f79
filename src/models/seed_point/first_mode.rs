//! The slowest mode of the seed-point map.
//!
//! Summing over all time multiplies a mode by `1 / (1 - eigenvalue)`, so the slowest stands out. For
//! `c > 1` the map is not symmetric in any norm, hence Arnoldi's method rather than Lanczos's.

use std::ops::RangeInclusive;

use ndarray::{Array1, Dim, Dimension};

use super::solver::Solver;
use crate::algebra::arnoldi::dominant_mode;
use crate::geometry::grid::{Field, Grid};
use crate::support::error::{Error, Result, require_memory};

/// The pattern that the seed-point model's concentration settles into as it decays.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FirstMode<const D: usize>
where
    Dim<[usize; D]>: Dimension,
{
    /// The factor by which the pattern falls in a step.
    pub eigenvalue: f64,
    /// `1 - eigenvalue`, with the digits that the subtraction would lose.
    pub decay: f64,
    /// The eigenfunction after diffusion and before absorption, scaled so that its largest value is 1.
    pub concentration: Field<f64, D>,
    /// The paper's estimate of what each crystal gains (the pluses of its Fig. 3c): the eigenfunction
    /// at the seeds, scaled to sum to the supplied solute. It is good for small `c/D`.
    pub sizes: Vec<f64>,
}

/// The fields that the search keeps: the more, the sooner it tells nearly equal eigenvalues apart.
/// It takes more than the fewest only within a number of bytes that no machine would miss.
const BASIS: RangeInclusive<usize> = 20..=80;
const SPARE_BYTES: usize = 128 << 20;
/// Those that a product needs beside the basis.
const WORKING_FIELDS: usize = 5;

/// `1 - eigenvalue`, and the eigenfunction after absorption.
fn find<const D: usize>(solver: &mut Solver<'_, D>, grid: Grid<D>) -> Result<(f64, Array1<f64>)> {
    let field_bytes = grid.volume() * size_of::<f64>();
    let capacity = (SPARE_BYTES / field_bytes).clamp(*BASIS.start(), *BASIS.end());
    require_memory(
        || format!("the first mode of a lattice of shape {:?}", grid.shape()),
        (capacity + WORKING_FIELDS) as u64 * field_bytes as u64,
    )?;
    let uniform = Array1::ones(grid.volume());
    let (value, mode) = dominant_mode(|field| solver.sum_over_time(&field), uniform, capacity)?;
    Ok((solver.time_unit() / value, mode))
}

impl<const D: usize> FirstMode<D>
where
    Dim<[usize; D]>: Dimension,
{
    pub(super) fn new(solver: &mut Solver<'_, D>, grid: Grid<D>, supplied: f64) -> Result<Self> {
        let (decay, mut mode) = find(solver, grid)?;
        // Reading the sinks' shares off the field would lose them where `c/D` is large.
        let gains = solver.gains(|| mode.iter().copied())?;
        let sizes = (&gains / gains.sum() * supplied).to_vec();
        // A step leaves `eigenvalue` of the mode, and takes `decay` of all that the sinks will gain.
        mode *= 1.0 - decay;
        solver
            .sinks()
            .iter()
            .zip(gains)
            .for_each(|(&sink, gain)| mode[sink] += decay * gain);
        mode /= mode.fold(
            0.0_f64,
            |peak, &u| if u.abs() > peak.abs() { u } else { peak },
        );
        if !sizes.iter().chain(&mode).all(|value| value.is_finite()) {
            return Err(Error::undefined(
                "the first mode's estimate",
                "the mode sums to 0 over the seeds",
            ));
        }
        Ok(Self {
            eigenvalue: 1.0 - decay,
            decay,
            concentration: grid.field(mode.to_vec()),
            sizes,
        })
    }
}
