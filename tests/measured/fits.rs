use approx::assert_relative_eq;
use ndarray::Array1;
use polynuclear::pattern::{Pattern, Window};
use polynuclear::{Boundary, Grid, Rates};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

use super::samples::{Quarry, shuffled};
use super::{grown, rates};

/// The model's own solver is the oracle.
fn gives_back<const D: usize>(grid: Grid<D>, truth: Rates, tolerance: f64) {
    let pattern = grown(grid, 100, truth);
    let fit = pattern.fit_ratio(1.0, 0.95).unwrap();
    let known = fit.ratio_at(truth.diffusion).unwrap().unwrap();
    assert_relative_eq!(known.value, truth.ratio(), max_relative = tolerance);
    assert_relative_eq!(fit.predicted(), pattern.sizes(), max_relative = tolerance);
    assert!(fit.explained() > 1.0 - tolerance);
    for estimate in [known, fit.ratio().unwrap()] {
        assert!(
            (estimate.low..=estimate.high).contains(&truth.ratio()),
            "{truth:?}: {estimate:?}"
        );
    }
    assert!(known.low > 0.9 * truth.ratio());
}

#[test]
fn a_whole_lattice_gives_back_its_ratio() {
    let walled = Grid::new([70, 90])
        .unwrap()
        .with_boundaries([Boundary::Wall, Boundary::Periodic]);
    for growth in [1e-7, 1e-4, 0.003, 0.05, 0.3, 1.0] {
        gives_back(Grid::new([120, 100]).unwrap(), rates(0.2, growth), 1e-3);
        gives_back(walled, rates(0.02, growth), 1e-3);
        gives_back(Grid::new([20, 24, 28]).unwrap(), rates(0.15, growth), 1e-3);
    }
}

#[test]
fn a_lattice_too_large_to_transform_gives_it_back_too() {
    gives_back(Grid::new([2400, 2000]).unwrap(), rates(0.2, 0.2), 0.01);
    gives_back(Grid::new([160, 160, 180]).unwrap(), rates(0.15, 0.6), 0.02);
}

/// So many are solved by near pairs and a mesh: exactly on a whole lattice, and roughly among surroundings.
#[test]
fn hundreds_of_crystals_give_it_back_too() {
    let walled = Grid::new([900, 800])
        .unwrap()
        .with_boundaries([Boundary::Wall, Boundary::Periodic]);
    let truth = rates(0.2, 0.1);
    let whole = grown(walled, 3000, truth);
    let fit = whole.fit_ratio(1.0, 0.95).unwrap();
    assert_relative_eq!(fit.predicted(), whole.sizes(), max_relative = 1e-3);

    let window = Window::new([200.0..=520.0, 200.0..=520.0])
        .unwrap()
        .cropping();
    let part = Pattern::new(window, whole.positions().to_vec(), whole.sizes().to_vec()).unwrap();
    let fit = part.fit_ratio(1.0, 0.95).unwrap();
    let ratio = fit.ratio_at(truth.diffusion).unwrap().unwrap();
    assert!(
        part.sizes().len() > 400 && fit.explained() > 0.85,
        "{fit:?}"
    );
    assert!(
        ratio.low < 0.5 && 0.5 < ratio.high && ratio.high < 1.5 * ratio.low,
        "{ratio:?}"
    );
}

#[test]
fn the_ratio_depends_on_the_step_as_the_equations_say() {
    let fit = grown(Grid::new([100, 100]).unwrap(), 50, rates(0.1, 0.2))
        .fit_ratio(1.0, 0.95)
        .unwrap();
    // D/c - D is 0.4.
    let continuous = fit.ratio_at(0.0).unwrap().unwrap();
    assert_relative_eq!(continuous.value, 1.0 / 0.4, max_relative = 1e-3);
    let any = fit.ratio().unwrap();
    let expected = [1.0 / 0.65, 1.0 / 0.55, 1.0 / 0.4];
    assert_relative_eq!(
        [any.low, any.value, any.high][..],
        expected,
        max_relative = 0.01
    );

    let greedy = grown(Grid::new([100, 100]).unwrap(), 50, rates(0.2, 1.5));
    let beyond = greedy.fit_ratio(1.0, 0.95).unwrap().ratio().unwrap();
    assert_eq!((beyond.value, beyond.high), (1.0 / 0.15, f64::INFINITY));
}

fn holds_the_truth<const D: usize>(quarry: Quarry<D>, truth: Rates) {
    let windows = (0..).flat_map(|rng_seed| quarry.windows(truth, rng_seed));
    let (mut held, mut narrow, mut fooled) = (0, 0, 0);
    for pattern in windows.take(20) {
        let fit = pattern.fit_ratio(1.0, 0.95).unwrap();
        if let Some(ratio) = fit.ratio_at(truth.diffusion).unwrap() {
            held += usize::from((ratio.low..=ratio.high).contains(&truth.ratio()));
            narrow += usize::from(ratio.low > truth.ratio() / 4.0);
        }
        let unrelated = shuffled(&pattern, 1).fit_ratio(1.0, 0.95).unwrap();
        assert_eq!(unrelated.ratio().is_some(), unrelated.p_value() <= 0.05);
        fooled += usize::from(unrelated.ratio().is_some());
    }
    assert!(
        held >= 18 && narrow >= 15 && fooled <= 2,
        "{held}, {narrow}, {fooled} of 20"
    );
}

