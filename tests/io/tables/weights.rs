//! Weights that are densities or running totals are never taken for amounts.

use approx::assert_relative_eq;
use polynuclear::Result;
use polynuclear::io::{Column, Density, TableReader};
use polynuclear::statistics::{ClassSizes, WeightedSizes};

use super::table;
use crate::common::assert_says;

const EVEN: [u32; 4] = [2, 4, 6, 8];
const DOUBLING: [u32; 4] = [1, 2, 4, 8];
const PEAKED: [f64; 4] = [1.0, 4.0, 3.0, 2.0];

fn listing(name: &str, sizes: [u32; 4], weights: [f64; 4]) -> TableReader {
    let rows = (0..4).map(|row| format!("{}\t{}\n", sizes[row], weights[row]));
    table(format!("Size\t{name}\n{}", rows.collect::<String>()))
}

fn read(table: TableReader) -> Result<WeightedSizes> {
    table.weighted_sizes("Size", Column::Number(2))
}

#[track_caller]
fn assert_shares(table: TableReader, amounts: [f64; 4]) {
    let shares = amounts.map(|amount| amount / amounts.iter().sum::<f64>());
    assert_relative_eq!(read(table).unwrap().shares(), &shares[..], epsilon = 1e-14);
}

#[test]
fn a_density_is_refused_just_where_its_classes_differ_in_width() {
    let per_size = [
        "q3",
        "q0(x)",
        "dN/dD",
        "dQ3 / dx",
        "ΔN/ΔD",
        "f [1/µm]",
        "Volume (% per um)",
        "f (nm^-1)",
        "n (mm⁻⁴)",
        "Volume\nµm\t%/µm",
    ];
    let per_logarithm = [
        "dN/dlogD",
        "dV/d(ln r)",
        "dNdlogDp (1/cm3)",
        "q3*",
        "q3lg",
        "Volume Density (%)",
    ];
    for (names, equal, unequal) in [
        (&per_size[..], EVEN, DOUBLING),
        (&per_logarithm[..], DOUBLING, EVEN),
    ] {
        for name in names {
            assert_shares(listing(name, equal, PEAKED), PEAKED);
            let doubtful = listing(name, unequal, PEAKED);
            assert_says(read(doubtful.clone()), "state `density`");
            let by_numbers = doubtful.weighted_sizes(Column::Number(1), Column::Number(2));
            assert_says(by_numbers, "state `density`");
            assert_shares(doubtful.plain_weights(), PEAKED);
        }
    }
    for sizes in [EVEN, DOUBLING] {
        assert_says(read(listing("Density", sizes, PEAKED)), "state `density`");
    }
    assert_says(
        table("Size,1,2,4\ndN/dD,1,4,3\n").weighted_sizes_in_row(),
        "state `density`",
    );
}

#[test]
fn an_amount_per_area_volume_or_time_is_no_density_of_sizes() {
    for name in [
        "N (1/cm3)",
        "Count/mm²",
        "N (cm^-3)",
        "mg/dl",
        "Counts/min",
        "dQ3",
        "ΔQ3 (%)",
        "delta Q3",
        "p3",
    ] {
        for sizes in [EVEN, DOUBLING] {
            assert_shares(listing(name, sizes, PEAKED), PEAKED);
        }
    }
}

#[test]
fn a_class_holds_its_density_times_its_width() {
    let stated = |density, listed, weights| {
        listing("q", DOUBLING, weights)
            .density(density)
            .class_sizes(listed)
    };
    let (size, logarithm) = (Density::PerSize, Density::PerLogSize);
    assert_shares(
        stated(size, ClassSizes::Middles, PEAKED),
        [1.0, 8.0, 12.0, 16.0],
    );
    assert_shares(
        stated(size, ClassSizes::UpperEdges, PEAKED),
        [1.0, 4.0, 6.0, 8.0],
    );
    assert_shares(
        stated(size, ClassSizes::LowerEdges, [1.0, 4.0, 3.0, 0.0]),
        [1.0, 8.0, 12.0, 0.0],
    );
    assert_shares(stated(logarithm, ClassSizes::Middles, PEAKED), PEAKED);
    assert_says(
        read(stated(logarithm, ClassSizes::UpperEdges, PEAKED)),
        "positive for a density per logarithm",
    );
    let even = listing("q", EVEN, [1.0; 4]).density(logarithm);
    assert_shares(even, [3.0, 5.0 / 3.0, 7.0 / 5.0, 9.0 / 7.0].map(f64::ln));
}

#[test]
fn a_running_total_is_known_by_its_name_or_by_its_end_in_any_order_of_rows() {
    for (name, sizes, weights) in [
        ("Q3", EVEN, [0.1, 0.2, 0.3, 0.4]),
        ("1-Q0(x)", EVEN, [0.9, 0.5, 0.2, 0.1]),
        ("Fraction", EVEN, [0.1, 0.4, 0.7, 0.9]),
        ("F", EVEN, [0.1, 0.4, 0.7, 1.0]),
        ("R", EVEN, [100.0, 60.0, 20.0, 0.0]),
        ("Passing", [4, 2, 8, 6], [40.0, 10.0, 90.0, 70.0]),
    ] {
        let curve = listing(name, sizes, weights);
        assert_says(read(curve.clone()), "state `cumulative`");
        assert_shares(curve.plain_weights(), weights);
    }
    let rising = [0.1, 0.2, 0.3, 0.4];
    assert_shares(listing("Fraction", EVEN, rising), rising);
}
