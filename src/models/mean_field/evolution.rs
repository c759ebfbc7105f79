//! The solution of Eqs. 10-11 at any time.
//!
//! The Laplace transform of `u` has a closed form, with all its poles on the negative real axis.
//! A short quadrature round that axis inverts it, equally well for every rate and time.

use std::f64::consts::PI;
use std::sync::LazyLock;

use num_complex::Complex64;

use super::state::{MeanFieldState, mass};
use crate::kinetics::Rates;
use crate::support::summation::sum;

/// `u` and `x` in every cell.
#[derive(Clone)]
pub(super) struct Contents {
    pub(super) concentration: Vec<f64>,
    pub(super) sizes: Vec<f64>,
}

/// The contents at `state.steps`. `slowest` is the smallest decay rate.
pub(super) fn present(state: &MeanFieldState, slowest: f64) -> Contents {
    if state.steps == state.origin {
        return Contents {
            concentration: state.concentration.clone(),
            sizes: state.sizes.clone(),
        };
    }
    let time = (state.steps - state.origin) as f64;
    let left = (-slowest * time).exp();
    if left == 0.0 {
        end(state)
    } else if left < 0.5 {
        // Taking out the slowest decay keeps a spent solution accurate relative to itself.
        let shifted = invert(state, time, slowest, |_| 1.0.into());
        by_balance(state, shifted.into_iter().map(|u| u * left).collect())
    } else {
        // Early gains may be far below the rounding of `u`, so they get a transform of their own.
        let mut concentration = invert(state, time, 0.0, |_| 1.0.into());
        let gains = invert(state, time, 0.0, |s| state.rates.growth / s);
        // Or the quadrature's small bias would add up over many feeds.
        let found = mass(&state.cell_sizes, &concentration) + sum(gains.iter().copied());
        let scale = if found > 0.0 {
            mass(&state.cell_sizes, &state.concentration) / found
        } else {
            1.0
        };
        concentration.iter_mut().for_each(|u| *u *= scale);
        let sizes = state
            .sizes
            .iter()
            .zip(gains)
            .map(|(size, gain)| size + gain * scale)
            .collect();
        Contents {
            concentration,
            sizes,
        }
    }
}

/// The contents after infinite time.
pub(super) fn end(state: &MeanFieldState) -> Contents {
    by_balance(state, vec![0.0; state.cell_sizes.len()])
}

/// The contents once `u` has become `concentration`: of what a cell has lost, its own crystal has
/// the share `c / (c + D)`, and all crystals have equal parts of the rest.
fn by_balance(state: &MeanFieldState, concentration: Vec<f64>) -> Contents {
    let Rates { diffusion, growth } = state.rates;
    let (own, shared) = (growth_share(state.rates), 1.0 / (1.0 + growth / diffusion));
    let cells = 0..concentration.len();
    let lost =
        |cell: usize| state.cell_sizes[cell] * (state.concentration[cell] - concentration[cell]);
    let mean_lost = sum(cells.clone().map(lost)) / cells.len() as f64;
    let gain = |cell| (own * lost(cell) + shared * mean_lost).max(0.0);
    let sizes = cells.map(|cell| state.sizes[cell] + gain(cell)).collect();
    Contents {
        concentration,
        sizes,
    }
}

/// `c / (c + D)`, in a form that cannot overflow.
pub(crate) fn growth_share(rates: Rates) -> f64 {
    1.0 / (1.0 + rates.diffusion / rates.growth)
}

/// For each cell, `exp(shift t)` times the function whose transform is `factor(s)` times that of `u`.
fn invert(
    state: &MeanFieldState,
    time: f64,
    shift: f64,
    factor: impl Fn(Complex64) -> Complex64,
) -> Vec<f64> {
    // Beyond this, mixing is instant to the last bit in any valid cell, and squares would overflow.
    let (growth, diffusion) = (state.rates.growth, state.rates.diffusion.min(1e100));
    let cells = || state.cell_sizes.iter().zip(&state.concentration);
    let mut values = vec![0.0; state.cell_sizes.len()];
    for &(node, weight) in &*CONTOUR {
        // In each cell (A s + c + D) U = A u + D mean(U). The mean of that gives mean(U).
        let s = node / time - shift;
        let response = |size: f64| (size * s + growth + diffusion).inv();
        let [mut source, mut sink] = [Complex64::ZERO; 2];
        for (&size, u) in cells() {
            let response = response(size);
            source += size * u * response;
            sink += (size * s + growth) * response;
        }
        let inflow = diffusion * (source * sink.finv());
        let weight = weight / time * factor(s);
        for (value, (&size, u)) in values.iter_mut().zip(cells()) {
            *value += (weight * ((size * u + inflow) * response(size))).im;
        }
    }
    values.into_iter().map(|value| value.max(0.0)).collect()
}

/// The upper half's nodes and weights, for the midpoint rule on Talbot's contour with the constants
/// of Trefethen, Weideman and Schmelzer. The error falls as `3.89^-POINTS`, down to rounding.
static CONTOUR: LazyLock<Vec<(Complex64, Complex64)>> = LazyLock::new(|| {
    const POINTS: usize = 28;
    // The contour is `MU angle cot(ALPHA angle) - SIGMA + i NU angle`.
    const ALPHA: f64 = 0.6407;
    const MU: f64 = 0.5017;
    const SIGMA: f64 = 0.6122;
    const NU: f64 = 0.2645;
    let node_and_weight = |index: usize| {
        let angle = (2 * index + 1) as f64 * PI / POINTS as f64;
        let (sine, cosine) = (ALPHA * angle).sin_cos();
        let node = POINTS as f64 * Complex64::new(MU * angle * cosine / sine - SIGMA, NU * angle);
        let tangent = Complex64::new(MU * (cosine - ALPHA * angle / sine) / sine, NU);
        (node, 2.0 * node.exp() * tangent)
    };
    (0..POINTS / 2).map(node_and_weight).collect()
});
