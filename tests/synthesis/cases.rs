//! The recipes of `flask.json`, and measures of error that the benchmarks share.

use polynuclear::statistics::WeightedSizes;
use polynuclear::synthesis::{Aliquot, Births, Dose, Property, Recipe, Substance};
use serde_json::Value;

pub const FIGURES: [&str; 5] = [
    "number_density",
    "mean_radius",
    "spread",
    "solute",
    "solid_fraction",
];

/// Those that need crystals are 0 without them.
pub fn figures(aliquot: &Aliquot) -> [f64; 5] {
    [
        aliquot.number_density,
        aliquot.mean_radius().unwrap_or(0.0),
        aliquot.spread().unwrap_or(0.0),
        aliquot.solute,
        aliquot.solid_fraction,
    ]
}

pub fn relative(found: f64, expected: f64) -> f64 {
    if found == expected {
        0.0
    } else {
        (found / expected - 1.0).abs()
    }
}

pub fn cases() -> Vec<Value> {
    serde_json::from_str(include_str!("../data/reference/flask.json")).unwrap()
}

pub fn numbers(list: &Value) -> Vec<f64> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|value| value.as_f64().unwrap_or(0.0))
        .collect()
}

fn rows(list: &Value) -> impl Iterator<Item = Vec<f64>> {
    list.as_array().unwrap().iter().map(numbers)
}

/// In 400 classes, out to six standard deviations of `ln R`.
pub fn lognormal(median: f64, deviation: f64) -> WeightedSizes {
    let scores = (0..400).map(|class| (f64::from(class) - 199.5) * 0.03);
    WeightedSizes::new(scores.map(|score| {
        (
            median * (deviation * score).exp(),
            (-0.5 * score * score).exp(),
        )
    }))
    .unwrap()
}

/// With the constant that is `changed` multiplied by `factor`.
pub fn recipe_of(case: &Value, changed: &str, factor: f64) -> Recipe {
    let given = &case["recipe"];
    let scale = |name: &str| if name == changed { factor } else { 1.0 };
    let number = |name: &str| given[name].as_f64().unwrap() * scale(name);
    let property = |name: &str| match &given[name] {
        Value::Array(list) if list[0].is_array() => {
            Property::table(rows(&given[name]).map(|row| (row[0], row[1] * scale(name))))
        }
        Value::Array(_) => {
            let terms = numbers(&given[name]);
            Property::arrhenius(terms[0] * scale(name), terms[1], terms[2])
        }
        Value::Null => f64::INFINITY.into(),
        _ => number(name).into(),
    };
    let substance = Substance::builder()
        .molar_volume(number("molar_volume"))
        .surface_energy(number("surface_energy"))
        .diffusivity(property("diffusivity"))
        .solubility(property("solubility"))
        .attachment_velocity(property("attachment_velocity"));
    let mut recipe = Recipe::builder(&substance.build().unwrap())
        .volume(number("volume"))
        .temperatures(rows(&given["temperature"]).map(|row| (row[0], row[1])))
        .solute(number("solute"))
        .precursor(number("precursor"))
        .conversion(property("conversion"))
        .births(
            Births::classical()
                .rate_factor(number("classical"))
                .barrier_factor(number("barrier")),
        );
    let dose = |terms: &[f64]| {
        Dose::new()
            .volume(terms[0])
            .solute(terms[1])
            .precursor(terms[2])
    };
    recipe = rows(&given["injections"])
        .fold(recipe, |recipe, row| recipe.inject(row[0], dose(&row[1..])));
    recipe = rows(&given["pumps"]).fold(recipe, |recipe, row| {
        recipe.pump(row[0]..row[1], dose(&row[2..]))
    });
    recipe = rows(&given["seeds"]).fold(recipe, |recipe, row| {
        recipe.seed(row[0], row[1], &lognormal(row[2], row[3]))
    });
    if given["overflow"] == true {
        recipe.overflow()
    } else {
        recipe
    }
    .build()
    .unwrap()
}

/// The largest relative change of each figure's logarithmic derivative, between steps of 1e-4 and 1e-2 in any constant.
///
/// The true curvature, which is large where a burst sets in, is taken out of the large step by one of twice the size.
/// Derivatives below 1 are held to the same absolute error as one of 1.
pub fn roughness_of(case: &Value) -> [f64; 5] {
    let mut worst = [0.0_f64; 5];
    for constant in [
        "surface_energy",
        "diffusivity",
        "solubility",
        "attachment_velocity",
        "conversion",
        "classical",
    ] {
        let run = |step: f64| {
            polynuclear::synthesis::Flask::new(&recipe_of(case, constant, step.exp()))
                .aliquots(numbers(&case["times"]))
                .unwrap()
        };
        // Both span their step, about the same middle.
        let [fine, coarse, coarser] = [1e-4, 1e-2, 2e-2].map(|step| {
            let pairs = run(-0.5 * step).into_iter().zip(run(0.5 * step));
            let slopes = |(low, high): (Aliquot, Aliquot)| {
                std::array::from_fn(|at| (figures(&high)[at] / figures(&low)[at]).ln() / step)
            };
            pairs.map(slopes).collect::<Vec<[f64; 5]>>()
        });
        for ((fine, coarse), coarser) in fine
            .iter()
            .zip(&coarse)
            .zip(&coarser)
            .filter(|all| all.1[0].is_finite())
        {
            let coarse: [f64; 5] = std::array::from_fn(|at| (4.0 * coarse[at] - coarser[at]) / 3.0);
            worst = std::array::from_fn(|at| {
                worst[at].max((fine[at] - coarse[at]).abs() / coarse[at].abs().max(1.0))
            });
        }
    }
    worst
}

#[cfg(feature = "proptest")]
pub const RANDOM_TIMES: [f64; 4] = [30.0, 300.0, 1000.0, 5000.0];

/// The largest relative error of any figure. A spread counts as at least 0.01.
#[cfg(feature = "proptest")]
pub fn error_of(found: &[Aliquot], expected: &[Aliquot]) -> f64 {
    let errors = found.iter().zip(expected).flat_map(|(found, expected)| {
        let (found, expected) = (figures(found), figures(expected));
        // Less than a crystal in a cubic metre is none.
        let counted = if expected[0] < 1.0 { 3..4 } else { 0..5 };
        counted.map(move |at| {
            if at == 2 {
                (found[2] - expected[2]).abs() / expected[2].max(0.01)
            } else {
                relative(found[at], expected[at])
            }
        })
    });
    errors.fold(0.0, f64::max)
}
