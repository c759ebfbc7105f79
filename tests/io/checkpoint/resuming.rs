//! A resumed run is the unbroken one.

use polynuclear::io::Checkpoint;
use polynuclear::{
    CubicCml, GrowthModel, Nucleation, Rates, Run, Seeds, SquareCml, Stepping, rayon,
};

use super::{bytes, models, reloaded};

fn assert_resumes_to_the_same_end<M: Checkpoint + Clone>(start: M) {
    let mut unbroken = start.clone();
    let outcome = Run::new().run(&mut unbroken).unwrap();

    let (mut broken, mut breaks) = (start, 0);
    let resumed_outcome = loop {
        broken = reloaded(&broken);
        let outcome = Run::new()
            .step_limit(broken.steps() + (7 << breaks))
            .run(&mut broken)
            .unwrap();
        if outcome.reason.is_final() {
            break outcome;
        }
        breaks += 1;
    };
    assert!(breaks > 2);
    assert_eq!(resumed_outcome, outcome);
    assert_eq!(broken.crystals(), unbroken.crystals());
    assert_eq!(
        (broken.solute(), broken.supplied()),
        (unbroken.solute(), unbroken.supplied())
    );
    assert!(bytes(&broken) == bytes(&unbroken));
}

#[test]
fn every_model_resumes_to_the_same_bits_and_the_same_step() {
    assert_resumes_to_the_same_end(models::square());
    assert_resumes_to_the_same_end(models::cubic());
    assert_resumes_to_the_same_end(models::sinks_2d());
    assert_resumes_to_the_same_end(models::sinks_3d());
    assert_resumes_to_the_same_end(models::leaping_sinks());
    assert_resumes_to_the_same_end(models::mean_field());
}

#[test]
fn nuclei_appear_after_a_break_as_they_would_have() {
    for stepping in [Stepping::exact(), Stepping::leap()] {
        let builder = SquareCml::builder(
            &Seeds::none([30, 30]).unwrap(),
            Rates {
                diffusion: 0.2,
                growth: 0.05,
            },
        );
        let nucleation = Nucleation::new(2e-6, 1.0, 9).unwrap();
        assert_resumes_to_the_same_end(
            builder
                .stepping(stepping)
                .nucleation(nucleation)
                .build()
                .unwrap(),
        );
    }
}

#[test]
fn a_stride_can_be_taken_back_after_a_break() {
    // In so small a box, bursts take the leaps by surprise.
    let seeds = Seeds::random([6, 6, 6], 1, 0).unwrap();
    let builder = CubicCml::builder(
        &seeds,
        Rates {
            diffusion: 0.15,
            growth: 0.01,
        },
    )
    .concentration(0.05);
    let mut unbroken = builder
        .stepping(Stepping::leap_with_accuracy(1.0).unwrap())
        .build()
        .unwrap();
    let mut broken = unbroken.clone();
    for _ in 0..2000 {
        broken.advance(500);
        broken = reloaded(&broken);
    }
    unbroken.advance(1_000_000);
    assert!(unbroken.crystals()[0].crystal_sites > 1 && bytes(&broken) == bytes(&unbroken));
}

#[test]
fn a_solved_model_stays_solved() {
    fn check(mut model: impl Checkpoint) {
        model.finish().unwrap();
        let resumed = reloaded(&model);
        assert_eq!(
            (resumed.crystals(), resumed.solute()),
            (model.crystals(), 0.0)
        );
    }
    check(models::sinks_3d());
    check(models::mean_field());
}

#[test]
fn a_run_resumes_on_other_threads_with_the_same_bits() {
    let pool = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
    };
    let seeds = Seeds::random([260, 250], 90, 2).unwrap();
    let mut model = SquareCml::new(
        &seeds,
        Rates {
            diffusion: 0.2,
            growth: 1.0,
        },
    )
    .unwrap();
    pool(2).install(|| model.advance(1500));
    let mut resumed = reloaded(&model);
    pool(2).install(|| model.advance(700));
    pool(1).install(|| resumed.advance(700));
    assert!(resumed.concentration() == model.concentration() && resumed.owner() == model.owner());
}

#[cfg(feature = "proptest")]
mod round_trips {
    use polynuclear::proptest::prelude::*;
    use polynuclear::strategies;

    use super::*;

    fn check(mut model: impl Checkpoint, steps: [u64; 2]) {
        model.advance(steps[0]);
        let mut resumed = reloaded(&model);
        model.advance(steps[1]);
        resumed.advance(steps[1]);
        assert_eq!(
            (resumed.crystals(), resumed.solute()),
            (model.crystals(), model.solute())
        );
        assert!(bytes(&resumed) == bytes(&model));
    }

    proptest! {
        #![proptest_config(crate::common::seeded(64))]

        #[test]
        fn saving_and_loading_changes_no_later_step(
            square in strategies::square_cml(),
            cubic in strategies::cubic_cml(),
            sinks in strategies::seed_point_model::<2>(),
            mean_field in strategies::voronoi_mean_field(),
            steps in [0..400u64, 0..400u64],
        ) {
            check(square, steps);
            check(cubic, steps);
            check(sinks, steps);
            check(mean_field, steps);
        }
    }
}
