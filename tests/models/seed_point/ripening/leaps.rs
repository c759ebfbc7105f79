//! Ripening and the supply by leaps, against exact steps.

use polynuclear::approx::assert_relative_eq;
use polynuclear::models::SeedPointBuilder;
use polynuclear::{
    Crystal, GrowthModel, Nucleation, Run, SeedPointModel, Seeds, SquareCml, Stepping,
};

use super::{rates, sizes};

/// The largest difference in a size, over the mean size, and the steps of the last 16 leaps.
fn error_and_stride<M: GrowthModel>(build: impl Fn(Stepping) -> M, steps: u64) -> (f64, u64) {
    let [mut exact, mut leaping] = [Stepping::exact(), Stepping::leap()].map(build);
    exact.advance(steps);
    leaping.advance(steps);
    let pairs = sizes(&exact).into_iter().zip(sizes(&leaping));
    let largest = pairs.map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
    leaping.advance_to_next_look(u64::MAX);
    let start = leaping.steps();
    leaping.advance_to_next_look(u64::MAX);
    let mean = exact.size_distribution_of_all().unwrap().mean();
    (largest / mean, leaping.steps() - start)
}

fn crowd(growth: f64, smallest: f64) -> SeedPointBuilder<2> {
    let seeds = Seeds::random([50, 50], 50, 1).unwrap();
    let sizes = (0..50).map(|label| smallest * (1.0 + 0.04 * f64::from(label)));
    SeedPointModel::builder(&seeds, rates(0.2, growth)).initial_sizes(sizes)
}

#[test]
fn ripening_crystals_keep_their_sizes() {
    for (growth, exponent, capillarity) in [(1.0, 0, 0.02), (0.01, 1, 0.02), (3.0, 2, 0.01)] {
        let builder = crowd(growth, 2.0)
            .rate_exponent(exponent)
            .capillarity(capillarity);
        let build = |stepping| builder.clone().stepping(stepping).build().unwrap();
        let (error, stride) = error_and_stride(build, 100_000);
        assert!(error < 0.01 && stride > 16 * 20, "{error}, {stride}");
    }
}

/// At `m = 2` in 2D, a sink that is too small to lower `u` grows as `exp(c u t)`.
#[test]
fn a_tiny_sink_keeps_up_with_its_exponential_growth() {
    let seeds = Seeds::at([6, 6], [[1, 1]]).unwrap();
    let builder = SeedPointModel::builder(&seeds, rates(0.002, 1e-3)).initial_sizes([1e-9]);
    let mut model = builder
        .rate_exponent(2)
        .stepping(Stepping::leap())
        .build()
        .unwrap();
    model.advance(69_078);
    assert_relative_eq!(model.solid(), 1e-6, max_relative = 0.05);
}

#[test]
fn a_nucleus_does_not_wait_out_the_long_leaps_of_an_empty_lattice() {
    let mut shortfall = 0.0;
    for rng_seed in 0..20 {
        let mut model = SeedPointModel::builder(&Seeds::none([30, 30]).unwrap(), rates(0.2, 1e-3))
            .rate_exponent(2)
            .nucleus_size(1e-6)
            .nucleation(Nucleation::new(2e-9, 1.0, rng_seed).unwrap())
            .stepping(Stepping::leap())
            .build()
            .unwrap();
        let has_nucleus = |model: &SeedPointModel<2>| !model.crystals().is_empty();
        Run::new().cancel_when(has_nucleus).run(&mut model).unwrap();
        model.advance(1000);
        let first = &model.crystals()[0];
        shortfall += 1e-4 * (model.steps() - first.birth_step) as f64 - (first.size / 1e-6).ln();
    }
    assert!((shortfall / 20.0).abs() < 0.02, "{shortfall}");
}

/// Nothing diffuses or grows here, so each dip must stay.
#[test]
fn the_dips_that_nuclei_leave_are_not_taken_for_ripples() {
    for rng_seed in 0..8 {
        let mut model = SeedPointModel::builder(&Seeds::none([9, 9]).unwrap(), rates(1e-9, 1e-9))
            .concentration(0.02)
            .nucleus_size(1.0)
            .nucleation(Nucleation::new(2e-4, 1.0, rng_seed).unwrap())
            .stepping(Stepping::leap_with_accuracy(0.005).unwrap())
            .build()
            .unwrap();
        model.advance(600);
        // The solute, 1.62, pays for one.
        assert_eq!(model.crystals().len(), 1);
        for Crystal { seed, .. } in model.crystals() {
            assert_relative_eq!(
                model.concentration()[[seed[0], seed[1]]],
                -0.98,
                epsilon = 1e-4
            );
        }
    }
}

#[test]
fn a_supply_reaches_sinks_and_crystals_as_in_exact_steps() {
    let sinks = crowd(0.01, 0.0).concentration(0.0).supply(1e-6);
    let build = |stepping| sinks.clone().stepping(stepping).build().unwrap();
    let (error, stride) = error_and_stride(build, 100_000);
    assert!(error < 0.001 && stride > 16 * 20, "{error}, {stride}");

    let seeds = Seeds::spaced([64, 64], 4, 24, 1).unwrap();
    let crystals = SquareCml::builder(&seeds, rates(0.2, 0.1)).flat_factor(0.1);
    let crystals = crystals.concentration(0.0).supply(1e-6);
    let build = |stepping| crystals.clone().stepping(stepping).build().unwrap();
    let (error, stride) = error_and_stride(build, 100_000);
    assert!(error < 0.01 && stride > 16 * 10, "{error}, {stride}");
}
