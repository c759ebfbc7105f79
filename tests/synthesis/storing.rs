//! Recipes through serde, and spheres that follow one through checkpoints.

use polynuclear::statistics::WeightedSizes;
use polynuclear::synthesis::{Births, Dose, Flask, Property, Recipe};
use polynuclear::{GrowthModel, SphereModel, io};

use super::cases::{cases, lognormal, recipe_of};
use super::{dots, flask_of};
use crate::common::assert_refused;

fn bytes(model: &SphereModel) -> Vec<u8> {
    let mut bytes = Vec::new();
    io::save_to(model, &mut bytes).unwrap();
    bytes
}

/// With all that a checkpoint can hold.
fn busy() -> Recipe {
    let substance = dots()
        .diffusivity(Property::arrhenius(1e-11, 550.0, 2e4))
        .solubility(Property::table([
            (400.0, 0.01),
            (520.0, 0.08),
            (600.0, 0.2),
        ]));
    flask_of(substance)
        .temperatures([(0.0, 480.0), (60.0, 560.0)])
        .solute(1.0)
        .precursor(30.0)
        .conversion(0.05)
        .births(Births::classical().rate_factor(2.0).barrier_factor(0.9))
        .inject(70.0, Dose::new().solute(1e-4))
        .pump(50.0..90.0, Dose::new().precursor(1e-4))
        .seed(
            0.0,
            1e14,
            &WeightedSizes::new([(3e-9, 1.0), (4e-9, 2.0)]).unwrap(),
        )
        .seed(80.0, 1e15, &lognormal(5e-9, 0.1))
        .overflow()
        .build()
        .unwrap()
}

#[test]
fn spheres_resume_to_the_bit_however_their_time_is_split() {
    let builder = || SphereModel::from_recipe(&busy(), [6e-7; 3], 7).unwrap();
    for builder in [builder(), builder().stirred()] {
        let mut unbroken = builder.build().unwrap();
        let mut resumed = unbroken.clone();
        for time in [0.0, 0.5, 10.0, 50.0, 69.9, 70.0, 80.0, 85.5, 200.0] {
            resumed.advance_to(time).unwrap();
            resumed = io::load_from(&bytes(&resumed)[..]).unwrap();
        }
        unbroken.advance(200);
        assert!(unbroken.crystals().len() > 100 && bytes(&resumed) == bytes(&unbroken));
    }
}

/// It was saved by 0.4.0 at 69.5 s, with the RNG seed 7 in a cube of 600 nm.
#[test]
fn a_stored_model_of_version_4_opens_whole_and_goes_on_with_its_recipe() {
    let file = include_bytes!("../data/checkpoints-v4/recipe.checkpoint");
    let mut stored: SphereModel = io::load_from(&file[..]).unwrap();
    assert!(bytes(&stored) == file && stored.time() == 69.5);
    let mut fresh = SphereModel::from_recipe(&busy(), [6e-7; 3], 7)
        .unwrap()
        .build()
        .unwrap();
    for model in [&mut stored, &mut fresh] {
        model.advance_to(200.0).unwrap();
    }
    approx::assert_relative_eq!(stored.total_mass(), fresh.total_mass(), max_relative = 1e-3);
    assert!(
        stored
            .crystals()
            .iter()
            .filter(|crystal| crystal.birth_step == 80)
            .count()
            >= 20
    );
}

#[test]
fn a_recipe_is_read_back_whole_and_checked() {
    for recipe in cases()
        .iter()
        .map(|case| recipe_of(case, "", 1.0))
        .chain([busy()])
    {
        let read: Recipe = postcard::from_bytes(&postcard::to_stdvec(&recipe).unwrap()).unwrap();
        assert!(
            read == recipe
                && Flask::new(&read).aliquots([9.0]).unwrap()
                    == Flask::new(&recipe).aliquots([9.0]).unwrap()
        );
    }
    let text = serde_json::to_string(&busy()).unwrap();
    serde_json::from_str::<Recipe>(&text).unwrap();
    for (from, to, word) in [
        ("\"solute\":1.0", "\"solute\":-1.0", "mol/m³"),
        ("0.15", "-0.15", "J/m²"),
        ("overflow", "overflows", "unknown field"),
    ] {
        assert!(
            serde_json::from_str::<Recipe>(&text.replace(from, to))
                .unwrap_err()
                .to_string()
                .contains(word)
        );
    }
}

#[test]
fn a_closure_is_never_dropped_silently() {
    let own = flask_of(dots())
        .births(Births::own(1e-9, |_| 0.0))
        .build()
        .unwrap();
    assert!(
        serde_json::to_string(&own)
            .unwrap_err()
            .to_string()
            .contains("closure")
    );
    let mut bytes = Vec::new();
    assert_refused(
        io::save_to(
            &SphereModel::from_recipe(&own, [1e-6; 3], 1)
                .unwrap()
                .build()
                .unwrap(),
            &mut bytes,
        ),
        &["closure"],
    );
    assert!(bytes.is_empty());
}
