//! The charts of measured crystals.

use ndarray::Array2;

use super::{Axis, Chart, Picture, Series};
use crate::growth::Crystal;
use crate::measured::pattern::{Envelope, Function, Pattern, RatioFit};
use crate::support::error::{Error, Result};
use crate::support::sorting::sort_by;

/// The pixels along a map's longer side: twice those on the page, for sharp screens.
const MAP_PIXELS: f64 = 800.0;

/// The share of a map that the discs cover: enough to compare them, with few overlaps.
const MAP_COVER: f64 = 0.2;

/// Black, among the [colours of series](Series::colour), for what the data are compared with.
const REFERENCE: usize = 3;

impl Chart {
    /// Where the crystals lie, seen along z in 3D. Each is a disc whose area and colour show its size.
    ///
    /// The discs are in proportion to each other, not to the axes.
    ///
    /// # Errors
    /// All sizes are 0.
    pub fn map<const D: usize>(pattern: &Pattern<D>) -> Result<Self> {
        let (window, sizes) = (pattern.window(), pattern.size_distribution());
        let (mean, largest) = (sizes.mean(), sizes.max());
        if mean == 0.0 {
            return Err(Error::NoSpread { name: "sizes" });
        }
        let sides = window.sides();
        let pixels = |axis: usize| (sides[axis] / sides[0].max(sides[1]) * MAP_PIXELS).ceil();
        let shape = [0, 1].map(|axis| pixels(axis).max(1.0));
        let mean_area = MAP_COVER * shape[0] * shape[1] / sizes.len() as f64;

        let mut field = Array2::from_elem(shape.map(|side| side as usize), 0.0);
        // The ground has the lowest of the 256 colours, so the smallest crystal takes the next.
        let faintest = largest / f64::from(u8::MAX);
        let mut crystals: Vec<_> = pattern.positions().iter().zip(sizes.sizes()).collect();
        sort_by(&mut crystals, |a, b| b.1.total_cmp(a.1));
        for (&position, &size) in crystals {
            let shares = window.shares(position);
            let radius = (size / mean * mean_area / std::f64::consts::PI).sqrt();
            let centre = [0, 1].map(|axis| shares[axis] * shape[axis]);
            paint_disc(&mut field, centre, radius.max(1.0), size.max(faintest));
        }
        let ranges = window.ranges();
        let picture = Picture::field_within(&field, 0.0..=largest)?.lowest_in_white();
        Ok(Self::picture(&picture.zoom(1)?)
            .x_axis(Axis::linear("x").range(ranges[0].clone()))
            .y_axis(Axis::linear("y").range(ranges[1].clone())))
    }

    /// Each measured crystal's size against that of its [Voronoi cell](Pattern::cell_sizes).
    ///
    /// # Errors
    /// As for [`Pattern::cell_sizes`].
    pub fn pattern_cells<const D: usize>(pattern: &Pattern<D>) -> Result<Self> {
        let crystals: Vec<_> = pattern.sizes().iter().copied().map(Crystal::new).collect();
        Self::sizes_against_cells(&crystals, &pattern.cell_sizes()?)
    }

    /// A function with its envelope. Ripley's `L` is drawn as `L(r) - r`, so that chance is level.
    pub fn envelope(envelope: &Envelope) -> Self {
        let (name, chance, slope) = match envelope.function {
            Function::RipleyL => ("L(r) − r", "random positions", 1.0),
            Function::SizeCorrelation => ("size correlation", "shuffled sizes", 0.0),
        };
        let line = |values: &[f64]| {
            let pairs = envelope.radii().iter().zip(values);
            let mut points: Vec<_> = pairs.map(|(&r, value)| (r, value - slope * r)).collect();
            sort_by(&mut points, |a, b| a.0.total_cmp(&b.0));
            match points.len() {
                1 => Series::points(points),
                _ => Series::line(points),
            }
        };
        let edge = |values| line(values).colour(REFERENCE).dashed();
        let percent = (1000.0 * envelope.confidence()).round() / 10.0;
        let measured = format!("measured, p = {:.4}", envelope.p_value());
        Self::new(Axis::linear("radius r"), Axis::linear(name))
            .series(edge(envelope.low()).label(format!("{percent}% of {chance}")))
            .series(edge(envelope.high()))
            .series(line(envelope.observed()).colour(0).label(measured))
    }

    /// Each crystal's measured size against the one that `fit` predicts, and the line where they agree.
    ///
    /// # Errors
    /// The fit is of a pattern with another number of crystals.
    pub fn fit<const D: usize>(pattern: &Pattern<D>, fit: &RatioFit) -> Result<Self> {
        let (measured, predicted) = (pattern.sizes(), fit.predicted());
        if predicted.len() != measured.len() {
            let allowed = format!("[{}], one for each crystal", measured.len());
            return Err(Error::shape(
                "the predicted sizes",
                &[predicted.len()],
                allowed,
            ));
        }
        let label = match fit.ratio() {
            Some(_) => format!("{:.0}% of the variance explained", 100.0 * fit.explained()),
            None => "not explained".into(),
        };
        let points = predicted.iter().copied().zip(measured.iter().copied());
        let agreement = Series::curve(|size| size).colour(REFERENCE).dashed();
        Ok(Self::new(
            Axis::linear("predicted size"),
            Axis::linear("measured size"),
        )
        .series(Series::points(points).label(label))
        .series(agreement.label("equal")))
    }
}

/// Sets the pixels whose middles lie within `radius` of `centre`.
fn paint_disc(field: &mut Array2<f64>, centre: [f64; 2], radius: f64, value: f64) {
    let [columns, rows] = [0, 1].map(|axis| {
        let end = ((centre[axis] + radius).ceil() as usize).min(field.shape()[axis]);
        (centre[axis] - radius) as usize..end
    });
    for column in columns {
        for row in rows.clone() {
            let offset = [
                column as f64 + 0.5 - centre[0],
                row as f64 + 0.5 - centre[1],
            ];
            if offset[0].hypot(offset[1]) <= radius {
                field[[column, row]] = value;
            }
        }
    }
}
