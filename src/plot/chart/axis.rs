//! An axis, and the range that it settles on.

use std::ops::RangeInclusive;

use crate::support::error::{Error, Result, require};

/// Charts take numbers up to this, so that no difference or margin overflows.
const LARGEST: f64 = 1e300;

/// Numbers closer than this share of their size cannot be told apart on an axis.
const RESOLUTION: f64 = 1e-12;

/// The room left beyond the data at each end, as a share of their span.
const MARGIN: f64 = 0.05;

/// One axis of a [`Chart`](super::Chart). Without a [range](Self::range), it fits the data.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Axis {
    pub(super) label: String,
    log: bool,
    range: Option<[f64; 2]>,
}

impl Axis {
    /// An axis on which equal differences are equally long.
    pub fn linear(label: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            log: false,
            range: None,
        }
    }

    /// An axis on which equal ratios are equally long.
    pub fn log(label: impl Into<String>) -> Self {
        Self {
            log: true,
            ..Self::linear(label)
        }
    }

    /// Shows exactly this range, which must rise, and be positive on a log axis. What lies beyond is cut off.
    pub fn range(self, range: RangeInclusive<f64>) -> Self {
        Self {
            range: Some(range.into_inner().into()),
            ..self
        }
    }

    pub(super) fn or_range(&self, range: [f64; 2]) -> Self {
        Self {
            range: self.range.or(Some(range)),
            ..self.clone()
        }
    }

    /// Whether `value` has a place on this axis, in range or not.
    pub(super) fn admits(&self, value: f64) -> bool {
        is_plottable(value) && (!self.log || value >= LARGEST.recip())
    }

    /// The given range, or one around the `values` that it admits.
    pub(super) fn scale(&self, values: impl Iterator<Item = f64>) -> Result<Scale> {
        let (log, name) = (self.log, format!("the range of the axis {:?}", self.label));
        if let Some([low, high]) = self.range {
            let start = format!("the start of {name}");
            require_plottable(&start, low)?;
            require(&start, low, self.admits(low), "positive on a log axis")?;
            let end = format!("the end of {name}");
            require_plottable(&end, high)?;
            require(
                &end,
                high,
                resolves(low, high),
                &format!("clearly above its start, {low:?}"),
            )?;
            return Ok(Scale { log, low, high });
        }
        let ends = values
            .filter(|&value| self.admits(value))
            .map(|value| [value; 2]);
        let ends = ends.reduce(|[low, high], [value, _]| [low.min(value), high.max(value)]);
        let reason = "no data has a place on it, so it needs `Axis::range`";
        let [low, high] = ends.ok_or_else(|| Error::undefined(name, reason))?;
        Ok(Scale::spanning(log, low, high).widened(MARGIN))
    }

    pub(super) fn is_automatic(&self) -> bool {
        self.range.is_none()
    }
}

pub(super) fn is_plottable(value: f64) -> bool {
    value.abs() <= LARGEST
}

pub(super) fn require_plottable(name: &str, value: f64) -> Result<f64> {
    require(
        name,
        value,
        is_plottable(value),
        "a number from -1e300 to 1e300",
    )
}

fn resolves(low: f64, high: f64) -> bool {
    high - low > (RESOLUTION * low.abs().max(high.abs())).max(LARGEST.recip())
}

/// Maps numbers to shares of an axis: `low` to 0, and `high` to 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    pub log: bool,
    pub low: f64,
    pub high: f64,
}

impl Scale {
    /// From `low` to `high`, or around them if they are as good as equal.
    pub(super) fn spanning(log: bool, low: f64, high: f64) -> Self {
        /// Ticks around a smaller number would be subnormal.
        const AS_GOOD_AS_ZERO: f64 = 1e-290;
        /// The share of a lone value that the axis shows to each side of it.
        const REACH: f64 = 0.1;
        let (low, high) = match (resolves(low, high), log) {
            (true, _) => (low, high),
            (false, true) => (low / 2.0, high * 2.0),
            (false, false) => {
                let reach = if low.abs() < AS_GOOD_AS_ZERO {
                    1.0
                } else {
                    REACH * low.abs()
                };
                (low - reach, high + reach)
            }
        };
        Self { log, low, high }
    }

    pub(super) fn linear(low: f64, high: f64) -> Self {
        let log = false;
        Self::spanning(log, low, high)
    }

    fn widened(self, margin: f64) -> Self {
        /// Leaves room for the next tick below the largest `f64`.
        const CEILING: f64 = 1e305;
        let floor = if self.log {
            f64::MIN_POSITIVE
        } else {
            f64::MIN
        };
        Self {
            low: self.value(-margin).max(floor),
            high: self.value(1.0 + margin).min(CEILING),
            ..self
        }
    }

    /// Far from the axis, and at or below 0 on a log axis, it stops at a large finite number.
    pub(super) fn share(&self, value: f64) -> f64 {
        /// So far that a line towards it looks the same as one towards infinity.
        const FAR: f64 = 1e9;
        let straight = |value: f64| if self.log { value.max(0.0).ln() } else { value };
        let share =
            (straight(value) - straight(self.low)) / (straight(self.high) - straight(self.low));
        share.clamp(-FAR, FAR)
    }

    pub(super) fn value(&self, share: f64) -> f64 {
        let between = |low: f64, high: f64| low + share * (high - low);
        if self.log {
            between(self.low.ln(), self.high.ln()).exp()
        } else {
            between(self.low, self.high)
        }
    }

    /// Whether `value` lies in the range, up to rounding.
    pub(super) fn shows(&self, value: f64) -> bool {
        const ROUNDING: f64 = 1e-9;
        (-ROUNDING..=1.0 + ROUNDING).contains(&self.share(value))
    }
}
