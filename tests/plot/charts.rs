use approx::assert_abs_diff_eq;
use polynuclear::plot::{Axis, Chart, Series};

use super::drawing::{BLUE, Drawing, VERMILION};
use super::refusal;

fn linear() -> Chart {
    Chart::new(Axis::linear("x"), Axis::linear("y"))
}

fn logarithmic() -> Chart {
    Chart::new(Axis::log("x"), Axis::log("y"))
}

#[test]
fn points_read_back_from_the_ticks_of_linear_axes() {
    let points = [(0.0, -40.0), (3.0, 25.0), (10.0, 60.0)];
    let drawing = Drawing::of(&linear().series(Series::points(points)));
    let pixels = &drawing.paths(BLUE)[0];
    assert!(
        pixels[0][0] < pixels[1][0] && pixels[0][1] > pixels[1][1],
        "x runs right, and y up"
    );
    for (&pixel, (x, y)) in pixels.iter().zip(points) {
        assert_abs_diff_eq!(
            10.0 * drawing.share(pixel, 0, ["0", "10"]),
            x,
            epsilon = 0.01
        );
        assert_abs_diff_eq!(
            -40.0 * drawing.share(pixel, 1, ["0", "−40"]),
            y,
            epsilon = 0.1
        );
    }
}

#[test]
fn error_bars_read_back_from_the_ticks_of_log_axes() {
    let series = Series::error_bars([(0.02, 3e5, 1e5, 2e6), (50.0, 1e8, 1e8, 1e8)]);
    let drawing = Drawing::of(&logarithmic().series(series));
    let [bar, markers] = &drawing.paths(BLUE)[..] else {
        panic!("one path of bars, and one of markers")
    };
    for (pixel, y) in [(bar[0], 1e5_f64), (bar[1], 2e6), (markers[0], 3e5)] {
        assert_abs_diff_eq!(
            drawing.share(pixel, 0, ["1", "10"]),
            0.02_f64.log10(),
            epsilon = 0.005
        );
        assert_abs_diff_eq!(
            drawing.share(pixel, 1, ["10^6", "10^7"]),
            y.log10() - 6.0,
            epsilon = 0.005
        );
    }
}

#[test]
fn a_curve_follows_its_function_and_ends_at_the_frame() {
    let chart = Chart::new(
        Axis::linear("x").range(0.0..=4.0),
        Axis::linear("y").range(0.0..=4.0),
    );
    let drawing =
        Drawing::of(&chart.series(Series::curve(|x| if x < 1.0 { f64::NAN } else { x * x })));
    let read =
        |&pixel: &[f64; 2]| [0, 1].map(|axis| 4.0 * drawing.share(pixel, axis, ["0", "4.0"]));
    let curve: Vec<_> = drawing.paths(BLUE)[0].iter().map(read).collect();
    curve
        .iter()
        .for_each(|[x, y]| assert_abs_diff_eq!(x * x, y, epsilon = 0.01));
    assert_abs_diff_eq!(
        [curve[0][0], curve[curve.len() - 1][0]][..],
        [1.0, 2.0][..],
        epsilon = 0.01
    );
}

#[test]
fn a_users_text_stays_text() {
    let words = "</text><b>\"W\" & 'c/D' ]]> &amp; µm";
    let chart = Chart::new(Axis::linear(words), Axis::linear(words))
        .title(format!("{words}\0"))
        .series(Series::points([(1.0, 1.0)]).label(words));
    let drawing = Drawing::of(&chart);
    assert_eq!(
        drawing
            .texts()
            .iter()
            .filter(|text| text.trim() == words)
            .count(),
        4
    );
    assert!(
        drawing
            .elements
            .iter()
            .all(|name| ["svg", "rect", "path", "text"].contains(&name.as_str()))
    );
}

#[test]
fn points_that_a_log_axis_cannot_show_are_counted() {
    let chart = logarithmic()
        .series(Series::points([(1.0, 0.0), (2.0, 2.0)]))
        .series(Series::points([(-1.0, 1.0), (3.0, 3.0), (4.0, 4.0)]));
    let drawing = Drawing::of(&chart);
    assert_eq!(
        [BLUE, VERMILION].map(|colour| drawing.paths(colour)[0].len()),
        [1, 2]
    );
    assert!(
        drawing
            .texts()
            .iter()
            .any(|text| text.starts_with("2 points have no value"))
    );
}

#[test]
fn any_span_of_data_gets_distinct_tick_labels() {
    let ends = [
        1e-300,
        1e-9,
        0.3,
        1.0,
        1.0 + 1e-15,
        1.0 + 1e-9,
        1.7,
        6.0,
        88.9,
        1e6,
        1e300,
    ];
    for (low, high) in ends
        .into_iter()
        .flat_map(|low| ends.map(|high| (low, high)))
    {
        for axis in [Axis::linear(""), Axis::log("")] {
            let chart = Chart::new(axis, Axis::linear("").range(-9.0..=-1.0));
            let drawing = Drawing::of(&chart.series(Series::points([(low, -2.0), (high, -2.0)])));
            assert_eq!(drawing.paths(BLUE)[0].len(), 2);
            let (mut labels, count) = (drawing.texts(), drawing.texts().len());
            labels.dedup();
            // Nine of them belong to the y axis.
            assert!(
                labels.len() == count && (9 + 2..=9 + 10).contains(&count),
                "{low} to {high}: {labels:?}"
            );
        }
    }
}

#[test]
fn a_chart_that_cannot_be_drawn_says_why_and_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let (path, good) = (
        folder.path().join("chart.svg"),
        linear().series(Series::points([(1.0, 1.0)])),
    );
    good.save(&path).unwrap();
    for (chart, cause) in [
        (linear(), "needs `Axis::range`"),
        (
            good.clone()
                .series(Series::line([(1.0, 1.0), (2.0, f64::NAN)])),
            "y of point 1 of series 1 is NaN",
        ),
        (
            good.clone().x_axis(Axis::log("x").range(0.0..=1.0)),
            "positive on a log axis",
        ),
        (
            good.clone().y_axis(Axis::linear("y").range(2.0..=1.0)),
            "above its start",
        ),
        (
            linear().series(Series::points(std::iter::repeat((1.0, 1.0)))),
            "at most 1000000",
        ),
    ] {
        assert!(refusal(chart.save(&path)).contains(cause), "{cause}");
    }
    assert_eq!(
        std::fs::read_to_string(&path).unwrap(),
        good.to_svg().unwrap()
    );
}
