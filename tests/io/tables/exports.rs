//! Small files after the kinds that labs publish, each with its right answer.

use approx::assert_relative_eq;
use polynuclear::io::{Column, Density, TableReader, Window};
use polynuclear::statistics::ClassSizes;

use super::{frames, table};
use crate::common::assert_says;

fn export(name: &str) -> TableReader {
    let root = env!("CARGO_MANIFEST_DIR");
    let ending = if name.contains('.') { "" } else { ".csv" };
    TableReader::open(format!("{root}/tests/data/tables/{name}{ending}")).unwrap()
}

fn square(side: f64) -> Window<2> {
    Window::new([0.0..=side, 0.0..=side]).unwrap()
}

#[test]
fn summaries_are_refused_wherever_they_stand_and_can_be_left_out() {
    for (name, column, summaries, read, sum) in [
        ("summary-percentiles", "Diameter", 8..=10, 2..=7, 102.5),
        ("summary-on-top", "Area", 2..=2, 3..=8, 102.5),
        ("summary-two-digits", "Area", 8..=9, 2..=7, 25.4),
        ("summary-geometric", "Area", 8..=8, 2..=7, 23.3),
    ] {
        let place = format!("line {}, column 1", summaries.start());
        assert_says(export(name).sizes(column), &place);
        assert_says(export(name).sizes(column), "omit_lines");
        let rest = export(name).omit_lines(summaries);
        let mean = rest.sizes(column).unwrap().mean();
        assert_relative_eq!(mean, sum / 6.0, max_relative = 1e-14);
        assert_eq!(rest.lines_read(), [read]);
    }
}

#[test]
fn a_remark_or_a_closing_nul_costs_no_row() {
    let remarked = export("note-on-last-row").sizes("Area").unwrap();
    assert_eq!(remarked.sizes(), [12.0, 40.0, 9.0, 31.0, 22.0, 18.0, 9.0]);
    let closed = export("trailing-nul").sizes("Area").unwrap();
    assert_eq!(closed.sizes(), [12.5, 30.5, 20.0]);
}

#[test]
fn a_pan_is_the_class_from_0_to_the_finest_mesh() {
    for name in ["sieve-pan", "sieve-less-than"] {
        let listed = export(name).weighted_sizes("Size", "Mass").unwrap();
        assert_eq!(listed.sizes().len(), 6);
        assert_relative_eq!(listed.mean(), 0.477625, max_relative = 1e-14);

        let sieves = export(name).class_sizes(ClassSizes::LowerEdges);
        let classes = sieves.weighted_sizes("Size", "Mass").unwrap();
        assert_eq!(classes.edges().unwrap()[0], [0.0, 0.125]);
        assert_relative_eq!(classes.shares()[0], 0.034, max_relative = 1e-14);
        // 44.2% pass the mesh of 0.5, and 40.2% more pass the next, which is twice as wide.
        let median = 0.5 * (5.8_f64 / 40.2).exp2();
        let found = classes.percentiles().unwrap().d50;
        assert_relative_eq!(found, median, max_relative = 1e-12);
    }
}

#[test]
fn percentiles_between_edges_are_those_of_a_particle_sizer() {
    let sizer = export("classes-percentiles").class_sizes(ClassSizes::Middles);
    let classes = sizer.weighted_sizes("Size", "Volume").unwrap();
    let found = classes.percentiles().unwrap();
    let found = [found.d10, found.d50, found.d90];
    // The classes are symmetric about 64 on a logarithmic scale, and so are D10 and D90.
    assert_relative_eq!(found[..], [36.6, 64.0, 64.0 * 64.0 / 36.6], epsilon = 0.05);
}

#[test]
fn cumulative_shares_are_not_taken_for_weights() {
    let read = |table: TableReader| table.weighted_sizes("Size", "Passing");
    assert_says(read(export("cumulative")), "state `cumulative`");
    let stated = export("cumulative").cumulative(100.0);
    let mean = read(stated.clone()).unwrap().mean();
    assert_relative_eq!(mean, 29.5, max_relative = 1e-14);
    // What passes a size lies below it, by half a class on average.
    let classes = read(stated.class_sizes(ClassSizes::UpperEdges)).unwrap();
    assert_relative_eq!(classes.mean(), 24.5, max_relative = 1e-14);
}

