//! Nucleation during growth.

use polynuclear::approx::assert_relative_eq;
use polynuclear::ndarray::{Array2, Dim, Dimension};
use polynuclear::{
    Cml, GrowthModel, Nucleation, Rates, Run, SeedPointModel, Seeds, SquareCml, Stepping,
    StopReason,
};

use super::FAST;
use super::plain::{Plain, row_major};

fn law(rate: f64, order: f64, rng_seed: u64) -> Nucleation {
    Nucleation::new(rate, order, rng_seed).unwrap()
}

fn assert_nuclei_follow_the_plain_rules<const D: usize>(shape: [usize; D], rng_seed: u64)
where
    Dim<[usize; D]>: Dimension,
{
    let seeds = Seeds::random(shape, rng_seed as usize % 3, rng_seed).unwrap();
    let builder = Cml::builder(
        &seeds,
        Rates {
            diffusion: 0.15,
            growth: 0.7,
        },
    )
    .concentration(0.4);
    let mut model = builder
        .flat_factor(0.05)
        .nucleation(law(4e-4, 1.5, rng_seed))
        .build()
        .unwrap();
    let (mass, mut plain) = (model.total_mass(), Plain::like(&model));
    model.advance(400);

    let born = &model.crystals()[seeds.len()..];
    assert!(
        born.len() > 3
            && born.is_sorted_by_key(|crystal| (crystal.birth_step, crystal.seed.clone()))
    );
    for step in 1..=400 {
        plain.step();
        for crystal in born.iter().filter(|crystal| crystal.birth_step == step) {
            plain.nucleate(row_major(&crystal.seed, &shape));
        }
    }
    plain.assert_agrees_with(&model);
    assert_relative_eq!(model.total_mass(), mass, max_relative = 1e-11);
}

#[test]
fn nuclei_grow_and_collide_by_the_plain_rules() {
    for rng_seed in 0..12 {
        assert_nuclei_follow_the_plain_rules([23, 26], rng_seed);
        assert_nuclei_follow_the_plain_rules([7, 9, 10], rng_seed);
    }
}

#[test]
fn the_well_mixed_count_follows_the_closed_form() {
    let (rates, rate, order, runs) = (
        Rates {
            diffusion: 0.2,
            growth: 0.004,
        },
        2e-6,
        2.0,
        150,
    );
    let seeds = Seeds::none([24, 24]).unwrap();
    let count = |rng_seed| {
        let mut model = SeedPointModel::builder(&seeds, rates)
            .nucleation(law(rate, order, rng_seed))
            .build()
            .unwrap();
        // The last 3% of the solute would add a thousandth to the count.
        assert_eq!(
            Run::new().tolerance(0.03).run(&mut model).unwrap().reason,
            StopReason::SoluteUsedUp
        );
        assert_relative_eq!(model.total_mass(), 57.6, max_relative = 1e-11);
        model.crystals().len() as f64
    };
    let expected = 576.0 * (2.0 * rate / (rates.growth * order)).sqrt() + 0.4;
    assert_relative_eq!(
        (0..runs).map(count).sum::<f64>() / runs as f64,
        expected,
        max_relative = 0.05
    );
}

#[test]
fn a_sites_chance_is_j_times_its_supersaturation_to_the_order() {
    // The halves stand at 1/2 and 3/2 of the mean, and neither diffuse nor grow to speak of.
    let field = Array2::from_shape_fn((200, 200), |(i, _)| if i < 100 { 0.05 } else { 0.15 });
    let still = Rates {
        diffusion: 1e-9,
        growth: 1e-9,
    };
    for stepping in [Stepping::exact(), Stepping::leap()] {
        let builder =
            SquareCml::builder(&Seeds::none([200, 200]).unwrap(), still).concentration(&field);
        let mut model = builder
            .stepping(stepping)
            .nucleation(law(1e-4, 2.0, 1))
            .build()
            .unwrap();
        model.advance(2000);
        for (half, supersaturation) in [(0, 0.5), (1, 1.5)] {
            let count = model
                .crystals()
                .iter()
                .filter(|crystal| crystal.seed[0] / 100 == half)
                .count();
            let expected =
                20_000.0 * (1.0 - f64::powi(1.0 - 1e-4 * supersaturation * supersaturation, 2000));
            assert!(
                (count as f64 - expected).abs() < 3.0 * expected.sqrt(),
                "{count} against {expected}"
            );
        }
    }
}

#[test]
fn a_certain_chance_nucleates_every_solution_site_in_one_step() {
    let seeds = Seeds::at([6, 7], [[2, 2]]).unwrap();
    let mut model = SquareCml::builder(&seeds, FAST)
        .nucleation(law(5.0, 1.0, 0))
        .build()
        .unwrap();
    model.step();
    assert_eq!(
        model
            .crystals()
            .iter()
            .filter(|crystal| crystal.birth_step == 1)
            .count(),
        42 - 5
    );
}

