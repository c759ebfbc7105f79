use approx::assert_relative_eq;
use polynuclear::Error;
use polynuclear::statistics::WeightedSizes;

use super::sizes;
use crate::common::assert_says;

const COUNTS: [(f64, f64); 4] = [(20.0, 9.0), (500.0, 0.0), (10.0, 90.0), (80.0, 1.0)];

fn classes(pairs: impl IntoIterator<Item = (f64, f64)>) -> WeightedSizes {
    WeightedSizes::new(pairs).unwrap()
}

#[test]
fn counts_give_the_statistics_of_the_full_list() {
    let list = sizes(
        COUNTS
            .into_iter()
            .flat_map(|(size, count)| vec![size; count as usize]),
    );
    for weighted in [classes(COUNTS), WeightedSizes::from(&list)] {
        assert_relative_eq!(weighted.mean(), list.mean(), max_relative = 1e-14);
        assert_relative_eq!(weighted.width(), list.width(), max_relative = 1e-14);
        assert_relative_eq!(
            weighted.skewness().unwrap(),
            list.skewness().unwrap(),
            max_relative = 1e-13
        );
        let variation = weighted.coefficient_of_variation().unwrap();
        assert_relative_eq!(variation, list.width() / list.mean(), max_relative = 1e-14);
        let by_volume = weighted.reweighted(3).unwrap().percentiles().unwrap();
        assert_eq!(by_volume, list.percentiles_by_mass(3).unwrap());
    }
    assert_eq!(
        format!("{:.1}", classes(COUNTS)),
        "4 classes, mean 11.6, W 7.4"
    );
}

#[test]
fn a_percentile_is_the_class_that_reaches_it() {
    let found = classes([(0.5, 0.0), (1.0, 0.7), (2.0, 0.2), (3.0, 0.1)])
        .percentiles()
        .unwrap();
    assert_eq!(
        [found.d10, found.d50, found.d90, found.span],
        [1.0, 1.0, 2.0, 1.0]
    );
}

#[test]
fn mean_diameters_follow_their_definition_in_any_units() {
    let moment = |k: i32| {
        COUNTS
            .iter()
            .map(|(size, count)| count * size.powi(k))
            .sum::<f64>()
    };
    for unit in [1.0, 1e-200, 1e200] {
        let scaled = classes(COUNTS.map(|(size, count)| (size * unit, count * unit)));
        for (p, q) in [(1, 0), (3, 0), (3, 2), (4, 3), (0, -1), (2, 3)] {
            let expected = (moment(p) / moment(q)).powf(1.0 / f64::from(p - q));
            let found = scaled.mean_diameter(p, q).unwrap() / unit;
            assert_relative_eq!(found, expected, max_relative = 1e-12);
        }
        let back = scaled.reweighted(3).unwrap().reweighted(-3).unwrap();
        assert_relative_eq!(back.shares(), scaled.shares(), max_relative = 1e-12);
    }
    let list = sizes([1.0, 2.0, 32.0]);
    assert_relative_eq!(list.mean_diameter(0, 0).unwrap(), 4.0, max_relative = 1e-14);
    assert_relative_eq!(
        sizes([0.0, 4.0]).mean_diameter(1, 0).unwrap(),
        2.0,
        max_relative = 1e-14
    );
}

#[test]
fn bad_weights_and_sizes_name_their_cause() {
    assert_says(
        WeightedSizes::new([(1.0, 1.0), (2.0, -1.0)]),
        "weight 1 is -1",
    );
    assert_says(WeightedSizes::new([(1.0, f64::NAN)]), "weight 0 is NaN");
    assert_says(WeightedSizes::new([(f64::INFINITY, 1.0)]), "size 0 is inf");
    assert_says(WeightedSizes::new(std::iter::repeat((1.0, 1.0))), "at most");
    assert!(matches!(
        WeightedSizes::new([(1.0, 0.0)]),
        Err(Error::NoWeight)
    ));
    assert!(matches!(WeightedSizes::new([]), Err(Error::NoWeight)));
    assert!(matches!(
        classes([(0.0, 1.0)]).reweighted(3),
        Err(Error::NoWeight)
    ));
    assert_says(
        classes([(1.0, 1.0), (0.0, 1.0)]).reweighted(-3),
        "size 1 is 0",
    );
    assert_says(classes([(-1.0, 1.0)]).mean_diameter(4, 3), "size 0 is -1");
    assert_says(
        classes([(0.1, 1.0), (0.1, 6.0), (5.0, 0.0)]).skewness(),
        "all equal",
    );
}
