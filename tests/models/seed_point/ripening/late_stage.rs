//! Focusing, and the late stage of Lifshitz, Slyozov and Wagner.

use polynuclear::approx::assert_relative_eq;
use polynuclear::rand::SeedableRng;
use polynuclear::rand::rngs::Xoshiro256PlusPlus;
use polynuclear::statistics::SizeDistribution;
use polynuclear::theory::RipeningLaw;
use polynuclear::{GrowthModel, SeedPointModel, Seeds, Stepping};
use rand_distr::{Distribution, Normal};

use super::rates;

const LAWS: [RipeningLaw; 2] = [RipeningLaw::LifshitzSlyozov, RipeningLaw::Wagner];

/// In proportion to the crystals' sides, as their roots.
fn sides(model: &impl GrowthModel) -> SizeDistribution {
    let sizes = model.size_distribution().unwrap();
    SizeDistribution::new(sizes.sizes().iter().map(|size| size.cbrt())).unwrap()
}

#[test]
fn ripening_settles_into_the_spread_and_the_rate_of_its_law() {
    const COUNT: usize = 20_000;
    let (growth, capillarity) = (0.002, 0.01);
    for (law, exponent, [early, late]) in [
        (LAWS[0], 1, [4_000_000, 10_000_000]),
        (LAWS[1], 2, [800_000, 1_600_000]),
    ] {
        let rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let initial = Normal::new(1.0_f64, 0.2).unwrap().sample_iter(rng);
        let seeds = Seeds::random([40, 40, 40], COUNT, 1).unwrap();
        let mut model = SeedPointModel::builder(&seeds, rates(0.15, growth))
            .concentration(capillarity)
            .initial_sizes(initial.take(COUNT).map(|side| side.max(0.1).powi(3)))
            .rate_exponent(exponent)
            .capillarity(capillarity)
            .stepping(Stepping::leap())
            .build()
            .unwrap();
        model.advance(early);
        let before = sides(&model).mean().powi(law.power());
        model.advance(late - early);

        let sides = sides(&model);
        let rate = (sides.mean().powi(law.power()) - before) / (late - early) as f64;
        let spread = sides.coefficient_of_variation().unwrap();
        let distance = sides.ks_distance(|side| law.cumulative(side / sides.mean()));
        assert_relative_eq!(
            rate,
            law.rate(growth, capillarity).unwrap(),
            max_relative = 0.15
        );
        assert_relative_eq!(spread, law.spread(), max_relative = 0.15);
        assert!(distance.unwrap() < 0.08);
    }
}

#[test]
fn growth_limited_by_diffusion_keeps_the_differences_of_squared_sides() {
    // With `m = 1` in 3D, `d(l²)/dt = 2 c u / 3` for every crystal, so the spread must fall.
    let seeds = Seeds::at([8, 8, 8], [[0, 0, 0], [4, 4, 4]]).unwrap();
    let builder = SeedPointModel::builder(&seeds, rates(0.15, 1e-4)).initial_sizes([1.0, 8.0]);
    let mut model = builder
        .rate_exponent(1)
        .stepping(Stepping::leap())
        .build()
        .unwrap();
    model.finish().unwrap();
    let squares: Vec<f64> = sides(&model)
        .sizes()
        .iter()
        .map(|side| side * side)
        .collect();
    assert!(squares[0] > 7.0);
    assert_relative_eq!(squares[1] - squares[0], 3.0, max_relative = 0.01);
}

#[test]
fn each_law_is_a_distribution_of_mean_one_and_of_its_spread() {
    const WIDTH: f64 = 1e-4;
    for law in LAWS {
        let (mut moments, mut worst) = ([0.0; 3], 0.0_f64);
        for part in 0..25_000 {
            let side = (f64::from(part) + 0.5) * WIDTH;
            for (power, moment) in (0..).zip(&mut moments) {
                *moment += side.powi(power) * law.density(side) * WIDTH;
            }
            worst = worst.max((moments[0] - law.cumulative(side + WIDTH / 2.0)).abs());
        }
        let expected = [1.0, 1.0, 1.0 + law.spread().powi(2)];
        assert_relative_eq!(moments[..], expected[..], max_relative = 1e-8);
        assert!(worst < 1e-7);
    }
}
