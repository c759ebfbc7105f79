//! Checks whose errors name a quantity and its unit.

use std::ops::RangeInclusive;

use crate::support::error::{Error, Result, require_count, require_within};

/// Thirty thousand times the age of the universe, in s.
const LATEST: f64 = 1e22;

pub(crate) fn require_in(
    name: &str,
    unit: &str,
    value: f64,
    range: RangeInclusive<f64>,
) -> Result<()> {
    if !range.contains(&value) {
        require_within(&format!("{name}, in {unit},"), value, range)?;
    }
    Ok(())
}

pub(crate) fn require_time(name: &str, value: f64) -> Result<()> {
    require_in(name, "s", value, 0.0..=LATEST)
}

/// `method` is the builder's that sets it.
pub(super) fn missing(whole: &str, name: &str, unit: &str, method: &str) -> Error {
    Error::undefined(
        whole,
        format!("{name} is missing; give it in {unit} with `{method}`"),
    )
}

/// Whether a `list` has so many rows, in rising order of their first number, the `key`.
pub(super) fn require_rising(
    list: &str,
    key: &str,
    unit: &str,
    rows: &[(f64, f64)],
    count: RangeInclusive<usize>,
) -> Result<()> {
    require_count(&format!("the length of {list}"), rows.len(), count)?;
    match rows.windows(2).find(|pair| pair[0].0 >= pair[1].0) {
        Some(pair) => {
            let allowed = format!("in rising order, and so above {} {unit}", pair[0].0);
            Err(Error::parameter(
                format!("a {key} in {list}"),
                pair[1].0,
                allowed,
            ))
        }
        None => Ok(()),
    }
}
