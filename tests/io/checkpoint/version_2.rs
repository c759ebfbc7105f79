//! Files of format version 2 open whole. Once it is released, never write them anew.

use polynuclear::approx::assert_relative_eq;
use polynuclear::io::{self, Checkpoint};
use polynuclear::{CubicCml, GrowthModel, SeedPointModel, SquareCml};

use super::{bytes, models};

/// Loads a file that was saved in mid-stride, and checks it against what its model held.
fn assert_opens_whole<M: Checkpoint>(name: &str, steps: u64, [solute, solid]: [f64; 2]) {
    let path = format!(
        "{}/tests/data/checkpoints-v2/{name}.checkpoint",
        env!("CARGO_MANIFEST_DIR")
    );
    let mut model: M = io::load(&path).unwrap();
    assert_eq!(model.steps(), steps);
    assert_relative_eq!(model.solute(), solute, max_relative = 1e-12);
    assert_relative_eq!(model.solid(), solid, max_relative = 1e-12);
    // No field was dropped. Only the nucleation draw at the start of the stride has no use any more.
    let (written, stored) = (bytes(&model), std::fs::read(path).unwrap());
    let same = |a: &[u8], b: &[u8]| a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let [payload, original] = [&written, &stored].map(|file| file[21..file.len() - 4].to_vec());
    let backwards = |bytes: &[u8]| bytes.iter().rev().copied().collect::<Vec<u8>>();
    let kept = same(&payload, &original) + same(&backwards(&payload), &backwards(&original));
    assert!(kept + 28 >= original.len());
    let before = model.supplied();
    model.advance(100_000);
    let expected = solute + solid + model.supplied() - before;
    assert_relative_eq!(model.total_mass(), expected, max_relative = 1e-11);
}

#[test]
fn models_that_leap_and_ripen_open_whole() {
    assert_opens_whole::<CubicCml>("cubic", 29652, [26.71405887604312, 9.410941123956688]);
    assert_opens_whole::<SeedPointModel<2>>(
        "seed_point_2d",
        1401,
        [22.469465995788717, 2.5555340042112706],
    );
    assert_opens_whole::<SeedPointModel<3>>(
        "ripening_3d",
        10001,
        [13.171975494459527, 28.35281450554122],
    );
}

/// Release 0.2.0 saved it within a stride that it would then have taken back.
#[test]
fn a_stride_that_went_wrong_before_it_was_saved_is_taken_again() {
    let path = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/data/checkpoints-v2/condemned.checkpoint"
    );
    let mut model: SquareCml = io::load(path).unwrap();
    assert_relative_eq!(model.solute(), -1.542, epsilon = 1e-3);
    let mut exact = SquareCml::builder(model.seeds(), model.rates())
        .concentration(0.25)
        .build()
        .unwrap();
    model.advance(2000);
    exact.advance(model.steps());
    assert_relative_eq!(model.solid(), exact.solid(), max_relative = 0.01);
    assert!(model.solute() > 0.0);
}

#[test]
fn only_models_with_its_options_need_version_2() {
    const VERSION_AT: usize = 8;
    assert_eq!(bytes(&models::square())[VERSION_AT], 1);
    assert_eq!(bytes(&models::cubic())[VERSION_AT], 2);
    assert_eq!(bytes(&models::leaping_sinks())[VERSION_AT], 2);
    let mut supplied = models::square();
    supplied.set_supply(1e-6).unwrap();
    assert_eq!(bytes(&supplied)[VERSION_AT], 2);
}
