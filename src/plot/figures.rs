//! The charts that a study of sizes needs, ready made. Each can take more series, a title and other axes.

use super::chart::MAX_SERIES;
use super::colours::CRYSTAL_NAMES;
use super::{Axis, Chart, Marker, Series};
use crate::growth::Crystal;
use crate::kinetics::Rates;
use crate::statistics::{Bins, SizeDistribution};
use crate::studies::sweep::{Estimate, MAX_RUNS, Parameters, SweepPoint, SweepResults};
use crate::support::error::{Error, Result};
use crate::support::limit::collect_at_most;

impl Chart {
    /// A histogram of sizes, with the gamma and lognormal fits if they exist.
    ///
    /// The legend gives the count, the number of collided crystals left out, and each fit's
    /// Kolmogorov-Smirnov distance. For other bins, or no fits, start from [`Series::histogram`].
    ///
    /// # Errors
    /// The sizes are too extreme to have a [histogram](SizeDistribution::histogram).
    pub fn histogram(sizes: &SizeDistribution) -> Result<Self> {
        let label = match sizes.left_out() {
            0 => format!("n = {}", sizes.len()),
            left_out => format!("n = {} ({left_out} collided left out)", sizes.len()),
        };
        let mut chart = Self::new(Axis::linear("size S"), Axis::linear("probability density"))
            .series(Series::histogram(&sizes.histogram(Bins::Automatic)?).label(label));
        if let Ok(fit) = sizes.fit_gamma() {
            let label = format!("gamma, KS {:.3}", fit.ks_distance());
            chart = chart.series(Series::curve(move |size| fit.density(size)).label(label));
        }
        if let Ok(fit) = sizes.fit_lognormal() {
            let label = format!("lognormal, KS {:.3}", fit.ks_distance());
            chart = chart.series(
                Series::curve(move |size| fit.density(size))
                    .label(label)
                    .dashed(),
            );
        }
        Ok(chart)
    }

    /// Each crystal's size against that of its Voronoi cell, with collided crystals marked, and
    /// dissolved ones left out.
    ///
    /// Fast growth puts the points near the line `S = u0 A`, and slow growth on a level.
    ///
    /// # Errors
    /// There is not one cell for each crystal.
    pub fn sizes_against_cells(crystals: &[Crystal], cell_sizes: &[f64]) -> Result<Self> {
        if cell_sizes.len() != crystals.len() {
            let allowed = format!("[{}], one for each crystal", crystals.len());
            return Err(Error::shape("the cell sizes", &[cell_sizes.len()], allowed));
        }
        let [free, collided] = [false, true].map(|collided| {
            let pairs = cell_sizes
                .iter()
                .zip(crystals)
                .filter(|(_, crystal)| !crystal.has_dissolved() && crystal.collided == collided);
            Series::points(pairs.map(|(&cell, crystal)| (cell, crystal.size)))
        });
        let chart = Self::new(
            Axis::linear("Voronoi cell size A"),
            Axis::linear("crystal size S"),
        );
        Ok(if crystals.iter().any(|crystal| crystal.collided) {
            let [free_name, collided_name] = CRYSTAL_NAMES;
            chart
                .series(free.label(free_name))
                .series(collided.label(collided_name).marker(Marker::Cross))
        } else {
            chart.series(free)
        })
    }

    /// `W` against `c/D` on log axes, with [`Series::widths`] for each labelled sweep.
    ///
    /// ```
    /// use polynuclear::plot::{Chart, Series};
    /// use polynuclear::{Rates, Seeds, SquareCml, sweep::Sweep};
    ///
    /// let rates = [0.05, 0.1, 0.2].map(|diffusion| Rates { diffusion, growth: 1.0 });
    /// let sweep = Sweep::new(rates, |rates, seed| SquareCml::new(&Seeds::spaced([48, 48], 5, 12, seed)?, rates));
    /// let results = sweep.replicates(4).run()?;
    /// let chart = Chart::widths([("48 x 48", &results)], 0.95)?
    ///     .series(Series::curve(|ratio| 0.1 * ratio).label("linear"));
    /// assert!(chart.to_svg()?.contains("48 x 48"));
    /// # Ok::<(), polynuclear::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Series::widths`], or there are more than 1,000 sweeps.
    pub fn widths<'a>(
        sweeps: impl IntoIterator<Item = (impl Into<String>, &'a SweepResults)>,
        confidence: f64,
    ) -> Result<Self> {
        let mut chart = Self::new(Axis::log("c/D"), Axis::log("width W"));
        for (label, results) in collect_at_most("sweeps", sweeps, MAX_SERIES)? {
            chart = chart.series(Series::widths(results, confidence)?.label(label));
        }
        Ok(chart)
    }