#[test]
fn classes_can_stand_along_a_row() {
    let classes = export("classes-in-rows").weighted_sizes_in_row().unwrap();
    assert_eq!(classes.sizes(), [10.0, 20.0, 30.0, 40.0]);
    assert_relative_eq!(classes.mean(), 26.0, max_relative = 1e-14);
}

#[test]
fn a_header_that_is_too_short_is_named_as_the_cause() {
    assert_says(
        export("short-header").weighted_sizes("Diameter Midpoint", Column::Number(2)),
        "the header in line 2 has 1 cell, but this row has 3",
    );
}

#[test]
fn the_centres_of_cellprofiler_and_matlab_are_found() {
    let one_set = table(
        "AreaShape_Area,AreaShape_Center_X,AreaShape_Center_Y,AreaShape_Center_Z\n10,3.5,4.5,1\n20,13.5,24.5,1\n",
    );
    for export in [
        export("centroids-both"),
        export("centroids-matlab"),
        one_set,
    ] {
        let pattern = export.pattern(square(40.0), "Area").unwrap();
        assert_eq!(pattern.positions(), [[3.5, 4.5], [13.5, 24.5]]);
        assert_eq!(pattern.sizes(), [10.0, 20.0]);
    }
    // Counted from 0, these are array axes, and 1 is not x.
    let renamed = table("Area,centroid_0,centroid_1,centroid_2\n10,0,4.5,3.5\n");
    assert_says(renamed.pattern(square(40.0), "Area"), "`coordinates`");
    let stack = table("Area,Location_Center_X,Location_Center_Y,Location_Center_Z\n10,3,4,7\n");
    assert_says(stack.pattern(square(40.0), "Area"), "z is \"7\"");
}

#[test]
fn pooled_frames_show_in_their_column_and_in_their_positions() {
    let stack = export("stack-of-frames");
    assert_says(frames::require_one(&stack), "--keep \"Slice=1\"");
    let pooled = stack.pattern(square(1000.0), "Area").unwrap();
    assert_says(pooled.require_plausible(), "frames were pooled");

    let first = stack.keep("Slice", 1);
    frames::require_one(&first).unwrap();
    let single = first.pattern(square(1000.0), "Area").unwrap();
    single.require_plausible().unwrap();
    frames::require_one(&table("Time,Area\n1,5\n2,6\n2.5,7\n4,8\n")).unwrap();
}

#[test]
fn points_in_microns_fill_only_part_of_a_window_in_pixels() {
    let within = |side| {
        export("window-in-pixels")
            .pattern(square(side), "Area")
            .unwrap()
    };
    assert_says(
        within(1000.0).require_plausible(),
        "only part of the window",
    );
    let right = within(440.0);
    right.require_plausible().unwrap();
    let envelope = right.ripley_envelope(&right.radii(), 0.95, 1).unwrap();
    assert!(!envelope.is_significant());
}

#[test]
fn a_density_counts_by_the_width_of_its_class() {
    let read = |table: TableReader| table.weighted_sizes("x", "q3");
    assert_says(read(export("density-q3")), "state `density`");
    let classes = read(export("density-q3").density(Density::PerSize)).unwrap();
    let found = [classes.mean(), classes.percentiles().unwrap().d50];
    assert_relative_eq!(found[..], [341.0, 301.0], max_relative = 0.02);
}

#[test]
fn cumulative_fractions_are_not_taken_for_weights() {
    let read = |table: TableReader| table.weighted_sizes("x", "Q3");
    assert_says(read(export("cumulative-fraction")), "state `cumulative`");
    let classes = read(export("cumulative-fraction").cumulative(1.0)).unwrap();
    assert_relative_eq!(classes.mean(), 31.0, max_relative = 1e-14);
}

