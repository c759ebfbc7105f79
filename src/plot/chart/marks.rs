//! Drawing a series inside the axes.

use super::axis::Scale;
use super::marker::Marker;
use super::series::{Datum, Kind, Series};
use super::svg::{Outline, Pixel, Short, Svg};
use crate::plot::colours::{Rgb, SERIES};

// By eye, with widths in pixels.
const BAR_OPACITY: f64 = 0.3;
const BAND_OPACITY: f64 = 0.22;
const BAR_STROKE: f64 = 0.8;
const LINE_STROKE: f64 = 1.7;
const MARKER_STROKE: f64 = 1.4;
/// XML parsers limit the length of an attribute.
const MARKERS_PER_PATH: usize = 10_000;

/// How a series looks, once its chart has filled in what it left open.
#[derive(Clone, Copy)]
pub(super) struct Style {
    pub colour: Rgb,
    pub marker: Option<Marker>,
    /// Whether the line is dashed, if there is one.
    pub line: Option<bool>,
    /// The opacity of bars.
    pub fill: Option<f64>,
    pub has_band: bool,
}

impl Style {
    pub(super) fn of_each(all: &[Series]) -> Vec<Self> {
        let mut markers = Marker::ALL.into_iter().cycle();
        let style = |(place, series): (usize, &Series)| Self {
            colour: SERIES[series.colour.unwrap_or(place) % SERIES.len()],
            marker: match series.kind {
                Kind::Points => series.marker.or(markers.next()),
                Kind::Line => series.marker,
                Kind::Curve(_) | Kind::Bars | Kind::Band => None,
            },
            line: matches!(series.kind, Kind::Line | Kind::Curve(_) | Kind::Band)
                .then_some(series.dashed),
            fill: matches!(series.kind, Kind::Bars).then_some(BAR_OPACITY),
            has_band: matches!(series.kind, Kind::Band),
        };
        all.iter().enumerate().map(style).collect()
    }

    pub(super) fn draw_bars(&self, svg: &mut Svg, bars: &Outline) {
        if let Some(opacity) = self.fill {
            svg.path(
                bars,
                self.colour,
                BAR_STROKE,
                &format!(" fill=\"{}\" fill-opacity=\"{opacity}\"", self.colour),
            );
        }
    }

    pub(super) fn draw_line(&self, svg: &mut Svg, line: &Outline) {
        if let Some(dashed) = self.line {
            svg.path(
                line,
                self.colour,
                LINE_STROKE,
                if dashed {
                    " stroke-dasharray=\"7 4\""
                } else {
                    ""
                },
            );
        }
    }

    pub(super) fn draw_markers(&self, svg: &mut Svg, centres: &[Pixel]) {
        let Some(marker) = self.marker else { return };
        for centres in centres.chunks(MARKERS_PER_PATH) {
            let mut outline = Outline::default();
            centres
                .iter()
                .for_each(|&centre| outline.stamp(centre, marker.shape()));
            svg.path(&outline, self.colour, MARKER_STROKE, "");
        }
    }
}

/// The rectangle inside the axes.
#[derive(Clone, Copy)]
pub(super) struct Area {
    pub corner: Pixel,
    pub size: [f64; 2],
    pub scales: [Scale; 2],
}

impl Area {
    /// The pixel at these shares of the two axes.
    pub(super) fn pixel(&self, [across, up]: [f64; 2]) -> Pixel {
        [
            self.corner[0] + across * self.size[0],
            self.corner[1] + (1.0 - up) * self.size[1],
        ]
    }

