//! Times between steps, and waiting.

use approx::assert_relative_eq;
use polynuclear::round::{Centres, Nuclei};
use polynuclear::{GrowthModel, Run, SphereModel, StopReason};

use super::{material, mismatch, ripening, sizes};
use crate::common::assert_refused;

#[test]
fn a_time_between_steps_has_the_state_that_shorter_steps_reach() {
    let [mut coarse, mut fine] = [1e5, 0.5].map(|duration| {
        ripening::<3>(30, 0.01)
            .step_duration(duration)
            .build()
            .unwrap()
    });
    for (time, dose) in [
        (12_345.5, 0.0),
        (170_000.5, 1e-4),
        (170_001.0, 1e-4),
        (250_000.0, 0.0),
    ] {
        coarse.advance_to(time).unwrap();
        fine.advance((2.0 * time) as u64 - fine.steps());
        assert_eq!(
            (coarse.time(), coarse.steps()),
            (time, time as u64 / 100_000)
        );
        assert_eq!(sizes(&coarse), sizes(&fine));
        coarse.feed(dose).unwrap();
        fine.feed(dose).unwrap();
    }
    coarse.advance(1);
    fine.advance(100_000);
    assert_eq!(coarse.time(), 3e5);
    assert_eq!(mismatch(&sizes(&coarse), &sizes(&fine)), 0.0);
    let in_coarse_steps = |crystal: &polynuclear::Crystal| {
        crystal.dissolution_step.map(|step| step.div_ceil(200_000))
    };
    assert!(
        coarse
            .crystals()
            .iter()
            .map(|crystal| crystal.dissolution_step)
            .eq(fine.crystals().iter().map(in_coarse_steps))
    );
}

#[test]
fn a_time_that_rounds_to_a_step_is_that_step_and_no_time_lies_in_the_past() {
    let mut model = ripening::<3>(3, 0.01).step_duration(0.1).build().unwrap();
    for step in 1..100 {
        model.advance_to(step as f64 / 10.0).unwrap();
        model.advance_to(model.time()).unwrap();
        assert_eq!(model.steps(), step);
    }
    for time in [9.8, f64::NAN, 1e19, f64::INFINITY] {
        assert_refused(
            model.advance_to(time),
            &["the time to advance to", "from the present"],
        );
    }
    assert_eq!(model.steps(), 99);
}

#[test]
fn a_run_waits_for_its_limit_while_the_rate_of_nucleation_underflows() {
    let builder =
        SphereModel::builder(&Centres::none([10.0; 3]).unwrap(), material(1.0, 0.01, 0.0));
    let mut model = builder
        .concentration(0.0101)
        .nucleation(Nuclei::classical(1.0, 500.0, 0.1, 1).unwrap())
        .build()
        .unwrap();
    assert_eq!(
        model.clone().finish().unwrap().reason,
        StopReason::NoCrystals
    );
    assert_eq!(
        Run::new().step_limit(300).run(&mut model).unwrap().reason,
        StopReason::StepLimit
    );
    assert_relative_eq!(model.time(), 300.0);
}

#[test]
fn what_was_read_before_a_change_is_not_read_after_it() {
    let changes: [fn(&mut polynuclear::SphereModel); 5] = [
        |model| model.advance(7),
        |model| model.advance_to(model.time() + 0.5).unwrap(),
        |model| model.feed(1e-4).unwrap(),
        |model| model.set_supply(1e-6).unwrap(),
        |model| {
            _ = polynuclear::Run::new()
                .step_limit(model.steps() + 5)
                .run(model)
                .unwrap()
        },
    ];
    let mut read = super::ripening::<3>(20, 0.01).build().unwrap();
    for count in 1..=changes.len() {
        let mut unread = super::ripening::<3>(20, 0.01).build().unwrap();
        changes[..count]
            .iter()
            .for_each(|change| change(&mut unread));
        changes[count - 1](&mut read);
        assert_eq!(
            (read.radii(), read.solute()),
            (unread.radii(), unread.solute())
        );
    }
}
