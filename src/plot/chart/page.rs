//! Where each part of a chart goes.

use super::axis::Axis;
use super::backdrop::Backdrop;
use super::extent::Extent;
use super::legend;
use super::marks::{Area, Style};
use super::series::Series;
use super::svg::{Anchor, LABEL_FONT, Outline, Svg, Text};
use super::ticks::{self, FEWEST_INTERVALS, Tick};
use crate::plot::colours::INK;
use crate::plot::raster::Picture;
use crate::support::error::Result;

/// The size of the axes, in pixels.
const USUAL_SIZE: [f64; 2] = [420.0, 300.0];

/// Narrow pictures still leave this much width for the title and the legend.
const LEAST_WIDTH: f64 = 300.0;

const MARGIN: f64 = 12.0;

// In pixels, by eye.
const TITLE_FONT: f64 = 16.0;
const NOTE_FONT: f64 = 12.0;
const TITLE_HEIGHT: f64 = 24.0;
const Y_LABEL_WIDTH: f64 = 30.0;
/// From the margin to the middle of the title, or of the label of y.
const TEXT_INSET: f64 = 6.0;
/// From the axis down to the middle of the numbers, to the middle of the label, and to the legend.
const X_NUMBER_DROP: f64 = 17.0;
const X_LABEL_DROP: f64 = 38.0;
const LEGEND_DROP: f64 = 52.0;
const Y_NUMBER_GAP: f64 = 9.0;
/// The widths that numbers are taken to have at least, and the gap between two along x.
const NARROWEST_NUMBERS: [f64; 2] = [35.0, 24.0];
const NUMBER_GAP: f64 = 15.0;
const Y_TICK_SPACING: f64 = 36.0;
const LEAST_OVERHANG: f64 = 8.0;
const LABELLED_TICK: f64 = 6.0;
const MOST_INTERVALS: usize = 8;

pub(super) fn draw(
    axes: &[Axis; 2],
    title: &str,
    series: &[Series],
    picture: Option<&Picture>,
) -> Result<String> {
    let backdrop = picture.map(Backdrop::new);
    let (mut axes, mut size, mut outer) = (axes.clone(), USUAL_SIZE, USUAL_SIZE);
    let mut most_intervals = [MOST_INTERVALS; 2];
    if let Some(backdrop) = &backdrop {
        axes = [0, 1].map(|axis| axes[axis].or_range(backdrop.ranges[axis]));
        (size, outer) = (backdrop.inner, backdrop.outer);
        // No ticks between sites.
        most_intervals = backdrop.sites.map(|sites| sites.min(MOST_INTERVALS));
    }
    let Extent {
        scales,
        data,
        left_out,
    } = Extent::of(series, &axes)?;

    let fitting = |axis: usize, room: f64| {
        ticks::ticks(
            scales[axis],
            ((size[axis] / room) as usize)
                .max(FEWEST_INTERVALS)
                .min(most_intervals[axis]),
        )
    };
    let densest = fitting(0, NARROWEST_NUMBERS[0] + NUMBER_GAP);
    let x_tick_spacing = ticks::widest(&densest).max(NARROWEST_NUMBERS[0]) + NUMBER_GAP;
    let ticks = [fitting(0, x_tick_spacing), fitting(1, Y_TICK_SPACING)];

    let overhang = ticks::widest(&ticks[0]) / 2.0;
    let left = (MARGIN + Y_LABEL_WIDTH + ticks::widest(&ticks[1]).max(NARROWEST_NUMBERS[1]))
        .max(overhang)
        .ceil();
    let top = MARGIN + if title.is_empty() { 0.0 } else { TITLE_HEIGHT };
    let area = Area {
        corner: [left, top + outer[1] - size[1]],
        size,
        scales,
    };

    let mut svg = Svg::default();
    let mut right = left + size[0] + (overhang - MARGIN).max(LEAST_OVERHANG);
    let mut entries = Vec::new();
    if let Some(backdrop) = &backdrop {
        right = right.max(backdrop.draw(&mut svg, &area)?);
        entries = backdrop.legend();
    }
    for ((series, data), style) in series.iter().zip(&data).zip(Style::of_each(series)) {
        area.draw(&mut svg, data, style);
        entries.push((&series.label, style));
    }
    draw_frame(&mut svg, &area, &ticks);

    let [middle, bottom] = area.pixel([0.5, 0.0]);
    let room = outer[0].max(LEAST_WIDTH);
    let label = |axis: usize| {
        Text::new(&axes[axis].label)
            .sized(LABEL_FONT)
            .within(size[axis] + 2.0 * MARGIN)
    };
    svg.text(&label(0), [middle, bottom + X_LABEL_DROP], Anchor::Middle);
    svg.text(
        &label(1),
        [MARGIN + TEXT_INSET, area.pixel([0.0, 0.5])[1]],
        Anchor::Upright,
    );
    let title = Text::new(title)
        .sized(TITLE_FONT)
        .within(room + 2.0 * MARGIN);
    svg.text(
        &title,
        [left + room / 2.0, MARGIN + TEXT_INSET],
        Anchor::Middle,
    );

    let mut height = bottom + LEGEND_DROP;
    height += legend::draw(
        &mut svg,
        &entries,
        [left - MARGIN, height],
        room + 2.0 * MARGIN,
    );
    if left_out > 0 {
        let points = if left_out == 1 {
            "point has"
        } else {
            "points have"
        };
        let note = Text::new(&format!(
            "{left_out} {points} no value that these axes can show"
        ))
        .sized(NOTE_FONT);
        svg.text(
            &note,
            [left + room / 2.0, height + legend::ROW_HEIGHT / 2.0],
            Anchor::Middle,
        );
        height += legend::ROW_HEIGHT;
    }
    Ok(svg.finish([right.max(left + room) + MARGIN, height + MARGIN / 2.0]))
}

/// The ticks point outwards, where no data or picture can hide them.
fn draw_frame(svg: &mut Svg, area: &Area, [x_ticks, y_ticks]: &[Vec<Tick>; 2]) {
    let mut frame = Outline::default();
    frame.rectangle(area.corner, area.size);
    let length = |tick: &Tick| {
        if tick.label.is_some() {
            LABELLED_TICK
        } else {
            LABELLED_TICK / 2.0
        }
    };
    for tick in x_ticks {
        let [x, y] = area.pixel([area.scales[0].share(tick.value), 0.0]);
        frame.stroke([x, y], [x, y + length(tick)]);
        tick.label
            .iter()
            .for_each(|label| svg.text(label, [x, y + X_NUMBER_DROP], Anchor::Middle));
    }
    for tick in y_ticks {
        let [x, y] = area.pixel([0.0, area.scales[1].share(tick.value)]);
        frame.stroke([x, y], [x - length(tick), y]);
        tick.label
            .iter()
            .for_each(|label| svg.text(label, [x - Y_NUMBER_GAP, y], Anchor::End));
    }
    svg.path(&frame, INK, 1.0, "");
}
