//! The speed of whole runs by leaps, against exact steps on the same layout.

use polynuclear::{Cml, GrowthModel, Rates, Run, SeedPointModel, Seeds, Stepping};

use crate::setting::{name, on_threads, paper_seeds};
use crate::{header, rates_name, seconds};

/// The exact run is timed in this many parts, with a leaping run after each, so that noise meets both.
const PARTS: u64 = 6;

pub fn whole_runs() {
    header(&[
        "Lattice", "D, c", "Steps", "Exact, s", "Leaps, s", "Speed-up",
    ]);
    for (diffusion, slowness) in [(0.01, 1.0), (0.2, 1.0), (0.2, 8.0), (0.2, 64.0)] {
        on_threads(1, || {
            row(
                [400, 400],
                Rates {
                    diffusion,
                    growth: 1.0 / slowness,
                },
            )
        });
    }
    for (diffusion, slowness) in [(0.009375, 1.0), (0.15, 1.0), (0.15, 32.0)] {
        on_threads(1, || {
            row(
                [60, 60, 60],
                Rates {
                    diffusion,
                    growth: 1.0 / slowness,
                },
            )
        });
    }
}

fn row<const D: usize>(shape: [usize; D], rates: Rates) {
    let builder = Cml::builder(&paper_seeds(shape, 1), rates);
    let leap = || {
        builder
            .clone()
            .stepping(Stepping::leap())
            .build()
            .unwrap()
            .finish()
            .unwrap()
            .steps
    };
    let (mut exact, steps_per_part) = (builder.clone().build().unwrap(), leap() / PARTS);
    let (mut exact_time, mut leap_time) = (0.0, 0.0);
    for part in 1..=PARTS {
        let limit = if part < PARTS {
            part * steps_per_part
        } else {
            u64::MAX
        };
        exact_time += seconds(|| Run::new().step_limit(limit).run(&mut exact).unwrap());
        leap_time += seconds(leap) / PARTS as f64;
    }
    println!(
        "| {} | {} | {} | {exact_time:.1} | {leap_time:.2} | {:.1}x |",
        name(shape),
        rates_name(rates),
        exact.steps(),
        exact_time / leap_time
    );
}

/// Whole runs at `c` = 1/8 and the paper's density of seeds. The best of six counts.
pub fn large_lattices() {
    /// Of the small lattice, and of the large one on one thread and on two. They take turns, so that noise meets all alike.
    fn times<const D: usize>(sides: [usize; 2], diffusion: f64) -> [f64; 3] {
        let rates = Rates {
            diffusion,
            growth: 0.125,
        };
        let [small, large] = sides.map(|side| {
            let builder = Cml::builder(&paper_seeds([side; D], 1), rates);
            builder.stepping(Stepping::leap()).build().unwrap()
        });
        let mut best = [f64::INFINITY; 3];
        for _ in 0..6 {
            for (best, (model, threads)) in
                best.iter_mut().zip([(&small, 1), (&large, 1), (&large, 2)])
            {
                let mut model = model.clone();
                *best = best.min(on_threads(threads, || seconds(|| model.finish())));
            }
        }
        best
    }
    header(&[
        "Lattice",
        "One thread, s",
        "Times as long as a tenth of it",
        "Two threads against one",
    ]);
    for (name, [tenth, one, two]) in [
        ("1265x1265", times::<2>([400, 1265], 0.2)),
        ("130x130x130", times::<3>([60, 130], 0.15)),
    ] {
        println!(
            "| {name} | {one:.2} | {:.1} | {:.2}x |",
            one / tenth,
            one / two
        );
    }
}

/// A million steps of 200 crystals on 100 x 100, compared at each power of ten.
pub fn ripening() {
    header(&["D, c", "m, a", "Crystals left", "Speed-up", "Worst size"]);
    let seeds = Seeds::random([100, 100], 200, 1).unwrap();
    for (diffusion, growth, exponent, capillarity) in [(0.1, 1.0, 0, 0.05), (0.2, 0.01, 1, 0.02)] {
        let rates = Rates { diffusion, growth };
        let builder = SeedPointModel::builder(&seeds, rates)
            .initial_sizes((0..200).map(|label| 2.0 + 0.02 * f64::from(label)))
            .rate_exponent(exponent)
            .capillarity(capillarity);
        let mut exact = builder.clone().build().unwrap();
        let mut leaping = builder.stepping(Stepping::leap()).build().unwrap();
        let (mut exact_time, mut leap_time, mut worst) = (0.0, 0.0, 0.0_f64);
        for steps in [1000, 9000, 90_000, 900_000] {
            exact_time += seconds(|| exact.advance(steps));
            leap_time += seconds(|| leaping.advance(steps));
            let mean = exact.size_distribution().unwrap().mean();
            for (ours, exact) in leaping.crystals().iter().zip(exact.crystals()) {
                worst = worst.max((ours.size - exact.size).abs() / mean);
            }
        }
        println!(
            "| {} | {exponent}, {capillarity} | {} | {:.0}x | {:.1}% |",
            rates_name(rates),
            exact.size_distribution().unwrap().len(),
            exact_time / leap_time,
            100.0 * worst
        );
    }
}
