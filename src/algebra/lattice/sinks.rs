//! Sinks that share a given total: `own s + coupled G s = drive + constant`.
//!
//! The unknowns are the departures from an even share. They sum to 0, which removes the constant, and on such
//! vectors the matrix is positive definite. Where a rough product with `G` is far quicker than an exact one, a whole
//! solve with it preconditions the exact solve, which then takes three or four iterations.

use super::coupling::Coupling;
use super::preconditioner::{Matrix, Preconditioner};
use super::split::{Precision, Split};
use crate::algebra::conjugate_gradients::{Goal, Solution, Unsolved, solve};
use crate::support::chunks::{centre, combine, dot, largest};
use crate::support::error::Result;

const TOLERANCE: f64 = 1e-13;
const MOST_ITERATIONS: usize = 20_000;
/// About the error of a rough product.
const ROUGH_TOLERANCE: f64 = 3e-5;
/// Beyond this many iterations of the exact solve, the rough one is no help.
const MOST_ROUGH_SOLVES: usize = 15;

pub(crate) struct Sinks<'a, const D: usize> {
    matrix: Matrix<'a, D>,
    coupling: Coupling<'a, D>,
    rough: Option<Split>,
    preconditioner: Option<Preconditioner<D>>,
}

impl<'a, const D: usize> Sinks<'a, D> {
    /// There is at least one site.
    #[inline(never)]
    pub(crate) fn new(matrix: Matrix<'a, D>, sites: &[[usize; D]]) -> Result<Self> {
        let coupling = Coupling::of_green(matrix.green, sites, Precision::FULL)?;
        Ok(Self {
            matrix,
            rough: coupling.rough_one(matrix.green, sites)?,
            coupling,
            preconditioner: Preconditioner::new(matrix, sites)?,
        })
    }

    /// The `s` whose mean is `even_share`, where the drive is `coupled` times the `potentials`.
    #[inline(never)]
    pub(crate) fn solve(
        &mut self,
        potentials: &[f64],
        even_share: f64,
    ) -> Result<Vec<f64>, Unsolved> {
        let (even, mut target) = (vec![even_share; potentials.len()], potentials.to_vec());
        self.coupling.times(&even, &mut target);
        combine(&mut target, potentials, |pull, drive| drive - pull);
        centre(&mut target);
        // Scaled, so that no square overflows or vanishes.
        let scale = largest(&target);
        if scale == 0.0 {
            return Ok(even);
        }
        target.iter_mut().for_each(|value| *value /= scale);
        centre(&mut target);
        let mut shares = self.departures(target)?.values;
        centre(&mut shares);
        let scale = scale * self.matrix.coupled;
        combine(&mut shares, &even, |departure, even| {
            even + scale * departure
        });
        Ok(shares)
    }

    fn departures(&mut self, target: Vec<f64>) -> Result<Solution, Unsolved> {
        let (matrix, goal) = (self.matrix, Goal::Residual(TOLERANCE));
        let sparse_inverse = |vector: &[f64], image: &mut [f64]| match &self.preconditioner {
            Some(inverse) => {
                times_departures(vector, image, &mut |from, to| inverse.times(from, to))
            }
            None => image.copy_from_slice(vector),
        };
        let mut exact = product(matrix, |from, to| self.coupling.times(from, to));
        if let Some(split) = &mut self.rough {
            let mut rough = (
                product(matrix, |from, to| split.times(from, to)),
                sparse_inverse,
            );
            let first = dot(&target, &target);
            let rough_solve = |vector: &[f64], image: &mut [f64]| {
                // The last one need only take the residual a little below the goal.
                let enough = 0.3 * TOLERANCE * (first / dot(vector, vector)).sqrt();
                let goal = Goal::Residual(ROUGH_TOLERANCE.max(enough));
                match solve(&mut rough, vector.to_vec(), goal, MOST_ITERATIONS) {
                    Ok(solution) => image.copy_from_slice(&solution.values),
                    Err(_) => image.fill(f64::NAN),
                }
            };
            let mut nested = (&mut exact, rough_solve);
            if let Ok(solution) = solve(&mut nested, target.clone(), goal, MOST_ROUGH_SOLVES) {
                return Ok(solution);
            }
        }
        // Near the limit of stability, the rough matrix can be indefinite where the exact one is not.
        self.rough = None;
        solve(&mut (exact, sparse_inverse), target, goal, MOST_ITERATIONS)
    }
}

