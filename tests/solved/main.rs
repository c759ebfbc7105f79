//! `SeedPointModel`, `VoronoiMeanField`, and the cells, Green's function and theory behind them.

mod bad_input;
mod first_mode;
mod green;
#[cfg(feature = "proptest")]
mod laws;
mod mean_field;
mod pinned;
mod reference;
mod seed_point;
mod spectrum;
mod stability;
mod theory;
mod voronoi;

use polynuclear::{Boundary, Grid, GrowthModel, Rates};

const fn rates(diffusion: f64, growth: f64) -> Rates {
    Rates { diffusion, growth }
}

fn sizes(model: &impl GrowthModel) -> Vec<f64> {
    model
        .crystals()
        .iter()
        .map(|crystal| crystal.size)
        .collect()
}

fn finished<M: GrowthModel>(mut model: M) -> M {
    model.finish().unwrap();
    model
}

fn width(model: &impl GrowthModel) -> f64 {
    model.size_distribution().unwrap().width()
}

/// The lattice with each choice of walls, none first.
fn with_all_walls<const D: usize>(shape: [usize; D]) -> impl Iterator<Item = Grid<D>> {
    (0..1 << D).map(move |walls: usize| {
        let boundary = |axis| [Boundary::Periodic, Boundary::Wall][walls >> axis & 1];
        Grid::new(shape)
            .unwrap()
            .with_boundaries(std::array::from_fn(boundary))
    })
}

/// Every site of a box, in row-major order.
fn sites<const D: usize>(shape: [usize; D]) -> impl Iterator<Item = [usize; D]> + Clone {
    let stride = move |axis: usize| shape[axis + 1..].iter().product::<usize>();
    (0..shape.iter().product())
        .map(move |index: usize| std::array::from_fn(|axis| index / stride(axis) % shape[axis]))
}

/// Each value must match to `tolerance`, relative to itself.
#[track_caller]
fn assert_each_close(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_within(found, expected, |value| tolerance * value.abs());
}

/// Each value must match to `tolerance`, relative to the largest.
#[track_caller]
fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    let largest = expected
        .iter()
        .fold(0.0, |largest, value| value.abs().max(largest));
    assert_within(found, expected, |_| tolerance * largest);
}

#[track_caller]
fn assert_within(found: &[f64], expected: &[f64], allowed: impl Fn(f64) -> f64) {
    assert_eq!(found.len(), expected.len());
    for (index, (&found, &expected)) in found.iter().zip(expected).enumerate() {
        assert!(
            (found - expected).abs() <= allowed(expected),
            "value {index} is {found:e}, not {expected:e}"
        );
    }
}
