//! Whether the seed-point map lets every disturbance die. `docs/internals/theory.md` derives the bound.

use std::collections::HashMap;

use crate::algebra::conjugate_gradients::{self, Goal};
use crate::algebra::lattice::{Coupling, NearPairs, Operator};
use crate::engine::{Engine, SeedKind, Settings, Start, SurfaceSettings};
use crate::geometry::seeds::Seeds;
use crate::geometry::tiling::Tiling;
use crate::kinetics::Rates;
use crate::support::chunks::combine;
use crate::support::error::{Error, Result, require_memory};
use crate::support::random;

/// Any `c` below this is stable, whatever the layout.
pub(super) const ALWAYS_STABLE_BELOW: f64 = 2.0;

/// Refuses rates that are not clearly stable with these sinks.
pub(super) fn require_stable<const D: usize>(sinks: &Seeds<D>, rates: Rates) -> Result<()> {
    if sinks.is_empty() {
        return Ok(());
    }
    let Rates { diffusion, growth } = rates;
    // Where diffusion flips the sign of no mode, the bound is the limit itself.
    let bound_is_sharp = diffusion <= 1.0 / (4 * D) as f64;
    if is_within_bound(sinks, rates)? || (!bound_is_sharp && disturbance_dies(sinks, rates)?) {
        Ok(())
    } else {
        Err(Error::Unstable { diffusion, growth })
    }
}

/// With `B` one step of diffusion, the map is stable if `1/c - |B| / (1 + |B|)` is positive definite
/// among the sinks.
fn is_within_bound<const D: usize>(sinks: &Seeds<D>, rates: Rates) -> Result<bool> {
    let operator = Operator::new(sinks.grid(), |eigenvalue: f64| {
        let factor = (1.0 - rates.diffusion * eigenvalue).abs();
        factor / (1.0 + factor)
    })?;
    /// Keeps rounding from passing a map that neither grows nor decays.
    const MARGIN: f64 = 1e-9;
    /// An upper estimate for the tree of the sinks and the vectors of the test.
    const BYTES_PER_SINK: u64 = 192;
    require_memory(
        || "the test of stability".into(),
        BYTES_PER_SINK * sinks.len() as u64,
    )?;
    let (limit, count) = ((1.0 - MARGIN) / rates.growth, sinks.len());

    // The operator is of short range, so the near pairs are enough to accept most stable cases.
    const NEIGHBOURS_PER_ORTHANT: usize = 8;
    let room = (NEIGHBOURS_PER_ORTHANT * sinks.grid().volume() / count) as f64;
    let reach = room.powf(1.0 / D as f64) as usize;
    let (grid, sites) = (sinks.grid(), sinks.sites());
    let entry = |a: usize, b: usize| operator.between(sites[a], sites[b]);
    if let Some(near) = NearPairs::new(grid, sites, reach, NearPairs::most_on(grid), entry)? {
        let lower_limit = limit - operator.bound_beyond(reach, count);
        let times = |s: &[f64], image: &mut [f64]| {
            image.fill(0.0);
            near.add_product(s, image);
        };
        if is_below(lower_limit, count, times) {
            return Ok(true);
        }
    }
    let mut coupling = Coupling::new(&operator, sites)?;
    Ok(is_below(limit, count, |s, image| coupling.times(s, image)))
}

/// Whether all eigenvalues of a symmetric matrix are below `limit`. Only then can conjugate gradients
/// converge on the difference from a random start.
fn is_below(limit: f64, rows: usize, mut times: impl FnMut(&[f64], &mut [f64])) -> bool {
    const GOAL: Goal = Goal::Residual(1e-13);
    const MAX_ITERATIONS: usize = 20_000;
    let mut difference = |s: &[f64], image: &mut [f64]| {
        times(s, image);
        combine(image, s, |product, s| s * limit - product);
    };
    conjugate_gradients::solve(&mut difference, noise(rows), GOAL, MAX_ITERATIONS).is_ok()
}

/// Steps a random disturbance of the sinks, which stirs every mode that could grow.
fn disturbance_dies<const D: usize>(sinks: &Seeds<D>, rates: Rates) -> Result<bool> {
    // These decide which rates are accepted, so they must not become stricter.
    const STEPS_PER_CHECK: u64 = 32;
    const MAX_STEPS: u64 = 1 << 14;
    const CLEAR_CHANGE: f64 = 1e4;
    /// Far above any stable rate, and low enough not to overflow between checks.
    const MAX_GROWTH: f64 = 1000.0;
    if rates.growth > MAX_GROWTH {
        return Ok(false);
    }
    let mut engine = Engine::new(
        sinks,
        Settings::new(
            SurfaceSettings::new(SeedKind::PointSink, Tiling::rectangular(D)),
            rates,
        ),
        &0.0.into(),
        Start::default(),
    )?;
    let indices = sinks.sites().iter().map(|&site| sinks.grid().index(site));
    let disturbance: HashMap<usize, f64> = indices.zip(noise(sinks.len())).collect();
    engine.replace_solute(|index| disturbance.get(&index).copied().unwrap_or(0.0));
    let start = engine.peak();
    while engine.steps() < MAX_STEPS {
        engine.advance(STEPS_PER_CHECK);
        let change = engine.peak() / start;
        if !(1.0 / CLEAR_CHANGE..CLEAR_CHANGE).contains(&change) {
            return Ok(change < 1.0);
        }
    }
    Ok(false)
}

/// The same values from -1 to 1 on every call, none of them near 0.
fn noise(count: usize) -> Vec<f64> {
    let mut rng = random::generator(0);
    let centred = std::iter::repeat_with(|| random::unit(&mut rng) - 0.5);
    centred
        .take(count)
        .map(|value| value + 0.5_f64.copysign(value))
        .collect()
}
