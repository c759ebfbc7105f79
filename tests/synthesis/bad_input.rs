//! Errors name the quantity and its unit, and no recipe hangs.

use polynuclear::statistics::WeightedSizes;
use polynuclear::synthesis::{Births, Dose, Flask, Property, Recipe, RecipeBuilder, Substance};
use polynuclear::{Error, GrowthModel, SphereModel};

use super::{dots, flask_of};
use crate::common::assert_refused;

fn seeds() -> WeightedSizes {
    WeightedSizes::new([(2e-9, 1.0)]).unwrap()
}

#[test]
fn a_substance_needs_all_its_constants_in_range() {
    assert_refused(
        Substance::builder().build(),
        &["molar volume", "missing", "m³/mol"],
    );
    assert_refused(
        Substance::builder()
            .molar_volume(1e-5)
            .surface_energy(0.1)
            .solubility(1.0)
            .build(),
        &["diffusivity", "missing", "m²/s"],
    );
    for bad in [f64::NAN, -1.0, f64::NEG_INFINITY] {
        assert_refused(
            dots().molar_volume(bad).build(),
            &["molar volume", "m³/mol"],
        );
        assert_refused(
            dots().surface_energy(bad).build(),
            &["surface energy", "J/m²"],
        );
        assert_refused(dots().diffusivity(bad).build(), &["diffusivity", "m²/s"]);
        assert_refused(
            dots()
                .solubility(Property::arrhenius(0.1, bad, 0.0))
                .build(),
            &["solubility", "in K"],
        );
        assert_refused(
            dots()
                .attachment_velocity(Property::table([(300.0, 1.0), (400.0, bad)]))
                .build(),
            &["attachment velocity", "m/s"],
        );
    }
    assert_refused(
        dots()
            .solubility(Property::table([(400.0, 1.0), (300.0, 2.0)]))
            .build(),
        &["solubility", "rising order", "400 K"],
    );
    assert_refused(
        dots()
            .solubility(Property::table((1..).map(|row| (f64::from(row), 1.0))))
            .build(),
        &["table of the solubility", "10000"],
    );
}

#[test]
fn a_recipe_needs_all_its_numbers_in_range() {
    let (good, substance) = (|| flask_of(dots()), dots().build().unwrap());
    let refuses = |recipe: RecipeBuilder, words: &[&str]| assert_refused(recipe.build(), words);
    refuses(
        Recipe::builder(&substance),
        &["temperature", "missing", "K"],
    );
    refuses(
        Recipe::builder(&substance)
            .temperature(500.0)
            .inject(1.0, Dose::new()),
        &["volume", "missing", "m³"],
    );
    refuses(
        good().inject(1.0, Dose::new().precursor(1.0)),
        &["conversion", "missing", "1/s"],
    );
    refuses(
        good().temperatures([(5.0, 500.0), (1.0, 600.0)]),
        &["time", "rising order", "5 s"],
    );
    refuses(
        good().pump(5.0..5.0, Dose::new()),
        &["end of a pump", "5 s"],
    );
    refuses(
        flask_of(dots().solubility(Property::table([(300.0, 1.0), (400.0, 2.0)]))),
        &["550", "table of the solubility", "400 K"],
    );
    refuses(
        flask_of(dots().solubility(Property::arrhenius(1.0, 100.0, 1e6))),
        &["solubility at 550 K", "mol/m³"],
    );
    refuses(
        flask_of(dots().surface_energy(0.0)).births(Births::classical()),
        &["surface energy", "J/m²", "classical"],
    );
    refuses(
        good().seed(0.0, 1.0, &WeightedSizes::new([(0.0, 1.0)]).unwrap()),
        &["seed's radius", "in m"],
    );
    for bad in [f64::NAN, -1.0, f64::INFINITY] {
        refuses(good().volume(bad), &["volume", "m³"]);
        refuses(good().temperature(bad), &["temperature", "in K"]);
        refuses(good().temperatures([(bad, 500.0)]), &["time", "in s"]);
        refuses(good().solute(bad), &["solute", "mol/m³"]);
        refuses(good().precursor(bad), &["precursor", "mol/m³"]);
        refuses(good().conversion(bad), &["conversion", "1/s"]);
        refuses(good().inject(bad, Dose::new()), &["injection", "in s"]);
        refuses(
            good().pump(0.0..1.0, Dose::new().solute(bad)),
            &["solute of a pump", "mol"],
        );
        refuses(good().seed(0.0, bad, &seeds()), &["number of seeds"]);
        refuses(
            good().births(Births::own(bad, |_| 0.0)),
            &["radius of a nucleus", "in m"],
        );
        refuses(
            good().births(Births::classical().rate_factor(bad)),
            &["rate factor"],
        );
        refuses(
            good().births(Births::classical().barrier_factor(bad)),
            &["barrier factor"],
        );
        assert_refused(
            Flask::new(&good().build().unwrap()).aliquots([bad]),
            &["aliquot", "in s"],
        );
        assert_refused(
            Flask::new(&good().build().unwrap())
                .accuracy(bad)
                .aliquots([1.0]),
            &["accuracy"],
        );
    }
    assert_refused(
        Flask::new(&good().build().unwrap()).aliquots([2.0, 1.0]),
        &["aliquot", "rising order"],
    );
    assert_refused(
        Flask::new(&good().build().unwrap()).aliquots(std::iter::repeat(1.0)),
        &["aliquots"],
    );
}

