//! What cannot be stepped is refused when the model is built.

use polynuclear::{GrowthModel, Nucleation, SeedPointModel, Seeds, SquareCml};

use super::{batch, rates};

#[test]
fn each_refusal_names_its_cause() {
    let law = Nucleation::new(1e-6, 2.0, 1).unwrap();
    let sizeless = SeedPointModel::builder(&Seeds::random([9, 9], 2, 1).unwrap(), rates(0.2, 1.0));
    let mut cases = vec![
        (batch(1).rate_exponent(3), "the rate exponent m is 3"),
        (sizeless.clone().rate_exponent(1), "initial size 0 is 0"),
        (
            sizeless.clone().capillarity(0.1).initial_sizes([1.0, 0.0]),
            "initial size 1 is 0",
        ),
        (batch(1).nucleation(law), "the size of a nucleus is 0"),
        (
            sizeless.concentration(0.0).nucleation(law),
            "a reference of its own",
        ),
    ];
    for bad in [-1.0, f64::NAN, f64::INFINITY] {
        cases.push((batch(1).capillarity(bad), "the capillarity a is"));
        cases.push((batch(1).supply(bad), "the supply is"));
        cases.push((batch(1).nucleus_size(bad), "the size of a nucleus is"));
        let lattice = SquareCml::builder(&Seeds::none([9, 9]).unwrap(), rates(0.2, 1.0));
        assert!(lattice.supply(bad).build().is_err());
    }
    for (builder, cause) in cases {
        let message = builder.build().unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(law.with_reference(bad).is_err());
    }
}

#[test]
fn a_refused_change_leaves_the_model_as_it_was() {
    let mut model = batch(1).supply(1e-6).build().unwrap();
    assert!(model.set_supply(f64::NAN).is_err());
    assert!(
        model
            .set_nucleation(Nucleation::new(1e-6, 2.0, 1).ok())
            .is_err()
    );
    assert_eq!((model.supply(), model.nucleation()), (1e-6, None));
}

#[test]
fn extreme_sizes_and_rates_stay_finite() {
    for extreme in [1e-100, 1e100] {
        for exponent in 0..=2 {
            let seeds = Seeds::at([4, 4, 4], [[0, 0, 0], [2, 2, 2]]).unwrap();
            let builder = SeedPointModel::builder(&seeds, rates(0.1, extreme));
            let builder = builder.initial_sizes([1e-100, 1e100]).capillarity(extreme);
            let mut model = builder.rate_exponent(exponent).build().unwrap();
            model.advance(300);
            assert!((model.total_mass() / 1e100 - 1.0).abs() < 1e-12);
        }
    }
}
