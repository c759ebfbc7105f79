//! The direct solve.

use polynuclear::diffusion::GreenFunction;
use polynuclear::{
    Boundary, Grid, GrowthModel, Nucleation, Outcome, Run, SeedPointModel, Seeds, StopReason,
};

use crate::common::{
    assert_close, assert_each_close, finished, rates, sites, sizes, with_all_walls,
};

fn few() -> Seeds<2> {
    Seeds::random([20, 24], 5, 1).unwrap()
}

#[track_caller]
fn assert_solving_equals_stepping<const D: usize>(mut model: SeedPointModel<D>) {
    let solved = finished(model.clone());
    Run::new().tolerance(1e-13).run(&mut model).unwrap();
    assert_close(&sizes(&solved), &sizes(&model), 1e-10);
}

#[test]
fn a_solved_model_is_stationary_and_keeps_its_step_count() {
    let mut model = SeedPointModel::new(&few(), rates(0.2, 0.5)).unwrap();
    model.advance(37);
    assert_eq!(
        model.finish().unwrap(),
        Outcome::new(StopReason::Solved, 37)
    );
    assert!(model.concentration().iter().all(|&u| u == 0.0));
    let solved = sizes(&model);
    model.advance(100);
    assert_eq!(sizes(&finished(model)), solved);
}

#[test]
fn crowded_layouts_are_solved_as_they_are_stepped() {
    fn check<const D: usize>(shape: [usize; D]) {
        for grid in with_all_walls(shape) {
            for (count, growth) in [
                (grid.volume() / 5, 0.05),
                (grid.volume() / 2, 1.9),
                (grid.volume(), 1.0),
            ] {
                let mut model = SeedPointModel::new(
                    &Seeds::random(grid, count, 2).unwrap(),
                    rates(0.15, growth),
                )
                .unwrap();
                assert_solving_equals_stepping(model.clone());
                model.advance(3);
                assert_solving_equals_stepping(model);
            }
        }
    }
    check([12, 37]);
    check([5, 6, 7]);
}

#[test]
fn seeds_that_are_alike_by_symmetry_share_equally() {
    let regular = sites([4, 5]).map(|[row, column]| [3 * row, 7 * column]);
    let thin = Seeds::at([3, 5000], [[0, 0], [1, 7]]);
    for seeds in [
        Seeds::at([12, 35], regular),
        Seeds::at([9, 9], [[4, 4]]),
        Seeds::at([5, 4], sites([5, 4])),
        thin,
    ] {
        let seeds = seeds.unwrap();
        let share = 0.1 * seeds.grid().volume() as f64 / seeds.len() as f64;
        let model = finished(SeedPointModel::new(&seeds, rates(0.2, 1.0)).unwrap());
        assert_each_close(&sizes(&model), &vec![share; seeds.len()], 1e-11);
    }
}

/// The tile is solved with its matrix, and the large box by near pairs and a mesh.
#[test]
fn a_box_of_copies_is_solved_as_its_tile_on_any_threads() {
    let tile = Seeds::random([320, 300], 110, 1).unwrap();
    let copy = |[i, j]: [usize; 2]| {
        let sites = tile.sites().iter();
        sites.map(move |&[x, y]| [320 * i + x, 300 * j + y])
    };
    let copies = Seeds::at([1920, 1800], sites([6, 6]).flat_map(copy)).unwrap();
    for growth in [0.001, 2.56] {
        let solve = |seeds| {
            sizes(&finished(
                SeedPointModel::new(seeds, rates(0.2, growth)).unwrap(),
            ))
        };
        let [alone, shared] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
            pool.unwrap().install(|| solve(&copies))
        });
        assert_close(&alone, &solve(&tile).repeat(36), 1e-10);
        assert_eq!(alone, shared);
    }
}

