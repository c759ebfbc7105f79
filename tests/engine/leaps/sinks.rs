//! Leaps in the seed-point model.

use polynuclear::approx::assert_relative_eq;
use polynuclear::{Boundary, Grid, GrowthModel, Rates, Run, SeedPointModel, Seeds, Stepping};

use super::{BOTH, SLOW, size_error};

fn sinks(growth: f64, stepping: Stepping) -> SeedPointModel<2> {
    let grid = Grid::new([60, 70])
        .unwrap()
        .with_boundaries([Boundary::Wall, Boundary::Periodic]);
    let builder = SeedPointModel::builder(
        &Seeds::random(grid, 8, 1).unwrap(),
        Rates { growth, ..SLOW },
    );
    builder.stepping(stepping).build().unwrap()
}

#[test]
fn leaping_to_the_end_and_solving_from_mid_leap_both_give_the_solved_state() {
    for growth in [1.0, 0.01] {
        let [mut solved, mut leaping] = BOTH.map(|stepping| sinks(growth, stepping));
        solved.finish().unwrap();
        leaping.advance(3333);
        let mut solved_late = leaping.clone();
        assert_eq!(solved_late.finish().unwrap().steps, 3333);
        Run::new().run(&mut leaping).unwrap();
        assert!(size_error(&leaping, &solved) < 1e-4 && size_error(&solved_late, &solved) < 1e-4);
        assert_eq!(solved_late.solute(), 0.0);
        assert_relative_eq!(solved_late.solid(), solved.solid(), max_relative = 1e-12);
    }
}

#[test]
fn sinks_keep_the_exact_maps_time() {
    let [mut exact, mut leaping] = BOTH.map(|stepping| sinks(0.01, stepping));
    for _ in 0..5 {
        exact.advance(20_000);
        leaping.advance(20_000);
        assert!((1e-9..0.01).contains(&size_error(&leaping, &exact)));
    }
}

#[test]
fn above_a_growth_rate_of_one_the_steps_are_exact() {
    let [mut exact, mut leaping] = BOTH.map(|stepping| sinks(1.5, stepping));
    assert_eq!(
        Run::new().run(&mut leaping).unwrap(),
        Run::new().run(&mut exact).unwrap()
    );
    assert_eq!(
        (leaping.crystals(), leaping.stepping()),
        (exact.crystals(), Stepping::leap())
    );
}

#[test]
fn the_growth_rate_can_cross_one_both_ways() {
    let [exact, leaping] = BOTH.map(|stepping| {
        let mut model = sinks(0.1, stepping);
        for growth in [1.9, 0.1, 1.5, 0.2] {
            model.advance(1501);
            model.set_rates(Rates { growth, ..SLOW }).unwrap();
        }
        model.advance(5000);
        model
    });
    assert_eq!(leaping.steps(), exact.steps());
    assert_relative_eq!(
        leaping.total_mass(),
        exact.total_mass(),
        max_relative = 1e-12
    );
    assert!((1e-9..0.01).contains(&size_error(&leaping, &exact)));
}

#[test]
fn the_dregs_go_by_longer_leaps() {
    let mut model = sinks(0.01, Stepping::leap());
    let [early, late] = [0.05, 1e-5].map(|tolerance| {
        Run::new().tolerance(tolerance).run(&mut model).unwrap();
        // The state stands still until a whole leap has been asked for.
        let (start, solute) = (model.steps(), model.solute());
        while model.solute() == solute {
            model.advance(1);
        }
        (model.steps() - start) as f64
    });
    // The decay time is the same, and a leap goes as the root of the lag, which may be 32 times as long.
    assert_relative_eq!(late / early, 32.0_f64.sqrt(), max_relative = 0.05);
}

#[test]
fn what_is_pending_stays_when_the_steps_turn_exact() {
    let seeds = Seeds::random([30, 30], 4, 1).unwrap();
    let slow = Rates {
        diffusion: 0.2,
        growth: 0.01,
    };
    let builder = SeedPointModel::builder(&seeds, slow).stepping(Stepping::leap());
    let mut model = builder.build().unwrap();
    for _ in 0..12 {
        model.advance_to_next_look(u64::MAX);
    }
    model
        .set_rates(Rates {
            growth: 1.5,
            ..slow
        })
        .unwrap();
    assert_relative_eq!(model.total_mass(), 90.0, max_relative = 1e-13);
}
