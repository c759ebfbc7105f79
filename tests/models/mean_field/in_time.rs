//! The mean field in time.

use polynuclear::ndarray::{Array1, Array2, array, s};
use polynuclear::{GrowthModel, Outcome, Rates, Run, Seeds, StopReason, VoronoiMeanField};

use crate::common::{assert_close, assert_each_close, finished, rates, sizes};

const CELLS: [f64; 5] = [0.5, 40.0, 40.0, 7.0, 900.0];

fn uneven(rates: Rates) -> VoronoiMeanField {
    let builder = VoronoiMeanField::builder_from_cell_sizes(CELLS, rates);
    builder
        .concentration(array![3.0, 0.0, 0.2, 1.0, 0.1])
        .initial_sizes([0.0, 1.0, 0.0, 2.0, 0.0])
        .build()
        .unwrap()
}

/// `u` and then `x` after `time`, from the exponential of the equations' matrix.
fn plain(model: &VoronoiMeanField, time: f64) -> Array1<f64> {
    let (Rates { diffusion, growth }, count) = (model.rates(), CELLS.len());
    let derivative = Array2::from_shape_fn((2 * count, 2 * count), |(to, from)| {
        match (to < count, from < count) {
            (true, true) => {
                (diffusion / count as f64 - (growth + diffusion) * f64::from(to == from))
                    / CELLS[to]
            }
            (false, true) => growth * f64::from(to - count == from),
            (_, false) => 0.0,
        }
    });
    // The change over 2^-80 of the time, doubled 80 times.
    let mut change = derivative * (time / 2_f64.powi(80));
    for _ in 0..80 {
        change = change.dot(&change) + 2.0 * &change;
    }
    let start: Array1<f64> = model
        .concentration()
        .into_iter()
        .chain(sizes(model))
        .collect();
    change.dot(&start) + start
}

#[track_caller]
fn assert_advances_as_plain(model: &mut VoronoiMeanField, steps: u64) {
    let expected = plain(model, steps as f64);
    model.advance(steps);
    assert_close(&sizes(model), &expected.slice(s![5..]).to_vec(), 1e-10);
    assert!(
        (model.concentration() - expected.slice(s![..5]))
            .abs()
            .sum()
            < 1e-10
    );
}

#[test]
fn it_follows_the_matrix_exponential_however_stiff() {
    for rates in [
        rates(0.0, 0.3),
        rates(0.01, 1.0),
        rates(1.0, 0.02),
        rates(100.0, 0.01),
        rates(1e-3, 1e6),
    ] {
        for steps in [1, 30, 1000, 10_000, 100_000, 10_000_000] {
            assert_advances_as_plain(&mut uneven(rates), steps);
        }
    }
}

#[test]
fn instant_mixing_gives_one_exponential() {
    for (diffusion, growth) in [(1e300, 0.5), (1e3, 1e-15)] {
        let mut model =
            VoronoiMeanField::from_cell_sizes([10.0, 30.0, 20.0], rates(diffusion, growth))
                .unwrap();
        for lifetimes in [0.025, 3.0, 200.0] {
            model.advance((lifetimes * 20.0 / growth) as u64);
            let exponent = -growth / 20.0 * model.steps() as f64;
            assert_each_close(
                &model.concentration().to_vec(),
                &[0.1 * exponent.exp(); 3],
                1e-10,
            );
            assert_each_close(&sizes(&model), &[-2.0 * exponent.exp_m1(); 3], 1e-11);
        }
    }
}

#[test]
fn the_first_gains_keep_their_digits() {
    let mut model = VoronoiMeanField::from_cell_sizes(CELLS, rates(1.0, 1e-30)).unwrap();
    model.advance(7);
    assert_each_close(&sizes(&model), &[7e-31; 5], 1e-11);
}

#[test]
fn splitting_steps_into_calls_changes_no_bit() {
    let (mut whole, mut split) = (uneven(rates(0.3, 0.1)), uneven(rates(0.3, 0.1)));
    whole.advance(500);
    for _ in 0..500 {
        split.step();
        assert!(split.solute() > 0.0);
        split.set_rates(rates(0.3, 0.1)).unwrap();
    }
    assert_eq!(
        (sizes(&whole), whole.concentration()),
        (sizes(&split), split.concentration())
    );
}

#[test]
fn feeding_and_new_rates_act_from_the_present_on() {
    let mut model = uneven(rates(0.3, 0.1));
    let (mass, supplied) = (model.total_mass(), model.supplied());
    model.advance(50);
    let (before, u) = (sizes(&model), model.concentration());
    model.set_rates(rates(0.01, 2.0)).unwrap();
    assert_eq!((sizes(&model), model.rates()), (before, rates(0.01, 2.0)));
    model.feed(array![2.0, 0.0, 0.0, 1.0, 0.0]).unwrap();
    assert_eq!(model.concentration(), u + array![2.0, 0.0, 0.0, 1.0, 0.0]);
    assert_advances_as_plain(&mut model, 700);

    for _ in 0..1000 {
        model.feed(0.002).unwrap();
        model.step();
    }
    let fed = 8.0 + 2.0 * 987.5;
    assert_each_close(
        &[model.fed(), model.supplied(), model.total_mass()],
        &[fed, supplied + fed, mass + fed],
        1e-12,
    );
}

#[test]
fn a_solved_model_is_where_endless_steps_lead() {
    let mut model = uneven(rates(0.3, 0.1));
    let mut endless = model.clone();
    model.advance(9);
    assert_eq!(model.finish().unwrap(), Outcome::new(StopReason::Solved, 9));
    assert_eq!(model.solute(), 0.0);
    model.advance(1);
    endless.advance(u64::MAX);
    endless.step();
    assert_each_close(&sizes(&model), &sizes(&endless), 1e-14);
}

#[test]
fn a_run_ends_soon_after_the_tolerance_however_slow_the_growth() {
    for growth in [1e-3, 1e-12] {
        let (mut model, mut looks) = (uneven(rates(1.0, growth)), 0);
        let outcome = Run::new()
            .on_progress(|_, _| looks += 1)
            .run(&mut model)
            .unwrap();
        assert_eq!(outcome.reason, StopReason::SoluteUsedUp);
        assert!((0.98e-6..=1e-6).contains(&(model.solute() / model.supplied())) && looks < 2000);

        // Stopping on the way does not move the end.
        let mut resumed = uneven(rates(1.0, growth));
        Run::new()
            .step_limit(outcome.steps - 1)
            .run(&mut resumed)
            .unwrap();
        assert_eq!(
            (resumed.steps() + 1, Run::new().run(&mut resumed).unwrap()),
            (outcome.steps, outcome)
        );
    }
}

#[test]
fn crystals_know_their_seeds() {
    let seeds = Seeds::at([9, 8, 7], [[1, 2, 3], [6, 5, 4]]).unwrap();
    let model = finished(VoronoiMeanField::new(&seeds, rates(1.0, 1.0)).unwrap());
    assert_eq!(model.crystals()[1].seed, [6, 5, 4]);
}
