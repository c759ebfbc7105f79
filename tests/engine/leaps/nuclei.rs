//! Nucleation within leaps.

use polynuclear::approx::assert_relative_eq;
use polynuclear::{
    GrowthModel, Nucleation, Rates, Run, SeedPointModel, Seeds, SquareCml, Stepping,
};

use super::BOTH;

fn law(rate: f64, order: f64, rng_seed: u64) -> Nucleation {
    Nucleation::new(rate, order, rng_seed).unwrap()
}

/// Sinks that take next to nothing, so that `u` stays at `u0 = 0.1`.
fn idle_sinks(side: usize, law: Nucleation) -> SeedPointModel<2> {
    let rates = Rates {
        diffusion: 1e-9,
        growth: 1e-9,
    };
    let builder = SeedPointModel::builder(&Seeds::none([side, side]).unwrap(), rates);
    builder
        .nucleation(law)
        .stepping(Stepping::leap())
        .build()
        .unwrap()
}

#[test]
fn a_nucleus_grows_from_its_own_step_and_not_from_the_end_of_its_leap() {
    let mut model = idle_sinks(70, law(1e-6, 1.0, 1));
    Run::new()
        .cancel_when(|model: &SeedPointModel<2>| model.steps() > 10_000)
        .run(&mut model)
        .unwrap();
    // Those of the last leap have yet to collect their credit.
    let grown: Vec<_> = model
        .crystals()
        .into_iter()
        .filter(|crystal| crystal.size > 0.0)
        .collect();
    assert!(grown.len() > 20);
    for crystal in grown {
        let age = (model.steps() - crystal.birth_step) as f64;
        assert_relative_eq!(crystal.size, 1e-9 * 0.1 * age, max_relative = 1e-3);
    }
}

#[test]
fn the_sites_that_are_left_fall_exponentially() {
    let mut model = idle_sinks(200, law(2e-4, 1.0, 1));
    for _ in 0..10 {
        model.advance(777);
        let expected = 1.0 - (-2e-4 * model.steps() as f64).exp();
        assert!((model.crystals().len() as f64 / 40_000.0 - expected).abs() < 0.012);
    }
}

#[test]
fn a_steep_law_gives_as_many_nuclei_as_with_exact_steps() {
    let seeds = Seeds::random([100, 100], 2000, 1).unwrap();
    let [exact, leaping] = BOTH.map(|stepping| {
        let nuclei = |rng_seed| {
            let builder = SeedPointModel::builder(
                &seeds,
                Rates {
                    diffusion: 0.01,
                    growth: 0.001,
                },
            );
            let mut model = builder
                .nucleation(law(2e-4, 10.0, rng_seed))
                .stepping(stepping)
                .build()
                .unwrap();
            model.advance(3000);
            model.crystals().len() - seeds.len()
        };
        (0..60).map(nuclei).sum::<usize>() as f64
    });
    assert_relative_eq!(leaping, exact, max_relative = 0.02);
}

/// Otherwise a stride that is taken again, because of a nucleus, would draw anew and most likely lose it.
#[test]
fn the_first_nucleus_does_not_depend_on_the_pace() {
    let first = |accuracy| {
        let builder = SquareCml::builder(
            &Seeds::none([8, 8]).unwrap(),
            Rates {
                diffusion: 0.2,
                growth: 1.0,
            },
        );
        let stepping = Stepping::leap_with_accuracy(accuracy).unwrap();
        let mut model = builder
            .nucleation(law(1e-6, 2.0, 3))
            .stepping(stepping)
            .build()
            .unwrap();
        model.finish().unwrap();
        let crystal = model.crystals().remove(0);
        (crystal.seed, crystal.birth_step)
    };
    assert!(first(0.2).1 > 1000);
    assert_eq!(first(0.2), first(0.01));
}

/// 64 x 64 and empty, under a law of order 8. Each nucleus takes as much as ten sites hold.
fn pot_with_large_nuclei(stepping: Stepping, rng_seed: u64) -> SeedPointModel<2> {
    let rates = Rates {
        diffusion: 0.2,
        growth: 0.002,
    };
    let builder = SeedPointModel::builder(&Seeds::none([64, 64]).unwrap(), rates);
    let builder = builder
        .nucleus_size(1.0)
        .nucleation(law(1e-7, 8.0, rng_seed));
    builder.stepping(stepping).build().unwrap()
}

