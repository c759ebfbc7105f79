//! The chart as users build it.

use std::path::Path;

use super::axis::Axis;
use super::series::Series;
use super::{backdrop, page};
use crate::plot::raster::Picture;
use crate::support::atomic_file;
use crate::support::error::Result;

/// [`Series`] on two linear or logarithmic axes, with a title and a legend, as SVG.
///
/// Everything is checked when the chart is drawn. A point that its axes cannot show, such as 0 on a
/// log axis, is left out and counted in a note under the chart. Titles and labels stay text.
///
/// ```
/// use polynuclear::plot::{Axis, Chart, Marker, Series};
///
/// let svg = Chart::new(Axis::log("c/D"), Axis::log("W"))
///     .title("Linear for c/D < 1")
///     .series(Series::points([(0.01, 0.72), (0.1, 6.1), (1.0, 20.0)]).label("measured").marker(Marker::Plus))
///     .series(Series::curve(|ratio| 74.0 * ratio).label("74 c/D").dashed())
///     .to_svg()?;
/// assert!(svg.contains(">Linear for c/D &lt; 1</text>"));
/// # Ok::<(), polynuclear::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use = "nothing is drawn until `save` or `to_svg` is called"]
pub struct Chart {
    axes: [Axis; 2],
    title: String,
    series: Vec<Series>,
    picture: Option<Picture>,
}

impl Chart {
    /// An empty chart, with `x` running right and `y` up.
    pub fn new(x: Axis, y: Axis) -> Self {
        Self {
            axes: [x, y],
            title: String::new(),
            series: Vec::new(),
            picture: None,
        }
    }

    /// A picture with axes in sites or in the unit of its box, and a legend or a colour bar. Series are drawn over it.
    ///
    /// The picture always fills the axes, so an axis with a [range](Axis::range) relabels it in other units.
    pub fn picture(picture: &Picture) -> Self {
        let [x, y] = backdrop::axis_names(picture).map(Axis::linear);
        Self {
            picture: Some(picture.clone()),
            ..Self::new(x, y)
        }
    }

    /// Puts one line of text above the chart.
    pub fn title(self, title: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            ..self
        }
    }

    /// Replaces the horizontal axis.
    pub fn x_axis(mut self, axis: Axis) -> Self {
        self.axes[0] = axis;
        self
    }

    /// Replaces the vertical axis.
    pub fn y_axis(mut self, axis: Axis) -> Self {
        self.axes[1] = axis;
        self
    }

    /// Draws `series` over those before it.
    pub fn series(mut self, series: Series) -> Self {
        self.series.push(series);
        self
    }

    /// The text of an SVG file. It has no ids, scripts or links, so it can stand inline in HTML.
    ///
    /// # Errors
    /// A number is NaN or beyond ±1e300, a range does not suit its axis, an axis has neither a range nor
    /// data to take one from, or there are more than 1,000 series or a million points.
    pub fn to_svg(&self) -> Result<String> {
        page::draw(&self.axes, &self.title, &self.series, self.picture.as_ref())
    }

    /// Writes an SVG file, whole or not at all.
    ///
    /// # Errors
    /// As for [`to_svg`](Self::to_svg), or the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let svg = self.to_svg()?;
        atomic_file::write(path.as_ref(), |file| file.write_all(svg.as_bytes()))
    }
}
