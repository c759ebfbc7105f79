//! Sweeps over named numbers.

use polynuclear::sweep::Sweep;
use polynuclear::{Rates, Result};

use crate::studies::support::*;

const NAMES: [&str; 2] = ["D", "c"];

fn named_pot([diffusion, growth]: [f64; 2], rng_seed: u64) -> Result<Pot> {
    Pot::new(Rates { diffusion, growth }, rng_seed)
}

fn points() -> [[f64; 2]; 3] {
    pot_rates().map(|rates| [rates.diffusion, rates.growth])
}

fn pots() -> Sweep<'static, Pot, [f64; 2]> {
    Sweep::over(NAMES, points(), named_pot).replicates(3)
}

#[test]
fn rates_given_as_named_numbers_give_the_same_runs() {
    let named = on_threads(3, || pots().rng_seed(5).run().unwrap());
    let by_rates = Sweep::new(pot_rates(), Pot::new).replicates(3).rng_seed(5);
    let by_rates = by_rates.run().unwrap();
    assert_eq!((named.names(), named.points().len()), (NAMES, 3));
    for ((named, by_rates), point) in named.points().iter().zip(by_rates.points()).zip(points()) {
        assert_eq!(named.parameters(), point);
        assert_eq!(named.runs(), by_rates.runs());
    }
}

#[test]
fn any_finite_number_may_be_swept_but_no_other() {
    let over = |value| {
        Sweep::over(["shift"], [[0.0], [value]], |[shift], _| {
            Grown::sizes([shift])
        })
        .run()
    };
    let results = over(-2.5).unwrap();
    assert_eq!(
        results.points()[1].size_distribution().unwrap().mean(),
        -2.5
    );
    assert_refused(over(f64::NAN), "shift of point 1 is NaN");
    assert_refused(over(f64::INFINITY), "shift of point 1 is inf");
}

#[test]
fn names_must_tell_the_numbers_apart_and_the_points_must_end() {
    assert_refused(
        Sweep::over(["c", "c"], points(), named_pot).run(),
        r#"named "c" is 2"#,
    );
    assert_refused(
        Sweep::over(["D", " "], points(), named_pot).run(),
        "name of parameter 1",
    );
    assert_refused(
        Sweep::over([], [[]], |[], _| Grown::sizes([1.0])).run(),
        "list of names",
    );
    assert_refused(Sweep::over(NAMES, [], named_pot).run(), "list of points");
    let endless = points().into_iter().cycle();
    assert_refused(Sweep::over(NAMES, endless, named_pot).run(), "2^20");
}

#[cfg(feature = "io")]
mod stored {
    use polynuclear::Error;
    use polynuclear::io::{CsvTable, Shard, SweepFolder};
    use tempfile::tempdir;

    use super::*;

    #[test]
    fn shards_and_a_resumption_give_the_one_process_result() {
        let scratch = tempdir().unwrap();
        let folder = SweepFolder::new(scratch.path(), "pots");
        folder
            .run_shard(&pots(), Shard::new(1, 2).unwrap())
            .unwrap();
        assert!(
            matches!(folder.collect_over(NAMES), Err(Error::MissingRuns { missing, .. }) if missing.len() == 5)
        );
        let report = folder
            .run_shard(&pots(), Shard::new(0, 1).unwrap())
            .unwrap();
        assert_eq!((report.already_finished, report.finished), (4, 5));
        assert_eq!(folder.collect_over(NAMES).unwrap(), pots().run().unwrap());
    }

    #[test]
    fn the_same_values_under_other_names_are_another_sweep() {
        let scratch = tempdir().unwrap();
        let folder = SweepFolder::new(scratch.path(), "pots");
        folder.run(&pots()).unwrap();
        let swapped = Sweep::over(["c", "D"], points(), named_pot).replicates(3);
        let by_rates = Sweep::new(pot_rates(), Pot::new).replicates(3);
        let moved = Sweep::over(NAMES, points().into_iter().rev(), named_pot).replicates(3);
        assert_refused(folder.collect(), "not rates; `collect_over`");
        assert_refused(folder.collect_over(["D"]), r#"are ["D", "c"], not ["D"]"#);
        for _ in ["by the plan", "by the runs alone"] {
            assert_refused(folder.run(&swapped), r#"not ["c", "D"]"#);
            assert_refused(folder.run(&by_rates), "not rates");
            assert_refused(folder.run(&moved), "is [0.01, 0.001], not [0.01, 0.1]");
            let _ = std::fs::remove_file(scratch.path().join("sweep.plan"));
        }
    }

    #[test]
    fn tables_head_each_number_by_its_name_and_repeat_no_heading() {
        let names = ["u0", "steps", "Size", "parameter_steps"];
        let sweep = Sweep::over(names, [[0.1, 2.0, 3.0, 4.0]], |_, _| {
            Grown::sizes([1.0, 3.0])
        });
        let results = sweep.run().unwrap();
        for table in [
            CsvTable::of_sweep(&results, 0.9).unwrap(),
            CsvTable::of_sweep_within_runs(&results, 0.9).unwrap(),
            CsvTable::of_sweep_runs(&results),
            CsvTable::of_sweep_crystals(&results),
        ] {
            let (header, rows) = table.as_str().split_once('\n').unwrap();
            let start = "point,u0,parameter_steps,parameter_Size,parameter_parameter_steps,";
            assert!(header.starts_with(start), "{header}");
            assert!(rows.starts_with("0,0.1,2.0,3.0,4.0,"), "{rows}");
            let length = |line: &str| line.split(',').count();
            assert!(rows.lines().all(|row| length(row) == length(header)));
        }
    }
}
