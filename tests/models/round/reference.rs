//! The stored results of an independent program.

use polynuclear::GrowthModel;
use polynuclear::round::{Centres, Material, RoundModel};
use serde_json::Value;

use super::{mismatch, sizes};

const STEPS: u64 = 1_000_000_000;

fn numbers(list: &Value) -> Vec<f64> {
    serde_json::from_value(list.clone()).unwrap()
}

fn check<const D: usize>(case: &Value) {
    let number = |name: &str| case[name].as_f64().unwrap();
    let point = |list| <[f64; D]>::try_from(numbers(list)).unwrap();
    let centres = Centres::at(
        point(&case["box"]),
        case["centres"].as_array().unwrap().iter().map(point),
    )
    .unwrap();
    let velocity = case["attachment_velocity"]
        .as_f64()
        .unwrap_or(f64::INFINITY);
    let material = Material::new(number("diffusivity"))
        .and_then(|material| material.with_attachment_velocity(velocity))
        .and_then(|material| {
            material.with_solubility(number("solubility"), number("capillary_length"))
        });
    let builder = RoundModel::builder(&centres, material.unwrap())
        .radii(numbers(&case["radii"]))
        .concentration(number("concentration"))
        .supply(number("supply"))
        .step_duration(number("time") / STEPS as f64)
        .accuracy(1e-6);
    let mut model = if case["stirred"] == true {
        builder.stirred()
    } else {
        builder
    }
    .build()
    .unwrap();

    let name = &case["name"];
    let error = mismatch(
        &model.growth_rates().unwrap(),
        &numbers(&case["first_growth_rates"]),
    );
    assert!(error < 1e-6, "{name}: rates off by {error:e}");
    model.advance(STEPS);
    let error = mismatch(&sizes(&model), &numbers(&case["sizes"]));
    assert!(error < 1e-4, "{name}: sizes off by {error:e}");
    let error = mismatch(&[model.concentration()], &[number("final_concentration")]);
    assert!(
        error < 1e-4,
        "{name}: the concentration is off by {error:e}"
    );
    for (crystal, expected) in model
        .crystals()
        .iter()
        .zip(numbers(&case["dissolution_times"]))
    {
        let time = crystal.dissolution_step.unwrap_or(0) as f64 * model.step_duration();
        assert!(
            (time - expected).abs() <= 1e-4 * expected,
            "{name}: dissolved at {time}, not {expected}"
        );
    }
}

#[test]
fn rates_sizes_and_times_match_the_reference() {
    let cases: Vec<Value> =
        serde_json::from_str(include_str!("../../data/reference/round.json")).unwrap();
    assert_eq!(cases.len(), 6);
    for case in &cases {
        if numbers(&case["box"]).len() == 3 {
            check::<3>(case)
        } else {
            check::<2>(case)
        }
    }
}
