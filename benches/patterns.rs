//! How often the statistics of `pattern` and `sections` are right, and how long they take.
//!
//! `cargo bench --bench patterns`, or with `-- fits`, `envelopes`, `grids`, `unfolding`, `cells` or `times` for one part.

#[path = "../tests/measured/samples.rs"]
mod samples;

mod arguments;

use std::time::Instant;

use polynuclear::pattern::Pattern;
use polynuclear::sections::{self, Habit};
use polynuclear::statistics::SizeDistribution;
use polynuclear::{Rates, Result};
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand_distr::{Distribution, LogNormal};
use samples::{ON_GRIDS, Quarry, cube, on_lattice, on_sphere, p_value, scattered, shuffled};

const CONFIDENCE: f64 = 0.95;

/// A share of 95% among this many has a standard error of 2%.
const WINDOWS: usize = 120;
const PATTERNS: u64 = 2000;

fn main() -> Result<()> {
    let Some(words) = arguments::words() else {
        return Ok(());
    };
    let wanted = |part: &str| words.is_empty() || words.iter().any(|word| word == part);
    if wanted("times") {
        times::<2>()?;
        times::<3>()?;
    }
    if wanted("unfolding") {
        unfolding()?;
    }
    if wanted("envelopes") {
        envelopes::<2>()?;
        envelopes::<3>()?;
    }
    if wanted("grids") {
        grids();
    }
    if wanted("cells") {
        cells::<2>()?;
        cells::<3>()?;
    }
    if wanted("fits") {
        fits(&Quarry::<2>::new(150, 100, 4), 0.2, &[0.05, 0.5, 5.0])?;
        fits(&Quarry::<3>::new(20, 80, 3), 0.15, &[0.5, 2.0, 5.0])?;
    }
    Ok(())
}

fn fits<const D: usize>(quarry: &Quarry<D>, diffusion: f64, ratios: &[f64]) -> Result<()> {
    for (setting, &ratio) in ratios.iter().enumerate() {
        let growth = ratio * diffusion;
        let rng_seeds = (1000 * setting as u64)..;
        let windows = rng_seeds.flat_map(|seed| quarry.windows(Rates { diffusion, growth }, seed));
        let (mut values, mut held, mut held_at_d, mut fooled) = (Vec::new(), 0, 0, 0);
        for (index, pattern) in windows.take(WINDOWS).enumerate() {
            let fit = pattern.fit_ratio(1.0, CONFIDENCE)?;
            if let (Some(any), Some(known)) = (fit.ratio(), fit.ratio_at(diffusion)?) {
                values.push(known.value);
                held += usize::from((any.low..=any.high).contains(&ratio));
                held_at_d += usize::from((known.low..=known.high).contains(&ratio));
            }
            let unrelated = shuffled(&pattern, index as u64).fit_ratio(1.0, CONFIDENCE)?;
            fooled += usize::from(unrelated.ratio().is_some());
        }
        let (explained, median) = (values.len(), SizeDistribution::new(values)?.median());
        println!(
            "{D}D, c/D = {ratio}: {explained} of {WINDOWS} explained; the interval holds it in {held}, \
             or {held_at_d} at the known D, with the median {median:.3}; {fooled} explained when shuffled"
        );
    }
    Ok(())
}

fn envelopes<const D: usize>() -> Result<()> {
    let (mut positions, mut sizes) = (0, 0);
    for index in 0..PATTERNS {
        let pattern = scattered(cube::<D>(1.0), 50, index);
        let (radii, rng_seed) = (pattern.radii(), PATTERNS + index);
        let of_positions = pattern.ripley_envelope(&radii, CONFIDENCE, rng_seed)?;
        let of_sizes = pattern.size_correlation_envelope(&radii, CONFIDENCE, rng_seed)?;
        positions += u64::from(of_positions.is_significant());
        sizes += u64::from(of_sizes.is_significant());
    }
    println!("{D}D, false alarms in {PATTERNS}: {positions} of L, {sizes} of the size correlation");
    Ok(())
}

fn grids() {
    let show = |kind: &str, patterns: u64, p_value: &dyn Fn(u64) -> f64| {
        let alarms = (0..patterns)
            .filter(|&index| p_value(index) <= 0.05)
            .count();
        println!("{kind}: {alarms} false alarms in {patterns}");
    };
    for (kind, p_value) in ON_GRIDS {
        show(kind, PATTERNS, &|index| p_value(50, index));
    }
    let cubic = |index| p_value(&on_lattice::<3>(16, 125, index), index);
    show("125 seeds on 16^3", PATTERNS, &cubic);
    let square = |index| p_value(&on_lattice::<2>(400, 2000, index), index);
    show("2,000 seeds on 400 x 400", PATTERNS / 2, &square);
}

