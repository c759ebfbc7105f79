//! Tables from microscopes and sieves: chosen rows, units, classes and centroids.

use approx::assert_relative_eq;
use polynuclear::io::{Column, Window};

use super::{sizes, table};
use crate::common::assert_says;

fn window<const D: usize>() -> Window<D> {
    Window::new(std::array::from_fn(|_| 0.0..=64.0)).unwrap()
}

#[test]
fn missing_values_are_skipped_on_request_and_counted() {
    let ragged = table("Sample A,Sample B\n10,4\n20,NaN\n60,6\n,8\n,NA\n");
    assert_says(ragged.sizes("Sample B"), "skip_missing");
    let ragged = ragged.skip_missing();
    assert_eq!(ragged.sizes("Sample B").unwrap().sizes(), [4.0, 6.0, 8.0]);
    assert_eq!(ragged.skipped(), 2);

    for cell in ["", "NA", "NaN", "nan", "#N/A", "#NV", "<NA>"] {
        let first_missing = table(format!("Area,n\n{cell},7\n2.5,9\n")).skip_missing();
        assert_eq!(first_missing.sizes("Area").unwrap().sizes(), [2.5]);
        assert_eq!(first_missing.skipped(), 1);
    }
    for cell in ["inf", "#DIV/0!", "<0.1", "big"] {
        let damaged = table(format!("Area\n2.5\n{cell}\n")).skip_missing();
        assert_says(damaged.sizes("Area"), "line 3");
    }
    assert_says(
        table("Area\nNA\nNA\n").skip_missing().sizes("Area"),
        "all 2 rows lack",
    );
}

#[test]
fn values_of_one_column_add_rows_and_further_columns_take_them_away() {
    let text =
        "Phase;Frame;Area\npore;1;x\ngarnet;1,0;10\ngarnet;2;20\nquartz;1;500\ngarnet;1;60\n";
    let kept = |wishes: &[(&str, &str)]| {
        let keep =
            |table: polynuclear::io::TableReader, &(column, value)| table.keep(column, value);
        let table = wishes.iter().fold(table(text), keep);
        table.sizes("Area").map(|sizes| sizes.sizes().to_vec())
    };
    assert_eq!(kept(&[("Phase", "garnet")]).unwrap(), [10.0, 20.0, 60.0]);
    assert_eq!(
        kept(&[("phase", "garnet"), ("Frame", "1")]).unwrap(),
        [10.0, 60.0]
    );
    assert_eq!(
        kept(&[("Phase", "garnet"), ("Phase", "quartz")])
            .unwrap()
            .len(),
        4
    );
    assert_says(kept(&[("Phase", "olivine")]), "no row is kept");
    assert_says(kept(&[("Mineral", "garnet")]), "but has \"Phase\"");

    let from_r = table("\"Phase\" \"Area\"\n\"1\" \"a\" 5\n\"2\" \"b\" 7\n").keep("Phase", "b");
    for column in ["Area".into(), Column::Number(3)] {
        assert_eq!(from_r.sizes(column).unwrap().sizes(), [7.0]);
    }
    let bare = table("a,5\nb,7.5\n");
    assert_eq!(
        bare.clone()
            .keep(Column::Number(1), "b")
            .sizes("Area")
            .unwrap()
            .mean(),
        7.5
    );
    assert_says(
        bare.clone().keep("Phase", "b").sizes("Area"),
        "no header names",
    );
    assert_says(
        bare.keep(Column::Number(3), "b").sizes("Area"),
        "no column 3",
    );
}

