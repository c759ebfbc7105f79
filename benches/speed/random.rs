//! Leaps against exact steps, on random protocols. `PROTOCOLS=2000..4000` draws others.

use polynuclear::Stepping;
use polynuclear::rayon::prelude::*;

use crate::header;
use crate::protocols::comparing::Errors;
use crate::protocols::running::Protocol;

const UPDATES: u64 = 200_000_000;

pub fn table() {
    table_of(Protocol::draw);
}

pub fn with_habits() {
    table_of(Protocol::draw_with_habit);
}

pub fn under_a_supply() {
    table_of(Protocol::draw_steady);
}

pub fn beside_a_reservoir() {
    table_of(Protocol::draw_well_fed);
}

pub fn with_rules() {
    table_of(Protocol::draw_with_rule);
}

fn table_of(draw: fn(u64, u64) -> Protocol) {
    let range = std::env::var("PROTOCOLS").unwrap_or("0..2000".into());
    let (first, end) = range.split_once("..").expect("PROTOCOLS is a range");
    let numbers = first.parse::<u64>().unwrap()..end.parse().unwrap();
    let compare = |number| {
        let protocol = draw(number, UPDATES);
        let errors = protocol.errors_of(Stepping::leap());
        if !errors.are_within_limits() {
            eprintln!("{number}: {errors:.3?} on {protocol:?}");
        }
        (protocol.nucleates(), errors)
    };
    let results: Vec<_> = numbers.into_par_iter().map(compare).collect();

    header(&[
        "Error",
        "Protocols",
        "Median",
        "99 in 100",
        "Worst",
        "Limit",
        "Over it",
    ]);
    let row = |name: &str, nucleates: bool, error: fn(&Errors) -> f64, limit: f64| {
        let chosen = results.iter().filter(|result| result.0 == nucleates);
        let mut errors: Vec<f64> = chosen.map(|result| error(&result.1)).collect();
        errors.sort_by(f64::total_cmp);
        let count @ 1.. = errors.len() else {
            return;
        };
        let [median, most, worst] = [50, 99, 100].map(|rank| errors[(count - 1) * rank / 100]);
        let over = errors.iter().filter(|&&error| error > limit).count();
        println!("| {name} | {count} | {median:.3} | {most:.3} | {worst:.3} | {limit} | {over} |");
    };
    row(
        "size, free crystals",
        false,
        |errors| errors.free_size,
        0.03,
    );
    row("size, all crystals", false, |errors| errors.size, 0.03);
    row("perimeter", false, |errors| errors.perimeter, 0.05);
    row("solute", false, |errors| errors.solute, 0.03);
    row("concentration", false, |errors| errors.field, 0.05);
    row("fed", false, |errors| errors.fed, 0.03);
    row("overdrawn", false, |errors| errors.is_overdrawn.into(), 0.0);
    row("mean count", true, |errors| errors.count, 1.0);
    row("mean solid", true, |errors| errors.solid, 1.0);
    row("mean solute", true, |errors| errors.mean_solute, 1.0);
}
