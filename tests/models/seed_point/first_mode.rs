//! The seed-point model's slowest mode.

use polynuclear::{Boundary, Grid, GrowthModel, SeedPointModel, Seeds};

use crate::common::{
    assert_close, assert_each_close, finished, rates, sites, sizes, with_all_walls,
};

#[test]
fn a_stepped_field_settles_into_the_first_mode() {
    for grid in with_all_walls([14, 19]) {
        for (count, rates) in [
            (1, rates(0.2, 2.56)),
            (6, rates(0.24, 1.0)),
            (6, rates(0.1, 1.7)),
            (50, rates(0.2, 0.02)),
        ] {
            let seeds = Seeds::random(grid, count, 3).unwrap();
            let mut model = SeedPointModel::builder(&seeds, rates)
                .concentration(1e50)
                .build()
                .unwrap();
            let mode = model.first_mode().unwrap();
            model.advance((100.0 / mode.decay) as u64);
            let before = model.solute();
            model.step();
            assert_close(&[1.0 - model.solute() / before], &[mode.decay], 1e-8);

            let mut absorbed = mode.concentration.clone();
            assert_eq!(absorbed.fold(0.0, |peak, u| u.max(peak)), 1.0);
            seeds
                .sites()
                .iter()
                .for_each(|&site| absorbed[site] *= 1.0 - rates.growth);
            absorbed *= model.solute() / absorbed.sum();
            assert_close(
                model.concentration().as_slice().unwrap(),
                absorbed.as_slice().unwrap(),
                1e-7,
            );

            let scale = model.supplied()
                / seeds
                    .sites()
                    .iter()
                    .map(|&site| mode.concentration[site])
                    .sum::<f64>();
            let at_seeds: Vec<_> = seeds
                .sites()
                .iter()
                .map(|&site| scale * mode.concentration[site])
                .collect();
            assert_close(&mode.sizes, &at_seeds, 1e-9);
        }
    }
}

#[test]
fn the_estimate_is_good_for_slow_growth_only() {
    let seeds = Seeds::random([100, 100], 40, 1).unwrap();
    let error_over_width = |growth| {
        let model = finished(SeedPointModel::new(&seeds, rates(0.2, growth)).unwrap());
        let estimate = model.first_mode().unwrap().sizes;
        let errors = estimate
            .iter()
            .zip(sizes(&model))
            .map(|(estimate, size)| (estimate - size).abs());
        errors.fold(0.0, f64::max) / crate::common::width(&model)
    };
    assert!(error_over_width(1e-4) < 2e-3 && error_over_width(1.0) > 1.0);
}

#[test]
fn a_mode_far_slower_than_rounding_keeps_its_digits() {
    let seeds = Seeds::random([6, 7, 8], 4, 1).unwrap();
    let mode = SeedPointModel::new(&seeds, rates(0.1, 1e-200))
        .unwrap()
        .first_mode()
        .unwrap();
    assert_close(&[mode.decay], &[1e-200 * 4.0 / 336.0], 1e-12);
}

#[test]
fn with_a_seed_on_every_site_the_mode_is_uniform() {
    for growth in [0.25, 1.0, 1.5] {
        let seeds = Seeds::at([4, 5], sites([4, 5])).unwrap();
        let mode = SeedPointModel::new(&seeds, rates(0.1, growth))
            .unwrap()
            .first_mode()
            .unwrap();
        assert_close(&[mode.decay], &[growth], 1e-12);
        assert_each_close(mode.concentration.as_slice().unwrap(), &[1.0; 20], 1e-12);
    }
}

#[test]
fn a_long_strip_with_many_slow_modes_still_gives_the_slowest() {
    // Seeds across a strip cut it into rooms, of 30 sites and of 31. At c = 1 no solute passes them.
    let doors = (0..40).map(|room| 31 * room + usize::from(room > 20));
    let seeds = Seeds::at(
        [3, 31 * 40 + 1],
        doors.flat_map(|door| (0..3).map(move |row| [row, door])),
    )
    .unwrap();
    let mode = SeedPointModel::new(&seeds, rates(0.2, 1.0))
        .unwrap()
        .first_mode()
        .unwrap();
    assert_close(
        &[mode.decay],
        &[0.2 * (2.0 - 2.0 * (std::f64::consts::PI / 32.0).cos())],
        1e-10,
    );
}

/// A long row of sinks has as many modes, whose decay rates crowd together.
#[test]
fn nearly_equal_eigenvalues_are_told_apart() {
    let grid = Grid::new([3, 999])
        .unwrap()
        .with_boundaries([Boundary::Wall; 2]);
    let seeds = Seeds::at(grid, (0..200).map(|room| [1, 5 * room + 1])).unwrap();
    let builder = SeedPointModel::builder(&seeds, rates(0.2, 1.0));
    let mode = builder.clone().build().unwrap().first_mode().unwrap();

    // Only the slowest mode is nowhere negative, and a step only scales it.
    let mut absorbed = mode.concentration.clone();
    assert!(absorbed.iter().all(|&u| u > 0.0));
    seeds.sites().iter().for_each(|&site| absorbed[site] = 0.0);
    let mut model = builder.concentration(&absorbed).build().unwrap();
    model.step();
    assert_close(
        model.concentration().as_slice().unwrap(),
        (absorbed * mode.eigenvalue).as_slice().unwrap(),
        1e-11,
    );
}
