//! However a table lists its classes, they are the same.

use approx::assert_relative_eq;
use polynuclear::Result;
use polynuclear::io::TableReader;
use polynuclear::statistics::{ClassSizes, WeightedSizes};

use super::table;
use crate::common::assert_says;

fn sieves(text: &str) -> TableReader {
    table(text).class_sizes(ClassSizes::LowerEdges)
}

#[track_caller]
fn assert_is_the_sand(classes: Result<WeightedSizes>) {
    let classes = classes.unwrap();
    let edges = [[0.0, 0.5], [0.5, 1.0], [1.0, 2.0], [2.0, 4.0]];
    assert_eq!(classes.edges().unwrap(), edges);
    assert_relative_eq!(
        classes.shares(),
        &[0.15, 0.5, 0.3, 0.05][..],
        epsilon = 1e-14
    );
}

#[test]
fn every_way_to_list_sieves_gives_the_same_classes() {
    for text in [
        "Size,Mass\n2,5\n1,30\n0.5,50\nPan,15\n",
        "Size,Mass\n< 0.5,15\n0.5,50\n1,30\n>2,5\n",
        "Size;Mass\n<0,5;15\n0,5-1;50\n1 – 2;30\n> 2;5\n",
        "Sieve,Size,Mass\n1,2,5\n2,1,30\n3,0.5,50\nPan,,15\n",
    ] {
        assert_is_the_sand(sieves(text).weighted_sizes("Size", "Mass"));
        assert_is_the_sand(sieves(text).skip_missing().weighted_sizes("Size", "Mass"));
    }
    let curves =
        "Size,Passing,Cum. retained,Q3 (%)\n2,95,5,95\n1,65,35,65\n0.5,15,85,15\nPan,0,100,0\n";
    for curve in ["Passing", "Cum. retained", "Q3"] {
        assert_says(sieves(curves).weighted_sizes("Size", curve), "`cumulative`");
        let stated = sieves(curves).cumulative(100.0);
        assert_is_the_sand(stated.weighted_sizes("Size", curve));
    }
}

#[test]
fn a_row_of_classes_is_found_among_other_columns_and_samples() {
    for text in [
        "0 0.5 1 2\n15 50 30 5\n",
        "Sand of 2024\n\nSize (mm);0;0,5;1;2\nMass;15;50;30;5\n",
        "Sample,Dx (50),2 mm,1 mm,0.5 mm,0 mm,Note\na,0.8,5,30,50,15,dry\n",
    ] {
        assert_is_the_sand(sieves(text).weighted_sizes_in_row());
    }
    let samples = sieves("Sample\t0\t0.5\t1\t2\na\t1\t2\t3\t0\nb\t15\t50\t30\t5\n");
    assert_says(
        samples.weighted_sizes_in_row(),
        "line 3: this is a second row",
    );
    assert_is_the_sand(samples.keep("Sample", "b").weighted_sizes_in_row());

    let curve = sieves("Size,0.5,1,2\nPassing,15,65,95\n");
    assert_says(curve.weighted_sizes_in_row(), "`cumulative`");
    assert_is_the_sand(curve.cumulative(100.0).weighted_sizes_in_row());
    assert_says(
        table("Area\n1\n2\n").weighted_sizes_in_row(),
        "no header lists",
    );
}

#[test]
fn a_bound_or_a_range_is_not_taken_for_a_size() {
    let read = |text| table(text).weighted_sizes("Size", "Mass");
    assert_says(read("Size,Mass\n<10,1\n15,2\n25,1\n"), "line 2, column 1");
    assert_says(read("Size,Mass\n<10,1\n<20,2\n"), "only the finest mesh");
    assert_says(read("Size,Mass\n0-10,1\n10-20,2\n"), "line 2, column 1");
    for header in [
        "<1,2,3", "1,2,>2", "1,two,3", "Pan,2,3", "NaN,2,3", "１,2,3",
    ] {
        let row = table(format!("{header}\n20,50,30\n"));
        assert_says(row.weighted_sizes_in_row(), "in the header, ");
    }
    assert_eq!(read("Size,Mass\n1e-3,1\n").unwrap().sizes(), [0.001]);
}

#[test]
fn weights_that_merely_rise_are_not_cumulative() {
    for text in [
        "Size,Count\n1,10\n2,50\n3,100\n",
        "Size,Count (%)\n1,20\n2,30\n3,50\n",
    ] {
        assert_eq!(
            table(text)
                .weighted_sizes("Size", "Count")
                .unwrap()
                .sizes()
                .len(),
            3
        );
    }
}
