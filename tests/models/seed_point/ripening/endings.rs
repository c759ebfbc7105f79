//! A run without an end never hangs.

use std::ops::ControlFlow;

use polynuclear::diffusion::GreenFunction;
use polynuclear::growth::{History, Observer, Progress};
use polynuclear::{
    Error, GrowthModel, Result, Run, SeedPointModel, Seeds, SquareCml, Stepping, StopReason,
};

use super::{batch, rates};

fn endless_models() -> [Box<dyn GrowthModel>; 3] {
    let seeds = Seeds::random([12, 12], 2, 1).unwrap();
    let sinks = SeedPointModel::builder(&seeds, rates(0.2, 1.0)).concentration(0.0);
    let crystals = SquareCml::builder(&seeds, rates(0.2, 1.0));
    [
        Box::new(batch(1).build().unwrap()),
        Box::new(sinks.supply(1e-9).build().unwrap()),
        Box::new(crystals.supply(1e-9).build().unwrap()),
    ]
}

#[test]
fn a_run_that_nothing_would_stop_asks_for_a_step_limit() {
    for mut model in endless_models() {
        let mut history = History::every(100);
        let watched = Run::new().observer(&mut history).on_progress(|_, _| {});
        for result in [model.finish(), watched.run(&mut model)] {
            let error = result.unwrap_err();
            assert!(matches!(error, Error::Endless { .. }));
            assert!(error.to_string().contains("step limit"));
        }
        assert_eq!(model.steps(), 0);
    }
}

#[test]
fn a_limit_or_a_way_to_cancel_is_enough() {
    struct Impatient;
    impl<M> Observer<M> for Impatient {
        fn observe(&mut self, _: &M, _: &Progress) -> Result<ControlFlow<()>> {
            Ok(ControlFlow::Break(()))
        }
    }
    for mut model in endless_models() {
        let mut fractions = Vec::new();
        let limited = Run::new().step_limit(51_200);
        let limited = limited.on_progress(|_, progress| fractions.push(progress.fraction));
        assert_eq!(
            limited.run(&mut model).unwrap().reason,
            StopReason::StepLimit
        );
        assert_eq!(fractions[100], 0.5);

        let cancelled =
            Run::<Box<dyn GrowthModel>>::new().cancel_when(|model| model.steps() > 52_000);
        assert_eq!(cancelled.run(&mut model).unwrap().steps, 52_224);
        let outcome = Run::new().observer(&mut Impatient).run(&mut model);
        assert_eq!(outcome.unwrap().reason, StopReason::Cancelled);
    }
}

#[test]
fn a_run_says_when_every_crystal_has_dissolved() {
    for stepping in [Stepping::exact(), Stepping::leap()] {
        let mut model = batch(1)
            .capillarity(1.0)
            .stepping(stepping)
            .build()
            .unwrap();
        let outcome = Run::new().step_limit(1_000_000).run(&mut model).unwrap();
        assert_eq!(outcome.reason, StopReason::AllDissolved);
        assert_eq!(model.finish().unwrap(), outcome);
        for sizes in [model.size_distribution(), model.size_distribution_of_all()] {
            assert!(matches!(sizes, Err(Error::AllDissolved { count: 12, .. })));
        }
    }
}

#[test]
fn without_capillarity_a_rate_exponent_is_stepped_to_its_end() {
    let mut model = batch(1).capillarity(0.0).rate_exponent(1).build().unwrap();
    assert_eq!(model.finish().unwrap().reason, StopReason::SoluteUsedUp);
}

#[test]
fn the_direct_solve_and_the_first_mode_need_a_linear_model() {
    let linear = batch(1).capillarity(0.0);
    let green = GreenFunction::new([24, 20]).unwrap();
    for builder in [
        batch(1),
        linear.clone().rate_exponent(2),
        linear.supply(1e-6),
    ] {
        let mut model = builder.build().unwrap();
        assert!(matches!(model.first_mode(), Err(Error::NotLinear { .. })));
        assert!(matches!(
            model.finish_with(&green),
            Err(Error::NotLinear { .. })
        ));
    }
}
