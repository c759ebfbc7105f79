//! The steady supply, and nucleation from an empty pot.

use polynuclear::approx::assert_relative_eq;
use polynuclear::units::{self, Units};
use polynuclear::{CubicCml, GrowthModel, Nucleation, SeedPointModel, Seeds, SquareCml, Stepping};

use super::rates;

#[test]
fn a_supply_is_a_feed_before_every_step() {
    let builder = SquareCml::builder(&Seeds::random([20, 17], 3, 1).unwrap(), rates(0.2, 1.0));
    let mut fed = builder.clone().build().unwrap();
    for _ in 0..700 {
        fed.feed(1e-4).unwrap();
        fed.step();
    }
    let mut supplied = builder.supply(1e-4).build().unwrap();
    supplied.advance(700);
    assert_relative_eq!(
        supplied.crystals()[..],
        fed.crystals()[..],
        max_relative = 1e-11
    );
    assert_relative_eq!(
        supplied.concentration(),
        fed.concentration(),
        max_relative = 1e-11
    );
    assert_relative_eq!(supplied.supplied(), fed.supplied(), max_relative = 1e-12);
}

#[test]
fn a_run_has_an_end_again_once_its_supply_stops() {
    for stepping in [Stepping::exact(), Stepping::leap()] {
        let builder = CubicCml::builder(&Seeds::random([8, 9, 10], 2, 1).unwrap(), rates(0.1, 0.5));
        let mut model = builder.stepping(stepping).supply(1e-5).build().unwrap();
        model.advance(5001);
        model.set_supply(2e-5).unwrap();
        model.advance(1000);
        model.set_supply(0.0).unwrap();
        model.finish().unwrap();
        assert_relative_eq!(model.fed(), 720.0 * 0.07001, max_relative = 1e-12);
        assert_relative_eq!(model.solid(), 2.0 + 720.0 * 0.17001, max_relative = 2e-6);
    }
}

/// Well mixed, the count per site tends to `((n + 1) J (F / (c u*))^n t)^(1 / (n + 1))`.
#[test]
fn at_equal_total_supply_the_count_follows_its_power_law() {
    const SIDE: usize = 40;
    const RUNS: u64 = 6;
    let (growth, rate, order, reference, total) = (0.01, 1e-6, 3.0, 0.01, 1.0);
    let volume = (SIDE * SIDE) as f64;
    let mean_count = |stepping, supply: f64| {
        let count = |rng_seed| {
            let law = Nucleation::new(rate, order, rng_seed).unwrap();
            let seeds = Seeds::none([SIDE; 2]).unwrap();
            let mut model = SeedPointModel::builder(&seeds, rates(0.2, growth))
                .concentration(0.0)
                .supply(supply)
                .nucleation(law.with_reference(reference).unwrap())
                .stepping(stepping)
                .build()
                .unwrap();
            model.advance((total / supply) as u64);
            model.crystals().len() as f64
        };
        (0..RUNS).map(count).sum::<f64>() / RUNS as f64
    };
    let law = |supply: f64| {
        let pull = (supply / (growth * reference)).powf(order);
        volume * ((order + 1.0) * rate * pull * total / supply).powf(1.0 / (order + 1.0))
    };
    let supplies = [1e-6, 4e-6];
    let leaping = supplies.map(|supply| mean_count(Stepping::leap(), supply));
    let exact = mean_count(Stepping::exact(), supplies[1]);
    assert_relative_eq!(leaping[..], supplies.map(law)[..], max_relative = 0.08);
    assert_relative_eq!(exact, law(supplies[1]), max_relative = 0.08);
    let exponent = (leaping[1] / leaping[0]).ln() / 4_f64.ln();
    assert_relative_eq!(exponent, (order - 1.0) / (order + 1.0), epsilon = 0.05);
}

/// Without sinks that matter, `u = F t`, and the count is the integral of the law.
#[test]
fn the_first_nuclei_of_an_empty_pot_follow_the_rising_solute() {
    for (stepping, steps) in [
        (Stepping::exact(), 200),
        (Stepping::leap(), 64),
        (Stepping::leap(), 20_000),
    ] {
        let time = steps as f64;
        let law = Nucleation::new(0.1 / time, 3.0, 5)
            .unwrap()
            .with_reference(1.0)
            .unwrap();
        let builder = SeedPointModel::builder(&Seeds::none([300, 300]).unwrap(), rates(0.2, 1e-9));
        let builder = builder
            .concentration(0.0)
            .supply(1.0 / time)
            .nucleation(law);
        let mut model = builder.stepping(stepping).build().unwrap();
        model.advance(steps);
        let expected = 90_000.0 * (1.0 - (-0.1_f64 / 4.0).exp());
        assert_relative_eq!(model.crystals().len() as f64, expected, max_relative = 0.06);
    }
}

#[test]
fn real_units_give_the_gibbs_thomson_law_and_the_supply() {
    // A cube of 20 nm, with 0.2 J/m² and 40 cm³/mol at 350 K: the excess is 4 γ V_m / (R T L).
    let units = Units::<3>::new(2e-9, 1e-9, 0.01).unwrap();
    let length = units::capillary_length(0.2, 40e-6, 350.0).unwrap();
    let solubility = units::solubility(5.0, 40e-6).unwrap();
    let excess = units.capillarity(length, solubility).unwrap() / 10.0;
    let expected = 4.0 * 0.2 * 40e-6 / (8.3145 * 350.0 * 20e-9);
    assert_relative_eq!(excess / 2e-4, expected, max_relative = 1e-4);

    let per_step = units.supply(0.5).unwrap();
    let steps = units.steps(0.01).unwrap();
    assert_relative_eq!(per_step * steps as f64, 0.005, max_relative = 1e-6);
}
