//! Measured crystals: patterns, the fit of c/D, and sections.

mod cells;
#[cfg(feature = "plot")]
mod charts;
mod envelopes;
mod fits;
mod input;
mod pairs;
mod pixels;
mod plausibility;
mod samples;
mod sections;

use polynuclear::pattern::Pattern;
use polynuclear::{Grid, GrowthModel, Rates, SeedPointModel, Seeds};

/// A whole lattice of point sinks, at the end of their growth.
fn grown<const D: usize>(grid: Grid<D>, count: usize, rates: Rates) -> Pattern<D> {
    let seeds = Seeds::random(grid, count, 1).unwrap();
    let mut model = SeedPointModel::new(&seeds, rates).unwrap();
    model.finish().unwrap();
    Pattern::of_crystals(grid, &model.crystals()).unwrap()
}

fn rates(diffusion: f64, growth: f64) -> Rates {
    Rates { diffusion, growth }
}
