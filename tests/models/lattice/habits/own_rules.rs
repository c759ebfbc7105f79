//! A growth law of one's own.

use polynuclear::kinetics::InterfaceSite;
use polynuclear::rayon::ThreadPoolBuilder;
use polynuclear::{
    CubicCml, Error, GrowthModel, HexagonalCml, Rates, Run, Seeds, SquareCml, Stepping, StopReason,
};

use super::RATES;
use crate::common::assert_refused;

#[test]
fn the_table_s_own_factor_changes_no_bit() {
    let builder =
        HexagonalCml::builder(&Seeds::random([20, 25], 3, 1).unwrap(), RATES).flat_factor(0.05);
    let ruled = builder.clone().rule(|site| site.factor);
    let [plain, ruled] = [builder, ruled].map(|builder| {
        let mut model = builder.build().unwrap();
        (
            model.finish().unwrap(),
            model.concentration(),
            model.crystals(),
        )
    });
    assert_eq!(plain, ruled);
}

#[test]
fn a_value_out_of_range_takes_nothing_and_ends_the_run() {
    for bad in [f64::NAN, -0.25, 1.5, f64::INFINITY] {
        let mut model = CubicCml::builder(&Seeds::at([6, 7, 8], [[2, 3, 4]]).unwrap(), RATES)
            .rule(move |site| {
                if site.position == [2, 3, 5] {
                    bad
                } else {
                    site.factor
                }
            })
            .build()
            .unwrap();
        let mass = model.total_mass();
        let error = model.finish().unwrap_err();
        assert!(
            error
                .to_string()
                .contains(&format!("b = {bad:?} at site [2, 3, 5]")),
            "{error}"
        );
        assert!(matches!(error, Error::RuleOutOfRange { step: 1, .. }));
        let x = model.order_parameter();
        assert!(x[[2, 3, 5]] == 0.0 && x[[2, 3, 3]] > 0.0);
        assert!((model.total_mass() - mass).abs() < 1e-12);
        assert_refused(model.require_sound(), &["from 0 to 1"]);
    }
}

#[test]
fn the_first_fault_is_the_same_on_any_threads() {
    let fault = |threads| {
        let builder =
            SquareCml::builder(&Seeds::random([300, 300], 200, 1).unwrap(), RATES).flat_factor(0.5);
        let mut model = builder
            .rule(|site| site.factor * site.crystal_neighbours as f64)
            .build()
            .unwrap();
        let pool = ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| model.finish().unwrap_err().to_string())
    };
    assert!(fault(1).contains("b = 2.0") && fault(1) == fault(2));
}

#[test]
fn growth_stalls_at_a_solubility_and_goes_on_after_a_feed() {
    let sharp = |site: InterfaceSite<2>| {
        if site.concentration > 0.04 {
            site.factor
        } else {
            0.0
        }
    };
    let smooth = |site: InterfaceSite<2>| site.factor * (1.0 - 0.04 / site.concentration).max(0.0);
    let builder = SquareCml::builder(
        &Seeds::at([20, 20], [[3, 3]]).unwrap(),
        Rates {
            growth: 1.0,
            ..RATES
        },
    );
    for builder in [builder.clone().rule(sharp), builder.rule(smooth)] {
        let mut model = builder.build().unwrap();
        for _ in 0..2 {
            let outcome = Run::new().step_limit(10_000_000).run(&mut model).unwrap();
            assert_eq!(outcome.reason, StopReason::Stalled);
            assert!((model.solute() / 400.0 / 0.04 - 1.0).abs() < 1e-3);
            model.feed(0.05).unwrap();
        }
    }
}

#[test]
fn models_with_a_rule_cross_threads_and_unwinding() {
    fn require<M: Clone + Send + Sync + std::panic::UnwindSafe + std::panic::RefUnwindSafe>(
        model: M,
    ) -> M {
        model.clone()
    }
    let activity = std::sync::Arc::new([0.0, 1.0]);
    let builder = SquareCml::builder(&Seeds::at([20, 20], [[3, 3], [13, 13]]).unwrap(), RATES);
    let mut model = require(
        require(builder.rule(move |site| activity[site.label as usize]))
            .build()
            .unwrap(),
    );
    let sizes = std::thread::spawn(move || {
        model.advance(100);
        model.crystals()
    });
    let sizes = sizes.join().unwrap();
    assert!(sizes[0].size == 1.0 && sizes[1].size > 3.0);
}

#[test]
fn leaps_come_to_rest_at_a_solubility_and_report_a_fault_at_its_own_step() {
    let builder = SquareCml::builder(
        &Seeds::spaced([60, 60], 4, 20, 1).unwrap(),
        Rates {
            diffusion: 0.15,
            growth: 0.1,
        },
    );
    let mut model = builder
        .clone()
        .rule(|site| site.factor * f64::from(site.concentration > 0.07))
        .stepping(Stepping::leap())
        .build()
        .unwrap();
    model.advance(1_000_000);
    assert!(
        (model.solute() / (0.07 * 3600.0) - 1.0).abs() < 0.01,
        "{}",
        model.solute()
    );

    let faulty = builder.rule(|site| {
        if site.concentration < 0.03 {
            f64::NAN
        } else {
            site.factor
        }
    });
    let [exact, leaping] = [Stepping::exact(), Stepping::leap()].map(|stepping| {
        match faulty.clone().stepping(stepping).build().unwrap().finish() {
            Err(Error::RuleOutOfRange { step, .. }) => step as f64,
            other => panic!("{other:?}"),
        }
    });
    assert!((leaping / exact - 1.0).abs() < 0.03, "{leaping} {exact}");
}