fn unfolding() -> Result<()> {
    println!("The median of the samples, and their 5th and 95th percentile");
    let range = |values: Vec<f64>| -> Result<String> {
        let values = SizeDistribution::new(values)?;
        let (low, high) = (values.quantile(0.05)?, values.quantile(0.95)?);
        Ok(format!("{:.1}% ({low:.1} to {high:.1})", values.median()))
    };
    for sigma in [0.1, 0.3, 0.5, 0.8] {
        let law = LogNormal::new(0.0, 3.0 * sigma).map_err(polynuclear::Error::other)?;
        let rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let volumes = SizeDistribution::new(law.sample_iter(rng).take(100_000))?;
        let truth = volumes.equivalent_diameters(3)?;
        println!(
            "true W / mean: {:.1}%",
            100.0 * truth.coefficient_of_variation()?
        );
        for (count, classes, samples) in [
            (200, 20, 400),
            (1000, 20, 400),
            (100_000, 20, 20),
            (100_000, 50, 20),
        ] {
            let (mut errors, mut widths) = (Vec::new(), Vec::new());
            for rng_seed in 0..samples {
                let areas = sections::cut(&volumes, Habit::Sphere, count, rng_seed)?;
                let spheres = sections::unfold(&areas.equivalent_diameters(2)?, classes)?;
                errors.push(100.0 * (spheres.mean() / truth.mean() - 1.0));
                widths.push(100.0 * spheres.coefficient_of_variation()?);
            }
            let (errors, widths) = (range(errors)?, range(widths)?);
            println!(
                "  {count} sections, {classes} classes: mean off by {errors}, W / mean {widths}"
            );
        }
    }
    Ok(())
}

/// Cells of points on a circle or sphere, against those of random points.
fn cells<const D: usize>() -> Result<()> {
    const POINTS_TIMED: usize = 100_000;
    for count in [1000, 10_000, POINTS_TIMED] {
        let seconds = |pattern: Pattern<D>| -> Result<f64> {
            let (start, repeats) = (cpu_seconds(), POINTS_TIMED / count);
            (0..repeats).try_for_each(|_| pattern.cell_sizes().map(drop))?;
            Ok((cpu_seconds() - start) / repeats as f64)
        };
        let (round, random) = (
            seconds(on_sphere(count))?,
            seconds(scattered(cube(3.0), count, 1))?,
        );
        let ratio = round / random;
        println!(
            "{D}D, cells of {count} points at one radius: {round:.3} s of CPU, {ratio:.1} times random ones"
        );
    }
    Ok(())
}

fn times<const D: usize>() -> Result<()> {
    type Task<const D: usize> = fn(&Pattern<D>) -> Result<()>;
    let fit: Task<D> = |pattern| pattern.fit_ratio(1.0, CONFIDENCE).map(drop);
    let tasks: [(&str, usize, Task<D>); 6] = [
        ("cells", 100_000, |pattern| {
            pattern.size_cell_correlation().map(drop)
        }),
        ("L", 100_000, |pattern| {
            pattern.ripley_l(&pattern.radii()).map(drop)
        }),
        ("envelope of L", 100_000, |pattern| {
            pattern
                .ripley_envelope(&pattern.radii(), CONFIDENCE, 1)
                .map(drop)
        }),
        ("envelope of sizes", 100_000, |pattern| {
            pattern
                .size_correlation_envelope(&pattern.radii(), CONFIDENCE, 1)
                .map(drop)
        }),
        ("fit", 200, fit),
        ("fit", if D == 2 { 2000 } else { 1000 }, fit),
    ];
    for (name, count, task) in tasks {
        let pattern = scattered(cube::<D>(1e4), count, 1);
        let (start, busy) = (Instant::now(), cpu_seconds());
        task(&pattern)?;
        let (seconds, cpu) = (start.elapsed().as_secs_f64(), cpu_seconds() - busy);
        println!("{D}D, {name} of {count} crystals: {seconds:.2} s, {cpu:.2} s of CPU");
    }
    Ok(())
}

/// The user time of all threads, or NaN where the system does not tell.
fn cpu_seconds() -> f64 {
    const USER_TIME_FIELD: usize = 13;
    const TICKS_PER_SECOND: f64 = 100.0;
    let status = std::fs::read_to_string("/proc/self/stat").unwrap_or_default();
    let ticks = status.split(' ').nth(USER_TIME_FIELD);
    ticks
        .and_then(|ticks| ticks.parse().ok())
        .unwrap_or(f64::NAN)
        / TICKS_PER_SECOND
}
