//! What a model has shown is never taken back.

use polynuclear::approx::assert_relative_eq;
use polynuclear::labelling::Phase;
use polynuclear::{GrowthModel, Nucleation, Rates, Run, Seeds, SquareCml, Stepping};

use super::BOTH;

/// A burst takes most of its solute just before step 20,910.
fn small_box(stepping: Stepping) -> SquareCml {
    let rates = Rates {
        diffusion: 0.05,
        growth: 0.06,
    };
    let builder = SquareCml::builder(&Seeds::random([9, 9], 3, 10).unwrap(), rates);
    builder
        .concentration(0.25)
        .stepping(stepping)
        .build()
        .unwrap()
}

#[test]
fn a_run_that_stops_within_a_burst_shows_no_overdrawn_solute() {
    let [exact, leaping] = BOTH.map(|stepping| {
        let mut model = small_box(stepping);
        Run::new().step_limit(20_910).run(&mut model).unwrap();
        model
    });
    assert!(leaping.solute() > 0.0);
    assert_relative_eq!(leaping.solid(), exact.solid(), max_relative = 0.01);
}

#[test]
fn no_crystal_site_melts_between_two_calls() {
    let mut model = small_box(Stepping::leap());
    let mut before = model.phase();
    while model.steps() < 30_000 {
        model.advance(7);
        let now = model.phase();
        let melted = |(was, is): (&Phase, &Phase)| *was == Phase::Crystal && is != was;
        assert!(model.solute() > 0.0 && !before.iter().zip(&now).any(melted));
        before = now;
    }
}

#[test]
fn no_nucleus_vanishes_between_two_calls() {
    let rates = Rates {
        diffusion: 0.2,
        growth: 0.5,
    };
    for rng_seed in 0..6 {
        // An empty pot that fills slowly, so that the leaps are long when the nuclei come.
        let law = Nucleation::new(1e-6, 12.0, rng_seed).unwrap();
        let mut model = SquareCml::builder(&Seeds::none([24, 24]).unwrap(), rates)
            .concentration(0.0)
            .supply(1e-5)
            .nucleation(law.with_reference(0.2).unwrap())
            .stepping(Stepping::leap_with_accuracy(1.0).unwrap())
            .build()
            .unwrap();
        let mut before = Vec::new();
        while model.steps() < 30_000 {
            model.advance(13);
            let crystals = model.crystals().into_iter();
            let now: Vec<_> = crystals
                .map(|crystal| (crystal.seed, crystal.birth_step))
                .collect();
            assert!(now.starts_with(&before));
            before = now;
        }
        assert!(!before.is_empty());
    }
}