#[test]
fn an_extra_cell_is_read_only_once_its_place_is_stated() {
    let tabs = table("Name\tArea\na\t12\t5\nb\t14\t25\nc\t9\t75\n");
    let counted = table("ID Area\n1 12 5\n2 14 25\n3 9 75\n");
    let closed = table("Name,Area,\na,12,5,\nb,14,25,\nc,9,75,\n");
    let numbered = table("Run,Area\n4,12,5\n2,14,25\n7,9,75\n");
    for table in [export("extra-cell"), tabs, counted, numbered, closed] {
        assert_says(table.sizes("Area"), "one more cell than the header");
        assert_says(table.sizes("Area"), "`row_names`");
        for (row_names, sizes) in [(true, [5.0, 25.0, 75.0]), (false, [12.0, 14.0, 9.0])] {
            let stated = table.clone().row_names(row_names);
            assert_eq!(stated.sizes("Area").unwrap().sizes(), sizes);
        }
    }
    assert_says(
        export("extra-cell").sizes(Column::Number(2)),
        "decimal comma",
    );
    for text in [
        "Name,Area\n\"a\",12,5\n\"b\",14,25\n",
        "Phase,Area\n\"a\",\"12\",\"5\"\n\"b\",\"14\",\"25\"\n",
        "Phase,Area\na,NA,5\nb,14,25\n",
    ] {
        assert_says(table(text).sizes("Area"), "`row_names`");
    }
    for from_r in [
        "\"id\",\"Area\"\n\"3\",1,5\n\"7\",2,25\n",
        "Length Area\n1 3 5\n2 4 25\n",
        "Area\tLength\na\t5\t3\nb\t25\t4\n",
    ] {
        assert_eq!(table(from_r).sizes("Area").unwrap().sizes(), [5.0, 25.0]);
    }
}

#[test]
fn one_edge_without_a_weight_ends_the_classes() {
    let lower = |table: TableReader| table.class_sizes(ClassSizes::LowerEdges);
    let upper = |table: TableReader| table.class_sizes(ClassSizes::UpperEdges);
    let read = |table: TableReader| table.weighted_sizes("Size", "Volume");
    for classes in [
        read(lower(export("one-more-edge.txt"))),
        read(lower(table("Size Volume\n16\n8 15\n4 45\n2 30\n1 10\n"))),
        read(upper(table("Size,Volume\n1,\n2,10\n4,30\n8,45\n16,15\n"))),
        lower(table("Size,1,2,4,8,16\nVolume,10,30,45,15\n")).weighted_sizes_in_row(),
        upper(table("Size,1,2,4,8,16\nVolume,,10,30,45,15\n")).weighted_sizes_in_row(),
    ] {
        let classes = classes.unwrap();
        assert_eq!(
            classes.edges().unwrap(),
            [[1.0, 2.0], [2.0, 4.0], [4.0, 8.0], [8.0, 16.0]]
        );
        assert_relative_eq!(
            classes.shares(),
            &[0.1, 0.3, 0.45, 0.15][..],
            epsilon = 1e-14
        );
    }
    assert_says(read(export("one-more-edge.txt")), "`class_sizes`");
    assert_says(read(upper(export("one-more-edge.txt"))), "line 6, column 2");
    for gap in [
        "Size,Volume\n1,10\n2,\n4,0\n",
        "Size,Volume\n1,10\n2,\n4,\n",
    ] {
        assert_says(read(lower(table(gap))), "line 3, column 2");
    }
}

#[test]
fn a_row_that_holds_both_sizes_and_weights_is_no_header_of_sizes() {
    let refusal = export("one-row-export.txt").weighted_sizes_in_row();
    assert_says(
        refusal,
        "series side by side, which start at \"Sizes[1] (d.nm)\" and",
    );
    let two_samples = table("d1,d2,n1,n2\n4,5,10,40\n6,7,20,30\n");
    assert_says(two_samples.weighted_sizes_in_row(), "series side by side");
    assert_says(
        table("4,5,10,40\n").weighted_sizes_in_row(),
        "no row of weights",
    );
    let one_series = table("Bin 1,Bin 2\n4,5\n10,40\n").weighted_sizes_in_row();
    assert_eq!(one_series.unwrap().sizes(), [4.0, 5.0]);
}
