//! No row is dropped or misread: what is damaged or ambiguous is an error that says where and why.

use std::io::Read;

use polynuclear::io::{self, Column, TableReader};

use super::{seeds, sizes, table};
use crate::common::assert_says;

#[test]
fn a_bad_cell_is_reported_with_file_line_and_column() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("grains.csv");
    assert_says(io::read_sizes(&path, "Area"), "grains.csv: ");
    std::fs::write(
        &path,
        "Title\r\n\r\nLabel,Area\r\n\"two\r\nlines\",1\r\n# note\r\nb,big\r\n",
    )
    .unwrap();
    assert_says(
        io::read_sizes(&path, "Area"),
        "grains.csv, line 7, column 2: \"big\" is not a number",
    );
    assert_says(
        TableReader::open(&path).unwrap().lines(3..).sizes("Area"),
        "line 7, column 2",
    );
}

#[test]
fn a_missing_value_is_an_error_in_any_row() {
    for cell in [
        "NA", "NaN", "n/a", "-inf", "#N/A", "#DIV/0!", "#WERT!", "\"\"", "-", "1e999", "2.5mm",
        "<0.1", "1.2.3",
    ] {
        for (top, label) in [
            ("", ""),
            ("Area\n", ""),
            ("Label,Area\n", "a,"),
            ("Label Area\n", "a "),
        ] {
            for bad in 0..3 {
                let rows: String = (0..3)
                    .map(|row| format!("{label}{}\n", if row == bad { cell } else { "2.5" }))
                    .collect();
                assert_says(
                    sizes(format!("{top}{rows}")),
                    &format!("line {}", top.lines().count() + bad + 1),
                );
            }
        }
    }
}

#[test]
fn damaged_or_ambiguous_sizes_name_their_cause() {
    for (text, words) in [
        ("", "is empty"),
        (
            "a,1\nLabel,Area\nb,2\n",
            "line 1: a row of numbers stands above the header",
        ),
        (
            "a,1\nb,2\nLabel,Area\n",
            "line 1: a row of numbers stands above the header",
        ),
        ("Diameter\n0 2.5\n1 3.5\n", "but has \"Diameter\""),
        ("a 2,5\nb 3,5\n", "two cells, or one with a decimal comma"),
        ("Label,Area\n", "no rows under the header"),
        (
            "Label,Size\na,1\n",
            "must name \"Area\", but has \"Label\", \"Size\"",
        ),
        ("Diameter\n1\n", "but has \"Diameter\""),
        ("# Diameter\n1\n", "but has \"Diameter\""),
        ("Label,Grain Area\ngrain 1,25\n", "must name \"Area\""),
        ("Area fraction\tLabel\n5\tgrain 1\n", "must name \"Area\""),
        (
            "Area (px),Area (mm)\n1,2\n",
            "columns 1 and 2 could both be",
        ),
        ("1.5 2.5\n3.5 4.5\n", "add a header"),
        ("1,5\n2,5\n", "two cells, or one with a decimal comma"),
        ("0\n2.5\n", "pandas"),
        (
            "Area\n1,250\n",
            "1250 with a decimal point, 1.25 with a decimal comma",
        ),
        ("id;Area\n1;1.250\n2;980\n", "ambiguous"),
        (
            "Area\n2.5\n1,250\n",
            "line 3, column 1: \"1,250\" is ambiguous",
        ),
        ("Area;Round\n1.250;0,5\n", "ambiguous"),
        ("Area\n2.5\n3,5\n", "has a decimal comma"),
        ("Area\n2,5\n3.5\n", "has a decimal point"),
        ("Area\n1,23,4.5\n", "not a number"),
        ("id,Area\n1,2,5\n2,3,5\n", "a decimal comma needs quotes"),
        ("id,Area,Mean\n1,2,3\n2,3\n", "line 3, column 3"),
        (
            " \tArea\tMean\n1\t\t5\n2\t\t6\n",
            "line 2, column 2: the cell is empty",
        ),
        (
            "Label,Area\na,1\nb,2\nTotal,3\n",
            "line 4, column 1: \"Total\" marks a summary",
        ),
        (
            " ,Label,Area\n1,,1\n2,Mean,1\n",
            "line 3, column 2: \"Mean\" marks a summary",
        ),
        ("Label,Area\n,mm\na,1\n", "line 2, column 2"),
        ("Label,Area\na,1\n#2,2\n", "a row whose label starts with #"),
        ("Label,Area\n#1,1\nb,2\n", "a row whose label starts with #"),
        ("#1,1.5\nb,2.5\n", "a row whose label starts with #"),
        (
            "Area,Label\n1,\"a\n2,b\n",
            "line 2, column 2: the quote that opens here is not closed",
        ),
        ("Label,Area\na,1\n\",2\n\",3\n", "stray"),
        ("Label,Area\n\"a\"b,1\n", "text follows the closing quote"),
        ("Label,Area\na,1\nLabel,Area\nb,2\n", "line 3, column 2"),
        (
            "Label,Area\na,NA\nb,1\nLabel,Area\nc,2\n",
            "line 2, column 2",
        ),
        ("Label,Area\na,1\n\0\0\0", "line 3: a NUL byte"),
        ("PK\x03\x04", "workbook"),
    ] {
        assert_says(sizes(text), words);
    }
    assert_says(sizes(b"\xff\xfe1\x002"), "UTF-16");
    assert_says(
        table("Area\n2,5\n").sizes(Column::Number(1)),
        "decimal comma",
    );
    assert_says(
        table("id,Area\n1,2,5\n2,3,5\n").sizes(Column::Number(2)),
        "decimal comma",
    );
    assert_says(table("1\n").sizes(Column::Number(0)), "at least 1");
    assert_says(table("1 2\n").sizes(Column::Number(3)), "column 3");
}

