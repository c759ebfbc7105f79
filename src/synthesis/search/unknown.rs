//! A number to be found, and its range.

use std::ops::RangeInclusive;

use crate::support::error::{Error, Result, require_count, require_within};

/// A search over so many already takes tens of thousands of runs.
const MOST_UNKNOWNS: usize = 20;

/// A constant that a [`Fit`](crate::synthesis::Fit) finds, or a knob that a [`Tuning`](crate::synthesis::Tuning) turns.
#[derive(Clone, Debug, PartialEq)]
pub struct Unknown {
    pub(crate) name: String,
    range: [f64; 2],
}

impl Unknown {
    /// The `name` is for printouts and errors.
    ///
    /// A `range` that is all positive is searched in the logarithm, so it may span many powers of ten. Any other is searched
    /// evenly. Start it at 0 for an exponent or an activation energy.
    pub fn new(name: impl Into<String>, range: RangeInclusive<f64>) -> Self {
        Self {
            name: name.into(),
            range: range.into_inner().into(),
        }
    }

    /// At this share of the range, of which 0 and 1 give the ends exactly.
    pub(crate) fn at(&self, share: f64) -> f64 {
        let [low, high] = self.range;
        let value = match share {
            ..=0.0 => low,
            1.0.. => high,
            _ if low > 0.0 => (low.ln() + share * (high.ln() - low.ln())).exp(),
            _ => low + share * (high - low),
        };
        value.clamp(low, high)
    }
}

pub(crate) fn values_at(unknowns: &[Unknown], place: &[f64]) -> Vec<f64> {
    unknowns
        .iter()
        .zip(place)
        .map(|(unknown, &share)| unknown.at(share))
        .collect()
}

pub(crate) fn require_valid(unknowns: &[Unknown]) -> Result<()> {
    require_count("the number of unknowns", unknowns.len(), 1..=MOST_UNKNOWNS)?;
    for Unknown {
        name,
        range: [low, high],
    } in unknowns
    {
        let [start, end] =
            ["start", "end"].map(|side| format!("the {side} of the range of \"{name}\""));
        require_within(&start, *low, -1e300..=1e300)?;
        require_within(&end, *high, -1e300..=1e300)?;
        if high <= low {
            return Err(Error::parameter(
                end,
                *high,
                format!("above its start at {low:?}, or the range is empty"),
            ));
        }
    }
    Ok(())
}
