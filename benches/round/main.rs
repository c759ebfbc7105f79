//! Round crystals: `cargo bench --bench round -- TABLE`, where the table is `peer`, `scaling`, `cluster`,
//! `nucleating`, `accuracy`,
//! `ripening`, `rates`, `sharing`, `spread`, `nucleus` or `rounding`. Without a name, all are made.

#[path = "../arguments/mod.rs"]
mod arguments;
#[path = "../../tests/models/round/experiments.rs"]
mod experiments;
mod laws;
mod limits;
mod speed;

use polynuclear::Result;

fn main() -> Result<()> {
    if speed::run_if_child()? {
        return Ok(());
    }
    let tables = [
        ("peer", speed::against_the_peer as fn() -> Result<()>),
        ("scaling", speed::scaling),
        ("cluster", speed::cluster),
        ("nucleating", speed::nucleating),
        ("accuracy", speed::accuracy),
        ("ripening", laws::ripening),
        ("rates", laws::rates),
        ("sharing", laws::sharing),
        ("spread", laws::spread),
        ("nucleus", limits::nucleus_radius),
        ("rounding", limits::rounding),
    ];
    for (name, table) in arguments::chosen(tables) {
        println!("\n{name}; threads: {}", rayon::current_num_threads());
        table()?;
    }
    Ok(())
}
