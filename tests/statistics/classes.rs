use approx::assert_relative_eq;
use polynuclear::statistics::ClassSizes::{Exact, LowerEdges, Middles, UpperEdges};
use polynuclear::statistics::WeightedSizes;

use crate::common::assert_says;

/// Classes between these edges, weighed by a law's `cumulative` share: as edges, middles and curves.
fn in_every_form(
    edges: &[f64],
    middle: fn(f64, f64) -> f64,
    cumulative: impl Fn(f64) -> f64,
) -> Vec<WeightedSizes> {
    let weight = |two: &[f64]| cumulative(two[1]) - cumulative(two[0]);
    let listed = |size: &dyn Fn(&[f64]) -> f64| -> Vec<_> {
        edges
            .windows(2)
            .rev()
            .map(|two| (size(two), weight(two)))
            .collect()
    };
    let closed = listed(&|two| two[0])
        .into_iter()
        .chain([(edges[edges.len() - 1], 0.0)]);
    let opened = listed(&|two| two[1]).into_iter().chain([(edges[0], 0.0)]);
    let passing = edges.iter().map(|&edge| (edge, 100.0 * cumulative(edge)));
    let retained = edges.iter().map(|&edge| (edge, 1.0 - cumulative(edge)));
    let forms = [
        WeightedSizes::between_edges(edges.windows(2).map(|two| ([two[0], two[1]], weight(two)))),
        WeightedSizes::in_classes(listed(&|two| middle(two[0], two[1])), Middles),
        WeightedSizes::in_classes(closed, LowerEdges),
        WeightedSizes::in_classes(opened, UpperEdges),
        WeightedSizes::from_cumulative(passing, 100.0, UpperEdges),
        WeightedSizes::from_cumulative(retained, 1.0, LowerEdges),
    ];
    forms.into_iter().map(Result::unwrap).collect()
}

fn percentiles(classes: &WeightedSizes) -> [f64; 3] {
    let found = classes.percentiles().unwrap();
    [found.d10, found.d50, found.d90]
}

#[test]
fn equal_classes_of_a_uniform_law_give_its_percentiles_and_mean_in_any_unit() {
    for unit in [1.0, 0.44, 1e-200] {
        let edges = [0.0, 7.0, 14.0, 21.0, 28.0].map(|edge| edge * unit);
        for classes in in_every_form(&edges, f64::midpoint, |size| size / edges[4]) {
            let found = percentiles(&classes).map(|size| size / unit);
            assert_relative_eq!(found[..], [2.8, 14.0, 25.2], max_relative = 1e-12);
            assert_relative_eq!(classes.mean() / unit, 14.0, max_relative = 1e-12);
        }
    }
}

#[test]
fn geometric_classes_of_a_log_uniform_law_give_its_percentiles() {
    let edges = [1.0, 2.0, 4.0, 8.0, 16.0, 32.0, 64.0, 128.0];
    let expected = [0.7_f64, 3.5, 6.3].map(f64::exp2);
    for classes in in_every_form(&edges, |a, b| (a * b).sqrt(), |size| size.log2() / 7.0) {
        assert_relative_eq!(percentiles(&classes)[..], expected, max_relative = 1e-12);
    }
}

#[test]
fn reweighting_keeps_the_edges() {
    let counts = WeightedSizes::between_edges([([0.0, 2.0], 27.0), ([2.0, 4.0], 1.0)]).unwrap();
    let volumes = counts.reweighted(3).unwrap();
    assert_relative_eq!(
        percentiles(&volumes)[..],
        [0.4, 2.0, 3.6],
        max_relative = 1e-12
    );
}

#[test]
fn the_steps_of_a_curve_belong_to_their_own_rows_unless_the_sizes_are_edges() {
    for curve in [[20.0, 70.0, 100.0], [100.0, 80.0, 30.0]] {
        let classes =
            WeightedSizes::from_cumulative([1.0, 2.0, 3.0].into_iter().zip(curve), 100.0, Exact);
        assert_relative_eq!(
            classes.unwrap().shares(),
            &[0.2, 0.5, 0.3][..],
            epsilon = 1e-14
        );
    }
}

#[test]
fn bad_classes_name_their_cause() {
    let listed = |classes: &[(f64, f64)], kind| WeightedSizes::in_classes(classes.to_vec(), kind);
    assert_says(listed(&[(1.0, 1.0)], Middles), "number of classes is 1");
    assert_says(listed(&[(1.0, 1.0), (1.0, 2.0)], Middles), "only once");
    assert_says(
        listed(&[(-1.0, 1.0), (1.0, 2.0)], UpperEdges),
        "not negative",
    );
    assert_says(
        listed(&[(0.0, 1.0), (1.0, 2.0)], UpperEdges),
        "above its lower edge",
    );
    assert_says(
        listed(&[(0.0, 1.0), (1.0, 1.0), (5.0, 1.0)], Middles),
        "positive",
    );
    assert_says(
        listed(&[(1.0, 8.0), (2.0, 2.0)], LowerEdges),
        "D90 would be a guess",
    );
    assert_says(
        listed(&[(1e300, 1.0), (f64::MAX, 1.0)], Middles),
        "largest edge",
    );

    let between = |edges: [[f64; 2]; 2]| WeightedSizes::between_edges(edges.map(|two| (two, 1.0)));
    assert_says(between([[0.0, 2.0], [1.0, 3.0]]), "the class below it ends");
    assert_says(between([[0.0, 2.0], [2.0, f64::NAN]]), "upper edge");
    assert_says(
        WeightedSizes::between_edges(std::iter::repeat(([0.0, 1.0], 1.0))),
        "at most",
    );

    let curve = |weights: [f64; 3], total| {
        WeightedSizes::from_cumulative([1.0, 2.0, 3.0].into_iter().zip(weights), total, Exact)
    };
    assert_says(curve([30.0, 20.0, 100.0], 100.0), "at the size 2.0 is 20");
    assert_says(curve([30.0, f64::NAN, 100.0], 100.0), "NaN");
    assert_says(curve([30.0, 60.0, 100.0], 1.0), "from 0 to the total");
    assert_says(curve([0.3, 0.6, 1.0], 100.0), "must be the total");
    assert_says(curve([1.0; 3], 1.0), "different from the first");
    assert_says(curve([0.3, 0.6, 1.0], 0.0), "positive");
}
