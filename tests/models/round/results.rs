//! Round crystals in histories, sweeps, tables, patterns and pictures.

use std::f64::consts::PI;

use approx::assert_relative_eq;
use polynuclear::growth::History;
use polynuclear::io::{CsvTable, SweepFolder, TableReader};
use polynuclear::pattern::{Pattern, Window};
use polynuclear::plot::{Animation, Chart, Picture};
use polynuclear::round::Centres;
use polynuclear::sweep::Sweep;
use polynuclear::{DiscModel, GrowthModel, Run, SphereModel};

use super::{after, material, ripening, sizes};

#[test]
fn a_history_and_an_animation_hold_the_states_of_their_steps() {
    let (mut history, mut animation) = (
        History::every(50_000),
        Animation::new(Picture::discs).every(100_000),
    );
    let run = Run::new()
        .step_limit(400_000)
        .observer(&mut history)
        .observer(&mut animation);
    run.run(&mut ripening::<2>(30, 0.05).build().unwrap())
        .unwrap();
    assert_eq!(
        (history.snapshots().len(), animation.frame_steps().len()),
        (9, 5)
    );
    for snapshot in history.snapshots() {
        assert_eq!(
            snapshot.sizes,
            sizes(&after(ripening::<2>(30, 0.05), snapshot.steps))
        );
    }
}

#[test]
fn a_sweep_keeps_its_runs_in_a_folder_and_names_those_that_failed() {
    let build = |[u]: [f64; 1], rng_seed| {
        let builder = SphereModel::builder(
            &Centres::random([20.0; 3], 20, rng_seed)?,
            material(1.0, 1e-3, 0.1),
        );
        builder
            .radii(super::spread_radii(20))
            .concentration(u)
            .build()
    };
    let sweep = Sweep::over(["u"], [[0.002], [0.9]], build)
        .replicates(2)
        .finish_with(|model| Run::new().step_limit(20_000).run(model));
    let results = sweep.run().unwrap();
    assert!(
        results.points()[0]
            .crystals()
            .any(|crystal| crystal.dissolution_step.is_some())
    );
    assert_eq!(
        results
            .failures()
            .filter(|failure| failure.to_string().contains("solid fraction"))
            .count(),
        2
    );

    let scratch = tempfile::tempdir().unwrap();
    let folder = SweepFolder::new(scratch.path(), "spheres");
    assert_eq!(folder.run(&sweep).unwrap(), results);
    assert_eq!(folder.collect_over(["u"]).unwrap(), results);
}

#[test]
fn a_table_holds_every_crystal_to_the_bit() {
    let model = after(
        ripening::<3>(30, 0.01).rate_factors((1..=30).map(f64::from)),
        200_000,
    );
    let table = CsvTable::of_round_crystals(&model).unwrap();
    let reader = TableReader::new(table.as_str().as_bytes())
        .unwrap()
        .skip_missing();
    let column = |name: &str| reader.sizes(name).unwrap().sizes().to_vec();
    let heights: Vec<f64> = model.centres().iter().map(|centre| centre[2]).collect();
    assert_eq!(
        ["z", "size", "radius", "rate_factor"].map(column),
        [heights, sizes(&model), model.radii(), model.rate_factors()]
    );
    let steps = model
        .crystals()
        .into_iter()
        .filter_map(|crystal| crystal.dissolution_step);
    assert_eq!(
        column("dissolution_step"),
        steps.map(|step| step as f64).collect::<Vec<_>>()
    );
}

#[test]
fn a_measured_pattern_starts_a_model_and_a_model_makes_a_pattern() {
    let window = Window::new([-10.0..=30.0, 5.0..=35.0]).unwrap();
    let measured = Pattern::new(window, [[0.0, 6.0], [30.0, 20.0]], [PI, 4.0 * PI]).unwrap();
    let builder = DiscModel::builder(
        &Centres::of_pattern(&measured).unwrap(),
        material(1.0, 0.0, 0.0),
    );
    let model = builder.sizes(measured.sizes().to_vec()).build().unwrap();
    assert_eq!(
        (model.sides(), model.centres(), model.radii()),
        ([40.0, 30.0], vec![[10.0, 1.0], [0.0, 15.0]], vec![1.0, 2.0])
    );

    // In fast growth each crystal takes what lies nearest to it.
    let builder = DiscModel::builder(
        &Centres::random([2e-6; 2], 150, 1).unwrap(),
        material(f64::INFINITY, 0.0, 0.0),
    );
    let mut grown = builder
        .radii([1e-9; 150])
        .concentration(0.05)
        .build()
        .unwrap();
    grown.finish().unwrap();
    assert!(grown.pattern().unwrap().size_cell_correlation().unwrap() > 0.6);
}

/// The share of the picture that is not white, and whether its four corners are.
fn ink(picture: &Picture) -> (f64, [bool; 4]) {
    let mut reader = png::Decoder::new(std::io::Cursor::new(picture.to_png()))
        .read_info()
        .unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut pixels).unwrap();
    let [width, height] = picture.size();
    let share = pixels.iter().filter(|&&pixel| pixel > 0).count() as f64 / pixels.len() as f64;
    (
        share,
        [0, width - 1, width * (height - 1), width * height - 1].map(|at| pixels[at] > 0),
    )
}

#[test]
fn pictures_show_areas_to_scale_and_wrap_round_the_edges() {
    let usual = material(1.0, 0.0, 0.0);
    let discs =
        DiscModel::builder(&Centres::at([40.0, 20.0], [[0.0, 0.0]]).unwrap(), usual).radii([5.0]);
    let picture = Picture::discs(&discs.build().unwrap()).unwrap();
    assert_relative_eq!(ink(&picture).0, 25.0 * PI / 800.0, max_relative = 0.02);
    assert_eq!(ink(&picture).1, [true; 4]);
    assert!(Chart::picture(&picture).to_svg().unwrap().contains(">40<"));

    let centres = Centres::at([40.0, 20.0, 30.0], [[0.0, 6.0, 29.0]]).unwrap();
    let spheres = SphereModel::builder(&centres, usual)
        .radii([5.0])
        .build()
        .unwrap();
    let cut = |z| Picture::sphere_section(&spheres, z).map(|picture| ink(&picture).0);
    assert_relative_eq!(cut(2.0).unwrap(), 16.0 * PI / 800.0, max_relative = 0.02);
    assert!(cut(15.0).unwrap() == 0.0 && cut(31.0).is_err() && cut(f64::NAN).is_err());
    assert_relative_eq!(
        ink(&Picture::sphere_projection(&spheres).unwrap()).0,
        25.0 * PI / 800.0,
        max_relative = 0.02
    );
}
