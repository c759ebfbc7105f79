//! What holds for all shapes, walls, seeds and parameters.

use polynuclear::ndarray::{ArrayD, Dim, Dimension};
use polynuclear::{
    Boundary, GrowthModel, Run, SeedPointModel, Seeds, VoronoiMeanField, strategies, voronoi,
};
use proptest::prelude::*;

use crate::common::{assert_close, assert_each_close, finished, rates, sizes};

/// From the start and from mid-run, on an uneven field.
fn check_solving_equals_stepping<const D: usize>(
    seeds: &Seeds<D>,
    diffusion: f64,
    growth: f64,
    steps: u64,
) where
    Dim<[usize; D]>: Dimension,
{
    let field = ArrayD::from_shape_fn(&seeds.grid().shape()[..], |site| {
        (site[0] + 3 * site[D - 1] % 7) as f64
    });
    let builder = SeedPointModel::builder(seeds, rates(diffusion, growth)).concentration(field);
    let mut model = builder
        .initial_sizes((0..seeds.len()).map(|seed| seed as f64))
        .build()
        .unwrap();
    let from_start = finished(model.clone());
    model.advance(steps);
    let from_mid_run = finished(model.clone());
    Run::new().tolerance(1e-12).run(&mut model).unwrap();
    assert_close(&sizes(&from_start), &sizes(&model), 1e-10);
    assert_close(&sizes(&from_mid_run), &sizes(&model), 1e-10);
}

fn check_cells<const D: usize>(seeds: &Seeds<D>) {
    let cells = voronoi::cell_sizes(seeds).unwrap();
    assert_close(
        &[cells.iter().sum()],
        &[seeds.grid().volume() as f64],
        1e-13,
    );
    assert_each_close(
        &cells,
        &voronoi::cell_sizes(&mirrored(seeds)).unwrap()[..seeds.len()],
        1e-13,
    );
}

fn check_mirrored_solve<const D: usize>(seeds: &Seeds<D>, growth: f64) {
    let solved = |seeds| {
        sizes(&finished(
            SeedPointModel::new(seeds, rates(0.1, growth)).unwrap(),
        ))
    };
    assert_each_close(
        &solved(seeds),
        &solved(&mirrored(seeds))[..seeds.len()],
        1e-11,
    );
}

proptest! {
    #![proptest_config(crate::common::seeded_from(3, 40))]

    #[test]
    fn every_model_conserves_mass(mut model in strategies::any_model(), steps in 0..2000u64) {
        let mass = model.total_mass();
        model.advance(steps);
        assert_close(&[model.total_mass()], &[mass], 1e-11);
        model.finish().unwrap();
        let in_crystals: f64 = model.crystals().iter().map(|crystal| crystal.size).sum();
        assert_close(&[model.total_mass(), in_crystals + model.solute()], &[mass; 2], 1e-10);
    }

    #[test]
    fn solving_equals_stepping_in_2d(seeds in strategies::seeds::<2>(), diffusion in 0.08..=0.25, growth in 0.2..1.95, steps in 1..300u64) {
        check_solving_equals_stepping(&seeds, diffusion, growth, steps);
    }

    #[test]
    fn solving_equals_stepping_in_3d(seeds in strategies::seeds::<3>(), diffusion in 0.08..1.0 / 6.0, growth in 0.2..1.95, steps in 1..300u64) {
        check_solving_equals_stepping(&seeds, diffusion, growth, steps);
    }

    #[test]
    fn the_mean_field_runs_to_its_closed_form(mut model in strategies::voronoi_mean_field()) {
        let solved = finished(model.clone());
        Run::new().tolerance(1e-12).run(&mut model).unwrap();
        assert_close(&sizes(&model), &sizes(&solved), 1e-10);
    }

    #[test]
    fn cells_fill_the_box_and_end_at_walls(flat in strategies::seeds::<2>(), solid in strategies::seeds::<3>()) {
        check_cells(&flat);
        check_cells(&solid);
    }

    #[test]
    fn a_walled_solve_equals_its_mirrored_periodic_one(flat in strategies::seeds::<2>(), solid in strategies::seeds::<3>(), growth in 0.001..1.9) {
        check_mirrored_solve(&flat, growth);
        check_mirrored_solve(&solid, growth);
    }

    #[test]
    fn the_mean_field_has_its_exact_width(seeds in strategies::seeds::<2>(), rates in strategies::rates::<2>()) {
        let model = finished(VoronoiMeanField::new(&seeds, rates).unwrap());
        let exact = polynuclear::theory::mean_field_width(model.cell_sizes(), rates, 0.1).unwrap();
        prop_assert!((crate::common::width(&model) - exact).abs() < 1e-12);
    }
}

/// The periodic layout that repeats `seeds` in a mirror at each wall. The originals come first.
fn mirrored<const D: usize>(seeds: &Seeds<D>) -> Seeds<D> {
    let (mut shape, mut sites) = (seeds.grid().shape(), seeds.sites().to_vec());
    for axis in (0..D).filter(|&axis| seeds.grid().boundaries()[axis] == Boundary::Wall) {
        shape[axis] *= 2;
        for mut site in sites.clone() {
            site[axis] = shape[axis] - 1 - site[axis];
            sites.push(site);
        }
    }
    Seeds::at(shape, sites).unwrap()
}
