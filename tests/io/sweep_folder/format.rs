//! The files of a stored sweep.

use std::fs;
use std::path::Path;

use polynuclear::io::SweepFolder;
use polynuclear::sweep::Sweep;
use polynuclear::{Crystal, Error, Outcome, Rates, Result, StopReason};
use proptest::collection::vec;
use proptest::prelude::*;
use tempfile::{TempDir, tempdir};

use crate::studies::support::*;

/// Written by release 0.1.0. It must stay readable, so never write it again.
const VERSION_1: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/sweep-v1");
const NAME: &str = "version 1: 5 µm\\site,\ntwo lines";
const RUN: &str = "point-0000-replicate-0001.run";

/// The sweep in that folder. It depends on none of the crate's models, which may be improved.
fn archived() -> Sweep<'static, Grown> {
    let build = |rates: Rates, rng_seed: u64| {
        if rates.growth > 1.0 && rng_seed.is_multiple_of(2) {
            return Err(Error::other("too fast"));
        }
        let mut nucleus = collided(rates.growth / 3.0);
        (nucleus.seed, nucleus.crystal_sites, nucleus.birth_step) = (vec![3, 14, 15], 9, 265);
        Ok(Grown(vec![Crystal::new((rng_seed % 1000) as f64), nucleus]))
    };
    let rates = [1e-7, 2.5].map(|growth| Rates {
        diffusion: 0.2,
        growth,
    });
    let sweep = Sweep::new(rates, build).replicates(3).rng_seed(7);
    sweep.finish_with(|_| Ok(Outcome::new(StopReason::SoluteUsedUp, 512)))
}

fn stored() -> (TempDir, SweepFolder) {
    let scratch = tempdir().unwrap();
    let folder = SweepFolder::new(scratch.path(), NAME);
    folder.run(&archived()).unwrap();
    (scratch, folder)
}

/// Changes a file as another program might, with a correct checksum.
fn rewrite(path: &Path, from: &str, to: &str) {
    let text = fs::read_to_string(path).unwrap();
    assert!(text.contains(from));
    let body = text[..text.rfind("crc32 ").unwrap()].replacen(from, to, 1);
    fs::write(
        path,
        format!("{body}crc32 {:08x}\n", crc32fast::hash(body.as_bytes())),
    )
    .unwrap();
}

fn collect_after(file: &str, from: &str, to: &str) -> Result<()> {
    let (scratch, folder) = stored();
    rewrite(&scratch.path().join(file), from, to);
    folder.collect().map(drop)
}

/// This also pins the replicates' RNG seeds.
#[test]
fn a_version_1_folder_stays_readable() {
    let results = SweepFolder::new(VERSION_1, NAME).collect().unwrap();
    assert_eq!(results, archived().run().unwrap());
    assert!(results.failures().count() > 0);
}

fn copy_of(archive: &str) -> TempDir {
    let scratch = tempdir().unwrap();
    for file in fs::read_dir(archive).unwrap().map(Result::unwrap) {
        // Not `fs::copy`, since a packaged crate's files may be read-only.
        fs::write(
            scratch.path().join(file.file_name()),
            fs::read(file.path()).unwrap(),
        )
        .unwrap();
    }
    scratch
}

#[test]
fn a_version_1_folder_resumes_whichever_of_the_releases_wrote_each_file() {
    let scratch = copy_of(VERSION_1);
    fs::remove_file(scratch.path().join(RUN)).unwrap();
    let other = scratch.path().join("point-0000-replicate-0002.run");
    rewrite(&other, "crate 0.1.0", "crate 0.2.0");
    let folder = SweepFolder::new(scratch.path(), NAME);
    assert_eq!(folder.run(&archived()).unwrap(), archived().run().unwrap());

    rewrite(&other, "crate 0.2.0", "crate 0.0.1");
    assert_refused(folder.collect(), r#"crate version is "0.0.1""#);
}

/// It must stay readable, so never write it again.
const VERSION_2: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/sweep-v2");
const PARAMETERS: [&str; 3] = ["b0", "spacing in µm", "two\nlines"];

fn archived_over_numbers() -> Sweep<'static, Grown, [f64; 3]> {
    let build = |[b0, spacing, shift]: [f64; 3], rng_seed: u64| {
        if shift < 0.0 && rng_seed % 1000 < 200 {
            return Err(Error::other("too low"));
        }
        let mut nucleus = collided(b0 * spacing);
        (nucleus.seed, nucleus.crystal_sites, nucleus.birth_step) = (vec![27, 18], 9, 281);
        Ok(Grown(vec![Crystal::new((rng_seed % 1000) as f64), nucleus]))
    };
    let points = [[0.005, 1e-7, 0.0], [0.05, 1.0 / 3.0, -2.0]];
    let sweep = Sweep::over(PARAMETERS, points, build)
        .replicates(2)
        .rng_seed(7);
    sweep.finish_with(|_| Ok(Outcome::new(StopReason::Stalled, 768)))
}

