//! Many linear systems that differ by multiples of the identity, for the price of one.
//!
//! Their residuals are multiples of one another, so all can follow one run of conjugate gradients
//! (Jegerlehner, "Krylov space solvers for shifted linear systems", 1996).

use super::conjugate_gradients::{self, Goal, Step, Unsolved};
use crate::support::chunks::{dot, vectorised};

/// A system stops following at this share of the tolerance, so that the results are smooth in the shift.
const SETTLED: f64 = 1e-3;

/// For each of the `shifts`, none negative, the first `wanted` values of the `x` in `times(x) + shift x = target`.
///
/// No residual is above `tolerance` of the target.
pub(crate) fn solve(
    mut times: impl FnMut(&[f64], &mut [f64]),
    target: Vec<f64>,
    (shifts, wanted): (&[f64], usize),
    tolerance: f64,
    most_iterations: usize,
) -> Result<Vec<Vec<f64>>, Unsolved> {
    let follower = |&shift| Follower::new(shift, wanted);
    let mut followers: Vec<_> = shifts.iter().map(follower).collect();
    let settled = SETTLED * tolerance * dot(&target, &target).sqrt();
    let mut length_before = 1.0;
    let mut watch = |step: Step, residual: &[f64]| {
        let size = dot(residual, residual).sqrt();
        for follower in &mut followers {
            follower.is_settled |= follower.multiple * size <= settled;
            if !follower.is_settled {
                follower.follow(length_before, step, residual);
            }
        }
        length_before = step.length;
    };
    let goal = Goal::Residual(tolerance);
    conjugate_gradients::solve_watched(&mut times, target, goal, most_iterations, &mut watch)?;
    Ok(followers.into_iter().map(|each| each.solution).collect())
}

/// A system with a shift.
struct Follower {
    shift: f64,
    /// Its residual over that without a shift.
    multiple: f64,
    /// The multiple over the one before it.
    shrinkage: f64,
    is_settled: bool,
    direction: Vec<f64>,
    solution: Vec<f64>,
}

impl Follower {
    fn new(shift: f64, wanted: usize) -> Self {
        Self {
            shift,
            multiple: 1.0,
            shrinkage: 1.0,
            is_settled: false,
            direction: vec![0.0; wanted],
            solution: vec![0.0; wanted],
        }
    }

    fn follow(&mut self, length_before: f64, step: Step, residual: &[f64]) {
        let (kept, multiple) = (step.kept * self.shrinkage.powi(2), self.multiple);
        let carried = step.kept / length_before * (1.0 - self.shrinkage);
        self.shrinkage = 1.0 / (1.0 + step.length * (self.shift + carried));
        self.multiple *= self.shrinkage;
        let length = step.length * self.shrinkage;
        let both = self.solution.iter_mut().zip(&mut self.direction);
        vectorised(
            #[inline(always)]
            || {
                for ((value, direction), residual) in both.zip(residual) {
                    *direction = kept * *direction + multiple * residual;
                    *value += length * *direction;
                }
            },
        );
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_shift_solves_its_own_system() {
        let entry = |index: usize| 0.1 * 1.05_f64.powi(index as i32);
        let diagonal = |vector: &[f64], image: &mut [f64]| {
            (0..200).for_each(|index| image[index] = entry(index) * vector[index]);
        };
        let shifts = [0.0, 0.3, 40.0, 1e6];
        let solutions = super::solve(diagonal, vec![1.0; 200], (&shifts, 150), 1e-10, 2000);
        for (shift, solution) in shifts.into_iter().zip(solutions.unwrap()) {
            assert_eq!(solution.len(), 150);
            for (index, value) in solution.into_iter().enumerate() {
                assert!((value * (entry(index) + shift) - 1.0).abs() < 2e-9);
            }
        }
    }
}
