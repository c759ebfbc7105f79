//! Dissolved crystals in sweeps, tables and pictures.

use polynuclear::io::{CsvTable, SweepFolder, TableReader};
use polynuclear::pattern::Pattern;
use polynuclear::plot::Chart;
use polynuclear::sweep::Sweep;
use polynuclear::{GrowthModel, Run, SeedPointModel, StopReason, voronoi};

use super::batch;

fn sweep() -> Sweep<'static, SeedPointModel<2>, [f64; 1]> {
    let build = |[a]: [f64; 1], rng_seed| batch(rng_seed).capillarity(a).build();
    let sweep = Sweep::over(["a"], [[0.05], [1.0]], build).replicates(2);
    sweep.finish_with(|model| Run::new().step_limit(1000).run(model))
}

/// Never write this folder again.
#[test]
fn a_stored_sweep_of_version_2_keeps_when_each_crystal_dissolved() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/sweep-v2-ripening");
    let expected = sweep().run().unwrap();
    let stored = SweepFolder::new(path, "ripening").collect_over(["a"]);
    assert_eq!(stored.unwrap(), expected);

    let scratch = tempfile::tempdir().unwrap();
    let folder = SweepFolder::new(scratch.path(), "ripening");
    assert_eq!(folder.run(&sweep()).unwrap(), expected);
}

#[test]
fn a_sweep_measures_only_the_crystals_that_remain() {
    let results = sweep().run().unwrap();
    let [some, none] = results.points() else {
        unreachable!()
    };
    let remaining = some.crystals().filter(|each| each.size > 0.0).count();
    assert!((4..24).contains(&remaining));
    assert_eq!(some.size_distribution_of_all().unwrap().len(), remaining);
    assert!(some.width_within_runs_of_all(0.9).unwrap().value > 0.0);
    assert_eq!(none.runs()[0].outcome.reason, StopReason::AllDissolved);

    let table = CsvTable::of_sweep(&results, 0.9).unwrap();
    let counts = TableReader::new(table.as_str().as_bytes())
        .unwrap()
        .sizes("crystals");
    assert_eq!(counts.unwrap().sizes(), [remaining as f64, 0.0]);
    let chart = Chart::widths_against("a", [("batch", &results)], 0.9).unwrap();
    assert!(chart.to_svg().unwrap().contains("batch"));
}

#[test]
fn a_table_says_when_a_crystal_dissolved_and_pictures_leave_it_out() {
    let mut model = batch(1).build().unwrap();
    assert!(
        !CsvTable::of_crystals(&model.crystals())
            .as_str()
            .contains("dissolution")
    );
    model.advance(1000);
    let crystals = model.crystals();
    let steps = crystals.iter().filter_map(|each| each.dissolution_step);
    let steps: Vec<f64> = steps.map(|step| step as f64).collect();
    let table = CsvTable::of_crystals(&crystals);
    let read = TableReader::new(table.as_str().as_bytes())
        .unwrap()
        .skip_missing();
    assert_eq!(read.sizes("dissolution_step").unwrap().sizes(), steps);

    let pattern = Pattern::of_crystals(model.grid(), &crystals).unwrap();
    assert_eq!(pattern.sizes(), model.size_distribution().unwrap().sizes());
    let pairs = crystals
        .iter()
        .cloned()
        .zip(voronoi::cell_sizes(model.seeds()).unwrap());
    let svg = |(crystals, cells): (Vec<_>, Vec<_>)| {
        Chart::sizes_against_cells(&crystals, &cells)
            .unwrap()
            .to_svg()
            .unwrap()
    };
    let remaining = pairs.clone().filter(|(crystal, _)| crystal.size > 0.0);
    assert_eq!(svg(pairs.unzip()), svg(remaining.unzip()));
}
