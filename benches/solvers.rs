//! The solvers' headline figures, each from one run: `cargo bench --bench solvers -- TABLE`, where the table is
//! `paper`, `large`, `scaling`, `strip`, `fit` or `cells`. Without a name, all are made.

mod arguments;

use std::hint::black_box;
use std::time::Instant;

use polynuclear::pattern::{Pattern, Window};
use polynuclear::{Error, GrowthModel, Rates, Result, SeedPointModel, Seeds, theory, voronoi};

/// The paper's Fig. 3b.
const SLOW_GROWTH: Rates = Rates {
    diffusion: 0.2,
    growth: 0.00125,
};

fn main() -> Result<()> {
    let tables = [
        ("paper", solving_against_stepping as fn() -> Result<()>),
        ("large", large_system),
        ("scaling", || on_one_thread(ten_times_the_seeds)),
        ("strip", || on_one_thread(crowded_strip)),
        ("fit", || on_one_thread(fits)),
        ("cells", || {
            cells([100_000; 2]).and_then(|()| cells([2000; 3]))
        }),
    ];
    for (name, table) in arguments::chosen(tables) {
        println!(
            "\n## {name}, with {} threads at hand\n",
            rayon::current_num_threads()
        );
        table()?;
    }
    Ok(())
}

/// Larger cases would gain more from threads.
fn on_one_thread(table: fn() -> Result<()>) -> Result<()> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build();
    pool.map_err(Error::other)?.install(table)
}

/// The shortest time of several calls, in seconds.
fn seconds<T>(calls: usize, mut call: impl FnMut() -> Result<T>) -> Result<f64> {
    (0..calls).try_fold(f64::INFINITY, |shortest, _| {
        let start = Instant::now();
        black_box(call()?);
        Ok(shortest.min(start.elapsed().as_secs_f64()))
    })
}

fn solved<const D: usize>(seeds: &Seeds<D>, rates: Rates) -> Result<SeedPointModel<D>> {
    let mut model = SeedPointModel::new(seeds, rates)?;
    model.finish()?;
    Ok(model)
}

fn solving_against_stepping() -> Result<()> {
    const TIMED_STEPS: u64 = 8192;
    let seeds = Seeds::random([400, 400], 180, 1)?;
    let solving = seconds(20, || solved(&seeds, SLOW_GROWTH))?;
    let mut model = SeedPointModel::new(&seeds, SLOW_GROWTH)?;
    let timed = seconds(5, || {
        model.advance(TIMED_STEPS);
        Ok(())
    })?;
    let steps = 1e6_f64.ln() / model.first_mode()?.decay;
    let stepping = timed * steps / TIMED_STEPS as f64;
    println!("Fig. 3b, 180 seeds on 400 x 400");
    println!("  built and solved in {:.2} ms", 1e3 * solving);
    println!(
        "  stepped to 1e-6 in {stepping:.0} s ({steps:.2e} steps, extrapolated from {TIMED_STEPS})"
    );
    println!("  solving is {:.0} times faster", stepping / solving);

    let fastest = Rates {
        growth: 2.56,
        ..SLOW_GROWTH
    };
    println!(
        "  at c = 2.56, tested and solved in {:.2} ms",
        1e3 * seconds(20, || solved(&seeds, fastest))?
    );
    println!(
        "  first mode in {:.0} ms",
        1e3 * seconds(3, || model.first_mode())?
    );
    Ok(())
}

fn large_system() -> Result<()> {
    let seeds = Seeds::random([3200, 3200], 11_520, 1)?;
    println!("11,520 seeds on 3200 x 3200");
    for growth in [0.00125, 0.02, 1.0, 2.56] {
        let (rates, start) = (
            Rates {
                growth,
                ..SLOW_GROWTH
            },
            Instant::now(),
        );
        let sizes = solved(&seeds, rates)?.size_distribution()?;
        let (time, law) = (
            start.elapsed().as_secs_f64(),
            theory::large_system_width(sizes.mean(), rates)?,
        );
        println!(
            "  c = {growth}: W = {:.2} (square-root law {law:.2}), in {time:.1} s",
            sizes.width()
        );
    }
    match peak_mebibytes() {
        Some(peak) => println!("  peak memory of the process: {peak} MiB"),
        None => println!("  peak memory is measured on Linux only"),
    }
    Ok(())
}