#[test]
fn noisy_windows_hold_the_true_ratio_in_2d() {
    holds_the_truth(Quarry::<2>::new(70, 50, 4), rates(0.2, 0.2));
}

#[test]
fn noisy_windows_hold_the_true_ratio_in_3d() {
    holds_the_truth(Quarry::<3>::new(12, 40, 3), rates(0.15, 0.75));
}

#[test]
fn units_change_nothing() {
    let pattern = Quarry::<2>::new(70, 40, 2)
        .windows(rates(0.2, 0.2), 1)
        .remove(0);
    let (length, mass) = (3e-7, 1e-200);
    let window = Window::new([0.0..=70.0 * length, 5.0 * length..=75.0 * length]).unwrap();
    let positions = pattern
        .positions()
        .iter()
        .map(|[x, y]| [x * length, (y + 5.0) * length]);
    let scaled = Pattern::new(
        window,
        positions,
        pattern.sizes().iter().map(|size| size * mass),
    );
    let ends = |pattern: &Pattern<2>, spacing| {
        let ratio = pattern.fit_ratio(spacing, 0.9).unwrap().ratio().unwrap();
        [ratio.low, ratio.value, ratio.high]
    };
    assert_relative_eq!(
        ends(&scaled.unwrap(), length)[..],
        ends(&pattern, 1.0),
        max_relative = 1e-6
    );
}

/// In 2D, a sink that is `k` times finer resists by `ln(k) / 2π` more.
#[test]
fn a_finer_spacing_adds_its_own_resistance() {
    let pattern = grown(Grid::new([300, 300]).unwrap(), 60, rates(0.2, 0.05));
    let resistance = |spacing| {
        let fit = pattern.fit_ratio(spacing, 0.95).unwrap();
        fit.ratio_at(0.0).unwrap().unwrap().value.recip()
    };
    let expected = 1e6_f64.ln() / std::f64::consts::TAU;
    assert_relative_eq!(
        resistance(1.0) - resistance(1e-6),
        expected,
        max_relative = 0.01
    );
}

fn with_noise(pattern: &Pattern<2>, noise: f64, rng_seed: u64) -> Pattern<2> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(rng_seed);
    let noisy = |size: &f64| size * (1.0 + noise * rng.sample::<f64, _>(StandardNormal));
    let sizes = pattern.sizes().iter().map(noisy);
    Pattern::new(pattern.window(), pattern.positions().to_vec(), sizes).unwrap()
}

/// Without surroundings and with little noise, the fit is a linear regression on the sizes' slope.
#[test]
fn a_whole_lattice_has_the_interval_of_least_squares() {
    // `D/c - D` is the resistance.
    let at = |resistance: f64| {
        grown(
            Grid::new([100, 100]).unwrap(),
            150,
            rates(0.2, 0.2 / (resistance + 0.2)),
        )
    };
    let (truth, nearby) = (at(0.3), at(0.301));
    let pattern = with_noise(&truth, 0.02, 1);
    let fit = pattern.fit_ratio(1.0, 0.95).unwrap();

    let pairs = pattern.sizes().iter().zip(fit.predicted());
    let squares: f64 = pairs
        .map(|(size, predicted)| (size - predicted).powi(2))
        .sum();
    let variance = pattern.size_distribution().width().powi(2);
    assert_relative_eq!(
        1.0 - fit.explained(),
        squares / 150.0 / variance,
        max_relative = 1e-9
    );
    assert_eq!(fit.p_value(), 1.0 / 2000.0);

    let sizes = Array1::from(truth.sizes().to_vec());
    let slopes = (Array1::from(nearby.sizes().to_vec()) - &sizes) / 0.001;
    // A size's noise is in proportion to it, and also moves the mean that all are divided by.
    let pulls = (&slopes - slopes.dot(&sizes) / sizes.sum()) * &sizes;
    let noise = (squares / sizes.dot(&sizes) * 150.0 / 148.0).sqrt();
    let half_width = 1.976 * noise * pulls.dot(&pulls).sqrt() / slopes.dot(&slopes);
    let ratio = fit.ratio_at(0.0).unwrap().unwrap();
    let found = (ratio.low.recip() - ratio.high.recip()) / 2.0;
    // It is wider by what the interpolation may err.
    assert!(
        (0.98..1.06).contains(&(found / half_width)),
        "{found}, {half_width}"
    );
}

#[test]
fn sizes_that_are_only_just_explained_set_no_lower_bound() {
    let weak = grown(Grid::new([60, 60]).unwrap(), 40, rates(0.2, 0.002));
    let fits = (0..60).map(|rng_seed| {
        with_noise(&weak, 0.01, rng_seed)
            .fit_ratio(1.0, 0.95)
            .unwrap()
    });
    let (mut just, mut clearly) = (0, 0);
    for fit in fits {
        let Some(ratio) = fit.ratio() else { continue };
        if fit.p_value() > 0.01 {
            assert_eq!(ratio.low, 0.0);
            just += 1;
        }
        clearly += usize::from(ratio.low > 0.0);
    }
    assert!(just > 3 && clearly > 0, "{just}, {clearly}");
}
