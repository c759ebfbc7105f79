//! Fits of simulated experiments, whose truth is known.

use std::sync::atomic::{AtomicUsize, Ordering};

use polynuclear::Result;
use polynuclear::synthesis::{Flask, Measured, Quantity, Tuning, Unknown};
use rayon::prelude::*;

use crate::on_one_thread;
use crate::simulation::{
    Laboratory, TIMES, TRUTH, dots, fit_of, narrowest_by_looking, with_injection,
};

/// With this diffusivity, both the surface and diffusion limit growth.
const MIXED: [f64; 3] = [0.15, 1e-6, 3e-14];

pub fn speed() -> Result<()> {
    let (mut runs, mut seconds) = (Vec::new(), 0.0);
    for rng_seed in 0..10 {
        let (mut laboratory, count) = (Laboratory::new(rng_seed), AtomicUsize::new(0));
        let fit = fit_of(|conversion| laboratory.values(&dots(TRUTH, conversion)?.build()?))?;
        let fit = fit.on_progress(|progress| count.store(progress.runs, Ordering::Relaxed));
        let (fitted, taken) = on_one_thread(|| fit.run());
        fitted?;
        runs.push(count.load(Ordering::Relaxed));
        seconds += taken / 10.0;
    }
    runs.sort_unstable();
    println!("Three unknowns and two experiments: {runs:?} runs, and {seconds:.1} s on average");
    Ok(())
}

/// How often the truth lies within each interval, and within the bands of a third recipe.
pub fn coverage() -> Result<()> {
    let count = std::env::var("EXPERIMENTS")
        .ok()
        .and_then(|count| count.parse().ok())
        .unwrap_or(200);
    println!("In 100 of {count} simulated experiments:");
    println!(
        "| Data | Surface energy | Velocity | Diffusivity | Band of the radius | spread | count | solute | Described |\n|---|---|---|---|---|---|---|---|---|"
    );
    for (name, truth, crystals) in [
        ("values", TRUTH, 0),
        ("values, mixed control", MIXED, 0),
        ("200 radii", TRUTH, 200),
    ] {
        let hits = (0..count).into_par_iter().map(|rng_seed| {
            let mut laboratory = Laboratory::new(rng_seed);
            hits(truth, |conversion| {
                match (crystals, dots(truth, conversion)?.build()?) {
                    (0, recipe) => laboratory.values(&recipe),
                    (_, recipe) => laboratory.samples(&recipe, crystals),
                }
            })
        });
        let hits: Vec<Vec<f64>> = hits.collect::<Result<_>>()?;
        let shares = (0..hits[0].len()).map(|column| {
            format!(
                "{:.1}",
                100.0 * hits.iter().map(|row| row[column]).sum::<f64>() / count as f64
            )
        });
        println!("| {name} | {} |", Vec::from_iter(shares).join(" | "));
    }
    Ok(())
}

fn hits(truth: [f64; 3], measure: impl FnMut(f64) -> Result<Vec<Measured>>) -> Result<Vec<f64>> {
    let fit = fit_of(measure)?.accuracy(0.01).run()?;
    let mut hits = Vec::from_iter(
        fit.intervals()
            .iter()
            .zip(truth)
            .map(|(interval, truth)| f64::from(interval.contains(truth))),
    );
    let third = |constants| dots(constants, 0.003)?.precursor(80.0).build();
    let (predictions, true_ones) = (
        fit.predict(third, TIMES)?,
        Flask::new(&third(truth)?).aliquots(TIMES)?,
    );
    for quantity in [
        Quantity::MeanRadius,
        Quantity::Spread,
        Quantity::NumberDensity,
        Quantity::Solute,
    ] {
        let mut share = 0.0;
        for (prediction, aliquot) in predictions.iter().zip(&true_ones) {
            let band = prediction.band(quantity)?;
            let value = match quantity {
                Quantity::MeanRadius => aliquot.mean_radius()?,
                Quantity::Spread => aliquot.spread()?,
                Quantity::NumberDensity => aliquot.number_density,
                _ => aliquot.solute,
            };
            share += f64::from((band.low..=band.high).contains(&value)) / TIMES.len() as f64;
        }
        hits.push(share);
    }
    hits.push(f64::from(fit.describes_the_data()));
    Ok(hits)
}

pub fn verdict() -> Result<()> {
    for (solute, effect) in [
        (30.0, "sets off a second burst"),
        (15.0, "only feeds the crystals"),
    ] {
        let mut caught = 0;
        for rng_seed in 0..20 {
            let mut laboratory = Laboratory::new(rng_seed);
            let fit = fit_of(|conversion| laboratory.values(&with_injection(conversion, solute)?))?
                .accuracy(0.01)
                .run()?;
            caught += usize::from(!fit.describes_the_data());
        }
        println!(
            "An injection that the recipe lacks, and that {effect}, is caught in {caught} of 20 experiments."
        );
    }
    Ok(())
}

/// Against a grid of 61 by 61 settings of the rate of conversion and the precursor.
pub fn tuning() -> Result<()> {
    const STEPS: i32 = 60;
    println!(
        "| Radius, nm | Yield | Time, s | Spread | Runs | Spread on the grid |\n|---|---|---|---|---|---|"
    );
    for (truth, radius, least_yield, longest) in [
        (TRUTH, 20e-9, 0.8, 7200.0),
        (TRUTH, 10e-9, 0.5, 600.0),
        (MIXED, 15e-9, 0.95, 1800.0),
        (MIXED, 30e-9, 0.3, 3600.0),
    ] {
        let recipe = |[conversion, precursor]: [f64; 2]| {
            dots(truth, conversion)?.precursor(precursor).build()
        };
        let (knobs, runs) = (
            [
                Unknown::new("conversion", 1e-4..=1.0),
                Unknown::new("precursor", 5.0..=500.0),
            ],
            AtomicUsize::new(0),
        );
        let tuning = Tuning::new(knobs, recipe)
            .narrowest_at(radius)
            .least_yield(least_yield)
            .within(longest)
            .accuracy(0.01);
        let best = tuning
            .on_progress(|progress| _ = runs.fetch_max(progress.runs, Ordering::Relaxed))
            .run()?;
        let grid = (0..(STEPS + 1).pow(2)).into_par_iter().filter_map(|index| {
            let [first, second] = [index / (STEPS + 1), index % (STEPS + 1)]
                .map(|step| f64::from(step) / f64::from(STEPS));
            let flask =
                Flask::new(&recipe([1e-4 * 1e4_f64.powf(first), 5.0 * 100_f64.powf(second)]).ok()?)
                    .accuracy(0.01);
            narrowest_by_looking(&flask, radius, least_yield, longest)
        });
        let (spread, on_grid) = (
            best.aliquot().spread()?,
            grid.reduce(|| f64::INFINITY, f64::min),
        );
        println!(
            "| {:.0} | {least_yield} | {longest} | {spread:.5} | {} | {on_grid:.5} |",
            1e9 * radius,
            runs.into_inner()
        );
    }
    Ok(())
}
