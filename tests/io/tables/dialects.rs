//! A table gives the same result however it was saved.

use polynuclear::io::{self, Column, DecimalMark, Separator};

use super::{seeds, sizes, table};

#[test]
fn paths_give_seeds_points_and_sizes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("grains.csv");
    std::fs::write(&path, "x,y,Area\n3,4,2.5\n40,41,3.5\n").unwrap();
    assert_eq!(
        io::read_seeds(&path, [64, 64]).unwrap().sites(),
        [[3, 4], [40, 41]]
    );
    assert_eq!(io::read_sizes(&path, "Area").unwrap().sizes(), [2.5, 3.5]);
    let window = io::Window::new([0.0..=50.0, 0.0..=50.0]).unwrap();
    assert_eq!(
        io::read_points(&path, [5, 100], window).unwrap().sites(),
        [[0, 8], [4, 82]]
    );
}

#[test]
fn every_dialect_gives_the_same_seeds() {
    for (dialect, text) in [
        ("Excel", "x;y;\r\n3;4;\r\n;;\r\n40;55;\r\n;;\r\n"),
        ("Excel's hint", "sep=;\nx;y\n3;4\n40;55"),
        ("Excel, away from A1", ",,\n,x,y\n,3,4\n,40,55\n"),
        ("the same, without a header", ",,\n,3,4\n,40,55\n"),
        ("decimal commas", "x;y\n3,0;4,0\n40,0;55,0\n"),
        (
            "quoted decimal commas",
            "x,y\n\"3,0\",\"4,0\"\n\"40,0\",\"55,0\"\n",
        ),
        ("decimal commas and spaces", "3,0 4,0\n40,0 55,0\n"),
        (
            "ImageJ",
            " \tArea\tX\tY\n1\t9.5\t3.000\t4.000\n2\t8\t40.000\t55.000\n",
        ),
        ("write.csv", "\"\",\"x\",\"y\"\n\"1\",3,4\n\"2\",40,55\n"),
        ("write.table", "\"x\" \"y\"\n\"7\" 3 4\n\"9\" 40 55\n"),
        (
            "write.table with commas",
            "\"y\",\"x\"\n\"7\",4,3\n\"9\",55,40\n",
        ),
        (
            "write.csv of a matrix",
            "\"\",\"V1\",\"V2\"\n\"1\",3,4\n\"2\",40,55\n",
        ),
        (
            "write.table of a matrix",
            "\"V1\" \"V2\"\n\"1\" 3 4\n\"2\" 40 55\n",
        ),
        ("to_csv", ",x,y\n0,3,4\n1,40,55\n"),
        ("to_csv without names", ",0,1\n0,3,4\n1,40,55\n"),
        ("to_csv without a header", "0,3,4\n1,40,55\n"),
        ("to_string", "    y   x\n0   4   3\n1  55  40\n"),
        (
            "savetxt",
            "3.000000000000000000e+00 4.000000000000000000e+00\n4.0e+01 5.5e+01\n",
        ),
        ("savetxt with a header", "# y x\n4 3\n55 40\n"),
        ("the same over commas", "# y x\n4,3\n55,40\n"),
        ("the same with units", "# y (px) x (px)\n4 3\n55 40\n"),
        (
            "the same under a remark",
            "# x and y of run 7\n# y,x\n# in sites\n4 3\n55 40\n",
        ),
        ("names after a colon", "# columns: y, x\n4\t3\n55\t40\n"),
        ("a numbered column", "#,y,x\n1,4,3\n2,55,40\n"),
        ("i and j", "J\tI\n4\t3\n55\t40\n"),
        ("an index called i", "i,x,y\n9,3,4\n8,40,55\n"),
        ("a title", "Seeds, x and y, of run 7\n\nx,y\n3,4\n40,55\n"),
        ("a remark and no header", "# two seeds\n3 4\n40 55\n"),
        ("a title and no header", "Seeds of run 7\n3,4\n40,55\n"),
        (
            "a title with an open quote",
            "\"Best run\nx,y\n3,4\n40,55\n",
        ),
        ("an underlined header", "x   y\n--  ----\n3   4\n40  55\n"),
        (
            "comments",
            "# made today\nx,y\n# first\n3,4 # near, the edge\n#9,9\n  \n40,55\n# end\n",
        ),
        ("comments after spaces", "3 4 # one\n40 55 #two\n"),
        ("padding", " x , y \n 3 , 4 \n 40 , \"55\" \n"),
        ("padding and no header", "3, 4\n40, 55\n"),
        (
            "spaces and tabs mixed",
            "  x   y  on\n  3  4\t1\n 40\t 55 \t0\n",
        ),
        ("labels and no header", "grain one,3,4\ngrain two,40,55\n"),
        (
            "notes",
            "x,note,y\n3,\"a, \"\"b\"\"\nc\",4\n40,5\" wide; #2,55\n",
        ),
        ("mixed line ends", "x,y\r3,4\r\n40,55\n"),
    ] {
        assert_eq!(
            seeds(text).map_err(|error| error.to_string()),
            Ok(vec![[3, 4], [40, 55]]),
            "{dialect}"
        );
    }
}