    /// Draws `data`, in which `None` is a point that has no place on the axes.
    pub(super) fn draw(&self, svg: &mut Svg, data: &[Option<Datum>], style: Style) {
        if style.fill.is_some() {
            style.draw_bars(svg, &self.bars(data));
        }
        if style.has_band {
            let tint = format!(" fill=\"{}\" fill-opacity=\"{BAND_OPACITY}\"", style.colour);
            svg.path(&self.band(data), style.colour, 0.0, &tint);
        }
        if style.line.is_some() {
            style.draw_line(svg, &self.line(data));
        }
        if style.marker.is_some() {
            let shown = || data.iter().flatten().filter(|point| self.shows(point));
            svg.path(&self.error_bars(shown()), style.colour, 1.1, "");
            let centres: Vec<Pixel> = shown()
                .map(|point| self.nearest_pixel(point.x, point.y))
                .collect();
            style.draw_markers(svg, &centres);
        }
    }

    fn shows(&self, point: &Datum) -> bool {
        self.scales[0].shows(point.x) && self.scales[1].shows(point.y)
    }

    fn shares(&self, x: f64, y: f64) -> [f64; 2] {
        [self.scales[0].share(x), self.scales[1].share(y)]
    }

    fn nearest_pixel(&self, x: f64, y: f64) -> Pixel {
        self.pixel(self.shares(x, y).map(|share| share.clamp(0.0, 1.0)))
    }

    fn bars(&self, corners: &[Option<Datum>]) -> Outline {
        let mut outline = Outline::default();
        for bar in corners.chunks(2) {
            let [Some(left), Some(right)] = bar else {
                continue;
            };
            let (top, foot) = (
                self.nearest_pixel(left.x, left.y),
                self.nearest_pixel(right.x, 0.0),
            );
            if top[0] < foot[0] && top[1] < foot[1] {
                outline.stamp(
                    top,
                    &format!("H{}V{}H{}z", Short(foot[0]), Short(foot[1]), Short(top[0])),
                );
            }
        }
        outline
    }

    /// Along the lower ends of the bars, and back along the upper ones.
    fn band(&self, data: &[Option<Datum>]) -> Outline {
        let mut outline = Outline::default();
        for run in data.split(|point| point.is_none_or(|point| !self.scales[0].shows(point.x))) {
            let edge = |side: usize| {
                run.iter()
                    .flatten()
                    .map(move |point| self.nearest_pixel(point.x, point.bar[side]))
            };
            let corners = Vec::from_iter(edge(0).chain(edge(1).rev()));
            corners
                .windows(2)
                .for_each(|pair| outline.stroke(pair[0], pair[1]));
        }
        outline
    }

    fn line(&self, data: &[Option<Datum>]) -> Outline {
        let mut outline = Outline::default();
        for pair in data.windows(2) {
            if let [Some(from), Some(to)] = pair
                && let Some([from, to]) = clip(self.shares(from.x, from.y), self.shares(to.x, to.y))
            {
                outline.stroke(self.pixel(from), self.pixel(to));
            }
        }
        outline
    }

    /// An end beyond the axes has no cap.
    fn error_bars<'a>(&self, points: impl Iterator<Item = &'a Datum>) -> Outline {
        let mut outline = Outline::default();
        for point in points.filter(|point| point.bar[0] != point.bar[1]) {
            let [low, high] = point.bar.map(|end| self.nearest_pixel(point.x, end));
            outline.stroke(low, high);
            for end in point
                .bar
                .into_iter()
                .filter(|&end| self.scales[1].shows(end))
            {
                outline.stamp(self.nearest_pixel(point.x, end), "m-3 0h6");
            }
        }
        outline
    }
}

/// The part of a segment inside the unit square, by Liang and Barsky's method.
fn clip(from: [f64; 2], to: [f64; 2]) -> Option<[[f64; 2]; 2]> {
    let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
    for (start, end) in from.into_iter().zip(to) {
        if start != end {
            let [at_0, at_1] = [0.0, 1.0].map(|side| (side - start) / (end - start));
            (enter, leave) = (enter.max(at_0.min(at_1)), leave.min(at_0.max(at_1)));
        } else if !(0.0..=1.0).contains(&start) {
            return None;
        }
    }
    let at = |share: f64| [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]));
    (enter <= leave).then(|| [at(enter), at(leave)])
}