#[test]
fn the_hole_that_a_nucleus_leaves_breeds_no_others() {
    let count_and_crest = |rng_seed| {
        let (mut model, mut crest) = (pot_with_large_nuclei(Stepping::leap(), rng_seed), 0.0);
        for _ in 0..60 {
            model.advance(1000);
            crest = model.concentration().iter().copied().fold(crest, f64::max);
        }
        (model.crystals().len() as f64, crest)
    };
    let (counts, mut crests): (Vec<f64>, Vec<f64>) = (0..40).map(count_and_crest).unzip();
    // Exact steps give 12.7 over these 40 seeds, with a standard error of 0.4.
    let mean = counts.iter().sum::<f64>() / 40.0;
    assert!((mean - 12.7).abs() < 1.5, "{mean}");
    // The pot starts at 0.1. About three runs in a thousand show a crest above 0.125, as the pace falls just after a birth.
    crests.sort_by(f64::total_cmp);
    assert!(crests[20] < 0.105 && crests[38] < 0.125, "{crests:?}");
}

/// A large change takes the leaps back to single steps, which release all that was pending.
#[test]
fn starting_afresh_releases_no_high_crest() {
    for rng_seed in 0..20 {
        let mut model = pot_with_large_nuclei(Stepping::leap(), rng_seed);
        for turn in 0..20 {
            model.advance(2000);
            let growth = if turn % 2 == 0 { 0.001 } else { 0.002 };
            model
                .set_rates(Rates {
                    growth,
                    ..model.rates()
                })
                .unwrap();
            model.advance(1);
            assert!(model.concentration().iter().all(|&u| u < 0.15));
        }
    }
}

/// Each takes as much as 500 sites hold. The law is so flat that it would not mind, but the next one may.
#[test]
fn a_huge_nucleus_leaves_no_crests() {
    let rates = Rates {
        diffusion: 0.25,
        growth: 0.015,
    };
    let mut model = SeedPointModel::builder(&Seeds::none([139, 139]).unwrap(), rates)
        .concentration(0.02)
        .nucleus_size(10.0)
        .nucleation(law(3e-7, 0.7, 1))
        .stepping(Stepping::leap())
        .build()
        .unwrap();
    for _ in 0..300 {
        model.advance(10);
        assert!(model.concentration().iter().all(|&u| u < 0.025));
    }
    assert!(model.crystals().len() > 5);
}

#[test]
fn single_steps_meet_the_same_nuclei_as_long_leaps() {
    let [long, single] = [0.2, 1e-9].map(|accuracy| {
        let mut model = pot_with_large_nuclei(Stepping::leap_with_accuracy(accuracy).unwrap(), 1);
        model.advance(20_000);
        let births = model.crystals().into_iter();
        births
            .map(|crystal| (crystal.seed, crystal.birth_step))
            .collect::<Vec<_>>()
    });
    assert!(single.len() > 4);
    assert_eq!(long, single);
}

/// It gives most of itself back to its own hole within a few steps, and may then dissolve.
#[test]
fn a_nucleus_that_is_quicker_than_diffusion_meets_its_own_hole() {
    for capillarity in [0.0, 0.07] {
        let [long, single] = [0.2, 1e-9].map(|accuracy| {
            let solid = |rng_seed| {
                let rates = Rates {
                    diffusion: 0.006,
                    growth: 0.05,
                };
                let mut model = SeedPointModel::builder(&Seeds::none([40, 40]).unwrap(), rates)
                    .capillarity(capillarity)
                    .nucleus_size(4.0)
                    .nucleation(law(1e-6, 6.0, rng_seed))
                    .stepping(Stepping::leap_with_accuracy(accuracy).unwrap())
                    .build()
                    .unwrap();
                model.advance(6000);
                model.solid()
            };
            (0..8).map(solid).sum::<f64>()
        });
        assert_relative_eq!(long, single, max_relative = 0.01);
    }
}
