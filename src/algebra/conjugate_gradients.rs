//! Linear systems that are symmetric and positive definite, by the method of Hestenes and Stiefel.

use crate::support::chunks::{combine, dot};
use crate::support::error::Error;

/// A matrix, and a rough inverse that is symmetric and positive definite too.
pub(crate) trait System {
    fn times(&mut self, vector: &[f64], image: &mut [f64]);

    /// The better it is, the fewer products are needed.
    fn rough_inverse(&mut self, vector: &[f64], image: &mut [f64]) {
        image.copy_from_slice(vector);
    }
}

/// A product alone is a system without a preconditioner.
impl<F: FnMut(&[f64], &mut [f64])> System for F {
    fn times(&mut self, vector: &[f64], image: &mut [f64]) {
        self(vector, image);
    }
}

/// A product and a rough inverse.
impl<F: FnMut(&[f64], &mut [f64]), G: FnMut(&[f64], &mut [f64])> System for (F, G) {
    fn times(&mut self, vector: &[f64], image: &mut [f64]) {
        self.0(vector, image);
    }

    fn rough_inverse(&mut self, vector: &[f64], image: &mut [f64]) {
        self.1(vector, image);
    }
}

#[derive(Debug)]
pub(crate) struct Solution {
    pub(crate) values: Vec<f64>,
    /// With none, 0 already met the goal.
    pub(crate) iterations: usize,
}

/// The iterations ran out, or the matrix showed that it is not positive definite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Unsolved {
    pub(crate) iterations: usize,
    /// Relative to the first.
    pub(crate) residual: f64,
}

impl Unsolved {
    pub(crate) fn error(self, method: &'static str) -> Error {
        Error::NotConverged {
            method,
            iterations: self.iterations,
            residual: self.residual,
        }
    }
}

/// When a solve ends.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Goal {
    /// The residual has fallen to this share of the target.
    Residual(f64),
    /// Bounds on the residual times its rough inverse, which estimates the energy of the error.
    Energy {
        /// Up to this, 0 is taken as the solution.
        at_first: f64,
        /// Otherwise there is at least one iteration, and more until this is met.
        at_last: f64,
    },
}

impl Goal {
    pub(crate) fn energy(bound: f64) -> Self {
        Self::Energy {
            at_first: bound,
            at_last: bound,
        }
    }
}

/// What one iteration did.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    /// Its direction was the residual's rough inverse, and this much of the direction before.
    pub(crate) kept: f64,
    /// How far it went along that.
    pub(crate) length: f64,
}

/// Solves for `target`, whose squares must neither overflow nor vanish.
pub(crate) fn solve(
    system: &mut dyn System,
    target: Vec<f64>,
    goal: Goal,
    most_iterations: usize,
) -> Result<Solution, Unsolved> {
    solve_watched(system, target, goal, most_iterations, &mut |_, _| ())
}

/// As [`solve`], and shows `watch` each step with the residual that it starts from.
pub(crate) fn solve_watched(
    system: &mut dyn System,
    target: Vec<f64>,
    goal: Goal,
    most_iterations: usize,
    watch: &mut dyn FnMut(Step, &[f64]),
) -> Result<Solution, Unsolved> {
    let mut residual = target;
    let [mut values, mut direction, mut image] = [(); 3].map(|()| vec![0.0; residual.len()]);
    let (mut energy, mut first, mut iterations) = (f64::INFINITY, 0.0, 0);
    loop {
        let previous = energy;
        let mut precondition = || {
            system.rough_inverse(&residual, &mut image);
            dot(&residual, &image)
        };
        let (error, bound) = match goal {
            Goal::Residual(share) => (dot(&residual, &residual), share * share * first),
            Goal::Energy { at_first, at_last } => {
                energy = precondition();
                (
                    energy.abs(),
                    if iterations == 0 { at_first } else { at_last },
                )
            }
        };
        if error <= bound && error.is_finite() {
            return Ok(Solution { values, iterations });
        } else if iterations == 0 {
            first = error;
        }
        // It may cost a whole solve, so it waits until it is sure to be needed.
        if let Goal::Residual(_) = goal {
            energy = precondition();
        }
        let kept = energy / previous;
        combine(&mut direction, &image, |old, new| kept * old + new);
        system.times(&direction, &mut image);
        let length = energy / dot(&direction, &image);
        if iterations == most_iterations || !(length > 0.0 && length.is_finite()) {
            return Err(Unsolved {
                iterations,
                residual: (error / first).sqrt(),
            });
        }
        watch(Step { kept, length }, &residual);
        combine(&mut values, &direction, |value, along| {
            value + length * along
        });
        combine(&mut residual, &image, |value, along| value - length * along);
        iterations += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_matrix_that_is_not_positive_definite_is_reported() {
        for goal in [Goal::Residual(1e-13), Goal::energy(1e-26)] {
            let solve = |last: f64| {
                let mut diagonal = |vector: &[f64], image: &mut [f64]| {
                    image.copy_from_slice(&[vector[0], 2.0 * vector[1], last * vector[2]]);
                };
                solve(&mut diagonal, vec![1.0; 3], goal, 10)
            };
            assert!((solve(4.0).unwrap().values[2] - 0.25).abs() < 1e-12);
            for last in [-1e-3, 0.0, f64::NAN] {
                assert!(solve(last).is_err(), "{last} with {goal:?}");
            }
        }
    }
}
