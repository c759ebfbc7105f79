//! The tables of `docs/internals/performance.md` and `docs/internals/leaps.md`. Every ratio is of two timings made side by side.
//!
//! `cargo bench --bench speed` prints them all, and `-- threads leaps` only the named ones.

mod accuracy;
#[path = "../arguments/mod.rs"]
mod arguments;
mod exact;
mod habits;
#[path = "../../tests/engine/leaps/hit_and_stick.rs"]
mod hit_and_stick;
mod islands;
mod leaps;
mod memory;
#[path = "../../tests/engine/leaps/protocols/mod.rs"]
mod protocols;
mod random;
mod setting;
#[path = "../../tests/engine/leaps/substrate.rs"]
mod substrate;

use std::time::Instant;

use polynuclear::Rates;

const TABLES: [(&str, fn()); 24] = [
    ("peers", exact::against_peers),
    ("sides", exact::awkward_sides),
    ("threads", exact::small_lattices_and_large_pools),
    ("states", exact::other_states),
    ("memory", memory::table),
    ("endless", memory::endless_runs),
    ("shapes", exact::thin_shapes),
    ("leaps", leaps::whole_runs),
    ("large-leaps", leaps::large_lattices),
    ("islands", islands::against_exact_steps),
    ("island-law", islands::law),
    ("island-atoms", islands::against_atoms),
    ("ripening", leaps::ripening),
    ("protocols", random::table),
    ("habit-protocols", random::with_habits),
    ("steady-protocols", random::under_a_supply),
    ("fed-protocols", random::beside_a_reservoir),
    ("rule-protocols", random::with_rules),
    ("rule", habits::rule_by_leaps),
    ("habits", habits::speeds),
    ("habit-widths", habits::widths),
    ("errors", accuracy::paper_points),
    ("cases", accuracy::other_cases),
    ("nuclei", accuracy::nucleation),
];

fn main() {
    if memory::run_if_child() {
        return;
    }
    for (name, print) in arguments::chosen(TABLES) {
        let instructions = polynuclear::diffusion::instruction_set();
        println!("\n## {name} ({instructions})\n");
        print();
    }
}

fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    std::hint::black_box(work());
    start.elapsed().as_secs_f64()
}

fn header(columns: &[&str]) {
    println!(
        "| {} |\n|{}",
        columns.join(" | "),
        "---|".repeat(columns.len())
    );
}

fn rates_name(rates: Rates) -> String {
    match rates.growth {
        1.0 => format!("{}, 1", rates.diffusion),
        growth => format!("{}, 1/{}", rates.diffusion, growth.recip()),
    }
}