#[test]
fn a_version_2_folder_stays_readable_and_resumes() {
    let expected = archived_over_numbers().run().unwrap();
    assert!(expected.failures().count() > 0);
    let scratch = copy_of(VERSION_2);
    let folder = SweepFolder::new(scratch.path(), "version 2");
    assert_eq!(folder.collect_over(PARAMETERS).unwrap(), expected);
    fs::remove_file(scratch.path().join(RUN)).unwrap();
    assert_eq!(folder.run(&archived_over_numbers()).unwrap(), expected);
}

#[test]
fn a_version_2_file_may_hold_rates_and_stand_among_those_of_version_1() {
    let (scratch, folder) = stored();
    let path = scratch.path().join(RUN);
    rewrite(&path, "run 1", "run 2");
    rewrite(&path, "\npoint 0", "\nover rates\npoint 0");
    assert_eq!(folder.collect().unwrap(), archived().run().unwrap());
}

#[test]
fn a_version_2_file_with_a_good_checksum_is_still_validated() {
    for (file, from, to, cause) in [
        ("sweep.plan", "plan 2", "plan 3", "format version 3"),
        ("sweep.plan", "over numbers", "over words", "`over` line"),
        ("sweep.plan", "numbers 0.005 ", "numbers ", "`numbers` line"),
        (
            "sweep.plan",
            "numbers 0.005",
            "numbers inf",
            "b0 of point 0 is inf",
        ),
        ("sweep.plan", "spacing in µm", "b0", r#"named "b0" is 2"#),
        (
            RUN,
            "parameter b0",
            "parameter u0",
            r#"parameters are ["u0""#,
        ),
        (
            RUN,
            "numbers 0.005",
            "numbers 0.006",
            "list of numbers is [0.006",
        ),
    ] {
        let scratch = copy_of(VERSION_2);
        rewrite(&scratch.path().join(file), from, to);
        let folder = SweepFolder::new(scratch.path(), "version 2");
        assert_refused(folder.collect_over(PARAMETERS), cause);
    }
}

#[test]
fn another_release_may_read_a_folder_but_not_add_to_it() {
    let (scratch, folder) = stored();
    for file in scratch.path().read_dir().unwrap() {
        rewrite(
            &file.unwrap().path(),
            concat!("crate ", env!("CARGO_PKG_VERSION")),
            "crate 0.0.1",
        );
    }
    assert_eq!(folder.collect().unwrap(), archived().run().unwrap());
    assert_refused(folder.run(&archived()), r#"crate version is "0.0.1""#);
}

#[test]
fn every_cut_and_every_changed_byte_is_noticed_and_the_advice_mends_it() {
    let (scratch, folder) = stored();
    for name in ["sweep.plan", RUN] {
        let path = scratch.path().join(name);
        let whole = fs::read(&path).unwrap();
        // Only the last line end may be lost.
        for place in 0..whole.len() - 1 {
            let mut changed = whole.clone();
            changed[place] ^= 1 << (place % 8);
            for damaged in [&whole[..place], &changed] {
                fs::write(&path, damaged).unwrap();
                assert_refused(folder.collect(), name);
            }
        }
        assert_refused(folder.run(&archived()), "delete it");
        fs::remove_file(&path).unwrap();
        folder.run(&archived()).unwrap();
        assert_eq!(fs::read(&path).unwrap(), whole);
    }
}

#[test]
fn a_folder_survives_git_and_windows_editors() {
    let resavings: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| format!("\u{feff}{text}").into(),
        |text| {
            format!("\u{feff}{text}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect()
        },
        |text| text.trim_end().into(),
        |text| format!("{text}\n  \n").into(),
    ];
    for resave in resavings {
        let (scratch, folder) = stored();
        for path in scratch
            .path()
            .read_dir()
            .unwrap()
            .map(|file| file.unwrap().path())
        {
            fs::write(&path, resave(&fs::read_to_string(&path).unwrap())).unwrap();
        }
        assert_eq!(folder.collect().unwrap(), archived().run().unwrap());
    }
}

#[test]
fn a_file_with_a_good_checksum_is_still_validated() {
    assert_refused(
        collect_after("sweep.plan", "plan 1", "plan 2"),
        "format version 2",
    );
    assert_refused(
        collect_after("sweep.plan", "replicates 3", "replicates 99999999999"),
        "2^20",
    );
    assert_refused(
        collect_after("sweep.plan", "rates 0.2", "rates NaN"),
        "D of point 0 is NaN",
    );
    assert_refused(
        collect_after(RUN, "replicate 1", "replicate 2"),
        "the replicate is 2, not 1",
    );
    assert_refused(collect_after(RUN, "solute_used_up", "bored"), "line 8");
    assert_refused(
        collect_after(RUN, "crystal ", "crystal inf 0 0 0\ncrystal "),
        "line 10",
    );
}

#[test]
fn an_oversized_file_is_refused_unread() {
    let (scratch, folder) = stored();
    fs::File::create(scratch.path().join(RUN))
        .unwrap()
        .set_len((1 << 30) + 1)
        .unwrap();
    assert_refused(folder.collect(), "at most 1 GiB");
}

fn crystals() -> impl Strategy<Value = Crystal> {
    use proptest::num::f64::{NEGATIVE, NORMAL, POSITIVE, SUBNORMAL, ZERO};
    let sizes = POSITIVE | NEGATIVE | NORMAL | SUBNORMAL | ZERO;
    (
        sizes,
        vec(any::<usize>(), 0..4),
        any::<(usize, bool, u64)>(),
    )
        .prop_map(|(size, seed, rest)| {
            let mut crystal = Crystal::new(size);
            crystal.seed = seed;
            (crystal.crystal_sites, crystal.collided, crystal.birth_step) = rest;
            crystal
        })
}

fn reasons() -> impl Strategy<Value = StopReason> {
    use StopReason::*;
    proptest::sample::select(&[
        SoluteUsedUp,
        Solved,
        LatticeFull,
        Stalled,
        NoCrystals,
        StepLimit,
        Cancelled,
    ])
}

fn texts() -> impl Strategy<Value = String> {
    let awkward = proptest::sample::select(&['\\', '\n', '\r', 'n', ' ']);
    vec(prop_oneof![any::<char>(), awkward], 0..12).prop_map(String::from_iter)
}

proptest! {
    #![proptest_config(crate::common::seeded(64))]

    #[test]
    fn any_sweep_reads_back_with_the_same_bits(
        (name, message) in (texts(), texts()),
        crystals in vec(crystals(), 0..6),
        (reason, steps, rng_seed) in (reasons(), any::<u64>(), any::<u64>()),
        growth in proptest::num::f64::POSITIVE,
    ) {
        let build = |rates: Rates, _| match rates.diffusion {
            0.0 => Err(Error::other(message.clone())),
            _ => Ok(Grown(crystals.clone())),
        };
        let sweep = Sweep::new([0.0, 0.1].map(|diffusion| Rates { diffusion, growth }), build);
        let sweep = sweep.replicates(1).rng_seed(rng_seed).finish_with(|_| Ok(Outcome::new(reason, steps)));
        let scratch = tempdir().unwrap();
        let read = SweepFolder::new(scratch.path(), name).run(&sweep).unwrap();
        // Unlike `==`, the text tells -0 from 0.
        prop_assert_eq!(format!("{read:?}"), format!("{:?}", sweep.run().unwrap()));
    }
}