#[test]
fn nuclei_depend_on_the_rng_seed_and_not_on_how_steps_are_split() {
    let after = |rng_seed, calls: u64| {
        let builder = SquareCml::builder(&Seeds::none([30, 31]).unwrap(), FAST);
        let mut model = builder
            .nucleation(law(2e-5, 1.0, rng_seed))
            .build()
            .unwrap();
        (0..calls).for_each(|_| model.advance(1500 / calls));
        (model.crystals(), model.concentration())
    };
    assert!(after(1, 1) == after(1, 1500) && after(1, 1) == after(1, 5));
    assert!(after(1, 1) != after(2, 1));
}

#[test]
fn nucleation_can_be_ended_and_a_feed_revives_it() {
    let builder = SquareCml::builder(&Seeds::none([40, 40]).unwrap(), FAST);
    let mut model = builder.nucleation(law(2e-5, 2.0, 3)).build().unwrap();
    model.finish().unwrap();
    let (count, mut ended) = (model.crystals().len(), model.clone());
    ended.set_nucleation(None).unwrap();
    for model in [&mut model, &mut ended] {
        model.feed(0.3).unwrap();
        model.advance(100);
    }
    assert!(model.crystals().len() > count && ended.crystals().len() == count);
}

#[test]
fn leaps_give_as_many_nuclei_as_exact_steps() {
    let total = |stepping| {
        let count = |rng_seed| {
            let builder = SquareCml::builder(
                &Seeds::none([64, 64]).unwrap(),
                Rates {
                    diffusion: 0.2,
                    growth: 0.02,
                },
            );
            let mut model = builder
                .stepping(stepping)
                .nucleation(law(1e-6, 2.0, rng_seed))
                .build()
                .unwrap();
            model.advance(40_000);
            assert_relative_eq!(model.total_mass(), 409.6, max_relative = 1e-10);
            model.crystals().len()
        };
        (0..24).map(count).sum::<usize>() as f64
    };
    assert_relative_eq!(
        total(Stepping::leap()),
        total(Stepping::exact()),
        max_relative = 0.05
    );
}

/// Avrami's law: with a constant rate of nucleation and a constant speed of growth, `-ln(1 - X)` goes as `t^(d + 1)`.
#[test]
fn nucleation_of_order_zero_gives_avrami_s_exponent_of_three() {
    const RATE: f64 = 2e-6;
    const MOMENTS: [u64; 2] = [30, 60];
    // So much solute that every interface site fills in one step. Crystals are then diamonds that gain a layer in each.
    let rates = Rates {
        diffusion: 0.2,
        growth: 1.0,
    };
    let mut covered = [0.0; 2];
    for rng_seed in 0..8 {
        let builder = SquareCml::builder(&Seeds::none([1000, 1000]).unwrap(), rates)
            .flat_factor(1.0)
            .concentration(10.0);
        let mut model = builder
            .nucleation(Nucleation::new(RATE, 0.0, rng_seed).unwrap())
            .build()
            .unwrap();
        for (covered, moment) in covered.iter_mut().zip(MOMENTS) {
            model.advance(moment - model.steps());
            *covered += model.solid() / 8e6;
        }
    }
    let extended = covered.map(|covered| -(1.0 - covered).ln());
    // A nucleus is full one step after its birth, and `r` steps later it has `2 r^2 + 2 r + 1` sites.
    let diamonds = |moment: u64| {
        (0..moment - 1)
            .map(|r| RATE * (2 * r * r + 2 * r + 1) as f64)
            .sum::<f64>()
    };
    assert!(
        (extended[1] / diamonds(60) - 1.0).abs() < 0.12,
        "{extended:?}"
    );
    let exponent = (extended[1] / extended[0]).ln() / (59.0_f64 / 29.0).ln();
    assert!((exponent - 3.0).abs() < 0.2, "{exponent}");
}

#[test]
fn nucleation_of_order_zero_needs_no_solute_and_no_reference() {
    for stepping in [
        polynuclear::Stepping::exact(),
        polynuclear::Stepping::leap(),
    ] {
        let builder = SquareCml::builder(
            &Seeds::none([100, 100]).unwrap(),
            Rates {
                diffusion: 0.2,
                growth: 1.0,
            },
        );
        let builder = builder
            .concentration(0.0)
            .nucleation(Nucleation::new(1e-5, 0.0, 1).unwrap());
        let mut model = builder.stepping(stepping).build().unwrap();
        model.advance(10_000);
        let expected = 1e4 * (1.0 - (-0.1_f64).exp());
        assert!((model.crystals().len() as f64 - expected).abs() < 4.0 * expected.sqrt());
    }
}
