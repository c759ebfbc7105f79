use approx::assert_relative_eq;
use polynuclear::statistics::Bins;
use rand_distr::{Exp, StandardNormal};

use super::{sample, sizes};
use crate::common::assert_says;

#[test]
fn a_bin_holds_its_lower_edge_and_the_last_its_upper_edge_too() {
    let values = sizes([0.5, 1.0, 2.0, 2.0, 3.0, 6.0, 6.5, 7.0]);
    let histogram = values.histogram(Bins::Edges(vec![1.0, 2.0, 6.0])).unwrap();
    assert_eq!((histogram.counts(), histogram.outside()), (&[1, 4][..], 3));
    assert_eq!(histogram.centres(), [1.5, 4.0]);
    assert_eq!(histogram.densities(), [1.0 / 8.0, 4.0 / 8.0 / 4.0]);
}

#[test]
fn counts_equal_a_plain_tally() {
    let values = sample(StandardNormal, 5000, 1);
    let histogram = values
        .histogram(Bins::Range {
            low: -2.0,
            high: 1.0,
            count: 12,
        })
        .unwrap();
    for (bin, &count) in histogram.counts().iter().enumerate() {
        let inside = |size: &&f64| ((**size + 2.0) * 4.0).floor() == bin as f64;
        assert_eq!(count, values.sizes().iter().filter(inside).count());
    }
    assert_eq!(histogram.counts().len(), 12);
}

#[test]
fn automatic_bins_follow_rices_rule_and_their_densities_sum_to_one() {
    for (count, bins) in [(1, 1), (2, 3), (180, 12), (1_000_000, 200)] {
        let histogram = sample(StandardNormal, count, 2)
            .histogram(Bins::Automatic)
            .unwrap();
        assert_eq!((histogram.counts().len(), histogram.outside()), (bins, 0));
        let bins = histogram.edges().windows(2).zip(histogram.densities());
        let total: f64 = bins.map(|(bin, density)| (bin[1] - bin[0]) * density).sum();
        assert_relative_eq!(total, 1.0, max_relative = 1e-12);
    }
}

#[test]
fn sizes_that_are_equal_to_rounding_get_a_bin_around_them() {
    for (values, edges) in [
        ([100.0, 100.0 + 1e-11], [99.0, 101.0]),
        ([-100.0, -100.0], [-101.0, -99.0]),
        ([0.0, 0.0], [-0.5, 0.5]),
    ] {
        let histogram = sizes(values).histogram(Bins::Automatic).unwrap();
        assert_relative_eq!(histogram.edges(), &edges[..], max_relative = 1e-12);
        assert_eq!(histogram.counts(), [2]);
    }
    assert_eq!(
        sizes([100.0; 4])
            .histogram(Bins::Count(3))
            .unwrap()
            .counts(),
        [0, 4, 0]
    );
}

#[test]
fn sizes_that_differ_at_all_clearly_are_the_outer_edges() {
    let values = [100.0, 100.0 + 1e-8];
    assert_eq!(
        sizes(values).histogram(Bins::Count(1)).unwrap().edges(),
        values
    );
    assert_eq!(
        sizes(values).histogram(Bins::Automatic).unwrap().counts(),
        [1, 0, 1]
    );
}

#[test]
fn exponential_sizes_make_a_straight_population_density() {
    let (count, length, volume) = (200_000, 4.0_f64, 50.0);
    let values = sample(Exp::new(1.0 / length).unwrap(), count, 3);
    let histogram = values
        .histogram(Bins::Range {
            low: -1.0,
            high: 10.0,
            count: 22,
        })
        .unwrap();
    let line = histogram.log_population_density(volume).unwrap();
    assert_eq!(line.len(), 20, "the two empty bins are left out");
    for (size, logarithm) in line {
        assert_relative_eq!(
            logarithm,
            (count as f64 / volume / length).ln() - size / length,
            epsilon = 0.07
        );
    }
    assert_says(
        histogram.log_population_density(0.0),
        "the sample's volume is 0",
    );
}

#[test]
fn bad_bins_are_named() {
    let range = |low, high| Bins::Range {
        low,
        high,
        count: 2,
    };
    for (bins, cause) in [
        (Bins::Count(0), "the number of bins is 0"),
        (Bins::Count(usize::MAX), "from 1 to 1000000"),
        (Bins::Edges(vec![]), "the number of bins is 0"),
        (Bins::Edges(vec![1.0]), "the number of bins is 0"),
        (Bins::Edges(vec![1.0, 2.0, 2.0]), "the width of bin 1 is 0"),
        (
            Bins::Edges(vec![1.0, f64::NAN]),
            "the width of bin 0 is NaN",
        ),
        (range(3.0, 1.0), "the width of bin 0 is -1"),
        (range(f64::NAN, 1.0), "the first bin edge is NaN"),
        (range(0.0, f64::INFINITY), "the last bin edge is inf"),
    ] {
        assert_says(sizes([1.0, 2.0]).histogram(bins), cause);
    }
}

#[test]
fn a_size_on_an_edge_keeps_its_bin_in_any_unit() {
    for unit in [0.44, 0.1, 3.3e-7, 7e20] {
        // As typed, which is not always the product's last digit.
        let typed = |size: i32| format!("{:.11e}", f64::from(size) * unit).parse().unwrap();
        let values = sizes((-30..=70).map(|size| f64::from(size) * unit));
        let (low, high, count) = (typed(-30), typed(70), 20);
        let edges = (-30..=70).step_by(5).map(typed).collect();
        for bins in [
            Bins::Count(count),
            Bins::Range { low, high, count },
            Bins::Edges(edges),
        ] {
            let histogram = values.histogram(bins).unwrap();
            assert_eq!(histogram.counts(), [&[5; 19][..], &[6]].concat(), "{unit}");
        }
    }
}
