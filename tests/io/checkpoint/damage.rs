//! A file that is not what was saved gets an error.

use polynuclear::io::{self, Checkpoint, ModelKind};
use polynuclear::{CubicCml, Error, Run, SeedPointModel, SquareCml};

use super::{bytes, models};

const HEADER: usize = 21;

fn refusal<M: Checkpoint>(file: &[u8]) -> String {
    match io::load_from::<M>(file) {
        Err(error @ Error::Format { .. }) => error.to_string(),
        Err(other) => panic!("refused for the wrong reason: {other}"),
        Ok(_) => panic!("loaded"),
    }
}

/// The file with its payload edited, and a length and checksum to match.
pub fn resealed(file: &[u8], edit: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    let mut payload = file[HEADER..file.len() - 4].to_vec();
    edit(&mut payload);
    let mut file = [
        &file[..HEADER - 8],
        &(payload.len() as u64).to_le_bytes(),
        &payload,
    ]
    .concat();
    file.extend(crc32fast::hash(&file).to_le_bytes());
    file
}

#[test]
fn a_file_cut_anywhere_is_called_truncated() {
    let file = bytes(&models::square());
    assert!(refusal::<SquareCml>(&[]).contains("empty"));
    for length in 1..file.len() {
        assert!(
            refusal::<SquareCml>(&file[..length]).contains("truncated"),
            "{length}"
        );
    }
}

#[test]
fn any_flipped_bit_or_added_byte_is_noticed() {
    let mut file = bytes(&models::square());
    for at in 0..file.len() {
        file[at] ^= 1 << (at % 8);
        let message = refusal::<SquareCml>(&file);
        assert!(at < HEADER || message.contains("checksum"), "{message}");
        file[at] ^= 1 << (at % 8);
    }
    file.push(0);
    assert!(refusal::<SquareCml>(&file).contains("follow its end"));
}

#[test]
fn a_newer_format_another_model_and_another_kind_of_file_are_named() {
    let mut file = bytes(&models::square());
    assert!(refusal::<CubicCml>(&file).contains("holds a SquareCml, not a CubicCml"));
    assert!(refusal::<SeedPointModel<2>>(&file).contains("not a SeedPointModel<2>"));
    assert!(refusal::<SquareCml>(b"x,y\n1,2\n").contains("no checkpoint"));
    file[8] = 3;
    assert!(refusal::<SquareCml>(&file).contains("version 3"));
}

#[test]
fn huge_claimed_sizes_are_refused_without_being_allocated() {
    let mut file = bytes(&models::square());
    let sides_of_a_million = [2, 0x80, 0x80, 0x40, 0, 0x80, 0x80, 0x40, 0];
    let huge_lattice = resealed(&file, |payload| {
        drop(payload.splice(..5, sides_of_a_million))
    });
    assert!(refusal::<SquareCml>(&huge_lattice).contains("one value per site"));
    let huge_list = resealed(&file, |payload| {
        drop(payload.splice(..1, [0xff; 8].into_iter().chain([0x7f])))
    });
    assert!(refusal::<SquareCml>(&huge_list).contains("cannot be decoded"));
    file[HEADER - 8..HEADER].fill(0xff);
    assert!(refusal::<SquareCml>(&file).contains("truncated"));
}

#[test]
fn loading_validates_as_the_constructor_does() {
    let replacing = |old: f64, new: f64| {
        refusal::<SquareCml>(&resealed(&bytes(&models::square()), |payload| {
            let at = payload
                .windows(8)
                .position(|bytes| bytes == old.to_le_bytes())
                .unwrap();
            payload[at..at + 8].copy_from_slice(&new.to_le_bytes());
        }))
    };
    assert!(replacing(0.15, 0.3).contains("the diffusion constant D is 0.3"));
    assert!(replacing(0.25, f64::NAN).contains("the growth rate c is NaN"));
    assert!(replacing(1e-4, -1.0).contains("the nucleation rate J is -1"));
    assert!(
        replacing(models::square().concentration()[[3, 3]], f64::INFINITY)
            .contains("concentration is inf")
    );
}

#[test]
fn whatever_loads_from_an_edited_payload_can_be_run() {
    fn check<M: Checkpoint>(model: &M) {
        let (file, mut refused) = (bytes(model), 0);
        for at in 0..file.len() - HEADER - 4 {
            for mask in [0x01, 0x40, 0x80] {
                match io::load_from::<M>(&resealed(&file, |payload| payload[at] ^= mask)[..]) {
                    Ok(mut model) => {
                        Run::new()
                            .step_limit(model.steps().saturating_add(3))
                            .run(&mut model)
                            .unwrap();
                        assert!(model.total_mass().is_finite() && !model.crystals().is_empty());
                    }
                    Err(_) => refused += 1,
                }
            }
        }
        assert!(refused > 10);
    }
    check(&models::square());
    check(&models::cubic());
    check(&models::leaping_sinks());
    check(&models::ripening_sinks());
    check(&models::sinks_2d());
    check(&models::mean_field());
}

#[test]
fn errors_name_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.checkpoint");
    assert!(
        io::load::<SquareCml>(&path)
            .unwrap_err()
            .to_string()
            .contains("run.checkpoint")
    );
    io::save(&models::cubic(), &path).unwrap();
    assert_eq!(io::checkpoint_kind(&path).unwrap(), ModelKind::CubicCml);
    assert!(
        io::load::<SquareCml>(&path)
            .unwrap_err()
            .to_string()
            .contains("run.checkpoint")
    );
    assert!(io::save(&models::cubic(), folder.path()).is_err());
}
