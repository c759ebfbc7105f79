//! The rates and the diffusion field at one moment. Time steps need neither, so they are solved for on demand.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::state::State;
use crate::algebra::conjugate_gradients::Goal;
use crate::algebra::continuum::Care;
use crate::geometry::space::Point;
use crate::models::round::integrator::{Cause, Coupling, Layout, Lone, Moment};
use crate::support::chunks;
use crate::support::error::Result;

/// The error allowed in the rates, over the accuracy. They cost one solve, so they may as well be far finer than the sizes.
const TOLERANCE: f64 = 0.01;

/// By member. Those that are unborn or have dissolved have 0.
pub(crate) struct SteadyField {
    pub(crate) rates: Vec<f64>,
    radii: Vec<f64>,
    /// There is none if the solution is the same everywhere.
    layout: Option<Arc<Layout>>,
}

impl SteadyField {
    /// The field of the crystals that last long enough to have one.
    ///
    /// One that is gone before its solute could reach its neighbours has no steady field. The steady equations would spread its
    /// outflow over the whole box, and take that from everywhere else. It is left out if that would matter.
    pub(super) fn of_lasting(state: &State, moment: &Moment) -> Result<Self> {
        /// The share of the mean concentration by which a crystal may lower the far field.
        const SLIGHT: f64 = 0.1;
        let (space, count) = (state.setup.space, moment.sizes.len());
        let lone = Lone::new(&state.setup, &state.conditions(), count);
        let (spacing, diffusivity) = (space.spacing(count), lone.law.diffusivity);
        let excess = state.time_step.curve.start + moment.change;
        let mean = state.time_step.concentration_at(moment);
        let far = 2.0 * TAU * diffusivity * space.shortest_side().powi(space.dimensions as i32 - 2);
        let sizes = chunks::map(count, |index| {
            let label = state.time_step.members[index].label as usize;
            let particle = lone.particle(moment.sizes[index], state.fates[label].rate_factor);
            let outflow = lone.law.conductance(&particle, particle.radius)
                * (lone.law.excess_solubility(particle.radius) - excess);
            let is_fleeting = particle.size * diffusivity < outflow * spacing * spacing;
            if is_fleeting && outflow / far > SLIGHT * mean {
                0.0
            } else {
                particle.size
            }
        });
        Self::solve(state, &Moment { sizes, ..*moment })
    }

    pub(super) fn solve(state: &State, moment: &Moment) -> Result<Self> {
        state.require_sound()?;
        let (setup, members) = (&state.setup, &state.time_step.members);
        let lone = Lone::new(setup, &state.conditions(), members.len());
        let diffusivity = lone.law.diffusivity;
        let excess = state.time_step.curve.start + moment.change;
        let particles = chunks::map(members.len(), |index| {
            let size = moment.sizes.get(index).copied().unwrap_or(0.0);
            lone.particle(size, state.fates[members[index].label as usize].rate_factor)
        });
        let radii: Vec<f64> = particles.iter().map(|particle| particle.radius).collect();
        let conductance = |index: usize| lone.law.conductance(&particles[index], radii[index]);
        let drive = |index: usize| {
            if radii[index] > 0.0 {
                excess - lone.law.excess_solubility(radii[index])
            } else {
                0.0
            }
        };
        if setup.is_stirred || radii.iter().all(|&radius| radius == 0.0) {
            let rates = chunks::map(radii.len(), |index| conductance(index) * drive(index));
            return Ok(Self {
                rates,
                radii,
                layout: None,
            });
        }

        let layout = state.layout()?;
        let mut coupling = Coupling::new(&layout);
        coupling.set_radii(&lone, &particles, |index| radii[index]);
        let roots = chunks::map(radii.len(), |index| {
            (conductance(index) / diffusivity).sqrt()
        });
        let target = chunks::map(radii.len(), |index| roots[index] * drive(index));
        let goal = (TOLERANCE * setup.accuracy).powi(2) * chunks::dot(&target, &target);
        let solution = coupling
            .solve(&roots, 0.0, target, Goal::energy(goal))
            .map_err(|unsolved| Cause::from(unsolved).error(setup, state.time()))?;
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
    pub(super) fn depletions(&self, diffusivity: f64, points: &[Point]) -> Result<Vec<f64>> {
        /// Bounds their memory.
        const POINTS_AT_ONCE: usize = 1 << 18;
        let Some(layout) = &self.layout else {
            return Ok(vec![0.0; points.len()]);
        };
        layout.require_memory_to_sample(points.len().min(POINTS_AT_ONCE))?;
        let samples = points
            .chunks(POINTS_AT_ONCE)
            .flat_map(|points| layout.sample(&self.rates, &self.radii, points, Care::Full));
        Ok(samples
            .map(|(potential, _)| potential / diffusivity)
            .collect())
    }
}
