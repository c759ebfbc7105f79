//! Patterns whose truth is known. The benchmark `patterns` uses them too.

use std::f64::consts::TAU;

use polynuclear::diffusion::GreenFunction;
use polynuclear::pattern::{Pattern, Window};
use polynuclear::{Grid, GrowthModel, Rates, SeedPointModel, Seeds};
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

pub fn cube<const D: usize>(side: f64) -> Window<D> {
    Window::new(std::array::from_fn(|_| 0.0..=side)).unwrap()
}

/// Random positions, with sizes from 1 to 2 that have nothing to do with them.
pub fn scattered<const D: usize>(window: Window<D>, count: usize, rng_seed: u64) -> Pattern<D> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(rng_seed);
    let sizes: Vec<f64> = (0..count).map(|_| rng.random_range(1.0..2.0)).collect();
    let position = |_| window.ranges().map(|range| rng.random_range(range));
    Pattern::new(window, (0..count).map(position), sizes).unwrap()
}

pub fn shuffled<const D: usize>(pattern: &Pattern<D>, rng_seed: u64) -> Pattern<D> {
    let mut sizes = pattern.sizes().to_vec();
    sizes.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(rng_seed));
    Pattern::new(pattern.window(), pattern.positions().to_vec(), sizes).unwrap()
}

/// Equal crystals, each at the `position` of its site.
pub fn on_sites<const D: usize>(
    window: Window<D>,
    sites: &[[usize; D]],
    position: impl Fn([f64; D]) -> [f64; D],
) -> Pattern<D> {
    let positions = sites
        .iter()
        .map(|site| position(site.map(|index| index as f64)));
    Pattern::new(window, positions, vec![1.0; sites.len()]).unwrap()
}

/// The same crystals as an instrument would `record` them. Of two at one place, it keeps the first.
pub fn recorded<const D: usize>(
    pattern: &Pattern<D>,
    record: impl Fn([f64; D]) -> [f64; D],
) -> Pattern<D> {
    let (mut positions, mut sizes) = (Vec::new(), Vec::new());
    for (&point, &size) in pattern.positions().iter().zip(pattern.sizes()) {
        if !positions.contains(&record(point)) {
            positions.push(record(point));
            sizes.push(size);
        }
    }
    Pattern::new(pattern.window(), positions, sizes).unwrap()
}

pub fn p_value<const D: usize>(pattern: &Pattern<D>, rng_seed: u64) -> f64 {
    let envelope = pattern.ripley_envelope(&pattern.radii(), 0.95, !rng_seed);
    envelope.unwrap().p_value()
}

pub fn on_lattice<const D: usize>(side: usize, count: usize, rng_seed: u64) -> Pattern<D> {
    let grid = Grid::new([side; D]).unwrap();
    let seeds = Seeds::random(grid, count, rng_seed).unwrap();
    on_sites(Window::of_grid(grid), seeds.sites(), |site| site)
}

/// The p-value of Ripley's envelope for so many random points, from an RNG seed.
type RandomPValue = fn(usize, u64) -> f64;

/// Ways in which random points come to lie on a coarse grid.
pub const ON_GRIDS: [(&str, RandomPValue); 5] = [
    ("a whole lattice", |count, seed| {
        p_value(&on_lattice::<3>(9, count, seed), seed)
    }),
    (
        "sites from 0, in a window that holds one more",
        |count, seed| {
            let seeds = Seeds::random([9; 3], count, seed).unwrap();
            p_value(&on_sites(cube(9.0), seeds.sites(), |site| site), seed)
        },
    ),
    (
        "rounded to pixels of 0.3247, and printed with two decimals",
        |count, seed| {
            let printed = |along: f64| ((along / 0.3247).round() * 32.47).round() / 100.0;
            let exact = scattered(cube::<2>(7.8), count, seed);
            p_value(&recorded(&exact, |point| point.map(printed)), seed)
        },
    ),
    ("slices of a stack", |count, seed| {
        let exact = scattered(cube(6.0), count, seed);
        p_value(&recorded(&exact, |[x, y, z]| [x, y, z.floor() + 0.5]), seed)
    }),
    ("a triangular lattice", |count, seed| {
        let height = 0.75_f64.sqrt();
        let window = Window::new([-0.25..=19.75, -0.5 * height..=19.5 * height]).unwrap();
        let seeds = Seeds::random([20, 20], count, seed).unwrap();
        let position = |[x, y]: [f64; 2]| [x + y % 2.0 / 2.0, y * height];
        p_value(&on_sites(window, seeds.sites(), position), seed)
    }),
];

/// Random points on a sphere or circle in the middle of a window of side 3.
pub fn on_sphere<const D: usize>(count: usize) -> Pattern<D> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let position = |_| {
        let z: f64 = if D == 2 {
            0.0
        } else {
            rng.random_range(-1.0..1.0)
        };
        let (across, angle) = ((1.0 - z * z).sqrt(), rng.random_range(0.0..TAU));
        std::array::from_fn(|axis| 1.5 + [across * angle.cos(), across * angle.sin(), z][axis])
    };
    Pattern::new(cube(3.0), (0..count).map(position), vec![1.0; count]).unwrap()
}

/// A large sample of the seed-point model, to cut windows from.
pub struct Quarry<const D: usize> {
    green: GreenFunction<D>,
    side: usize,
    /// How many windows lie along each axis.
    across: usize,
    seeds: usize,
}

impl<const D: usize> Quarry<D> {
    /// For windows of `side` sites that hold `count` crystals on average.
    pub fn new(side: usize, count: usize, across: usize) -> Self {
        Self {
            green: GreenFunction::new([side * across; D]).unwrap(),
            side,
            across,
            seeds: count * across.pow(D as u32),
        }
    }

    /// The windows along the diagonal of one sample, with 10% of noise on each size.
    pub fn windows(&self, rates: Rates, rng_seed: u64) -> Vec<Pattern<D>> {
        let seeds = Seeds::random(self.green.grid(), self.seeds, rng_seed).unwrap();
        let mut model = SeedPointModel::new(&seeds, rates).unwrap();
        model.finish_with(&self.green).unwrap();
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(!rng_seed);
        let mut noisy = |size: f64| size * (1.0 + 0.1 * rng.sample::<f64, _>(StandardNormal));
        let sizes: Vec<f64> = model
            .crystals()
            .iter()
            .map(|each| noisy(each.size))
            .collect();
        let positions = seeds
            .sites()
            .iter()
            .map(|site| site.map(|index| index as f64 + 0.5));
        let cut = |place: usize| {
            let range = (place * self.side) as f64..=((place + 1) * self.side) as f64;
            let window = Window::new(std::array::from_fn(|_| range.clone())).unwrap();
            Pattern::new(window.cropping(), positions.clone(), sizes.clone()).unwrap()
        };
        (0..self.across).map(cut).collect()
    }
}
