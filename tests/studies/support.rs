//! Models of a user's own, whose answers are known.

use std::fmt::Debug;

use polynuclear::rand::rngs::Xoshiro256PlusPlus;
use polynuclear::rand::{RngExt, SeedableRng};
use polynuclear::{Crystal, GrowthModel, Rates, Result, Seeds, SquareCml, rayon};

/// A stirred pot, in which each crystal takes its own share of the solute every step.
pub struct Pot {
    shares: Vec<f64>,
    sizes: Vec<f64>,
    solute: f64,
    steps: u64,
}

impl Pot {
    pub const SUPPLY: f64 = 100.0;

    /// The shares are `D + c r`, each `r` from 0 to 1.
    pub fn shares(rates: Rates, rng_seed: u64) -> [f64; 5] {
        let mut rng = generator(rng_seed);
        std::array::from_fn(|_| rates.diffusion + rates.growth * rng.random::<f64>())
    }

    pub fn new(rates: Rates, rng_seed: u64) -> Result<Self> {
        let shares = Self::shares(rates, rng_seed).to_vec();
        Ok(Self {
            sizes: vec![0.0; shares.len()],
            shares,
            solute: Self::SUPPLY,
            steps: 0,
        })
    }
}

impl GrowthModel for Pot {
    fn advance(&mut self, steps: u64) {
        for _ in 0..steps {
            self.sizes
                .iter_mut()
                .zip(&self.shares)
                .for_each(|(size, share)| *size += share * self.solute);
            self.solute *= 1.0 - self.shares.iter().sum::<f64>();
        }
        self.steps += steps;
    }
    fn steps(&self) -> u64 {
        self.steps
    }
    fn solute(&self) -> f64 {
        self.solute
    }
    fn supplied(&self) -> f64 {
        Self::SUPPLY
    }
    fn crystals(&self) -> Vec<Crystal> {
        self.sizes.iter().copied().map(Crystal::new).collect()
    }
}

/// A model that starts in its final state.
pub struct Grown(pub Vec<Crystal>);

impl Grown {
    pub fn sizes(sizes: impl IntoIterator<Item = f64>) -> Result<Self> {
        Ok(Self(sizes.into_iter().map(Crystal::new).collect()))
    }
}

impl GrowthModel for Grown {
    fn advance(&mut self, _: u64) {}
    fn steps(&self) -> u64 {
        0
    }
    fn solute(&self) -> f64 {
        0.0
    }
    fn supplied(&self) -> f64 {
        1.0
    }
    fn crystals(&self) -> Vec<Crystal> {
        self.0.clone()
    }
}

pub fn collided(size: f64) -> Crystal {
    let mut crystal = Crystal::new(size);
    crystal.collided = true;
    crystal
}

/// Three points that suit a [`Pot`].
pub fn pot_rates() -> [Rates; 3] {
    [0.001, 0.01, 0.1].map(|growth| Rates {
        diffusion: 0.01,
        growth,
    })
}

/// A lattice so crowded that some crystals collide.
pub fn small_lattice(rates: Rates, rng_seed: u64) -> Result<SquareCml> {
    SquareCml::builder(&Seeds::random([20, 24], 5, rng_seed)?, rates)
        .flat_factor(0.1)
        .build()
}

pub fn lattice_rates() -> [Rates; 2] {
    [0.05, 0.2].map(|diffusion| Rates {
        diffusion,
        growth: 1.0,
    })
}

pub fn generator(rng_seed: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(rng_seed)
}

pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .unwrap()
        .install(work)
}

#[track_caller]
pub fn assert_refused<T: Debug>(result: Result<T>, cause: &str) {
    let message = result.unwrap_err().to_string();
    assert!(
        message.contains(cause),
        "`{message}` does not say `{cause}`"
    );
}