/// A wall is a mirror, so eight mirrored copies in a periodic box share as one between walls.
#[test]
fn a_large_cube_of_mirrored_copies_is_solved_as_its_walled_corner() {
    let corner = Grid::new([50, 60, 55]).unwrap();
    let corner = Seeds::random(corner.with_boundaries([Boundary::Wall; 3]), 400, 1).unwrap();
    let shape = [100, 120, 110];
    let copy = |mirrors: [usize; 3]| {
        let along = move |site: &[usize; 3], axis: usize| {
            [site[axis], shape[axis] - 1 - site[axis]][mirrors[axis]]
        };
        corner
            .sites()
            .iter()
            .map(move |site| [0, 1, 2].map(|axis| along(site, axis)))
    };
    let copies = Seeds::at(shape, sites([2; 3]).flat_map(copy)).unwrap();
    for growth in [0.01, 1.9] {
        let solve = |seeds| {
            sizes(&finished(
                SeedPointModel::new(seeds, rates(0.15, growth)).unwrap(),
            ))
        };
        assert_close(&solve(&copies), &solve(&corner).repeat(8), 1e-11);
    }
}

#[test]
fn extreme_rates_and_concentrations_reach_their_limits() {
    let shares = |rates, u0: f64| {
        let model = finished(
            SeedPointModel::builder(&few(), rates)
                .concentration(u0)
                .build()
                .unwrap(),
        );
        sizes(&model)
            .iter()
            .map(|size| size / (u0 * 480.0))
            .collect::<Vec<_>>()
    };
    assert_close(&shares(rates(0.25, 5e-324), 0.1), &[0.2; 5], 1e-15);
    let perfect_sinks = shares(rates(0.2, 1.0), 0.1);
    for u0 in [1e-250, 1e100] {
        assert_close(&shares(rates(5e-324, 0.01), u0), &perfect_sinks, 1e-12);
    }
}

#[test]
fn a_shared_greens_function_and_threads_change_no_bit() {
    let seeds = Seeds::random([600, 600], 1500, 4).unwrap();
    let mut model = SeedPointModel::new(&seeds, rates(0.2, 0.001)).unwrap();
    let pool = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
    };
    let alone = pool(1).install(|| finished(model.clone()));
    pool(3)
        .install(|| model.finish_with(&GreenFunction::new([600, 600]).unwrap()))
        .unwrap();
    assert_eq!(sizes(&model), sizes(&alone));
}

#[test]
fn feeding_and_new_rates_carry_into_the_solve() {
    let mut model = finished(SeedPointModel::new(&few(), rates(0.2, 0.5)).unwrap());
    model
        .feed(ndarray::Array2::from_shape_fn((20, 24), |(row, _)| {
            f64::from(row == 3)
        }))
        .unwrap();
    model.advance(10);
    model.set_rates(rates(0.1, 2.1)).unwrap();
    assert_solving_equals_stepping(model.clone());
    assert_close(
        &[finished(model.clone()).solid(), model.fed()],
        &[48.0 + 24.0, 24.0],
        1e-13,
    );
}

#[test]
fn with_nucleation_finish_steps_and_afterwards_nuclei_are_solved_for() {
    let nucleation = Nucleation::new(1e-4, 2.0, 5).unwrap();
    let mut model = SeedPointModel::builder(&few(), rates(0.2, 0.5))
        .nucleation(nucleation)
        .build()
        .unwrap();
    let (mut by_finish, mut by_run) = (model.clone(), model.clone());
    assert_eq!(
        by_finish.finish().unwrap(),
        Run::new().run(&mut by_run).unwrap()
    );
    assert_eq!(by_finish.crystals(), by_run.crystals());
    assert!(by_finish.steps() > 0);

    model.advance(200);
    assert!(model.crystals().len() > 5);
    model.set_nucleation(None).unwrap();
    assert_solving_equals_stepping(model);
}

#[test]
fn without_sinks_the_solute_stays() {
    let mut model = SeedPointModel::new(&Seeds::none([5, 5]).unwrap(), rates(0.2, 3.0)).unwrap();
    assert_eq!(model.finish().unwrap().reason, StopReason::NoCrystals);
    assert_close(&[model.solute()], &[2.5], 1e-15);
}
