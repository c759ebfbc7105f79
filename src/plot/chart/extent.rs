//! What a chart's series come to on its axes, and the ranges that show them.

use super::axis::{Axis, Scale};
use super::series::{Datum, Kind, MAX_POINTS, Series};
use crate::support::error::{Result, require_count};

pub(in crate::plot) const MAX_SERIES: usize = 1000;

/// About one for each pixel.
const CURVE_SAMPLES: usize = 400;

pub(super) struct Extent {
    pub scales: [Scale; 2],
    /// For each series, its points. Those that have no place on the axes are `None`.
    pub data: Vec<Vec<Option<Datum>>>,
    /// How many points or bars have no value, or no place on the axes.
    pub left_out: usize,
}

impl Extent {
    pub(super) fn of(all: &[Series], [x_axis, y_axis]: &[Axis; 2]) -> Result<Self> {
        require_count("the number of series", all.len(), 0..=MAX_SERIES)?;
        let count: usize = all.iter().map(Series::len).sum();
        require_count("the number of points in the chart", count, 0..=MAX_POINTS)?;
        all.iter()
            .enumerate()
            .try_for_each(|(place, series)| series.require_plottable(place))?;

        let place = |series: &Series, point: Datum| {
            // An empty bar is rightly invisible on a log axis.
            let has_height = y_axis.admits(point.y) || matches!(series.kind, Kind::Bars);
            (x_axis.admits(point.x) && has_height).then_some(point)
        };
        let placed = |series: &Series| {
            series
                .data
                .iter()
                .map(|&point| place(series, point))
                .collect()
        };
        let mut data: Vec<Vec<_>> = all.iter().map(placed).collect();
        let unplaced = |(series, data): (&Series, &Vec<Option<Datum>>)| {
            let points = data.chunks(series.data_per_point());
            series.missing
                + points
                    .filter(|point| point.iter().any(Option::is_none))
                    .count()
        };
        let left_out = all.iter().zip(&data).map(unplaced).sum();

        let x = x_axis.scale(data.iter().flatten().flatten().map(|point| point.x))?;
        let mut heights: Vec<f64> = (data.iter().flatten().flatten())
            .filter(|point| x.shows(point.x))
            .flat_map(|point| [point.y, point.bar[0], point.bar[1]])
            .collect();
        let has_bars = all.iter().any(|series| matches!(series.kind, Kind::Bars));
        heights.extend(has_bars.then_some(0.0));

        let of_data = y_axis.scale(heights.iter().copied()).ok();
        for (series, data) in all.iter().zip(&mut data) {
            let Kind::Curve(function) = &series.kind else {
                continue;
            };
            let samples =
                (0..=CURVE_SAMPLES).map(|sample| x.value(sample as f64 / CURVE_SAMPLES as f64));
            *data = samples
                .map(|x| place(series, (x, function.0(x)).into()))
                .collect();
            let curve = data.iter().flatten().map(|point| point.y);
            match of_data {
                None => heights.extend(curve),
                Some(y) if !y.log => {
                    heights.extend(curve.reduce(f64::max).filter(|&top| is_near_above(y, top)))
                }
                Some(_) => {}
            }
        }

        let mut y = y_axis.scale(heights.iter().copied())?;
        if has_bars
            && y_axis.is_automatic()
            && !y.log
            && heights.iter().all(|&height| height >= 0.0)
        {
            y.low = 0.0;
        }
        Ok(Self {
            scales: [x, y],
            data,
            left_out,
        })
    }
}

/// Whether a curve's peak is worth making room for.
fn is_near_above(scale: Scale, peak: f64) -> bool {
    (0.5..=1.5).contains(&scale.share(peak))
}