#[test]
fn every_dialect_gives_the_same_sizes() {
    for (dialect, text) in [
        ("one column", "Area\n2.5\n1234.125\n"),
        ("no header", "2.5\n1234.125\n"),
        (
            "a remark and no header",
            "# measured on Monday\n2.5\n1234.125\n",
        ),
        ("a comment as header", "# area\n2.5e0\n1.234125E+03\n"),
        ("one column with decimal commas", "Area\n2,5\n1234,125\n"),
        ("a unit after a comma", "Area, mm2\n2,5\n1234,125\n"),
        ("a unit in brackets", "id,AREA [µm²]\n1,2.5\n2,1234.125\n"),
        ("a unit after an underscore", "area_um2\n2.5\n1234.125\n"),
        ("an index and no header", "0,2.5\n1,1234.125\n"),
        ("row names", "\"Area\"\n\"1\" 2.5\n\"2\" 1234.125\n"),
        ("thousands commas", "id,Area\na,2.5\nb,\"1,234.125\"\n"),
        ("thousands points", "id;Area\na;2,5\nb;1.234,125\n"),
        ("thousands spaces", "id;Area\na;2,5\nb;1\u{a0}234,125\n"),
        (
            "an exact name among near ones",
            "area,Area (px),Area\n1,1,2.5\n2,2,1234.125\n",
        ),
        (
            "a title with the name",
            "Area of grains\nArea,measured\nLabel,Area\na,2.5\nb,1234.125\n",
        ),
        (
            "settings above",
            "Scale,0.5\n\nZoom:,4\nLabel,Area\na,2.5\nb,1234.125\n",
        ),
        (
            "a long preamble",
            "Count: 2\n  1  Response : area\n  0  Predictors\n\nData: Area\n------\n  2.5\n  1234.125\n",
        ),
        (
            "gaps in other columns",
            "a\tb\tArea\n\tNA\t2.5\n1\t\t1234.125\n",
        ),
        (
            "labels with spaces",
            "Label\tArea\ngrain 1\t2.5\ngrain 2\t1234.125\n",
        ),
        (
            "quoted labels with #",
            "Label,Area\n\"#1\",2.5\n\"#2\",1234.125\n",
        ),
        (
            "labels that are all summaries",
            "Kind,Area\nmax,2.5\nmin,1234.125\n",
        ),
        (
            "a name over two lines",
            "Label,\"Area\n(mm)\"\na,2.5\nb,1234.125\n",
        ),
    ] {
        assert_eq!(
            sizes(text).map_err(|error| error.to_string()),
            Ok(vec![2.5, 1234.125]),
            "{dialect}"
        );
    }
}

#[test]
fn three_axes_come_in_any_order() {
    for text in ["z,x,y\n5,3,4\n", "K J I\n5 4 3\n", "3;4;5\n"] {
        assert_eq!(
            table(text).seeds([4, 5, 6]).unwrap().sites(),
            [[3, 4, 5]],
            "{text}"
        );
    }
}

#[test]
fn every_encoding_gives_the_same_names() {
    let text = "Größe\tn\r\n2,5\t1\r\n";
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        (mark.to_owned() + text)
            .encode_utf16()
            .flat_map(bytes)
            .collect()
    };
    let encoded: [Vec<u8>; 7] = [
        text.into(),
        format!("\u{feff}{text}").into(),
        text.chars().map(|letter| letter as u8).collect(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        utf16("", u16::to_be_bytes),
    ];
    for bytes in encoded {
        assert_eq!(
            table(&bytes).sizes("größe").unwrap().sizes(),
            [2.5],
            "{bytes:?}"
        );
    }
}

#[test]
fn other_cells_settle_the_decimal_mark() {
    assert_eq!(sizes("Area\n1,250\n0,125\n").unwrap(), [1.25, 0.125]);
    assert_eq!(sizes("Area (px),Mean\n1,25\n").unwrap(), [1.0]);
    assert_eq!(sizes("Area;Round\n1,250;0,5\n").unwrap(), [1.25]);
    assert_eq!(sizes("Area;Round\n1.250;0.5\n").unwrap(), [1.25]);
    assert_eq!(sizes("Area\n−2.5\n+.5\n").unwrap(), [-2.5, 0.5]);
}

#[test]
fn options_settle_what_a_table_leaves_open() {
    let first = |table: io::TableReader, column: Column| table.sizes(column).unwrap().sizes()[0];
    assert_eq!(
        first(
            table("Area\n1,250\n").decimal_mark(DecimalMark::Point),
            "Area".into()
        ),
        1250.0
    );
    assert_eq!(
        first(
            table("2,5\n3,5\n").decimal_mark(DecimalMark::Comma),
            "Area".into()
        ),
        2.5
    );
    assert_eq!(
        first(
            table("2,5\n3,5\n").separator(Separator::Comma),
            Column::Number(2)
        ),
        5.0
    );
    assert_eq!(first(table("Area,Area\n1,2\n"), Column::Number(2)), 2.0);
    assert_eq!(
        first(table("10 20\n1 2\n").has_header(true), Column::Number(2)),
        2.0
    );

    let sites = |table: io::TableReader| table.seeds([9, 9]).unwrap().sites().to_vec();
    assert_eq!(sites(table("0,1\n3,4\n").has_header(true)), [[3, 4]]);
    assert_eq!(
        sites(table("0,1\n3,4\n").has_header(false)),
        [[0, 1], [3, 4]]
    );
    assert_eq!(
        sites(table("col,row,z\n4,3,0\n").coordinates(["row", "col"])),
        [[3, 4]]
    );
    assert_eq!(
        sites(table("7 4 3\n").coordinates([3, 2].map(Column::Number))),
        [[3, 4]]
    );
    assert_eq!(
        sites(table("1,1\nx,y\n3,4\nTotal,4\n").lines(2..=3)),
        [[3, 4]]
    );
}
