//! Feeding, and changing the rates between steps.

use polynuclear::approx::assert_relative_eq;
use polynuclear::ndarray::Array2;
use polynuclear::{
    GrowthModel, Nucleation, Rates, SeedPointModel, Seeds, SquareCml, Stepping, StopReason,
};

use super::FAST;

fn seeds() -> Seeds<2> {
    Seeds::at([18, 22], [[3, 3], [11, 15]]).unwrap()
}

#[test]
fn mass_less_what_was_fed_is_conserved() {
    for stepping in [Stepping::exact(), Stepping::leap()] {
        let mut model = SquareCml::builder(&seeds(), FAST)
            .stepping(stepping)
            .build()
            .unwrap();
        let mass = model.total_mass();
        model.finish().unwrap();
        model.feed(0.05).unwrap();
        model.advance(1000);
        model
            .feed(Array2::from_shape_fn((18, 22), |(i, _)| {
                if i == 0 { 0.5 } else { 0.0 }
            }))
            .unwrap();
        assert_eq!(model.finish().unwrap().reason, StopReason::SoluteUsedUp);

        assert_relative_eq!(model.fed(), 0.05 * 396.0 + 11.0, max_relative = 1e-14);
        assert_relative_eq!(model.supplied(), 39.6 + model.fed(), max_relative = 1e-14);
        assert_relative_eq!(model.total_mass() - model.fed(), mass, max_relative = 1e-11);
        assert_relative_eq!(model.solid(), 2.0 + model.supplied(), max_relative = 2e-6);
    }
}

#[test]
fn feeding_and_setting_rates_at_step_0_equals_building_with_them() {
    let rates = Rates {
        diffusion: 0.05,
        growth: 0.4,
    };
    let mut built = SquareCml::builder(&seeds(), rates)
        .concentration(0.375)
        .build()
        .unwrap();
    let mut changed = SquareCml::builder(&seeds(), FAST)
        .concentration(0.125)
        .build()
        .unwrap();
    changed.feed(0.25).unwrap();
    changed.set_rates(rates).unwrap();
    built.advance(3000);
    changed.advance(3000);
    assert_eq!(
        (changed.rates(), changed.concentration()),
        (rates, built.concentration())
    );

    let mut built = SeedPointModel::builder(&seeds(), rates)
        .concentration(0.375)
        .build()
        .unwrap();
    let mut changed = SeedPointModel::builder(&seeds(), FAST)
        .concentration(0.125)
        .build()
        .unwrap();
    changed.feed(0.25).unwrap();
    changed.set_rates(rates).unwrap();
    built.advance(300);
    changed.advance(300);
    assert_eq!(
        (changed.fed(), changed.crystals()),
        (99.0, built.crystals())
    );
}

#[test]
fn the_gain_of_a_step_is_proportional_to_the_present_growth_rate() {
    let mut model = SquareCml::new(&seeds(), FAST).unwrap();
    model.advance(2100);
    let gain_at = |growth| {
        let mut changed = model.clone();
        changed.set_rates(Rates { growth, ..FAST }).unwrap();
        changed.step();
        changed.solid() - model.solid()
    };
    assert_relative_eq!(gain_at(0.5), 4.0 * gain_at(0.125), max_relative = 1e-9);
}

#[test]
fn a_refused_change_leaves_the_model_as_it_was() {
    let mut model = SquareCml::builder(&seeds(), FAST)
        .concentration(0.0)
        .build()
        .unwrap();
    assert!(
        model
            .set_rates(Rates {
                diffusion: 0.3,
                growth: 1.0
            })
            .is_err()
    );
    assert!(
        model
            .set_nucleation(Nucleation::new(1e-3, 1.0, 0).ok())
            .is_err()
    );
    assert!(model.feed(f64::NAN).is_err() && model.feed(Array2::ones((3, 3))).is_err());
    assert_eq!(
        (
            model.rates(),
            model.nucleation(),
            model.fed(),
            model.solute()
        ),
        (FAST, None, 0.0, 0.0)
    );
}
