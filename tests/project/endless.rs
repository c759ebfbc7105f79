//! No constructor reads an endless list to its end.

use std::iter::{from_fn, repeat_with};

use polynuclear::{Rates, Seeds, VoronoiMeanField};

use crate::common::assert_refused;

fn unreadable<T>() -> impl Iterator<Item = T> {
    repeat_with(|| panic!("it says that it is endless, and was read"))
}

#[test]
fn a_list_that_says_it_is_endless_is_refused_unread() {
    assert_refused(
        Seeds::at([9, 9], unreadable()),
        &["number of seeds", "2^26"],
    );
    let seeds = Seeds::at([9, 9], [[4, 4]]).unwrap();
    assert_refused(seeds.with_sides(unreadable()), &["one side per seed"]);
    let rates = Rates {
        diffusion: 1.0,
        growth: 1.0,
    };
    let builder = VoronoiMeanField::builder_from_cell_sizes(unreadable(), rates);
    assert_refused(builder.build(), &["number of cells", "2^26"]);
}

#[test]
fn any_other_is_refused_at_the_limit() {
    let seeds = Seeds::at([9, 9], [[4, 4]]).unwrap();
    assert_refused(seeds.with_sides(from_fn(|| Some(1))), &["[67108865]"]);
}

#[cfg(feature = "io")]
#[test]
fn an_endless_header_or_row_is_refused_and_writes_nothing() {
    use polynuclear::io::CsvTable;

    let mut table = CsvTable::new(["a", "b"]);
    assert_refused(table.push(0_u64..), &["one cell per column"]);
    assert_eq!(table.as_str(), "a,b\n");

    let folder = tempfile::tempdir().unwrap();
    let mut endless = CsvTable::new(from_fn(|| Some("a")));
    assert_refused(endless.push(0_u64..), &["the header", "2^20"]);
    assert_refused(endless.save(folder.path().join("a.csv")), &["the header"]);
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}
