//! Four charts on one sheet: the count, the radius and the spread against time, and the distribution at a few moments.

use polynuclear::Result;
use polynuclear::plot::{Axis, Chart, Series};
use polynuclear::statistics::WeightedSizes;

use crate::{Sample, clock};

/// Among the colours of series: black and pink.
const MARKS: [usize; 2] = [3, 4];
/// The room for one chart, in pixels.
const ROOM: [usize; 2] = [530, 415];

/// `marks` are times with their names.
pub fn sheet(
    samples: &[Sample],
    marks: &[(&str, f64)],
    distributions: &[(f64, WeightedSizes)],
    counted: &str,
) -> Result<String> {
    let against_time = |label: &str, value: fn(&Sample) -> f64| {
        let top = samples.iter().map(value).fold(0.0, f64::max);
        let line = Series::line(samples.iter().map(|sample| (sample.seconds, value(sample))));
        let chart = Chart::new(Axis::log("time, s"), Axis::linear(label)).series(line);
        marks
            .iter()
            .zip(MARKS)
            .fold(chart, |chart, (&(name, seconds), colour)| {
                let mark = Series::line([(seconds, 0.0), (seconds, top)])
                    .colour(colour)
                    .dashed();
                chart.series(mark.label(format!("{name} at {}", clock(seconds))))
            })
    };
    let curves = distributions
        .iter()
        .map(|(seconds, radii)| Series::line(density(radii)).label(clock(*seconds)));
    let charts = [
        against_time(counted, |sample| sample.count),
        against_time("mean radius, nm", |sample| sample.nanometres),
        against_time("spread of the radii, %", |sample| sample.spread),
        curves.fold(
            Chart::new(
                Axis::linear("radius, nm"),
                Axis::linear("share of the crystals per nm"),
            ),
            Chart::series,
        ),
    ];
    let [width, height] = ROOM.map(|side| 2 * side);
    let mut sheet = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"#ffffff\"/>\n"
    );
    for (place, chart) in charts.iter().enumerate() {
        let [x, y] = [place % 2 * ROOM[0], place / 2 * ROOM[1]];
        sheet += &format!(
            "<g transform=\"translate({x} {y})\">\n{}</g>\n",
            chart.to_svg()?
        );
    }
    Ok(sheet + "</svg>\n")
}

/// The share per nm, out to four standard deviations. Each radius is shared between the two nearest points.
fn density(radii: &WeightedSizes) -> Vec<(f64, f64)> {
    let points = (3.0 * (radii.sizes().len() as f64).cbrt()).clamp(10.0, 60.0) as usize;
    let width = radii.width().max(1e-3 * radii.mean());
    let (first, gap) = (
        (radii.mean() - 4.0 * width).max(0.0),
        8.0 * width / points as f64,
    );
    let mut shares = vec![0.0; points + 1];
    for (radius, share) in radii.sizes().iter().zip(radii.shares()) {
        let place = (radius - first) / gap;
        if (0.0..points as f64).contains(&place) {
            shares[place as usize] += share * (1.0 - place.fract());
            shares[place as usize + 1] += share * place.fract();
        }
    }
    (0..)
        .zip(shares)
        .map(|(point, share)| (1e9 * (first + f64::from(point) * gap), share / (1e9 * gap)))
        .collect()
}