#[test]
fn a_run_holds_until_its_fault_and_then_names_it() {
    let seeded = || flask_of(dots()).solute(30.0).seed(0.0, 1e12, &seeds());
    let late = |time: f64, value: f64| if time > 10.0 { f64::NAN } else { value };
    let failing_births = seeded().births(Births::own(1e-9, move |now| late(now.time, 1e15)));
    let faults = [
        (
            failing_births.clone(),
            ["rate of births", "1/(m³ s)", "NaN"],
        ),
        (
            seeded().growth(move |now, _| late(now.time, 1e-10)),
            ["rate of growth", "m/s", "NaN"],
        ),
        (
            seeded().growth(|_, _| 1e-8),
            ["solute", "below 0", "mol/m³"],
        ),
        (
            seeded().inject(10.0, Dose::new().solute(0.3)),
            ["solid fraction", "reaches 0.500", "up to 0.5"],
        ),
    ];
    for (recipe, words) in faults {
        let flask = Flask::new(&recipe.build().unwrap());
        assert!(flask.aliquots([9.99]).unwrap()[0].number_density > 0.0);
        assert_refused(flask.aliquots([1e3]), &words);
    }
    let mut spheres = SphereModel::from_recipe(&failing_births.build().unwrap(), [5e-6; 3], 1)
        .unwrap()
        .stirred()
        .build()
        .unwrap();
    spheres.advance_to(9.99).unwrap();
    assert_refused(spheres.advance_to(11.0), &["rate of births", "NaN"]);
}

#[test]
fn a_law_that_cannot_be_followed_is_given_up() {
    let noise = |now: &polynuclear::synthesis::Now, radius: f64| {
        1e-9 * ((radius.to_bits() ^ now.time.to_bits()) % 7) as f64 - 3e-9
    };
    let recipe = flask_of(dots())
        .solute(30.0)
        .seed(0.0, 1e12, &seeds())
        .growth(noise)
        .build()
        .unwrap();
    assert!(matches!(
        Flask::new(&recipe).aliquots([1e6]),
        Err(Error::Undefined { .. })
    ));
}

#[test]
fn spheres_refuse_by_name_what_a_box_cannot_follow() {
    let spheres =
        |recipe: RecipeBuilder| SphereModel::from_recipe(&recipe.build().unwrap(), [1e-6; 3], 1);
    let (good, diluting) = (|| flask_of(dots()), Dose::new().volume(1e-6));
    assert_refused(spheres(good().inject(1.0, diluting)), &["changing volume"]);
    assert_refused(
        spheres(good().pump(0.0..1.0, diluting).overflow()),
        &["overflow"],
    );
    assert_refused(spheres(good().growth(|_, _| 0.0)), &["law of growth"]);
    for count in [1.0, 1e30] {
        assert_refused(
            spheres(good().seed(5.0, count, &seeds())),
            &["seeds in the box"],
        );
    }
    assert_refused(
        spheres(good()).unwrap().concentration(0.1).build(),
        &["recipe lays down"],
    );
    let mut model = spheres(good()).unwrap().build().unwrap();
    assert_refused(model.feed(0.1), &["write the change into the recipe"]);
    model.advance(u64::MAX);
    model.require_sound().unwrap();
}