#[test]
fn a_row_of_units_is_passed_over_and_a_damaged_row_is_not() {
    for units in [",um2", "Unit,µm²", "-,[mm^2]", ",(sq. miles)", ",px"] {
        let text = format!("Grain,Area\n{units}\n1,10\n2,20\n3,60\n");
        assert_eq!(sizes(&text).unwrap(), [10.0, 20.0, 60.0], "{units}");
        for table in [table(&text), table(&text).has_header(true)] {
            assert_eq!(
                table.sizes(Column::Number(2)).unwrap().mean(),
                30.0,
                "{units}"
            );
        }
    }
    assert_says(sizes("Grain,Area\n,mm\n1,10\n"), "a unit of length");
    for damaged in ["a,,mm2", "a,(lost),", ",(5),", "a,big,mm2"] {
        assert_says(
            sizes(format!("Grain,Area,Unit\n{damaged}\nb,2,mm2\n")),
            "line 2",
        );
    }
}

#[test]
fn names_that_are_numbers_are_no_data() {
    let third = |text: &str| table(text).sizes(Column::Number(3));
    for text in [
        "Grain,400,500\n1,5,10\n2,6,12\n",
        ",400,500\n0,5,10\n1,6,12\n",
    ] {
        assert_eq!(third(text).unwrap().mean(), 11.0);
        assert_eq!(table(text).sizes("500").unwrap().mean(), 11.0);
    }
    for text in [
        "Depth,400,500\n7,5,10\n3,6,12\n",
        "Grain,400,500\ng1,5,10\ng2,6,12\n",
    ] {
        assert_says(third(text), "state whether there is a header");
        let stated = table(text).has_header(true).sizes(Column::Number(3));
        assert_eq!(stated.unwrap().mean(), 11.0);
    }
    assert_eq!(third("a,4,8\nb,5,10\nc,6,15\n").unwrap().mean(), 11.0);
}

#[test]
fn classes_are_read_with_their_weights() {
    let by_volume = table("Size (um),Volume (%)\n10,5\n20,90\n80,5\n");
    let by_volume = by_volume.weighted_sizes("Size", "Volume").unwrap();
    assert_relative_eq!(by_volume.mean(), 22.5, max_relative = 1e-14);
    assert_relative_eq!(
        by_volume.reweighted(-3).unwrap().mean(),
        16.96,
        max_relative = 1e-3
    );

    let classes = |text: &str| table(text).weighted_sizes("d", "n");
    assert_says(
        classes("d,n\n1,2\n2,-1\n"),
        "line 3, column 2: the weight -1.0",
    );
    assert_says(classes("d,n\n1,0\n2,0\n"), "no class has a weight");
    assert_says(
        table("d,n\n1,2\n").weighted_sizes("d", "D"),
        "chosen for two",
    );
    assert_says(
        table("1 2\n3 4\n").weighted_sizes("d", Column::Number(1)),
        "by number",
    );
}

#[test]
fn each_programs_centroids_give_the_same_pattern() {
    let trackmate = "LABEL,ID,POSITION_X,POSITION_Y,POSITION_Z,AREA\nLabel,Spot ID,X,Y,Z,Area\n\
        Label,Spot ID,X,Y,Z,Area\n,,(micron),(micron),(micron),(micron^2)\n\
        ID1,1,3.5,4.5,0.0,10\nID2,2,40.5,41.5,0.0,20\n";
    for text in [
        " ,Area,XM,YM\n1,10,3.5,4.5\n2,20,40.5,41.5\n",
        " ,Area,X,Y\n1,10,3.5,4.5\n2,20,40.5,41.5\n",
        "label,area,centroid-0,centroid-1\n1,10,4.5,3.5\n2,20,41.5,40.5\n",
        "area,centroid-0,centroid-1,centroid-2\n10,0,4.5,3.5\n20,0,41.5,40.5\n",
        "Area,Location_Center_X,Location_Center_Y,Location_Center_Z\n10,3.5,4.5,0\n20,40.5,41.5,0\n",
        "AreaShape_Center_X,AreaShape_Center_Y,Area\n3.5,4.5,10\n40.5,41.5,20\n",
        "CentroidX_px,CentroidY_px,Area_px2\n3.5,4.5,10\n40.5,41.5,20\n",
        "3.5 4.5 10\n40.5 41.5 20\n",
        trackmate,
    ] {
        let pattern = table(text).pattern(window(), "Area").unwrap();
        assert_eq!(pattern.positions(), [[3.5, 4.5], [40.5, 41.5]], "{text}");
        assert_eq!(pattern.sizes(), [10.0, 20.0]);
    }
    let seeds = table(trackmate).points([64, 64], window()).unwrap();
    assert_eq!(seeds.sites(), [[3, 4], [40, 41]]);
    let stack = table("area,centroid-0,centroid-1,centroid-2\n10,1,2,3\n");
    assert_eq!(
        stack.pattern(window(), "area").unwrap().positions(),
        [[3.0, 2.0, 1.0]]
    );
    assert_says(
        stack.pattern(window::<2>(), "area"),
        "line 2, column 2: z is \"1\"",
    );
}

