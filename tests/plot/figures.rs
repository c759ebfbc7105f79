use approx::assert_abs_diff_eq;
use ndarray::array;
use polynuclear::plot::{Axis, Chart, Picture};
use polynuclear::statistics::{Bins, SizeDistribution};
use polynuclear::sweep::Sweep;
use polynuclear::{Crystal, Rates, Seeds, SquareCml};

use super::drawing::{BLUE, Drawing, GREEN, VERMILION};
use super::refusal;

#[test]
fn a_histogram_shows_its_densities_under_both_fitted_laws() {
    let sizes = SizeDistribution::new([2.0, 3.0, 3.5, 4.2, 4.5, 5.0, 7.0, 10.0]).unwrap();
    let chart = Chart::histogram(&sizes)
        .unwrap()
        .y_axis(Axis::linear("density").range(0.0..=0.4));
    let drawing = Drawing::of(&chart);
    let read = |pixel| {
        (
            2.0 + 8.0 * drawing.share(pixel, 0, ["2", "10"]),
            0.4 * drawing.share(pixel, 1, ["0", "0.40"]),
        )
    };

    let histogram = sizes.histogram(Bins::Automatic).unwrap();
    let (edges, densities): (Vec<_>, Vec<_>) =
        drawing.paths(BLUE)[0].iter().copied().map(read).unzip();
    assert_abs_diff_eq!(edges[..], histogram.edges()[..4], epsilon = 0.01);
    assert_abs_diff_eq!(densities[..], histogram.densities()[..], epsilon = 0.001);

    let (gamma, lognormal) = (sizes.fit_gamma().unwrap(), sizes.fit_lognormal().unwrap());
    for (size, density) in drawing.paths(VERMILION).remove(0).into_iter().map(read) {
        assert_abs_diff_eq!(density, gamma.density(size), epsilon = 0.001);
    }
    for (size, density) in drawing.paths(GREEN).remove(0).into_iter().map(read) {
        assert_abs_diff_eq!(density, lognormal.density(size), epsilon = 0.001);
    }
}

#[test]
fn equal_sizes_make_one_bar_and_no_fits() {
    let drawing =
        Drawing::of(&Chart::histogram(&SizeDistribution::new([81.0; 10]).unwrap()).unwrap());
    assert_eq!(
        (drawing.paths(BLUE)[0].len(), drawing.paths(VERMILION).len()),
        (1, 0)
    );
    assert!(drawing.texts().contains(&"n = 10"));
}

#[test]
fn sizes_stand_over_their_cells_with_the_collided_apart() {
    let mut crystals = [10.0, 20.0, 50.0].map(Crystal::new);
    crystals[1].collided = true;
    let drawing =
        Drawing::of(&Chart::sizes_against_cells(&crystals, &[100.0, 400.0, 500.0]).unwrap());
    let [collided] = drawing.paths(VERMILION)[0][..] else {
        panic!("one has collided")
    };
    assert_abs_diff_eq!(
        drawing.share(collided, 0, ["100", "500"]),
        0.75,
        epsilon = 0.002
    );
    assert_abs_diff_eq!(
        drawing.share(collided, 1, ["10", "50"]),
        0.25,
        epsilon = 0.002
    );
    assert!(
        refusal(Chart::sizes_against_cells(&crystals, &[1.0])).contains("one for each crystal")
    );
}

#[test]
fn a_sweep_shows_its_intervals_and_counts_a_point_that_failed() {
    let rates = [0.2, 0.02, 7.0].map(|diffusion| Rates {
        diffusion,
        growth: 1.0,
    });
    let build = |rates, rng_seed| SquareCml::new(&Seeds::spaced([36, 36], 4, 11, rng_seed)?, rates);
    let results = Sweep::new(rates, build).replicates(4).run().unwrap();
    let chart = Chart::widths([("small", &results)], 0.9).unwrap();
    let drawing = Drawing::of(&chart.y_axis(Axis::log("W").range(0.001..=100.0)));

    let (interval, bars) = (
        results.points()[0].width(0.9).unwrap(),
        drawing.paths(BLUE).remove(0),
    );
    for (pixel, width) in bars.into_iter().zip([interval.low, interval.high]) {
        assert_abs_diff_eq!(drawing.share(pixel, 0, ["5", "50"]), 0.0, epsilon = 0.002);
        assert_abs_diff_eq!(
            drawing.share(pixel, 1, ["1", "10"]),
            width.log10(),
            epsilon = 0.005
        );
    }
    assert!(
        drawing
            .texts()
            .iter()
            .any(|text| text.starts_with("1 point has no value"))
    );
    assert!(refusal(Chart::widths([("small", &results)], 95.0)).contains("the confidence is 95"));
}

#[test]
fn a_framed_field_has_a_colour_bar_over_its_range() {
    let drawing = Drawing::of(&Chart::picture(
        &Picture::field(&array![[100.0, 500.0], [200.0, 300.0]]).unwrap(),
    ));
    assert_eq!(
        drawing
            .elements
            .iter()
            .filter(|name| *name == "image")
            .count(),
        2
    );
    assert!(
        ["100", "500", "i", "j"]
            .iter()
            .all(|label| drawing.texts().contains(label))
    );
}

#[test]
fn a_framed_picture_asks_for_sharp_sites() {
    let picture = Picture::field(&array![[1.0, 5.0], [2.0, 3.0]]).unwrap();
    let svg = Chart::picture(&picture).to_svg().unwrap();
    let document = roxmltree::Document::parse(&svg).unwrap();
    let image = document
        .descendants()
        .find(|node| node.has_tag_name("image"));
    let style = image.unwrap().attribute("style");
    assert_eq!(style, Some("image-rendering:pixelated"));
}
