//! What holds for leaps at any setting, with walls, nuclei and feeds.

use polynuclear::approx::assert_relative_eq;
use polynuclear::ndarray::{Dim, Dimension};
use polynuclear::{Cml, GrowthModel, Run, Stepping, strategies};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

fn leaping<const D: usize>(models: impl Strategy<Value = Cml<D>>) -> impl Strategy<Value = Cml<D>> {
    models.prop_filter("exact steps", |model| model.stepping() != Stepping::exact())
}

fn assert_safe<const D: usize>(mut model: Cml<D>, steps: u64, feed: f64)
where
    Dim<[usize; D]>: Dimension,
{
    let mass = model.total_mass();
    let check = |model: &Cml<D>| {
        let x = model.order_parameter();
        assert!(x.iter().all(|x| (0.0..=1.0).contains(x)));
        assert_relative_eq!(
            x.sum() + model.concentration().sum() - model.fed(),
            mass,
            max_relative = 1e-10
        );
    };
    model.advance(steps);
    check(&model);
    model.feed(feed).unwrap();
    let outcome = Run::new()
        .on_progress(|model, _| check(model))
        .run(&mut model)
        .unwrap();
    assert!(outcome.reason.is_final() && model.solute() >= 0.0);
}

fn assert_same_when_split<M: GrowthModel + Clone>(mut whole: M, parts: &[u64]) {
    let mut split = whole.clone();
    for &part in parts {
        split.advance(part);
        assert!(split.solute().is_finite());
    }
    whole.advance(parts.iter().sum());
    assert_eq!(
        (split.steps(), split.solute(), split.crystals()),
        (whole.steps(), whole.solute(), whole.crystals())
    );
}

proptest! {
    #![proptest_config(crate::common::seeded(64))]

    #[test]
    fn x_stays_in_range_mass_is_kept_and_the_solute_is_not_overdrawn(
        square in leaping(strategies::square_cml()),
        cubic in leaping(strategies::cubic_cml()),
        steps in 0..20_000u64,
        feed in prop_oneof![Just(0.0), 0.0..1e-3, 0.0..0.3],
    ) {
        assert_safe(square, steps, feed);
        assert_safe(cubic, steps, feed);
    }

    #[test]
    fn splitting_the_steps_changes_no_bit(
        square in leaping(strategies::square_cml()),
        cubic in leaping(strategies::cubic_cml()),
        sinks in strategies::seed_point_model::<2>(),
        parts in prop::collection::vec(prop_oneof![0..5u64, 0..3000u64], 1..30),
    ) {
        assert_same_when_split(square, &parts);
        assert_same_when_split(cubic, &parts);
        assert_same_when_split(sinks, &parts);
    }
}

#[test]
fn the_strategies_draw_models_that_leap_and_that_nucleate() {
    let runner = &mut TestRunner::new(crate::common::seeded(1));
    let mut kinds = std::collections::BTreeSet::new();
    for _ in 0..100 {
        let lattice = strategies::square_cml().new_tree(runner).unwrap().current();
        let sinks = strategies::seed_point_model::<3>()
            .new_tree(runner)
            .unwrap()
            .current();
        kinds.insert((
            "lattice",
            lattice.stepping() == Stepping::exact(),
            lattice.nucleation().is_some(),
        ));
        kinds.insert((
            "sinks",
            sinks.stepping() == Stepping::exact(),
            sinks.nucleation().is_some(),
        ));
    }
    assert_eq!(kinds.len(), 8);
}
