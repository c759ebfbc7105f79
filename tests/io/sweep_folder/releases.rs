//! Results say which releases they came from.

use std::fs;
use std::path::Path;

use polynuclear::io::{CsvTable, SweepFolder};
use polynuclear::sweep::{Sweep, SweepResults};
use polynuclear::{Error, Rates};
use tempfile::tempdir;

use crate::studies::support::*;

const THIS: &str = env!("CARGO_PKG_VERSION");
const UNCERTAIN: &str = "0.1.0 or 0.2.0";

/// Two points of two runs, and a third whose runs fail.
fn sweep() -> Sweep<'static, Grown> {
    let build = |rates: Rates, _| match rates == pot_rates()[2] {
        true => Err(Error::other("too fast")),
        false => Grown::sizes([1.0, 3.0]),
    };
    Sweep::new(pot_rates(), build).replicates(2)
}

/// Signs every file of a folder as another release would have.
fn sign(folder: &Path, version: &str) {
    for path in folder.read_dir().unwrap().map(|file| file.unwrap().path()) {
        let text = fs::read_to_string(&path).unwrap();
        let body = text[..text.rfind("crc32 ").unwrap()]
            .replace(&format!("crate {THIS}"), &format!("crate {version}"));
        let checksum = crc32fast::hash(body.as_bytes());
        fs::write(path, format!("{body}crc32 {checksum:08x}\n")).unwrap();
    }
}

/// A folder with this signature, whose second run this release has to do.
fn resumed(version: &str) -> SweepResults {
    let scratch = tempdir().unwrap();
    let folder = SweepFolder::new(scratch.path(), "sizes");
    folder.run(&sweep()).unwrap();
    sign(scratch.path(), version);
    fs::remove_file(scratch.path().join("point-0000-replicate-0001.run")).unwrap();
    folder.run(&sweep()).unwrap()
}

fn release_column(table: CsvTable) -> Option<Vec<String>> {
    let mut reader = csv::Reader::from_reader(table.as_str().as_bytes());
    let last = |row: &csv::StringRecord| row.iter().next_back().unwrap().to_string();
    (last(reader.headers().unwrap()) == "crate_release")
        .then(|| reader.records().map(|row| last(&row.unwrap())).collect())
}

#[test]
fn a_folder_of_any_release_resumes_and_each_run_keeps_its_own() {
    for (version, release) in [("0.1.0", UNCERTAIN), ("0.2.0", "0.2.0")] {
        let results = resumed(version);
        assert_eq!(results.releases(), [release, THIS]);
        let runs = results.points().iter().flat_map(|point| point.runs());
        let releases: Vec<_> = runs.map(|run| run.release()).collect();
        assert_eq!(releases, [release, THIS, release, release]);
        assert_eq!(results, sweep().run().unwrap());
    }
}

#[test]
fn the_stored_folders_name_their_release_as_far_as_their_files_show_it() {
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data");
    let first = SweepFolder::new(data.join("sweep-v1"), "version 1: 5 µm\\site,\ntwo lines");
    assert_eq!(first.collect().unwrap().releases(), [UNCERTAIN]);
    // It is signed 0.1.0 too, but that release did not have its format.
    let second = SweepFolder::new(data.join("sweep-v2"), "version 2");
    let results = second.collect_over(["b0", "spacing in µm", "two\nlines"]);
    assert_eq!(results.unwrap().releases(), ["0.2.0"]);
}

#[test]
fn printed_results_end_with_their_releases() {
    let last_line = |results: SweepResults| results.to_string().lines().last().unwrap().to_string();
    assert_eq!(
        last_line(sweep().run().unwrap()),
        format!("runs by polynuclear {THIS}")
    );
    let mixed = last_line(resumed("0.1.0"));
    let counts = format!("may differ: 3 by {UNCERTAIN}, 1 by {THIS}");
    assert!(mixed.ends_with(&counts), "{mixed}");
}

#[test]
fn every_table_of_a_mixed_sweep_names_the_releases_behind_each_row() {
    let (results, old) = (resumed("0.2.0"), "0.2.0");
    for table in [CsvTable::of_sweep, CsvTable::of_sweep_within_runs] {
        let column = release_column(table(&results, 0.9).unwrap());
        assert_eq!(column.unwrap(), [&format!("{old} + {THIS}"), old, ""]);
    }
    let runs = release_column(CsvTable::of_sweep_runs(&results));
    assert_eq!(runs.unwrap(), [old, THIS, old, old, "", ""]);
    let crystals = release_column(CsvTable::of_sweep_crystals(&results));
    assert_eq!(
        crystals.unwrap(),
        [old, old, THIS, THIS, old, old, old, old]
    );
}

#[test]
fn of_this_release_alone_only_the_table_of_runs_has_the_column() {
    let results = sweep().run().unwrap();
    assert_eq!(results.releases(), [THIS]);
    let runs = release_column(CsvTable::of_sweep_runs(&results));
    assert_eq!(runs.unwrap(), [THIS, THIS, THIS, THIS, "", ""]);
    for table in [
        CsvTable::of_sweep(&results, 0.9).unwrap(),
        CsvTable::of_sweep_within_runs(&results, 0.9).unwrap(),
        CsvTable::of_sweep_crystals(&results),
    ] {
        assert_eq!(release_column(table), None);
    }
}
