//! Bad input names its cause.

use std::iter::repeat;

use polynuclear::pattern::{Pattern, Window};
use polynuclear::{Crystal, Error, Grid};

use super::samples::{cube, scattered};
use crate::common::assert_says;

#[test]
fn a_pattern_needs_distinct_points_inside_with_one_size_each() {
    let new = |points: &[[f64; 2]], sizes: &[f64]| {
        Pattern::new(cube(1.0), points.to_vec(), sizes.to_vec())
    };
    assert!(matches!(
        new(&[], &[]),
        Err(Error::TooFewCrystals { count: 0, .. })
    ));
    assert!(matches!(
        new(&[[1.0, 1.0], [0.5, 1.1]], &[1.0; 2]),
        Err(Error::PointOutside { index: 1, .. })
    ));
    assert!(matches!(
        new(&[[0.0, 0.5], [0.1, 0.5], [-0.0, 0.5]], &[1.0; 3]),
        Err(Error::PointsCoincide {
            indices: [0, 2],
            ..
        })
    ));
    assert_says(new(&[[0.5, f64::NAN]], &[1.0]), "y of point 0 is NaN");
    assert_says(new(&[[0.5, 0.5]], &[f64::NAN]), "size 0 is NaN");
    assert_says(new(&[[0.5, 0.5]], &[-1.0]), "size 0 is -1");
    assert_says(new(&[[0.5, 0.5]], &[1.0, 2.0]), "one size per position");
    assert_says(
        Pattern::new(cube(1.0), repeat([0.5; 2]), [1.0]),
        "at most 16777216",
    );
    assert_says(
        Pattern::new(cube(1.0), [[0.5; 2]], repeat(1.0)),
        "at most 16777216",
    );
    let grid = Grid::new([5, 5]).unwrap();
    assert_says(
        Pattern::of_crystals(grid, &[Crystal::new(1.0)]),
        "seed of crystal 0",
    );
}

#[test]
fn cropping_counts_what_it_leaves_out() {
    let points = [[2.0, 0.0], [2.0, 0.0], [0.5, 1.0]];
    let pattern = Pattern::new(cube(1.0).cropping(), points, [1.0, 2.0, 3.0]).unwrap();
    assert_eq!(
        (pattern.positions(), pattern.sizes()),
        (&points[2..], &[3.0][..])
    );
    assert_eq!(pattern.cropped(), 2);
}

#[test]
fn too_few_crystals_or_equal_sizes_have_no_statistic() {
    let needs = |result: polynuclear::Result<()>| match result {
        Err(Error::TooFewCrystals { needed, .. }) => needed,
        other => panic!("{other:?}"),
    };
    let few = |count| scattered(cube::<2>(100.0), count, 1);
    assert_eq!(needs(few(1).ripley_l(&[1.0]).map(drop)), 2);
    assert_eq!(needs(few(2).size_cell_correlation().map(drop)), 3);
    assert_eq!(needs(few(9).fit_ratio(1.0, 0.95).map(drop)), 10);

    let with = |size| Pattern::new(cube(100.0), few(20).positions().to_vec(), [size; 20]).unwrap();
    for equal in [with(0.1), with(0.0)] {
        assert_says(equal.size_cell_correlation(), "sizes are all equal");
        assert_says(
            equal.size_correlation_envelope(&[30.0], 0.95, 1),
            "sizes are all equal",
        );
        assert_says(equal.fit_ratio(1.0, 0.95), "sizes are all equal");
    }
    assert_eq!(with(0.1).size_correlation(&[30.0]).unwrap(), [1.0]);
    assert_says(with(0.0).size_correlation(&[30.0]), "sizes are all equal");
}

#[test]
fn a_radius_is_positive_and_at_most_half_the_window() {
    let pattern = scattered(Window::new([0.0..=100.0, 0.0..=10.0]).unwrap(), 20, 1);
    for radius in [5.01, 0.0, -1.0, f64::NAN] {
        assert_says(pattern.ripley_l(&[1.0, radius]), "at most 5.0, half of");
    }
    assert_says(pattern.ripley_l(&[]), "number of radii");
    assert_says(pattern.ripley_l(&[1.0; 1001]), "number of radii");
    assert_says(pattern.size_correlation(&[5.0, 1e-3]), "within 0.001");
    assert_says(
        pattern.size_correlation_envelope(&[1e-3], 0.95, 1),
        "within 0.001",
    );
    for confidence in [0.4, 1.0, 95.0, f64::NAN] {
        assert_says(
            pattern.ripley_envelope(&[1.0], confidence, 1),
            "the confidence",
        );
        assert_says(pattern.fit_ratio(0.1, confidence), "the confidence");
    }
}

#[test]
fn the_spacing_must_part_the_crystals() {
    let pattern = scattered(cube::<2>(100.0), 50, 1);
    for spacing in [0.0, f64::NAN, 1e-20, 50.0] {
        assert_says(pattern.fit_ratio(spacing, 0.95), "the spacing is");
    }
    assert!(matches!(
        pattern.fit_ratio(10.0, 0.95),
        Err(Error::SpacingTooCoarse { .. })
    ));
    assert_says(
        pattern.fit_ratio(0.5, 0.95).unwrap().ratio_at(0.3),
        "from 0 to 0.25",
    );
}

#[test]
fn crystals_with_equal_room_are_not_explained() {
    let points = (0..16).map(|place| [place / 4, place % 4].map(|index| 5.0 * f64::from(index)));
    let window = Window::of_grid(Grid::new([20, 20]).unwrap());
    let pattern = Pattern::new(window, points, (1..=16).map(f64::from)).unwrap();
    let fit = pattern.fit_ratio(1.0, 0.95).unwrap();
    assert!(fit.ratio().is_none() && fit.explained() < 1e-9, "{fit:?}");
}

#[test]
fn work_past_the_limits_is_refused_before_it_starts() {
    let too_much = |result| matches!(result, Err(Error::TooMuchWork { .. }));
    let many = scattered(cube::<2>(1.0), 200_000, 1);
    assert!(too_much(many.ripley_l(&[0.5]).map(drop)));
    assert!(too_much(many.ripley_envelope(&[0.05], 0.95, 1).map(drop)));
    assert!(too_much(
        many.size_correlation_envelope(&[0.05], 0.95, 1).map(drop)
    ));
    assert!(too_much(
        scattered(cube::<2>(1.0), 2100, 1)
            .fit_ratio(1e-6, 0.95)
            .map(drop)
    ));
    assert!(too_much(
        scattered(cube::<3>(1.0), 1100, 1)
            .fit_ratio(1e-6, 0.95)
            .map(drop)
    ));
}
