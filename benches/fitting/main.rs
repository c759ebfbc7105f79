//! Fits and tunings: `cargo bench --bench fitting -- TABLE`, where the table is `speed`, `coverage`, `verdict` or `tuning`.
//! Without a name, all are made.
//!
//! `-- sulfate FILE.csv` and `-- iridium FILE.csv` fit the public data that `docs/fitting.md` credits.

#[path = "../arguments/mod.rs"]
mod arguments;
mod iridium;
mod simulated;
#[path = "../../tests/synthesis/simulation.rs"]
mod simulation;
mod sulfate;

use std::time::Instant;

use polynuclear::Result;

/// The result, and the seconds that it took on one thread.
fn on_one_thread<T: Send>(job: impl FnOnce() -> T + Send) -> (T, f64) {
    let (pool, start) = (
        rayon::ThreadPoolBuilder::new()
            .num_threads(1)
            .build()
            .expect("a thread"),
        Instant::now(),
    );
    (pool.install(job), start.elapsed().as_secs_f64())
}

fn main() -> Result<()> {
    match arguments::words().as_deref() {
        Some([name, file]) if name == "sulfate" => return sulfate::report(file),
        Some([name, file]) if name == "iridium" => return iridium::report(file),
        _ => {}
    }
    let tables = [
        ("speed", simulated::speed as fn() -> Result<()>),
        ("coverage", simulated::coverage),
        ("verdict", simulated::verdict),
        ("tuning", simulated::tuning),
    ];
    for (name, table) in arguments::chosen(tables) {
        println!("\n{name}");
        table()?;
    }
    Ok(())
}
