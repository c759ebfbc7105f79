//! What round crystals need beyond format version 3, and the stops in that version's files.

use polynuclear::round::{Centres, Material, Nuclei};
use polynuclear::statistics::WeightedSizes;
use polynuclear::synthesis::{Births, Dose, Property, Recipe, Substance};
use polynuclear::{DiscModel, Error, GrowthModel, SphereModel, io};

use super::damage::resealed;
use super::{bytes, reloaded};

fn version(file: &[u8]) -> u8 {
    file[8]
}

fn islands(nuclei: Nuclei) -> DiscModel {
    let material = Material::new(1.0)
        .unwrap()
        .with_solubility(0.01, 0.1)
        .unwrap();
    let builder = DiscModel::builder(&Centres::none([40.0; 2]).unwrap(), material);
    builder
        .concentration(0.05)
        .nucleation(nuclei)
        .build()
        .unwrap()
}

#[test]
fn a_time_between_steps_and_the_law_of_discs_resume_to_the_bit() {
    let mut model = islands(Nuclei::classical(0.01, 2.0, 0.3, 1).unwrap());
    assert_eq!(version(&bytes(&model)), 3);
    model.advance_to(2.25).unwrap();
    assert_eq!(
        (version(&bytes(&model)), reloaded(&model).time()),
        (4, 2.25)
    );
    model
        .set_nucleation(Some(Nuclei::classical_discs(0.01, 2.0, 0.3, 1).unwrap()))
        .unwrap();
    model.advance_to(7.5).unwrap();
    let mut resumed = reloaded(&model);
    assert_eq!(resumed.nucleation(), model.nucleation());
    for model in [&mut model, &mut resumed] {
        model.advance_to(60.125).unwrap();
    }
    assert!(model.crystals().len() > 5 && bytes(&resumed) == bytes(&model));
}

/// The count of idle integration steps decides when a model that has stalled stops.
#[test]
fn a_run_that_is_resumed_at_every_look_writes_the_bytes_of_an_unbroken_one() {
    let material = Material::new(1.0)
        .unwrap()
        .with_solubility(1e-30, 57.0)
        .unwrap();
    let mut unbroken = DiscModel::builder(&Centres::random([33.0; 2], 20, 1).unwrap(), material)
        .radii((0..20).map(|label| 0.7 + 2.0 * (f64::from(label) + 0.5) / 20.0))
        .supply(4e-24)
        .build()
        .unwrap();
    let mut resumed = unbroken.clone();
    while resumed.require_sound().is_ok() {
        resumed = reloaded(&resumed);
        resumed.advance_to_next_look(u64::MAX);
    }
    unbroken.advance(resumed.steps());
    assert!(
        unbroken
            .require_sound()
            .unwrap_err()
            .to_string()
            .contains("stalled")
    );
    assert!(bytes(&resumed) == bytes(&unbroken));
}

#[test]
fn models_that_stopped_in_release_3_go_on() {
    let load = |file: &[u8]| io::load_from::<SphereModel>(file).unwrap();
    let starved = load(include_bytes!(
        "../../data/checkpoints-v3/out_of_memory.checkpoint"
    ));
    starved.require_sound().unwrap();
    assert!(starved.time() == 1.0 && starved.crystals().len() > 300);

    let mut flooded = load(include_bytes!(
        "../../data/checkpoints-v3/too_many_nuclei.checkpoint"
    ));
    assert!(matches!(
        flooded.require_sound(),
        Err(Error::TooManyNuclei { limit: 20, .. })
    ));
    flooded
        .set_nucleation(Some(
            flooded.nucleation().unwrap().with_limit(5000).unwrap(),
        ))
        .unwrap();
    assert!(flooded.time() == 1.0 && flooded.crystals().len().abs_diff(1000) < 130);
}

#[test]
fn whatever_loads_from_an_edited_recipe_can_be_read_and_stepped() {
    let dots = Substance::builder()
        .molar_volume(33e-6)
        .surface_energy(0.15)
        .diffusivity(1e-11)
        .attachment_velocity(1e-6);
    let dots = dots
        .solubility(Property::table([(500.0, 0.05), (600.0, 0.2)]))
        .build()
        .unwrap();
    let recipe = Recipe::builder(&dots)
        .volume(1e-5)
        .temperatures([(0.0, 550.0), (3.0, 560.0)])
        .precursor(60.0)
        .conversion(Property::arrhenius(1.0, 550.0, 1e4))
        .births(Births::classical())
        .inject(2.5, Dose::new().solute(1e-5))
        .seed(2.7, 3e16, &WeightedSizes::new([(2e-9, 1.0)]).unwrap());
    let mut model = SphereModel::from_recipe(&recipe.build().unwrap(), [8e-8; 3], 1)
        .unwrap()
        .stirred()
        .build()
        .unwrap();
    model.set_limit_on_nuclei(100).unwrap();
    model.advance(2);
    let (file, mut refused) = (bytes(&model), 0);
    for at in 0..file.len() - 25 {
        let edited = resealed(&file, |payload| payload[at] ^= [0x01, 0x40, 0x80][at % 3]);
        let Ok(mut model) = io::load_from::<SphereModel>(&edited[..]) else {
            refused += 1;
            continue;
        };
        model.advance(1);
        assert!(model.total_mass().is_finite(), "byte {at}");
    }
    assert!(refused > 50);
}
