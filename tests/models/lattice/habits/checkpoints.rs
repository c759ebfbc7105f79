//! Habits resume to the bit. Once format version 3 is released, never write its files anew.

use polynuclear::io::{self, Checkpoint, ModelKind};
use polynuclear::kinetics::InterfaceSite;
use polynuclear::ndarray::Array2;
use polynuclear::{GrowthModel, HexagonalCml, Model, Nucleation, Seeds, SquareCml, Stepping};

use super::RATES;
use crate::common::assert_refused;

fn bytes(model: &impl Checkpoint) -> Vec<u8> {
    let mut bytes = Vec::new();
    io::save_to(model, &mut bytes).unwrap();
    bytes
}

fn busy(stepping: Stepping) -> HexagonalCml {
    HexagonalCml::builder(
        &Seeds::at([12, 14], [[3, 4], [8, 9]])
            .unwrap()
            .with_sides([3, 1])
            .unwrap(),
        RATES,
    )
    .face_factors([0.002, 0.004, 0.001, 0.003, 0.002, 0.005])
    .blocked(&Array2::from_shape_fn((12, 14), |(row, column)| {
        row == 5 && column > 2
    }))
    .reservoir(
        &Array2::from_shape_fn((12, 14), |(_, column)| column == 0),
        0.05,
    )
    .nucleation(Nucleation::new(2e-6, 2.0, 3).unwrap())
    .supply(1e-7)
    .stepping(stepping)
    .build()
    .unwrap()
}

#[test]
fn a_run_that_is_reloaded_again_and_again_keeps_every_bit() {
    for stepping in [Stepping::exact(), Stepping::leap()] {
        let (mut whole, mut resumed) = (busy(stepping), busy(stepping));
        for round in 0..150 {
            resumed = io::load_from(&bytes(&resumed)[..]).unwrap();
            for model in [&mut whole, &mut resumed] {
                match round % 60 {
                    59 => model.set_reservoir(0.002 * round as f64).unwrap(),
                    _ => model.advance(1 + 3 * round),
                }
            }
            assert!(bytes(&resumed) == bytes(&whole));
        }
        assert!(whole.crystals().len() > 2 && whole.fed() == resumed.fed());
    }
}

#[test]
fn a_stored_file_opens_with_all_its_settings() {
    let path = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/data/checkpoints-v3/hexagons.checkpoint"
    );
    let mut fresh = busy(Stepping::exact());
    fresh.advance(5000);
    assert_eq!(io::checkpoint_kind(path).unwrap(), ModelKind::HexagonalCml);
    let mut stored: HexagonalCml = io::load(path).unwrap();
    [&mut stored, &mut fresh]
        .into_iter()
        .for_each(|model| model.advance(5000));
    assert_eq!(
        (stored.crystals(), stored.phase(), stored.fed()),
        (fresh.crystals(), fresh.phase(), fresh.fed())
    );
    assert_refused(io::load::<SquareCml>(path), &["HexagonalCml", "SquareCml"]);
}

#[test]
fn a_rule_must_be_given_again_and_its_fault_is_kept() {
    let (folder, seeds) = (
        tempfile::tempdir().unwrap(),
        Seeds::random([20, 20], 3, 1).unwrap(),
    );
    let path = folder.path().join("run.checkpoint");
    let rule = |site: InterfaceSite<2>| site.factor * (site.concentration - 0.05).signum();
    let mut model = SquareCml::builder(&seeds, RATES)
        .flat_factor(0.05)
        .rule(rule)
        .build()
        .unwrap();
    for is_sound in [true, false] {
        io::save(&model, &path).unwrap();
        assert_refused(
            io::load::<SquareCml>(&path),
            &["had a rule", "load_with_rule"],
        );
        assert_refused(io::load::<Model>(&path), &["had a rule", "load_with_rule"]);
        let mut resumed: SquareCml = io::load_with_rule(&path, rule).unwrap();
        assert_eq!(resumed.require_sound().is_ok(), is_sound);
        [&mut resumed, &mut model]
            .into_iter()
            .for_each(|model| model.advance(3000));
        assert!(bytes(&resumed) == bytes(&model));
    }
    io::save(&SquareCml::new(&seeds, RATES).unwrap(), &path).unwrap();
    assert_refused(
        io::load_with_rule::<SquareCml, 2>(&path, rule),
        &["had no rule"],
    );
}

/// With a fresh checksum, so that the payload's own checks are met.
#[test]
fn no_changed_byte_makes_loading_or_stepping_panic() {
    let mut model = busy(Stepping::leap());
    model.advance(9000);
    let (whole, mut refused) = (bytes(&model), 0);
    let end = whole.len() - 4;
    for (at, change) in (21..150)
        .chain(end - 700..end)
        .flat_map(|at| [(at, 1), (at, 0x40)])
    {
        let mut damaged = whole.clone();
        damaged[at] ^= change;
        let checksum = crc32fast::hash(&damaged[..end]).to_le_bytes();
        damaged[end..].copy_from_slice(&checksum);
        match io::load_from::<HexagonalCml>(&damaged[..]) {
            Ok(mut model) => {
                model.advance(100);
                assert!(model.total_mass().is_finite());
            }
            Err(_) => refused += 1,
        }
    }
    assert!(refused > 100);
}
