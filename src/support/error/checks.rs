//! The checks that constructors share.

use std::ops::RangeInclusive;

use super::variants::{Error, Result};

/// Passes `value` on if it is `valid`. Write the condition so that NaN fails it.
pub(crate) fn require(name: &str, value: f64, valid: bool, allowed: &str) -> Result<f64> {
    if valid {
        Ok(value)
    } else {
        Err(Error::parameter(name, value, allowed))
    }
}

/// The message takes its bounds from the `range`, so the two cannot disagree.
pub(crate) fn require_within(name: &str, value: f64, range: RangeInclusive<f64>) -> Result<f64> {
    if range.contains(&value) {
        return Ok(value);
    }
    let [low, high] = [range.start(), range.end()].map(|&bound| match bound.abs() {
        0.0 | 1e-3..1e6 => format!("{bound}"),
        _ => format!("{bound:e}"),
    });
    Err(Error::parameter(
        name,
        value,
        format!("from {low} to {high}"),
    ))
}

/// As [`require_within`], for a whole number. An end of 0 or `usize::MAX` goes unsaid.
pub(crate) fn require_count(name: &str, count: usize, range: RangeInclusive<usize>) -> Result<()> {
    let high = match *range.end() {
        _ if range.contains(&count) => return Ok(()),
        high if high.is_power_of_two() && high >= 1 << 20 => format!("2^{}", high.ilog2()),
        high => high.to_string(),
    };
    let allowed = match range.into_inner() {
        (low, usize::MAX) => format!("at least {low}"),
        (0, _) => format!("at most {high}"),
        (low, _) => format!("from {low} to {high}"),
    };
    Err(Error::parameter(name, count as f64, allowed))
}

pub(crate) fn require_finite(name: &str, value: f64) -> Result<f64> {
    require(name, value, value.is_finite(), "finite")
}

pub(crate) fn require_positive(name: &str, value: f64) -> Result<f64> {
    require(
        name,
        value,
        value > 0.0 && value.is_finite(),
        "positive and finite",
    )
}

pub(crate) fn require_non_negative(name: &str, value: f64) -> Result<f64> {
    require(
        name,
        value,
        value >= 0.0 && value.is_finite(),
        "finite and not negative",
    )
}

/// Beyond this, sums of concentrations could overflow.
pub(crate) const LARGEST_AMOUNT: f64 = 1e100;

/// For a number that is a concentration, or adds to one.
pub(crate) fn require_amount(name: &str, value: f64) -> Result<f64> {
    require_within(name, value, 0.0..=LARGEST_AMOUNT)
}

/// Asks the system for `bytes` in one piece, and gives them back untouched.
///
/// Many small allocations would each be granted, and the process killed once they were used.
pub(crate) fn require_memory(name: impl FnOnce() -> String, bytes: u64) -> Result<()> {
    let mut probe = Vec::<u8>::new();
    let granted = usize::try_from(bytes).is_ok_and(|bytes| probe.try_reserve_exact(bytes).is_ok());
    std::hint::black_box(&probe);
    if granted {
        Ok(())
    } else {
        Err(Error::OutOfMemory {
            name: name(),
            bytes,
        })
    }
}

/// Makes room in `list` for `more` items, so that adding them cannot abort the process.
pub(crate) fn require_room_for<T>(name: &str, list: &mut Vec<T>, more: usize) -> Result<()> {
    list.try_reserve(more)
        .map_err(|_| out_of_memory::<T>(name, list.len().saturating_add(more)))
}

/// The error for `count` items that could not be allocated.
pub(crate) fn out_of_memory<T>(name: &str, count: usize) -> Error {
    Error::OutOfMemory {
        name: name.into(),
        bytes: (count as u64).saturating_mul(size_of::<T>() as u64),
    }
}
