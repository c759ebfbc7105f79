//! What round crystals need beyond format version 3, and the stops in that version's files.

use polynuclear::round::{Centres, Material, Nuclei};
use polynuclear::{DiscModel, Error, GrowthModel, SphereModel, io};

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
