//! Values from an independent implementation.

use polynuclear::approx::assert_relative_eq;
use polynuclear::ndarray::{Dim, Dimension};
use polynuclear::{Cml, GrowthModel, Rates, Seeds};
use serde_json::{Value, from_value};

use super::plain::Plain;

#[test]
fn every_reference_case_matches() {
    let cases: Vec<Value> =
        serde_json::from_str(include_str!("../../data/reference/lattice.json")).unwrap();
    assert_eq!(cases.len(), 9);
    for case in &cases {
        if case["shape"].as_array().unwrap().len() == 2 {
            check::<2>(case)
        } else {
            check::<3>(case)
        }
    }
}

fn check<const D: usize>(case: &Value)
where
    Dim<[usize; D]>: Dimension,
{
    let number = |key: &str| case[key].as_f64().unwrap();
    let list = |key: &str| case[key].as_array().unwrap().iter();
    let site = |value: &Value| {
        <[usize; D]>::try_from(from_value::<Vec<_>>(value.clone()).unwrap()).unwrap()
    };
    let seeds = Seeds::at(site(&case["shape"]), list("seeds").map(site)).unwrap();
    let seeds = seeds
        .with_sides(list("seed_sides").map(|side| side.as_u64().unwrap() as usize))
        .unwrap();
    let mut model = Cml::builder(
        &seeds,
        Rates {
            diffusion: number("diffusion"),
            growth: number("growth"),
        },
    )
    .flat_factor(number("flat_factor"))
    .concentration(number("concentration"))
    .build()
    .unwrap();
    let mut plain = Plain::like(&model);
    model.advance(number("steps") as u64);

    let assert_close = |key: &str, ours: Vec<f64>| {
        let expected: Vec<f64> = from_value(case[key].clone()).unwrap();
        assert_relative_eq!(ours[..], expected[..], max_relative = 1e-9, epsilon = 0.0);
    };
    let crystals = model.crystals();
    assert_close(
        "sizes",
        crystals.iter().map(|crystal| crystal.size).collect(),
    );
    assert_eq!(
        case["crystal_sites"],
        Value::from_iter(crystals.iter().map(|crystal| crystal.crystal_sites))
    );
    assert_eq!(
        case["collided"],
        Value::from_iter(crystals.iter().map(|crystal| crystal.collided))
    );
    assert_eq!(
        case["seeds"],
        Value::from_iter(crystals.iter().map(|crystal| crystal.seed.clone()))
    );
    assert_relative_eq!(model.solute(), number("solute"), max_relative = 1e-9);
    if case.get("u").is_some() {
        assert_close("u", model.concentration().into_iter().collect());
        assert_close("x", model.order_parameter().into_iter().collect());
        assert_eq!(
            case["owner"],
            Value::from_iter(model.owner().map(|owner| owner.map_or(-1, i64::from)))
        );

        // This ties the oracle of the property tests to the same values.
        (0..model.steps()).for_each(|_| plain.step());
        plain.assert_agrees_with(&model);
    }
}
