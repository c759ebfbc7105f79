//! What the habits cost, and whether `W` still follows `c/D` for them.

use polynuclear::sweep::Sweep;
use polynuclear::{GrowthModel, HexagonalCml, Model, Rates, Result, Run, SquareCml, Stepping};

use crate::setting::{on_threads, paper_seeds};
use crate::{header, seconds};

const RODS: [f64; 4] = [0.0025, 0.0025, 0.01, 0.01];

/// Exact steps on 400 x 400, once half of the solute is gone. The cases take turns, and the best time of each counts.
pub fn speeds() {
    let (seeds, rates) = (
        paper_seeds([400, 400], 1),
        Rates {
            diffusion: 0.15,
            growth: 1.0,
        },
    );
    let square = || SquareCml::builder(&seeds, rates);
    let simple = square().rule(|site| site.factor * [1.0, 0.9][site.label as usize % 2]);
    let spiral = square().rule(|site| site.factor * (site.concentration / 0.05).tanh());
    let mut cases: [(&str, Model); 5] = [
        ("squares", square().build().unwrap().into()),
        (
            "face factors",
            square().face_factors(RODS).build().unwrap().into(),
        ),
        (
            "the triangular lattice",
            HexagonalCml::new(&seeds, rates).unwrap().into(),
        ),
        ("a simple rule", simple.build().unwrap().into()),
        ("a rule that calls tanh", spiral.build().unwrap().into()),
    ];
    for (_, model) in &mut cases {
        Run::new().tolerance(0.5).run(model).unwrap();
    }
    let mut best = [f64::INFINITY; 5];
    for _ in 0..40 {
        for (best, (_, model)) in best.iter_mut().zip(&cases) {
            let mut model = model.clone();
            *best = best.min(on_threads(1, || seconds(|| model.advance(1024))));
        }
    }
    header(&["Exact steps with", "Times as long"]);
    for ((name, _), time) in cases.iter().zip(best) {
        println!("| {name} | {:.2} |", time / best[0]);
    }

    let builder = HexagonalCml::builder(
        &seeds,
        Rates {
            growth: 0.1,
            ..rates
        },
    );
    let [exact, leaping] = [Stepping::exact(), Stepping::leap()].map(|stepping| {
        let mut model = builder.clone().stepping(stepping).build().unwrap();
        on_threads(1, || seconds(|| model.finish().unwrap()))
    });
    let gain = exact / leaping;
    println!(
        "\nHexagons at c/D = 0.67, to the end: {exact:.1} s exactly and {leaping:.2} s by leaps, {gain:.0}x."
    );
}

/// 45 seeds on 200 x 200, until a tenth of what can grow is left.
pub fn rule_by_leaps() {
    let builder = SquareCml::builder(
        &paper_seeds([200, 200], 1),
        Rates {
            diffusion: 0.15,
            growth: 0.1,
        },
    );
    let activity = |label| [1.0, 0.5][label as usize % 2];
    header(&[
        "Rule",
        "Steps",
        "Exact, s",
        "Leaps, s",
        "Speed-up",
        "Worst free crystal",
    ]);
    for (name, left, builder) in [
        (
            "tanh",
            0.1,
            builder.clone().rule(move |site| {
                site.factor * activity(site.label) * (site.concentration / 0.05).tanh()
            }),
        ),
        (
            "the excess over 0.04",
            0.46,
            builder
                .clone()
                .rule(|site| site.factor * (1.0 - 0.04 / site.concentration).max(0.0)),
        ),
        (
            "a jump at 0.04",
            0.402,
            builder.rule(|site| site.factor * f64::from(site.concentration > 0.04)),
        ),
    ] {
        let [mut exact, mut leaping] = [Stepping::exact(), Stepping::leap()]
            .map(|stepping| builder.clone().stepping(stepping).build().unwrap());
        let exact_time = on_threads(1, || {
            seconds(|| Run::new().tolerance(left).run(&mut exact).unwrap())
        });
        let leap_time = on_threads(1, || seconds(|| leaping.advance(exact.steps())));
        let free = exact
            .crystals()
            .into_iter()
            .zip(leaping.crystals())
            .filter(|(a, b)| !a.collided && !b.collided);
        let worst = free
            .map(|(a, b)| 100.0 * (b.size / a.size - 1.0).abs())
            .fold(0.0, f64::max);
        println!(
            "| {name} | {} | {exact_time:.1} | {leap_time:.3} | {:.0}x | {worst:.1}% |",
            exact.steps(),
            exact_time / leap_time
        );
    }
}

/// The width within runs, over 24 layouts of 45 seeds on 200 x 200. The first two columns have the same `c/D`.
pub fn widths() {
    const POINTS: [(f64, f64); 7] = [
        (0.15, 0.15),
        (0.0375, 0.0375),
        (0.15, 0.01875),
        (0.15, 0.0375),
        (0.15, 0.075),
        (0.15, 0.3),
        (0.15, 0.9),
    ];
    let rates = POINTS.map(|(diffusion, growth)| Rates { diffusion, growth });
    let build = |habit: &str, rates, rng_seed| -> Result<Model> {
        let seeds = paper_seeds([200, 200], rng_seed);
        let square = SquareCml::builder(&seeds, rates).stepping(Stepping::leap());
        let triangular = HexagonalCml::builder(&seeds, rates).stepping(Stepping::leap());
        Ok(match habit {
            "squares" => square.build()?.into(),
            "rods" => square.face_factors(RODS).build()?.into(),
            _ => triangular.build()?.into(),
        })
    };
    header(&["Habit", "D, c", "c/D", "W", "W over c/D", "Collided"]);
    for habit in ["squares", "hexagons", "rods"] {
        let sweep = Sweep::new(rates, |rates, rng_seed| build(habit, rates, rng_seed));
        for point in sweep.replicates(24).run().unwrap().points() {
            let (rates, width) = (point.rates(), point.width_within_runs(0.95).unwrap());
            let collided = 100 * point.collided() / point.crystals().count();
            let (ratio, slope) = (rates.ratio(), width.value / rates.ratio());
            println!(
                "| {habit} | {}, {} | {ratio:.3} | {width} | {slope:.2} | {collided}% |",
                rates.diffusion, rates.growth
            );
        }
    }
}
