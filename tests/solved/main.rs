//! `SeedPointModel`, `VoronoiMeanField`, and the cells, Green's function and theory behind them.

mod reference;

use polynuclear::{GrowthModel, Rates};

const fn rates(diffusion: f64, growth: f64) -> Rates {
    Rates { diffusion, growth }
}

fn sizes(model: &impl GrowthModel) -> Vec<f64> {
    model.crystals().iter().map(|crystal| crystal.size).collect()
}

fn finished<M: GrowthModel>(mut model: M) -> M {
    model.finish().unwrap();
    model
}

/// Each value must match to `tolerance`, relative to itself.
#[track_caller]
fn assert_each_close(found: &[f64], expected: &[f64], tolerance: f64) {
    let close = |(a, b): (&f64, &f64)| (a - b).abs() <= tolerance * b.abs();
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(close),
        "{found:?} is not {expected:?}"
    );
}
