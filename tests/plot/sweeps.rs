use approx::assert_abs_diff_eq;
use polynuclear::plot::{Axis, Chart, Series};
use polynuclear::sweep::{Estimate, Sweep, SweepPoint, SweepResults};
use polynuclear::{Rates, Seeds, VoronoiMeanField};

use super::drawing::{BLUE, Drawing};
use super::refusal;

/// Its last point fails.
fn results() -> SweepResults<[f64; 2]> {
    let model = |[diffusion, growth]: [f64; 2], rng_seed: u64| {
        let seeds = Seeds::random([30, 30], 5 + (rng_seed % 3) as usize, rng_seed)?;
        VoronoiMeanField::new(&seeds, Rates { diffusion, growth })
    };
    let points = [[1.0, 0.1], [1.0, 10.0], [-1.0, 1.0]];
    Sweep::over(["D", "c"], points, model).run().unwrap()
}

/// The first bar stands at c = 0.1, and the failed point is counted.
#[track_caller]
fn assert_shows(chart: Chart, interval: Estimate) {
    let drawing = Drawing::of(&chart.y_axis(Axis::log("W").range(0.001..=100.0)));
    let bars = drawing.paths(BLUE).remove(0);
    for (pixel, width) in bars.into_iter().zip([interval.low, interval.high]) {
        let [across, up] = [0, 1].map(|axis| drawing.share(pixel, axis, ["1", "10"]));
        assert_abs_diff_eq!(across, -1.0, epsilon = 0.005);
        assert_abs_diff_eq!(up, width.log10(), epsilon = 0.005);
    }
    let texts = drawing.texts();
    assert!(
        texts
            .iter()
            .any(|text| text.starts_with("1 point has no value"))
    );
}

#[test]
fn a_named_sweep_shows_its_widths_against_the_chosen_number() {
    let results = results();
    let against = |name| Chart::widths_against(name, [("mean field", &results)], 0.9);
    assert_shows(
        against("c").unwrap(),
        results.points()[0].width(0.9).unwrap(),
    );
    assert!(refusal(against("b0")).contains(r#""b0" among ["D", "c"]"#));
}

#[test]
fn a_number_that_reaches_zero_gets_a_linear_axis_and_loses_no_point() {
    let model = |[diffusion]: [f64; 1], _| {
        VoronoiMeanField::from_cell_sizes(
            [10.0, 30.0],
            Rates {
                diffusion,
                growth: 1.0,
            },
        )
    };
    let results = Sweep::over(["D"], [[0.0], [1.0]], model).run().unwrap();
    let chart = Chart::widths_against("D", [("", &results)], 0.9).unwrap();
    assert!(!chart.to_svg().unwrap().contains("1 point"));
}

#[test]
fn any_statistic_can_be_drawn() {
    let results = results();
    let within = |point: &SweepPoint<[f64; 2]>| point.width_within_runs(0.9);
    let series = Series::estimates(results.points(), |[_, growth]| growth, within).unwrap();
    let chart = Chart::new(Axis::log("c"), Axis::log("W")).series(series);
    assert_shows(chart, within(&results.points()[0]).unwrap());
}

#[test]
fn endless_sweeps_or_points_are_refused() {
    let results = results();
    let sweeps = std::iter::repeat(("again", &results));
    assert!(refusal(Chart::widths_against("c", sweeps, 0.9)).contains("number of sweeps"));
    let points = results.points().iter().cycle();
    let series = Series::estimates(points, |[_, growth]| growth, |point| point.width(0.9));
    assert!(refusal(series).contains("number of points"));
}
