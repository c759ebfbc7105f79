//! Feeding, and changing the rates, in mid-leap.

use polynuclear::approx::assert_relative_eq;
use polynuclear::{GrowthModel, Rates, Run, SquareCml, Stepping};

use super::{BOTH, SLOW, size_error, square, stride_length};

/// The exact model and the leaping one, each after `protocol`.
fn both_after(rates: Rates, protocol: impl Fn(&mut SquareCml)) -> [SquareCml; 2] {
    BOTH.map(|stepping| {
        let mut model = square(rates).stepping(stepping).build().unwrap();
        let mass = model.total_mass();
        protocol(&mut model);
        assert_relative_eq!(model.total_mass() - model.fed(), mass, max_relative = 1e-11);
        model
    })
}

fn half_grown() -> SquareCml {
    let mut model = square(SLOW).stepping(Stepping::leap()).build().unwrap();
    model.advance(60_000);
    model
}

#[test]
fn sizes_stay_within_a_percent_under_feeds_and_changes_of_rates() {
    let protocols: [fn(&mut SquareCml, u32); 3] = [
        |model, _| model.feed(0.001).unwrap(),
        |model, turn| model.feed(if turn == 20 { 0.1 } else { 0.0 }).unwrap(),
        |model, turn| {
            model
                .set_rates(Rates {
                    growth: 0.1 + 0.1 * f64::from(turn % 3),
                    ..SLOW
                })
                .unwrap()
        },
    ];
    for protocol in protocols {
        let [exact, leaping] = both_after(
            Rates {
                growth: 0.25,
                ..SLOW
            },
            |model| {
                for turn in 0..30 {
                    model.advance(3000);
                    protocol(model, turn);
                }
                Run::new().tolerance(1e-3).run(model).unwrap();
            },
        );
        assert!(size_error(&leaping, &exact) < 0.01);
    }
}

#[test]
fn a_small_change_leaves_the_pace_alone() {
    let (mut fed, mut slowed) = (half_grown(), half_grown());
    let before = stride_length(&fed);
    fed.feed(0.001).unwrap();
    slowed
        .set_rates(Rates {
            growth: 0.06,
            ..SLOW
        })
        .unwrap();
    assert!(
        before > 500 && stride_length(&fed) > before / 2 && stride_length(&slowed) > before / 2
    );
}

#[test]
fn a_large_feed_acts_from_its_own_step_on() {
    // At first nothing happens, so the leaps grow long and many steps are carried.
    let [exact, leaping] = BOTH.map(|stepping| {
        let mut model = square(SLOW)
            .concentration(0.0)
            .stepping(stepping)
            .build()
            .unwrap();
        model.advance(50_001);
        model.feed(0.1).unwrap();
        model.advance(50);
        model.solid() - 5.0
    });
    assert_relative_eq!(leaping, exact, max_relative = 0.01);
}

#[test]
fn leaps_do_not_grow_longer_than_the_time_between_feeds() {
    let mut model = square(SLOW).stepping(Stepping::leap()).build().unwrap();
    for _ in 0..300 {
        model.advance(100);
        model.feed(1e-6).unwrap();
    }
    assert!((64..16 * 20).contains(&stride_length(&model)));
}

#[test]
fn a_flickering_diffusion_constant_does_not_pump_the_ripples() {
    let mut model = half_grown();
    for turn in 0..300 {
        model
            .set_rates(Rates {
                diffusion: if turn % 2 == 0 { 0.183 } else { 0.2 },
                ..SLOW
            })
            .unwrap();
        model.advance(150);
        let u = model.concentration();
        assert!(u.fold(0.0, |peak, &u| u.max(peak)) < 1.5 * u.mean().unwrap());
    }
    assert!(
        stride_length(&model) < 200,
        "each change of D starts the leaps afresh"
    );
}

#[test]
fn a_change_keeps_the_pace_up_to_a_tenth() {
    let mut start = square(SLOW).stepping(Stepping::leap()).build().unwrap();
    start.advance(20_000);
    let mean = start.solute() / 4096.0;
    for (share, keeps_pace) in [(0.08, true), (0.12, false)] {
        let (mut fed, mut hastened) = (start.clone(), start.clone());
        fed.feed(share * mean).unwrap();
        let growth = (1.0 + share) * SLOW.growth;
        hastened.set_rates(Rates { growth, ..SLOW }).unwrap();
        for model in [fed, hastened] {
            assert_eq!(stride_length(&model) > 64, keeps_pace);
        }
    }
}

#[test]
fn a_run_that_is_interrupted_between_looks_ends_at_the_same_step() {
    let mut whole = square(SLOW).stepping(Stepping::leap()).build().unwrap();
    let mut broken = whole.clone();
    let expected = Run::new().tolerance(0.9).run(&mut whole).unwrap();
    let outcome = loop {
        let run = Run::new().tolerance(0.9).step_limit(broken.steps() + 7);
        let outcome = run.run(&mut broken).unwrap();
        if outcome.reason.is_final() {
            break outcome;
        }
    };
    assert_eq!(outcome, expected);
}
