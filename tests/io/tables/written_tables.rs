//! The tables of results, read back with the csv crate.

use std::collections::HashMap;

use polynuclear::growth::History;
use polynuclear::io::CsvTable;
use polynuclear::sweep::{Sweep, SweepResults};
use polynuclear::{Crystal, CubicCml, GrowthModel, Rates, Run, Seeds, SquareCml, VoronoiMeanField};

use super::table;
use crate::common::assert_says;

const RATES: Rates = Rates {
    diffusion: 0.15,
    growth: 1.0,
};

fn records(table: &CsvTable) -> Vec<HashMap<String, String>> {
    csv::Reader::from_reader(table.as_str().as_bytes())
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

/// Its second point fails.
fn sweep() -> SweepResults {
    let model = |rates, rng_seed| SquareCml::new(&Seeds::random([20, 30], 8, rng_seed)?, rates);
    Sweep::new(
        [
            RATES,
            Rates {
                growth: 3.0,
                ..RATES
            },
        ],
        model,
    )
    .replicates(3)
    .run()
    .unwrap()
}

#[test]
fn a_table_of_crystals_gives_back_its_seeds_and_sizes() {
    let seeds = Seeds::random([6, 7, 8], 9, 1).unwrap();
    let mut model = CubicCml::new(&seeds, RATES).unwrap();
    model.advance(500);
    let written = CsvTable::of_crystals(&model.crystals());
    let file = tempfile::NamedTempFile::new().unwrap();
    written.save(file.path()).unwrap();

    let read = table(std::fs::read(file.path()).unwrap());
    assert_eq!(read.seeds([6, 7, 8]).unwrap(), seeds);
    assert_eq!(
        read.sizes("size").unwrap(),
        model.size_distribution_of_all().unwrap()
    );
    let flags = records(&written)
        .into_iter()
        .map(|row| row["collided"] == "true");
    assert!(flags.eq(model.crystals().iter().map(|crystal| crystal.collided)));
}

#[test]
fn crystals_without_a_place_have_no_coordinates() {
    let written = CsvTable::of_crystals(&[Crystal::new(2.5)]);
    assert_eq!(
        written.as_str(),
        "crystal,size,crystal_sites,collided,birth_step\n0,2.5,0,false,0\n"
    );
}

#[test]
fn each_step_of_a_written_history_conserves_mass() {
    let mut model = VoronoiMeanField::new(&Seeds::random([30, 40], 4, 1).unwrap(), RATES).unwrap();
    let mut history = History::every(256);
    Run::new()
        .step_limit(1024)
        .observer(&mut history)
        .run(&mut model)
        .unwrap();
    let rows = records(&CsvTable::of_history(&history));
    assert_eq!(rows.len(), 5 * 4);
    for (look, rows) in rows.chunks(4).enumerate() {
        let solid: f64 = rows
            .iter()
            .map(|row| row["size"].parse::<f64>().unwrap())
            .sum();
        assert!((solid + rows[3]["solute"].parse::<f64>().unwrap() - 120.0).abs() < 1e-9);
        assert_eq!(
            [&rows[3]["step"], &rows[3]["crystal"]],
            [&(256 * look).to_string(), "3"]
        );
    }
}

#[test]
fn a_history_without_crystals_keeps_its_solute() {
    let mut model = SquareCml::builder(&Seeds::none([4, 5]).unwrap(), RATES)
        .concentration(0.5)
        .build()
        .unwrap();
    let mut history = History::every(0);
    Run::new().observer(&mut history).run(&mut model).unwrap();
    assert!(
        CsvTable::of_history(&history)
            .as_str()
            .starts_with("step,solute,crystal,size\n0,10.0,,\n")
    );
}

#[test]
fn a_sweep_table_has_every_digit_and_leaves_the_undefined_empty() {
    let results = sweep();
    let rows = records(&CsvTable::of_sweep(&results, 0.9).unwrap());
    let point = &results.points()[0];
    let (free, all) = (point.width(0.9).unwrap(), point.width_of_all(0.9).unwrap());
    for (name, value) in [
        ("ratio", RATES.ratio()),
        ("collided", point.collided() as f64),
        ("mean", point.size_distribution().unwrap().mean()),
        ("width", free.value),
        ("width_low", free.low),
        ("width_of_all", all.value),
        ("width_of_all_high", all.high),
    ] {
        assert_eq!(rows[0][name].parse(), Ok(value), "{name}");
    }
    assert_eq!(
        ["runs", "failures", "width", "width_low"].map(|name| &rows[1][name]),
        ["0", "3", "", ""]
    );
    assert_says(CsvTable::of_sweep(&results, 95.0), "confidence");
}

#[test]
fn the_tables_of_runs_and_crystals_leave_none_out() {
    let results = sweep();
    let point = &results.points()[0];
    let runs = records(&CsvTable::of_sweep_runs(&results));
    assert_eq!(runs.len(), 6);
    assert_eq!(runs[2]["rng_seed"].parse(), Ok(point.runs()[2].rng_seed));
    assert_eq!(
        ["stop_reason", "crystals", "failure"].map(|name| &runs[2][name]),
        ["SoluteUsedUp", "8", ""]
    );
    assert_eq!(
        runs[5]["failure"],
        results.points()[1].failures()[2].message
    );

    let crystals = table(CsvTable::of_sweep_crystals(&results).as_str());
    assert_eq!(
        crystals.sizes("size").unwrap(),
        point.size_distribution_of_all().unwrap()
    );
}

#[test]
fn a_row_of_the_wrong_length_leaves_the_table_as_it_was() {
    let mut written = CsvTable::new(["a", "b"]);
    assert_says(written.push([1, 2, 3]), "one cell per column");
    written.push([-1, 2]).unwrap();
    assert_eq!(written.as_str(), "a,b\n-1,2\n");
}
