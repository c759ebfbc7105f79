use polynuclear::Grid;
use polynuclear::pattern::{Pattern, Window};
use polynuclear::plot::Chart;

use super::samples::{cube, scattered, shuffled};
use super::{grown, rates};
use crate::common::assert_says;

#[track_caller]
fn assert_shows(chart: Chart, words: &[&str]) {
    let svg = chart.to_svg().unwrap();
    let document = roxmltree::Document::parse(&svg).unwrap();
    let texts: Vec<_> = document
        .descendants()
        .filter_map(|node| node.text())
        .collect();
    for word in words {
        assert!(texts.contains(word), "{texts:?} lacks {word:?}");
    }
}

#[test]
fn charts_say_what_they_show() {
    let pattern = grown(Grid::new([100, 100]).unwrap(), 50, rates(0.2, 0.5));
    let radii = pattern.radii();
    let of_positions = pattern.ripley_envelope(&radii, 0.9, 1).unwrap();
    assert_shows(
        Chart::envelope(&of_positions),
        &["L(r) − r", "90% of random positions"],
    );
    let of_sizes = pattern.size_correlation_envelope(&[10.0], 0.95, 1).unwrap();
    assert_shows(
        Chart::envelope(&of_sizes),
        &["size correlation", "95% of shuffled sizes"],
    );
    assert_shows(
        Chart::pattern_cells(&pattern).unwrap(),
        &["Voronoi cell size A"],
    );

    let fit = pattern.fit_ratio(1.0, 0.99).unwrap();
    assert_shows(
        Chart::fit(&pattern, &fit).unwrap(),
        &["100% of the variance explained"],
    );
    let unrelated = shuffled(&pattern, 1);
    let no_fit = unrelated.fit_ratio(1.0, 0.99).unwrap();
    assert_shows(Chart::fit(&unrelated, &no_fit).unwrap(), &["not explained"]);
    assert_says(
        Chart::fit(&scattered(cube::<2>(1.0), 3, 1), &fit),
        "one for each crystal",
    );
}

#[test]
fn a_map_has_the_axes_of_its_window_whatever_it_holds() {
    let window = Window::new([700.0..=900.0, -1e-3..=0.0, 0.0..=1.0]).unwrap();
    let corner = |size| Pattern::new(window, [[900.0, 0.0, 1.0]], [size]).unwrap();
    assert_shows(Chart::map(&corner(1.0)).unwrap(), &["700", "900"]);
    assert_says(Chart::map(&corner(0.0)), "all equal");
}