/// The product with the matrix, from that with `G`.
fn product<const D: usize>(
    Matrix { own, coupled, .. }: Matrix<'_, D>,
    mut green: impl FnMut(&[f64], &mut [f64]),
) -> impl FnMut(&[f64], &mut [f64]) {
    move |vector, image| {
        times_departures(vector, image, &mut |departures, image| {
            green(departures, image);
            combine(image, departures, |pull, each| coupled * pull + own * each);
        });
    }
}

/// Multiplies by `product` among the vectors that sum to 0. A constant stays as it is, so that rounding cannot
/// make the matrix singular.
pub(crate) fn times_departures(
    vector: &[f64],
    image: &mut [f64],
    product: &mut dyn FnMut(&[f64], &mut [f64]),
) {
    let mut departures = vector.to_vec();
    let mean = centre(&mut departures);
    product(&departures, image);
    centre(image);
    image.iter_mut().for_each(|value| *value += mean);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::lattice::Green;
    use crate::geometry::grid::{Boundary, Grid};
    use crate::geometry::seeds::Seeds;

    fn sinks<'a, const D: usize>(
        green: &'a Green<D>,
        sites: &[[usize; D]],
        own: f64,
    ) -> Sinks<'a, D> {
        let matrix = Matrix {
            green,
            own,
            coupled: 1.0,
        };
        Sinks::new(matrix, sites).unwrap()
    }

    fn solution<const D: usize>(sinks: &mut Sinks<'_, D>, count: usize) -> Solution {
        let mut target: Vec<f64> = (0..count).map(|at| (at as f64).sin()).collect();
        centre(&mut target);
        sinks.departures(target).unwrap()
    }

    #[test]
    fn rough_solves_save_exact_products_and_change_no_result() {
        let grid = Grid::new([60, 70, 80]).unwrap();
        let (green, seeds) = (
            Green::of(grid).unwrap(),
            Seeds::random(grid, 2000, 1).unwrap(),
        );
        let mut sinks = sinks(&green, seeds.sites(), 0.0);
        let nested = solution(&mut sinks, 2000);
        // One for other sites stands for a rough product that is no good.
        let others = Seeds::random(grid, 2000, 2).unwrap();
        sinks.rough = sinks.coupling.rough_one(&green, others.sites()).unwrap();
        let plain = solution(&mut sinks, 2000);
        assert!(sinks.rough.is_none() && nested.iterations <= 5 && plain.iterations > 15);
        approx::assert_abs_diff_eq!(nested.values[..], plain.values[..], epsilon = 1e-10);
    }

    /// Without the preconditioner these take from 60 to over 1,000.
    #[test]
    fn few_products_solve_any_layout_at_any_rate() {
        let square = Grid::new([200, 200]).unwrap();
        let strip = Grid::new([4, 8000]).unwrap();
        for (grid, covered) in [
            (square, [200, 200]),
            (square, [200, 50]),
            (strip.with_boundaries([Boundary::Wall; 2]), [4, 8000]),
            (Grid::new([40_000, 5]).unwrap(), [4000, 5]),
        ] {
            let (green, seeds) = (Green::of(grid).unwrap(), Seeds::random(covered, 2000, 1));
            let seeds = seeds.unwrap();
            for own in [-0.1, 0.0, 0.5, 5.0] {
                let mut sinks = sinks(&green, seeds.sites(), own);
                sinks.rough = None;
                let iterations = solution(&mut sinks, 2000).iterations;
                assert!(iterations <= 30, "{iterations} on {covered:?} at {own}");
            }
        }
    }
}
