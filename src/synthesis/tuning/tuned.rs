//! The recipe that a tuning has found.

use std::array::from_fn;
use std::fmt;

use crate::support::digits::rounded;
use crate::synthesis::flask::Aliquot;
use crate::synthesis::search::Unknown;

/// A knob within this share of its range from an end is at that end.
const EDGE: f64 = 1e-3;

/// The result of a [`Tuning`](crate::synthesis::Tuning). It prints as a short report.
#[derive(Clone, Debug, PartialEq)]
pub struct Tuned<const N: usize> {
    pub(super) knobs: Vec<Unknown>,
    pub(super) place: Vec<f64>,
    pub(super) aliquot: Aliquot,
}

impl<const N: usize> Tuned<N> {
    /// The best setting of each knob.
    pub fn values(&self) -> [f64; N] {
        from_fn(|index| self.knobs[index].at(self.place[index]))
    }

    /// The batch at the moment to stop, which is its `time`.
    pub fn aliquot(&self) -> &Aliquot {
        &self.aliquot
    }

    /// For each knob, whether it ended at an end of its range. A wider range may then give a narrower batch.
    pub fn at_edge(&self) -> [bool; N] {
        from_fn(|index| !(EDGE..1.0 - EDGE).contains(&self.place[index]))
    }
}

impl<const N: usize> fmt::Display for Tuned<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        report(
            &self.aliquot,
            &self.knobs,
            &self.values(),
            &self.at_edge(),
            f,
        )
    }
}

fn report(
    aliquot: &Aliquot,
    knobs: &[Unknown],
    values: &[f64],
    at_edge: &[bool],
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    let [_, radius, spread] = aliquot.seen_from(0.0);
    let [time, radius, spread, solid] =
        [aliquot.time, radius, spread, aliquot.solid_yield].map(|value| rounded(value, 4));
    write!(
        f,
        "Stop at {time} s, with a mean radius of {radius} m, a spread of {spread} and a yield of {solid}."
    )?;
    for ((knob, &value), &is_at_edge) in knobs.iter().zip(values).zip(at_edge) {
        let edge = if is_at_edge {
            ", which is an end of its range, so a wider range may do better"
        } else {
            ""
        };
        write!(f, "\n  {}: {}{edge}", knob.name, rounded(value, 4))?;
    }
    aliquot
        .doubts
        .iter()
        .try_for_each(|doubt| write!(f, "\nBut {doubt}."))
}
