//! Every run ends, and says why.

use polynuclear::{Error, GrowthModel, Nucleation, Run, Seeds, SquareCml, Stepping, StopReason};

use super::FAST;

fn two_seeds() -> Seeds<2> {
    Seeds::at([20, 24], [[3, 3], [13, 15]]).unwrap()
}

#[test]
fn a_run_stops_at_the_first_multiple_of_256_that_meets_the_tolerance() {
    let start = SquareCml::new(&two_seeds(), FAST).unwrap();
    let (mut finished, mut earlier) = (start.clone(), start);
    finished.advance(77);
    let outcome = finished.finish().unwrap();
    earlier.advance(outcome.steps - 256);
    assert_eq!(
        (outcome.reason, outcome.steps % 256),
        (StopReason::SoluteUsedUp, 0)
    );
    assert!(finished.solute() <= 48e-6 && earlier.solute() > 48e-6);
    assert_eq!(finished.finish().unwrap(), outcome);
}

#[test]
fn a_run_that_cannot_use_its_solute_says_why() {
    for stepping in [Stepping::exact(), Stepping::leap()] {
        let reason = |seeds: &Seeds<2>, u0, b0| {
            let builder = SquareCml::builder(seeds, FAST)
                .concentration(u0)
                .flat_factor(b0);
            builder
                .stepping(stepping)
                .build()
                .unwrap()
                .finish()
                .unwrap()
                .reason
        };
        assert_eq!(reason(&two_seeds(), 1.5, 0.005), StopReason::LatticeFull);
        assert_eq!(reason(&two_seeds(), 0.1, 0.0), StopReason::Stalled);
        assert_eq!(reason(&two_seeds(), 0.1, 1e-300), StopReason::Stalled);
        assert_eq!(reason(&two_seeds(), 0.0, 0.005), StopReason::SoluteUsedUp);
        assert_eq!(
            reason(&Seeds::none([9, 9]).unwrap(), 0.1, 0.005),
            StopReason::NoCrystals
        );
    }
}

#[test]
fn without_flat_growth_kinks_fill_before_the_run_stalls() {
    let diagonal = Seeds::at([12, 12], [[4, 4], [5, 5], [6, 6]]).unwrap();
    let mut model = SquareCml::builder(&diagonal, FAST)
        .flat_factor(0.0)
        .build()
        .unwrap();
    assert_eq!(model.finish().unwrap().reason, StopReason::Stalled);
    assert_eq!(model.solid(), 9.0);
}

#[test]
fn a_run_that_can_nucleate_has_not_stalled() {
    let reason = |rate| {
        let builder = SquareCml::builder(&two_seeds(), FAST).flat_factor(0.0);
        let mut model = builder
            .nucleation(Nucleation::new(rate, 1.0, 1).unwrap())
            .build()
            .unwrap();
        Run::new().step_limit(1000).run(&mut model).unwrap().reason
    };
    assert_eq!(
        [reason(1e-12), reason(1e-30), reason(0.0)],
        [
            StopReason::StepLimit,
            StopReason::Stalled,
            StopReason::Stalled
        ]
    );
}

#[test]
fn spent_solute_becomes_zero_and_not_subnormal() {
    let seeds = Seeds::at([5, 5], [[2, 2]]).unwrap();
    let mut model = SquareCml::builder(&seeds, FAST)
        .flat_factor(1.0)
        .build()
        .unwrap();
    let mut smallest = 1.0_f64;
    for _ in 0..40 {
        model.advance(256);
        smallest = model
            .concentration()
            .iter()
            .filter(|&&u| u != 0.0)
            .fold(smallest, |least, &u| least.min(u));
    }
    assert!((1e-200..1e-140).contains(&smallest), "{smallest:e}");
    assert!(model.concentration().iter().all(|&u| u == 0.0));
}

#[test]
fn collided_crystals_are_left_out_and_counted() {
    let seeds = Seeds::at([20, 20], [[3, 3], [3, 4], [12, 12]])
        .unwrap()
        .with_sides([1, 1, 3])
        .unwrap();
    let model = SquareCml::new(&seeds, FAST).unwrap();
    let sizes = model.size_distribution().unwrap();
    assert_eq!((sizes.sizes(), sizes.left_out()), (&[9.0][..], 2));
    assert_eq!(
        model.size_distribution_of_all().unwrap().sizes(),
        [1.0, 1.0, 9.0]
    );

    let touching = SquareCml::new(&Seeds::at([9, 9], [[0, 0], [8, 0]]).unwrap(), FAST).unwrap();
    assert!(matches!(
        touching.size_distribution(),
        Err(Error::AllCollided { count: 2, .. })
    ));
}