/// At one density, with the stability test.
fn ten_times_the_seeds() -> Result<()> {
    fn row<const D: usize>(sides: [usize; 2], few: usize, diffusion: f64) -> Result<()> {
        let small = Seeds::random([sides[0]; D], few, 1)?;
        let large = Seeds::random([sides[1]; D], 10 * few, 1)?;
        println!("  {few} on {}^{D}", sides[0]);
        for growth in [0.001, 0.02, 0.2, 1.0, 2.56] {
            let rates = Rates { diffusion, growth };
            let [mut short, mut long] = [f64::INFINITY; 2];
            // They take turns, so that a slow spell of the machine meets both.
            for _ in 0..5 {
                short = short.min(seconds(1, || solved(&small, rates))?);
                long = long.min(seconds(1, || solved(&large, rates))?);
            }
            println!(
                "    c = {growth}: {:.1} ({long:.3} s over {short:.4} s)",
                long / short
            );
        }
        Ok(())
    }
    println!(
        "The time for ten times the seeds on ten times the sites, on one thread, over that for"
    );
    row::<2>([400, 1265], 180, 0.2)?;
    row::<2>([1012, 3200], 1152, 0.2)?;
    row::<2>([405, 1280], 1640, 0.2)?;
    row::<3>([50, 108], 1250, 0.15)?;
    row::<3>([128, 276], 1000, 0.15)
}

/// The seeds fill a tenth of the sites in a tenth of the strip.
fn crowded_strip() -> Result<()> {
    let rates = Rates {
        growth: 1.0,
        ..SLOW_GROWTH
    };
    println!("Seeds in a tenth of a strip 5 sites wide, at c = 1, on one thread");
    let mut before = None;
    for count in [2000, 20_000, 200_000] {
        let crowd = Seeds::random([2 * count, 5], count, 1)?;
        let seeds = Seeds::at([20 * count, 5], crowd.sites().iter().copied())?;
        let time = seconds(3, || solved(&seeds, rates))?;
        let ratio = before
            .replace(time)
            .map(|before| format!(", {:.1} times as long", time / before));
        println!(
            "  {count} on {} x 5: {time:.3} s{}",
            20 * count,
            ratio.unwrap_or_default()
        );
    }
    Ok(())
}

fn fits() -> Result<()> {
    fn row<const D: usize>(side: usize, count: usize, spacing: f64) -> Result<()> {
        let rates = Rates {
            diffusion: 0.15,
            growth: 0.1,
        };
        let model = solved(&Seeds::random([side; D], count, 1)?, rates)?;
        let whole = Pattern::of_crystals(model.grid(), &model.crystals())?;
        // A plain window has surroundings, which a whole lattice has not.
        let window = Window::new(whole.window().ranges())?;
        let pattern = Pattern::new(window, whole.positions().to_vec(), whole.sizes().to_vec())?;
        let time = seconds(1, || pattern.fit_ratio(spacing, 0.95))?;
        println!("  {count} crystals in {side}^{D}, at the spacing {spacing}: {time:.2} s");
        Ok(())
    }
    println!("The fit of c/D, on one thread");
    row::<2>(422, 200, 1.0)?;
    row::<2>(1333, 2000, 1.0)?;
    row::<2>(1333, 2000, 0.001)?;
    row::<3>(100, 1000, 1.0)
}

fn peak_mebibytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.split_once("VmHWM:")?.1.split_whitespace().next()?;
    Some(kibibytes.parse::<u64>().ok()? / 1024)
}

fn cells<const D: usize>(shape: [usize; D]) -> Result<()> {
    let time = |count| {
        let seeds = Seeds::random(shape, count, 1)?;
        seconds(5, || voronoi::cell_sizes(&seeds))
    };
    let (few, many) = (time(10_000)?, time(100_000)?);
    println!("Voronoi cells in {D}D");
    println!(
        "  10,000 in {:.0} ms, 100,000 in {:.0} ms: {:.1} times as long",
        1e3 * few,
        1e3 * many,
        many / few
    );
    Ok(())
}