#[test]
fn two_candidate_positions_are_an_error_that_names_both() {
    let both = table("Area,X,Y,XM,YM\n10,1,2,3,4\n");
    assert_says(both.pattern(window::<2>(), "Area"), "both x, y and XM, YM");
    assert_eq!(both.seeds([9, 9]).unwrap().sites(), [[1, 2]]);
    let chosen = both.coordinates(["XM", "YM"]).pattern(window(), "Area");
    assert_eq!(chosen.unwrap().positions(), [[3.0, 4.0]]);
    let endless = table("x,y\n1,2\n").coordinates(std::iter::repeat("x"));
    assert_says(endless.seeds([9, 9]), "one per axis");
}

#[test]
fn a_patterns_faults_name_their_lines() {
    let outside = table("x,y,Area\n1,2,3\n70,2,3\n5,6,7\n");
    assert_says(
        outside.pattern(window::<2>(), "Area"),
        "line 3, column 1: x = 70.0 lies outside",
    );
    let cropped = outside.pattern(window::<2>().cropping(), "Area").unwrap();
    assert_eq!((cropped.sizes(), cropped.cropped()), (&[3.0, 7.0][..], 1));
    assert_eq!(
        outside.points([64, 64], window().cropping()).unwrap().len(),
        2
    );
    assert_says(
        table("x,y\n70,2\n").points([9, 9], window().cropping()),
        "no point lies inside",
    );

    let pattern = |text: &str| table(text).pattern(window::<2>().cropping(), "Area");
    assert_says(
        pattern("x,y,Area\n99,0,1\n1,2,3\n\n1,2,9\n"),
        "line 3 and line 5 both",
    );
    assert_says(
        pattern("x,y,Area\n1,2,-3\n"),
        "line 2, column 3: the size -3.0",
    );
}

#[test]
fn a_slip_in_a_kept_value_does_not_lose_its_row() {
    for slip in ["Garnet", "garnet.", "ｇａｒｎｅｔ"] {
        let garnets =
            table(format!("Phase,Area\ngarnet,10\n{slip},20\nCO,7\n")).keep("Phase", "garnet");
        assert_says(garnets.sizes("Area"), "line 3, column 1");
        assert_eq!(
            garnets.keep("Phase", slip).sizes("Area").unwrap().mean(),
            15.0
        );
    }
    let symbols = table("Phase,Area\nCo,10\nCO,20\n").keep("Phase", "Co");
    assert_eq!(symbols.sizes("Area").unwrap().sizes(), [10.0]);
}

#[test]
fn rows_keep_their_numbers_together_when_some_are_missing() {
    let aliquots = table("t;r;error\n1;2,5;0,1\n2;;0,2\n3;4,5;0,3\n");
    assert_says(aliquots.rows(["t", "r"]), "line 3, column 2");
    assert_eq!(
        aliquots.rows(["error", "t"]).unwrap(),
        [[0.1, 1.0], [0.2, 2.0], [0.3, 3.0]]
    );
    assert_eq!(
        aliquots.skip_missing().rows(["t", "r", "error"]).unwrap(),
        [[1.0, 2.5, 0.1], [3.0, 4.5, 0.3]]
    );
}
