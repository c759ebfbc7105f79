//! The rule, against an independent implementation and against cases worked by hand.

use polynuclear::approx::assert_relative_eq;
use polynuclear::{Boundary, Grid, GrowthModel, Nucleation, SeedPointModel, Seeds};
use serde_json::Value;

use super::{rates, sizes};

fn check<const D: usize>(case: &Value) {
    let number = |key: &str| case[key].as_f64().unwrap();
    let list = |key: &str| serde_json::from_value::<Vec<f64>>(case[key].clone()).unwrap();
    let site = |value: &Value| std::array::from_fn(|axis| value[axis].as_u64().unwrap() as usize);
    let sites = case["seeds"].as_array().unwrap().iter().map(site);
    let seeds = Seeds::<D>::at(site(&case["shape"]), sites).unwrap();
    let mut model = SeedPointModel::builder(&seeds, rates(number("diffusion"), number("growth")))
        .concentration(number("concentration"))
        .initial_sizes(list("initial_sizes"))
        .rate_exponent(number("rate_exponent") as u32)
        .capillarity(number("capillarity"))
        .build()
        .unwrap();
    model.advance(number("steps") as u64);

    let expected = list("sizes");
    assert_relative_eq!(
        sizes(&model)[..],
        expected[..],
        max_relative = 1e-9,
        epsilon = 0.0
    );
    assert_relative_eq!(model.solute(), number("solute"), max_relative = 1e-9);
    let crystals = model.crystals();
    let steps = crystals
        .iter()
        .map(|each| each.dissolution_step.unwrap_or(0) as f64);
    assert_eq!(steps.collect::<Vec<_>>(), list("dissolution_steps"));
}

#[test]
fn ripening_matches_the_reference() {
    let json = include_str!("../../../data/reference/ripening.json");
    let cases: Vec<Value> = serde_json::from_str(json).unwrap();
    assert_eq!(cases.len(), 4);
    for case in &cases {
        match case["shape"].as_array().unwrap().len() {
            2 => check::<2>(case),
            _ => check::<3>(case),
        }
    }
}

#[test]
fn the_rate_is_capped_at_one() {
    let seeds = Seeds::at([5, 5], [[2, 2]]).unwrap();
    for (exponent, growth, rate) in [(1, 0.1, 0.4), (2, 0.1, 1.0), (0, 50.0, 1.0)] {
        let builder = SeedPointModel::builder(&seeds, rates(0.2, growth)).initial_sizes([16.0]);
        let mut model = builder
            .rate_exponent(exponent)
            .capillarity(0.2)
            .build()
            .unwrap();
        model.step();
        assert_relative_eq!(model.solid(), 16.0 + rate * (0.1 - 0.2 / 4.0));
    }
}

#[test]
fn a_lone_crystal_ends_at_its_solubility() {
    let seeds = Seeds::at([6, 6, 6], [[1, 2, 3]]).unwrap();
    let builder = SeedPointModel::builder(&seeds, rates(0.15, 0.3)).initial_sizes([8.0]);
    let mut model = builder.rate_exponent(1).capillarity(0.05).build().unwrap();
    model.advance(50_000);
    let solubility = 0.05 / model.solid().cbrt();
    assert!(
        model
            .concentration()
            .iter()
            .all(|u| (u / solubility - 1.0).abs() < 1e-10)
    );
}

#[test]
fn walls_act_as_mirrors() {
    let sites = [[0, 1], [3, 6], [7, 2], [8, 7]];
    let grown = |seeds: Seeds<2>| {
        let sizes = [1.0, 2.0, 3.0, 2.5].into_iter().cycle().take(seeds.len());
        let builder = SeedPointModel::builder(&seeds, rates(0.2, 0.3)).initial_sizes(sizes);
        let builder = builder.rate_exponent(1).capillarity(0.1).supply(1e-6);
        let mut model = builder.build().unwrap();
        model.advance(1500);
        model.crystals()
    };
    let walled = Grid::new([9, 8])
        .unwrap()
        .with_boundaries([Boundary::Wall, Boundary::Periodic]);
    let inside = grown(Seeds::at(walled, sites).unwrap());
    let mirrored = sites.into_iter().chain(sites.map(|[x, y]| [17 - x, y]));
    assert_eq!(inside, grown(Seeds::at([18, 8], mirrored).unwrap())[..4]);
    assert!(inside[0].dissolution_step.is_some() && inside[2].size > 3.0);
}

#[test]
fn a_nucleus_takes_its_size_from_its_site_and_leaves_it_free_again() {
    // Every site nucleates at once, and `u` is too low for any nucleus to last.
    let builder = SeedPointModel::builder(&Seeds::none([3, 3]).unwrap(), rates(0.2, 1.0));
    let law = Nucleation::new(1.0, 1.0, 1)
        .unwrap()
        .with_reference(1e-3)
        .unwrap();
    let builder = builder.nucleation(law).nucleus_size(0.01).capillarity(1.0);
    let mut model = builder.build().unwrap();
    model.step();
    assert_eq!(sizes(&model), [0.01; 9]);
    assert_relative_eq!(model.concentration()[[1, 1]], 0.09);

    model.step();
    let steps = |label: usize| {
        let crystal = &model.crystals()[label];
        (
            crystal.birth_step,
            crystal.dissolution_step,
            crystal.seed.clone(),
        )
    };
    assert_eq!(steps(4), (1, Some(2), vec![1, 1]));
    assert_eq!(steps(13), (2, None, vec![1, 1]));
}

/// The solute that a crystal gives back is far above any that the lattice held before.
#[test]
fn nuclei_arise_where_a_crystal_has_dissolved() {
    const RUNS: u64 = 2000;
    let seeds = Seeds::at([5, 5], [[2, 2]]).unwrap();
    let nucleates = |&rng_seed: &u64| {
        let law = Nucleation::new(0.3, 1.0, rng_seed)
            .unwrap()
            .with_reference(1.0)
            .unwrap();
        let builder = SeedPointModel::builder(&seeds, rates(0.2, 1.0)).concentration(0.0);
        let builder = builder
            .initial_sizes([1.0])
            .capillarity(2.0)
            .nucleus_size(0.1);
        let mut model = builder.nucleation(law).build().unwrap();
        model.step();
        model.crystals().len() == 2
    };
    let share = (0..RUNS).filter(nucleates).count() as f64 / RUNS as f64;
    assert!((share - 0.3).abs() < 0.035, "{share}");
}