    /// Like [`widths`](Self::widths), against the parameter of that `name` in sweeps over named numbers.
    ///
    /// Its axis is logarithmic if all its values are positive. [`Series::estimates`] draws other statistics.
    ///
    /// # Errors
    /// As for [`widths`](Self::widths), or a sweep has no such parameter.
    pub fn widths_against<'a, const N: usize>(
        name: &str,
        sweeps: impl IntoIterator<Item = (impl Into<String>, &'a SweepResults<[f64; N]>)>,
        confidence: f64,
    ) -> Result<Self> {
        let mut chart = Self::new(Axis::log(name), Axis::log("width W"));
        for (label, results) in collect_at_most("sweeps", sweeps, MAX_SERIES)? {
            let names = results.names();
            let Some(index) = names.iter().position(|&own| own == name) else {
                let count = format!("the number of parameters named {name:?} among {names:?}");
                return Err(Error::parameter(count, 0.0, "1"));
            };
            let x = |parameters: [f64; N]| parameters[index];
            if results
                .points()
                .iter()
                .any(|point| x(point.parameters()) <= 0.0)
            {
                chart = chart.x_axis(Axis::linear(name));
            }
            let series = bars(results.points(), x, |point| {
                width_bar(point.width(confidence), || point.size_distribution())
            })?;
            chart = chart.series(series.label(label));
        }
        Ok(chart)
    }
}

impl Series {
    /// A sweep's `W` against `c/D`, with the [interval](SweepPoint::width) at a `confidence` such as 0.95.
    ///
    /// A point with a single run has no error bar. One without sizes, or with `D = 0`, is counted in a
    /// note under the chart.
    ///
    /// # Errors
    /// `confidence` is out of range.
    pub fn widths(results: &SweepResults, confidence: f64) -> Result<Self> {
        bars(results.points(), Rates::ratio, |point| {
            width_bar(point.width(confidence), || point.size_distribution())
        })
    }

    /// Like [`widths`](Self::widths), of all crystals, collided or not.
    ///
    /// # Errors
    /// `confidence` is out of range.
    pub fn widths_of_all(results: &SweepResults, confidence: f64) -> Result<Self> {
        bars(results.points(), Rates::ratio, |point| {
            width_bar(point.width_of_all(confidence), || {
                point.size_distribution_of_all()
            })
        })
    }

    /// Any `statistic` of a sweep's `points`, with its interval, against `x` of their parameters.
    ///
    /// A point at which either is undefined, as with a single run, is counted in a note under the chart.
    ///
    /// ```
    /// use polynuclear::plot::{Axis, Chart, Series};
    /// use polynuclear::{Rates, Seeds, VoronoiMeanField, sweep::Sweep};
    ///
    /// let rates = [0.01, 0.1, 1.0].map(|growth| Rates { diffusion: 1.0, growth });
    /// let model = |rates, seed| VoronoiMeanField::new(&Seeds::random([100, 100], 20, seed)?, rates);
    /// let results = Sweep::new(rates, model).run()?;
    /// let series = Series::estimates(results.points(), Rates::ratio, |point| point.width_within_runs(0.95))?;
    /// Chart::new(Axis::log("c/D"), Axis::log("W within runs")).series(series).to_svg()?;
    /// # Ok::<(), polynuclear::Error>(())
    /// ```
    ///
    /// # Errors
    /// `statistic` fails for another reason, such as a confidence that is out of range, or there are
    /// more than 2<sup>20</sup> points.
    pub fn estimates<'a, P: Parameters + 'a>(
        points: impl IntoIterator<Item = &'a SweepPoint<P>>,
        x: impl Fn(P) -> f64,
        statistic: impl Fn(&SweepPoint<P>) -> Result<Estimate>,
    ) -> Result<Self> {
        bars(points, x, |point| bar(statistic(point)))
    }
}

/// A value and the ends of its interval, if a point has one.
type Bar = Option<[f64; 3]>;

fn bar(estimate: Result<Estimate>) -> Result<Bar> {
    match estimate {
        Ok(Estimate { value, low, high }) => Ok(Some([value, low, high])),
        Err(error) if error.is_nothing_to_measure() => Ok(None),
        Err(error) => Err(error),
    }
}

/// A width without an interval is still drawn.
fn width_bar(width: Result<Estimate>, sizes: impl Fn() -> Result<SizeDistribution>) -> Result<Bar> {
    Ok(bar(width)?.or_else(|| Some([sizes().ok()?.width(); 3])))
}

fn bars<'a, P: Parameters + 'a>(
    points: impl IntoIterator<Item = &'a SweepPoint<P>>,
    x: impl Fn(P) -> f64,
    bar: impl Fn(&SweepPoint<P>) -> Result<Bar>,
) -> Result<Series> {
    let points = collect_at_most("points", points, MAX_RUNS)?;
    let mut bars = Vec::new();
    for point in &points {
        let x = x(point.parameters());
        if x.is_finite() {
            bars.extend(bar(point)?.map(|[value, low, high]| (x, value, low, high)));
        }
    }
    let missing = points.len() - bars.len();
    Ok(Series::error_bars(bars).lacking(missing))
}
