//! No file makes the checkpoint loader panic, and whatever loads can be run and saved again.
//!
//! Start it from `tests/data/checkpoints-v1`, or `checkpoints-v3` for round crystals and habits.
#![no_main]

use libfuzzer_sys::fuzz_target;
use polynuclear::io::{self, Checkpoint};
use polynuclear::round::RoundModel;
use polynuclear::{
    CubicCml, GrowthModel, HexagonalCml, Run, SeedPointModel, SquareCml, VoronoiMeanField,
};

const HEADER: usize = 21;

fn exercise<M: Checkpoint>(file: &[u8]) {
    let Ok(mut model) = io::load_from::<M>(file) else {
        return;
    };
    let mut saved = Vec::new();
    io::save_to(&model, &mut saved).unwrap();
    assert_eq!(
        io::load_from::<M>(&saved[..]).unwrap().crystals(),
        model.crystals()
    );
    model.advance(20);
    // A stored fault of a rule ends the run, as it should.
    if model.require_sound().is_ok() {
        Run::new().step_limit(0).run(&mut model).unwrap();
    }
    assert!(model.total_mass().is_finite());
}

/// Round crystals may reach a limit, and one step can hold any amount of work, so they are only read.
fn exercise_round<const D: usize>(file: &[u8]) {
    if let Ok(model) = io::load_from::<RoundModel<D>>(file) {
        assert!(model.total_mass().is_finite());
        let _ = model.growth_rates();
    }
}

fuzz_target!(|data: &[u8]| {
    exercise::<SquareCml>(data);
    if data.len() < HEADER + 4 {
        return;
    }
    // With its length and checksum mended, the input reaches the checks behind them.
    let payload = &data[HEADER..data.len() - 4];
    let mut file = [
        &data[..HEADER - 8],
        &(payload.len() as u64).to_le_bytes(),
        payload,
    ]
    .concat();
    file.extend(crc32fast::hash(&file).to_le_bytes());
    exercise::<SquareCml>(&file);
    exercise::<CubicCml>(&file);
    exercise::<HexagonalCml>(&file);
    exercise::<SeedPointModel<2>>(&file);
    exercise::<SeedPointModel<3>>(&file);
    exercise::<VoronoiMeanField>(&file);
    exercise_round::<2>(&file);
    exercise_round::<3>(&file);
});
