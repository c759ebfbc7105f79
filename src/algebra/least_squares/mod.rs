//! Least squares for a costly model that may fail, with intervals from the profile likelihood.
//!
//! The unknowns are a *place* in the unit cube. The *misfit* is χ², the sum of the squared residuals in standard errors.

mod descent;
mod problem;
mod profile;
mod quadratic;
mod solution;
mod starts;
#[cfg(test)]
mod tests;
mod ties;

pub(crate) use problem::{Datum, LEAST_CHANCE, Model, Problem, Trial, slope};
pub(crate) use solution::{Solution, Z_95, solve};
