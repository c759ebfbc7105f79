//! The rates and the diffusion field at one moment. Strides need neither, so they are solved for on demand.

use std::sync::Arc;

use super::coupling::{Coupling, Layout};
use super::fault::Cause;
use super::lone::Law;
use super::state::State;
use super::stride::Moment;
use crate::algebra::conjugate_gradients::Goal;
use crate::algebra::{Point, chunks};
use crate::error::Result;

/// The error allowed in the rates, over the accuracy.
const TOLERANCE: f64 = 0.01;

/// By member. Those that are unborn or have dissolved have 0.
pub(super) struct Field {
    pub(super) rates: Vec<f64>,
    radii: Vec<f64>,
    /// There is none if the solution is the same everywhere.
    layout: Option<Arc<Layout>>,
}

impl Field {
    pub(super) fn solve(state: &State, moment: &Moment) -> Result<Self> {
        state.require_sound()?;
        let (settings, members) = (&state.settings, &state.stride.members);
        let (law, diffusivity) = (
            Law::new(settings, members.len()),
            settings.material.diffusivity(),
        );
        let excess = state.stride.course.start + moment.change;
        let bodies = chunks::map(members.len(), |index| {
            let size = moment.sizes.get(index).copied().unwrap_or(0.0);
            law.body(
                size,
                state.records[members[index].label as usize].rate_factor,
            )
        });
        let radii: Vec<f64> = bodies.iter().map(|body| body.radius).collect();
        let conductance = |index: usize| law.conductance(&bodies[index], radii[index]);
        let drive = |index: usize| {
            if radii[index] > 0.0 {
                excess - law.excess_solubility(radii[index])
            } else {
                0.0
            }
        };
        if settings.is_stirred || radii.iter().all(|&radius| radius == 0.0) {
            let rates = chunks::map(radii.len(), |index| conductance(index) * drive(index));
            return Ok(Self {
                rates,
                radii,
                layout: None,
            });
        }

        let layout = state.layout()?;
        let mut coupling = Coupling::new(&layout);
        coupling.set_radii(&law, &bodies, |index| radii[index]);
        let roots = chunks::map(radii.len(), |index| {
            (conductance(index) / diffusivity).sqrt()
        });
        let target = chunks::map(radii.len(), |index| roots[index] * drive(index));
        let goal = (TOLERANCE * settings.accuracy).powi(2) * chunks::dot(&target, &target);
        let solution = coupling
            .solve(&roots, 0.0, target, Goal::energy(goal))
            .map_err(|unsolved| Cause::from(unsolved).error(settings, state.time()))?;
        let rates = chunks::map(radii.len(), |index| {
            diffusivity * roots[index] * solution.values[index]
        });
        Ok(Self {
            rates,
            radii,
            layout: Some(layout),
        })
    }

    /// By how much the concentration at each point of the box lies below the mean.
    pub(super) fn depletions(&self, diffusivity: f64, points: &[Point]) -> Vec<f64> {
        /// Bounds the memory of the near pairs.
        const POINTS_AT_ONCE: usize = 1 << 18;
        let Some(layout) = &self.layout else {
            return vec![0.0; points.len()];
        };
        let probes = points
            .chunks(POINTS_AT_ONCE)
            .flat_map(|points| layout.probe(&self.rates, &self.radii, points));
        probes
            .map(|(potential, _)| potential / diffusivity)
            .collect()
    }
}