#[test]
fn damaged_or_ambiguous_seeds_name_their_cause() {
    for (text, words) in [
        (
            "y,x\n3,4.5\n",
            "line 2, column 2: x = 4.5 is not a whole number",
        ),
        ("x,y\n50,4\n", "line 2, column 1: x = 50.0 lies outside"),
        ("x,y\n5,-1\n", "line 2, column 2: y = -1.0 lies outside"),
        (
            "x,y\n3,4\n5,6\n\n3,4\n",
            "line 2 and line 5 both give the site [3, 4]",
        ),
        ("x,y,z\n1,2,3\n", "two dimensions"),
        ("x,y,i,j\n1,2,3,4\n", "both x, y and i, j"),
        ("col,row\n3,4\n", "must name x, y (or i, j)"),
        ("# col row\n3 4\n", "out of order"),
        ("# y first and then x\n3 4\n", "out of order"),
        ("x y\n7 3 4\n9 5 6\n", "has 3 cells"),
        ("7,3,4\n9,5,6\n", "is 3, not 2"),
        ("3\n4\n", "is 1, not 2"),
        ("0,1\n3,4\n", "pandas"),
        (",0,1\n,3,4\n", "pandas"),
        ("3x,4y\n5,6\n", "line 1, column 1"),
        ("x3,4\n5,6\n", "line 1, column 1"),
        ("3;4\n5,6\n7,8\n", "line 1"),
        (
            "3,4\nx,y\n5,6\n",
            "line 1: a row of numbers stands above the header",
        ),
        ("x,y\n3,4\n5,6\nend\n", "line 4"),
    ] {
        assert_says(seeds(text), words);
    }
    assert_says(table("x,y\n1,2\n").seeds([5, 5, 5]), "must name x, y, z");
    assert_says(
        table("x,y\n1,2\n").coordinates(["x"]).seeds([5, 5]),
        "one per axis",
    );
    assert_says(
        table("x,y\n1,2\n").coordinates(["x", "X"]).seeds([5, 5]),
        "two axes",
    );
}

#[test]
fn limits_of_size_are_stated() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(TableReader::MAX_BYTES + 1).unwrap();
    assert_says(TableReader::open(file.path()), "limit of 256 MiB");
    assert_says(
        TableReader::new(b"Area\n".chain(std::io::repeat(b'1'))),
        "limit of 256 MiB",
    );
    assert_says(
        sizes(format!("Area\n1\n{}\n", "1".repeat(300_000))),
        "line 3: the row is longer",
    );
    assert_says(
        sizes("words\n".repeat(1000) + "Area\n1\n"),
        "first 1000 lines",
    );
}
