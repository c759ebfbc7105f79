//! A picture behind the axes, and its key.

use ndarray::Array2;

use super::axis::{Scale, require_plottable};
use super::marks::{Area, Style};
use super::svg::{Anchor, LABEL_FONT, Outline, Svg, Text};
use super::ticks::{self, FEWEST_INTERVALS, Tick};
use crate::plot::colours::{CRYSTAL_NAMES, CRYSTALS, INK, crystal_hue};
use crate::plot::raster::{Picture, Subject};
use crate::support::error::Result;

/// The longer side of a picture, in pixels, and the least that the axes are stretched to.
const LONGEST: f64 = 400.0;
const SHORTEST: f64 = 60.0;

// In pixels, by eye.
/// From the middle of a cube's receding edge to its label.
const DEPTH_LABEL_OFFSET: [f64; 2] = [10.0, 12.0];
/// The colour bar stands as far from the axes as it is wide.
const BAR_WIDTH: f64 = 14.0;
const TICK_SPACING: f64 = 30.0;
const TICK_LENGTH: f64 = 4.0;
const NUMBER_GAP: f64 = 7.0;

pub(super) fn axis_names(picture: &Picture) -> [&'static str; 2] {
    match picture.subject() {
        Subject::Cubes { .. } => ["i", "k"],
        Subject::Round { .. } => ["x", "y"],
        Subject::Crystals { .. } | Subject::Field { .. } => ["i", "j"],
    }
}

pub(super) struct Backdrop<'a> {
    picture: &'a Picture,
    /// The number of sites along the two axes.
    pub sites: [usize; 2],
    /// What the two axes span.
    pub ranges: [[f64; 2]; 2],
    /// The size of the axes, and of the whole picture, which reaches beyond them in 3D.
    pub inner: [f64; 2],
    pub outer: [f64; 2],
}

impl<'a> Backdrop<'a> {
    pub(super) fn new(picture: &'a Picture) -> Self {
        let (sites, front) = match picture.subject() {
            Subject::Crystals { sites } | Subject::Field { sites, .. } => (sites, [1.0; 2]),
            Subject::Cubes { sites, front } => (sites, front),
            Subject::Round { .. } => (picture.size(), [1.0; 2]),
        };
        let ranges = match picture.subject() {
            Subject::Round { sides } => sides.map(|side| [0.0, side]),
            _ => sites.map(|sites| [-0.5, sites as f64 - 0.5]),
        };
        let pixels = picture.size().map(|side| side as f64);
        let outer = pixels.map(|side| (side * LONGEST / pixels[0].max(pixels[1])).max(SHORTEST));
        Self {
            picture,
            sites,
            ranges,
            inner: [0, 1].map(|axis| outer[axis] * front[axis]),
            outer,
        }
    }

    pub(super) fn legend(&self) -> Vec<(&'static str, Style)> {
        let entry = |collided: bool| {
            let colour = CRYSTALS[crystal_hue(0, collided)];
            (
                CRYSTAL_NAMES[usize::from(collided)],
                Style {
                    colour,
                    marker: None,
                    line: None,
                    fill: Some(1.0),
                    has_band: false,
                },
            )
        };
        match self.picture.subject() {
            Subject::Field { .. } => Vec::new(),
            Subject::Crystals { .. } | Subject::Cubes { .. } | Subject::Round { .. } => {
                vec![entry(false), entry(true)]
            }
        }
    }

    /// Returns how far right it drew.
    pub(super) fn draw(&self, svg: &mut Svg, area: &Area) -> Result<f64> {
        let [left, bottom] = area.pixel([0.0, 0.0]);
        svg.image(self.picture, [left, bottom - self.outer[1]], self.outer);
        let right = left + self.outer[0];
        match self.picture.subject() {
            Subject::Field { range, .. } => return draw_colour_bar(svg, area, range),
            Subject::Cubes { .. } => {
                let x = (left + self.inner[0]).midpoint(right) + DEPTH_LABEL_OFFSET[0];
                let y = bottom - (self.outer[1] - self.inner[1]) / 2.0 + DEPTH_LABEL_OFFSET[1];
                svg.text(&Text::new("j").sized(LABEL_FONT), [x, y], Anchor::Middle);
            }
            Subject::Crystals { .. } | Subject::Round { .. } => {}
        }
        Ok(right)
    }
}

fn draw_colour_bar(svg: &mut Svg, area: &Area, [low, high]: [f64; 2]) -> Result<f64> {
    let (low, high) = (
        require_plottable("the lowest value", low)?,
        require_plottable("the highest value", high)?,
    );
    let mut scale = Scale::linear(low, high);
    let mut ticks = ticks::ticks(
        scale,
        FEWEST_INTERVALS.max((area.size[1] / TICK_SPACING) as usize),
    );
    if scale.low != low {
        // The colours span no more than rounding, so every one stands for this number.
        ticks = vec![Tick {
            value: low,
            label: Some(Text::number(&format!("{low:.3e}"), None)),
        }];
        scale = Scale::linear(low, low);
    }
    let [right, top] = area.pixel([1.0, 1.0]);
    let (corner, size) = ([right + BAR_WIDTH, top], [BAR_WIDTH, area.size[1]]);
    let gradient =
        Picture::field(&Array2::from_shape_fn((1, 256), |(_, level)| level as f64))?.zoom(1)?;
    svg.image(&gradient, corner, size);

    let (mut frame, edge) = (Outline::default(), corner[0] + size[0]);
    frame.rectangle(corner, size);
    for Tick { value, label } in &ticks {
        let [_, y] = area.pixel([0.0, scale.share(*value)]);
        frame.stroke([edge, y], [edge + TICK_LENGTH, y]);
        label
            .iter()
            .for_each(|label| svg.text(label, [edge + NUMBER_GAP, y], Anchor::Start));
    }
    svg.path(&frame, INK, 1.0, "");
    Ok(edge + NUMBER_GAP + ticks::widest(&ticks))
}
