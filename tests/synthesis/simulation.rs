//! Simulated experiments on a known substance, for the tests and the benchmark of fits.

#![allow(dead_code, reason = "the tests and the benchmark each use a part")]

use polynuclear::Result;
use polynuclear::statistics::SizeDistribution;
use polynuclear::synthesis::{
    Aliquot, Births, Dose, Fit, Flask, Measured, Recipe, RecipeBuilder, Substance, Unknown,
};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

/// The surface energy, the attachment velocity and the diffusivity. The surface limits growth, so data set no upper bound on the last.
pub const TRUTH: [f64; 3] = [0.15, 1e-6, 1e-9];
/// Of the two experiments.
pub const CONVERSIONS: [f64; 2] = [0.01, 0.05];
pub const TIMES: [f64; 4] = [60.0, 120.0, 300.0, 900.0];

pub fn unknowns() -> [Unknown; 3] {
    [
        Unknown::new("surface energy", 0.1..=0.25),
        Unknown::new("attachment velocity", 1e-8..=1e-4),
        Unknown::new("diffusivity", 1e-14..=1e-8),
    ]
}

pub fn dots([energy, velocity, diffusivity]: [f64; 3], conversion: f64) -> Result<RecipeBuilder> {
    let dots = Substance::builder()
        .molar_volume(33e-6)
        .surface_energy(energy)
        .attachment_velocity(velocity)
        .diffusivity(diffusivity)
        .solubility(0.1);
    Ok(Recipe::builder(&dots.build()?)
        .temperature(550.0)
        .precursor(50.0)
        .conversion(conversion)
        .births(Births::classical()))
}

/// The same with an injection that the fit is not told of, in mol/m³. At the slower conversion, 30 set off a second burst.
pub fn with_injection(conversion: f64, solute: f64) -> Result<Recipe> {
    dots(TRUTH, conversion)?
        .volume(1.0)
        .inject(150.0, Dose::new().solute(solute))
        .build()
}

/// Adds noise to what it measures.
pub struct Laboratory {
    rng: Xoshiro256PlusPlus,
    /// In standard errors.
    noise: f64,
}

impl Laboratory {
    pub fn new(rng_seed: u64) -> Self {
        Self {
            rng: Xoshiro256PlusPlus::seed_from_u64(rng_seed),
            noise: 1.0,
        }
    }

    /// Its values are exact, so that every interval must hold the truth.
    pub fn flawless() -> Self {
        Self {
            noise: 0.0,
            ..Self::new(0)
        }
    }

    /// The mean radius to 3%, the spread to 0.02, and the solute to 5%.
    pub fn values(&mut self, recipe: &Recipe) -> Result<Vec<Measured>> {
        let mut measured = Vec::new();
        for aliquot in Flask::new(recipe).aliquots(TIMES)? {
            let radius = aliquot.mean_radius()?;
            for (measure, value, error) in [
                (
                    Measured::mean_radius as fn(f64, f64, f64) -> Measured,
                    radius,
                    0.03 * radius,
                ),
                (Measured::spread, aliquot.spread()?, 0.02),
                (Measured::solute, aliquot.solute, 0.05 * aliquot.solute),
            ] {
                measured.push(measure(
                    aliquot.time,
                    value + error * self.noise * self.rng.sample::<f64, _>(StandardNormal),
                    error,
                ));
            }
        }
        Ok(measured)
    }

    /// So many crystals from each aliquot, of which those below 3 nm are not seen.
    pub fn samples(&mut self, recipe: &Recipe, count: usize) -> Result<Vec<Measured>> {
        let aliquots = Flask::new(recipe).aliquots(TIMES)?;
        aliquots
            .iter()
            .map(|aliquot| {
                Ok(Measured::radii(aliquot.time, &self.sample(aliquot, count)?)
                    .smallest_radius(3e-9))
            })
            .collect()
    }

    pub fn sample(&mut self, aliquot: &Aliquot, count: usize) -> Result<SizeDistribution> {
        let radii = aliquot.radii()?;
        let below = radii.shares().iter().scan(0.0, |sum, share| {
            *sum += share;
            Some(*sum)
        });
        let below = Vec::from_iter(below);
        let draw = |_| {
            let share: f64 = self.rng.random();
            radii.sizes()[below
                .partition_point(|&sum| sum < share)
                .min(below.len() - 1)]
        };
        SizeDistribution::new((0..count).map(draw))
    }
}

/// Of both experiments, with what `measure` gives for each rate of conversion.
pub fn fit_of(mut measure: impl FnMut(f64) -> Result<Vec<Measured>>) -> Result<Fit<'static, 3>> {
    let mut fit = Fit::new(unknowns());
    for conversion in CONVERSIONS {
        fit = fit.experiment(
            move |constants| dots(constants, conversion)?.build(),
            measure(conversion)?,
        );
    }
    Ok(fit)
}

/// The least spread at this mean radius, with this yield and within this time, read off closely spaced aliquots.
pub fn narrowest_by_looking(
    flask: &Flask,
    radius: f64,
    least_yield: f64,
    longest: f64,
) -> Option<f64> {
    let aliquots = flask
        .aliquots((0..=100).map(|look| longest * 1e-3_f64.powf(1.0 - f64::from(look) / 100.0)))
        .ok()?;
    let spreads = aliquots.windows(2).filter_map(|pair| {
        let [first, second] = [pair[0].mean_radius().ok()?, pair[1].mean_radius().ok()?];
        let share = (radius - first) / (second - first);
        let between = |first: f64, second: f64| first + share * (second - first);
        let qualifies = (0.0..=1.0).contains(&share)
            && between(pair[0].solid_yield, pair[1].solid_yield) >= least_yield;
        qualifies.then_some(between(pair[0].spread().ok()?, pair[1].spread().ok()?))
    });
    spreads.reduce(f64::min)
}
