//! Round crystals resume to the bit. Once format version 3 is released, never write its files anew.

use polynuclear::approx::assert_relative_eq;
use polynuclear::io::{self, ModelKind};
use polynuclear::round::{Centres, Material, Nuclei, RoundModel};
use polynuclear::{DiscModel, GrowthModel, SphereModel};

use super::damage::resealed;
use super::{bytes, reloaded};

/// Every setting differs from its default. Crystals nucleate, collide and dissolve.
fn busy<const D: usize>(is_stirred: bool) -> RoundModel<D> {
    let material = Material::new(1.5)
        .unwrap()
        .with_attachment_velocity(2.0)
        .unwrap()
        .with_solubility(0.01, 0.4)
        .unwrap();
    let nuclei = if D == 3 {
        Nuclei::classical(3e-4, 1.0, 0.5, 5)
    } else {
        Nuclei::power_law(0.3, 2.0, 0.5, 5)
    };
    let builder = RoundModel::builder(
        &Centres::random([if D == 3 { 12.0 } else { 30.0 }; D], 6, 2).unwrap(),
        material,
    )
    .radii([0.3, 0.6, 0.8, 1.0, 1.2, 1.4])
    .rate_factors([1.0, 2.0, 3.0, 1.0, 2.0, 3.0])
    .concentration(0.05)
    .supply(1e-5)
    .nucleation(nuclei.unwrap().with_limit(500).unwrap())
    .accuracy(0.01)
    .step_duration(0.5);
    if is_stirred {
        builder.stirred()
    } else {
        builder
    }
    .build()
    .unwrap()
}

/// Within a stride, after a feed.
fn under_way<const D: usize>(is_stirred: bool) -> RoundModel<D> {
    let mut model = busy(is_stirred);
    model.advance(300);
    model.feed(0.03).unwrap();
    model.advance(21);
    model
}

#[test]
fn a_run_that_is_reloaded_again_and_again_keeps_every_bit() {
    fn check<const D: usize>(is_stirred: bool) {
        let (mut whole, mut resumed) = (busy::<D>(is_stirred), busy::<D>(is_stirred));
        for round in 0..200 {
            resumed = reloaded(&resumed);
            for model in [&mut whole, &mut resumed] {
                if round % 70 == 69 {
                    model.feed(0.03).unwrap();
                } else {
                    model.advance(1 + round / 8);
                }
            }
            assert_eq!(bytes(&resumed), bytes(&whole));
        }
        assert_eq!(format!("{resumed:?}"), format!("{whole:?}"));
        assert_eq!(
            resumed.growth_rates().unwrap(),
            whole.growth_rates().unwrap()
        );
        assert!(whole.crystals().len() > 10 && whole.radii().contains(&0.0));
    }
    check::<2>(false);
    check::<3>(false);
    check::<3>(true);
}

#[test]
fn a_model_that_has_settled_or_stopped_stays_so() {
    for (supply, words) in [(0.0, None), (1e-21, None), (1e-5, Some("solid fraction"))] {
        let mut model = busy::<3>(true);
        model.set_nucleation(None).unwrap();
        model.set_supply(supply).unwrap();
        model.advance(u64::MAX);
        let again = reloaded(&model);
        let message = again.require_sound().err().map(|error| error.to_string());
        assert_eq!(
            (again.crystals(), again.time(), message.is_some()),
            (model.crystals(), model.time(), words.is_some())
        );
        assert!(
            message
                .zip(words)
                .is_none_or(|(message, words)| message.contains(words))
        );
    }
}

#[test]
fn whatever_loads_from_an_edited_payload_can_be_read_and_stepped() {
    let (file, mut refused) = (bytes(&under_way::<2>(false)), 0);
    for at in 0..file.len() - 25 {
        let edited = resealed(&file, |payload| payload[at] ^= [0x01, 0x40, 0x80][at % 3]);
        let Ok(mut model) = io::load_from::<DiscModel>(&edited[..]) else {
            refused += 1;
            continue;
        };
        model.advance(5);
        assert!(
            model.total_mass().is_finite() && model.crystals().len() >= 6,
            "byte {at}"
        );
    }
    assert!(refused > 100);
}

#[test]
fn no_other_model_or_version_is_taken_for_it() {
    let mut file = bytes(&busy::<3>(false));
    let refusal = |file: &[u8]| io::load_from::<DiscModel>(file).unwrap_err().to_string();
    assert!(refusal(&file).contains("holds a SphereModel, not a DiscModel"));
    file[8] = 2;
    assert!(refusal(&file).contains("no SphereModel of format version 2"));
    file[8] = 4;
    assert!(refusal(&file).contains("version 4"));
}

#[test]
fn the_stored_files_open_whole() {
    fn check<const D: usize>(
        name: &str,
        kind: ModelKind,
        [solute, solid]: [f64; 2],
    ) -> RoundModel<D> {
        let path = format!(
            "{}/tests/data/checkpoints-v3/{name}.checkpoint",
            env!("CARGO_MANIFEST_DIR")
        );
        let model: RoundModel<D> = io::load(&path).unwrap();
        assert_eq!(
            (io::checkpoint_kind(&path).unwrap(), model.steps()),
            (kind, 321)
        );
        assert_eq!(bytes(&model), std::fs::read(path).unwrap());
        assert_relative_eq!(model.solute(), solute, max_relative = 1e-9);
        assert_relative_eq!(model.total_mass(), solute + solid, max_relative = 1e-12);
        model
    }
    let discs: DiscModel = check(
        "islands",
        ModelKind::DiscModel,
        [25.237032357327564, 65.4548113108804],
    );
    let spheres: SphereModel = check(
        "spheres",
        ModelKind::SphereModel,
        [43.91855253741327, 123.17848406779156],
    );
    assert_eq!(
        (discs.material(), discs.nucleation()),
        (busy::<2>(false).material(), busy::<2>(false).nucleation())
    );
    assert_eq!(
        (
            spheres.is_stirred(),
            spheres.accuracy(),
            spheres.supply(),
            spheres.time()
        ),
        (true, 0.01, 1e-5, 160.5)
    );
}

/// Its depletions were measured nearer to the discs than they are read, which moves a little mass within its stride.
#[test]
fn a_stride_that_does_not_quite_fit_still_keeps_its_mass() {
    let file = include_bytes!("../../data/checkpoints-v3/discs.checkpoint");
    let mut model: DiscModel = io::load_from(&file[..]).unwrap();
    assert_eq!(bytes(&model), file);
    let fed = model.fed();
    model.advance(1000);
    assert_relative_eq!(
        model.total_mass() - (model.fed() - fed),
        27.66014188114061 + 63.031701787067355,
        max_relative = 1e-12
    );
}
