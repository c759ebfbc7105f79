//! What a chart shows.

use std::fmt;
use std::sync::Arc;

use super::axis::{is_plottable, require_plottable};
use super::marker::Marker;
use crate::statistics::Histogram;
use crate::support::error::Result;

/// One set of points, line, curve or histogram in a [`Chart`](super::Chart).
///
/// Unless told otherwise, each series takes the next colour, and each set of points the next marker.
/// It appears in the legend if it has a [label](Self::label).
#[derive(Clone, Debug)]
#[must_use]
pub struct Series {
    pub(super) kind: Kind,
    pub(super) data: Vec<Datum>,
    pub(super) label: String,
    pub(super) colour: Option<usize>,
    pub(super) marker: Option<Marker>,
    pub(super) dashed: bool,
    /// How many points were asked for, but have no value.
    pub(super) missing: usize,
}

#[derive(Clone, Debug)]
pub(super) enum Kind {
    Points,
    Line,
    Curve(Function),
    /// The data are the two upper corners of each bar.
    Bars,
    /// A line, with a tint between the ends of the data's bars.
    Band,
}

#[derive(Clone)]
pub(super) struct Function(pub Arc<dyn Fn(f64) -> f64 + Send + Sync>);

impl fmt::Debug for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Datum {
    pub x: f64,
    pub y: f64,
    /// The ends of the error bar, which are both `y` if there is none.
    pub bar: [f64; 2],
}

impl From<(f64, f64)> for Datum {
    fn from((x, y): (f64, f64)) -> Self {
        Self { x, y, bar: [y; 2] }
    }
}

impl Series {
    /// A marker at each `(x, y)`.
    pub fn points(points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(Kind::Points, points.into_iter().map(Datum::from))
    }

    /// A marker at each `(x, y, low, high)`, with a bar from `low` to `high`.
    pub fn error_bars(points: impl IntoIterator<Item = (f64, f64, f64, f64)>) -> Self {
        Self::new(
            Kind::Points,
            points.into_iter().map(|(x, y, low, high)| Datum {
                x,
                y,
                bar: [low, high],
            }),
        )
    }

    /// A line through each `(x, y)` in turn.
    pub fn line(points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(Kind::Line, points.into_iter().map(Datum::from))
    }

    /// A line through each `(x, y, low, high)` in turn, with a tint from `low` to `high`.
    pub fn band(points: impl IntoIterator<Item = (f64, f64, f64, f64)>) -> Self {
        Self {
            kind: Kind::Band,
            ..Self::error_bars(points)
        }
    }

    /// The graph of `function` across the whole chart, such as a theory or a fitted density.
    ///
    /// It breaks where the function is not finite, so return NaN outside its domain. The data decide
    /// the axes: a curve stretches a linear `y` axis by at most a half, and is cut off otherwise.
    pub fn curve(function: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        Self::new(Kind::Curve(Function(Arc::new(function))), [])
    }

    /// The [densities](Histogram::densities) of a histogram, as bars that let others show through.
    pub fn histogram(histogram: &Histogram) -> Self {
        let bins = histogram.edges().windows(2).zip(histogram.densities());
        Self::new(
            Kind::Bars,
            bins.flat_map(|(bin, density)| [(bin[0], density).into(), (bin[1], density).into()]),
        )
    }

    /// Its name in the legend.
    pub fn label(self, label: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            ..self
        }
    }

    /// Picks a colour, so that a theory can match its data.
    ///
    /// From 0 they are blue, vermilion, green, black, pink, orange and sky blue, and then repeat.
    pub fn colour(self, index: usize) -> Self {
        Self {
            colour: Some(index),
            ..self
        }
    }

    /// Picks the marker of a set of points, or marks the points of a line.
    pub fn marker(self, marker: Marker) -> Self {
        Self {
            marker: Some(marker),
            ..self
        }
    }

    /// Dashes a line or a curve.
    pub fn dashed(self) -> Self {
        Self {
            dashed: true,
            ..self
        }
    }

    pub(in crate::plot) fn lacking(self, missing: usize) -> Self {
        Self { missing, ..self }
    }

    fn new(kind: Kind, data: impl IntoIterator<Item = Datum>) -> Self {
        // One too many is enough to be refused, and an endless iterator does not hang.
        let data = data.into_iter().take(2 * MAX_POINTS + 1).collect();
        Self {
            kind,
            data,
            label: String::new(),
            colour: None,
            marker: None,
            dashed: false,
            missing: 0,
        }
    }

    /// The number of points or bars.
    pub(super) fn len(&self) -> usize {
        self.data.len() / self.data_per_point()
    }

    /// Names the first number that no chart can show. `place` is that of the series in its chart.
    pub(super) fn require_plottable(&self, place: usize) -> Result<()> {
        for (
            index,
            &Datum {
                x,
                y,
                bar: [low, high],
            },
        ) in self.data.iter().enumerate()
        {
            for (part, value) in [
                ("x", x),
                ("y", y),
                ("the low end", low),
                ("the high end", high),
            ] {
                if !is_plottable(value) {
                    let point = index / self.data_per_point();
                    require_plottable(
                        &format!("{part} of point {point} of series {place}"),
                        value,
                    )?;
                }
            }
        }
        Ok(())
    }

    pub(super) fn data_per_point(&self) -> usize {
        if matches!(self.kind, Kind::Bars) {
            2
        } else {
            1
        }
    }
}

pub(super) const MAX_POINTS: usize = 1_000_000;
