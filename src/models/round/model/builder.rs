//! The choices that a model of round crystals starts from.

use std::sync::Arc;

use super::centres::Centres;
use super::clock::Clock;
use super::reading::RoundModel;
use super::state::State;
use crate::geometry::ball;
use crate::geometry::space::{Space, point};
use crate::models::round::integrator::{
    ExcessCurve, Member, Setup, TimeStep, USUAL_ACCURACY, require_memory_for,
};
use crate::models::round::physics::{
    Conditions, Fate, Material, Nuclei, Programme, Schedule, Scheduled, USUAL_LIMIT,
    require_concentration, require_scale,
};
use crate::support::error::{Error, Result, require};

/// Builds a [`SphereModel`](super::SphereModel) or a [`DiscModel`](super::DiscModel). Everything is checked by [`build`](Self::build).
#[derive(Clone, Debug)]
#[must_use = "no model exists until `build` is called"]
pub struct RoundBuilder<const D: usize> {
    centres: Centres<D>,
    conditions: Conditions,
    is_stirred: bool,
    accuracy: f64,
    step_duration: f64,
    concentration: f64,
    extents: Extents,
    rate_factors: Option<Vec<f64>>,
    scheduled: Option<Scheduled>,
}

#[derive(Clone, Debug)]
enum Extents {
    Radii(Vec<f64>),
    Sizes(Vec<f64>),
}

impl<const D: usize> RoundModel<D> {
    /// Starts from crystals at these centres, which still need their [radii](RoundBuilder::radii), in a solution that holds nothing.
    pub fn builder(centres: &Centres<D>, material: Material) -> RoundBuilder<D> {
        RoundBuilder {
            centres: centres.clone(),
            conditions: Conditions {
                material,
                supply: 0.0,
                nuclei: None,
            },
            is_stirred: false,
            accuracy: USUAL_ACCURACY,
            step_duration: 1.0,
            concentration: 0.0,
            extents: Extents::Radii(Vec::new()),
            rate_factors: None,
            scheduled: None,
        }
    }
}

impl<const D: usize> RoundBuilder<D> {
    /// One initial radius per centre, from 1e-30 to 1e30.
    pub fn radii(mut self, radii: impl IntoIterator<Item = f64>) -> Self {
        self.extents = Extents::Radii(self.read(radii));
        self
    }

    /// One initial volume or area per centre, in place of radii: for instance a [pattern's](crate::pattern::Pattern::sizes).
    pub fn sizes(mut self, sizes: impl IntoIterator<Item = f64>) -> Self {
        self.extents = Extents::Sizes(self.read(sizes));
        self
    }

    /// One factor per centre on the attachment velocity, from 1e-30 to 1e30. The default is 1.
    ///
    /// They make no difference while that velocity is infinite.
    pub fn rate_factors(mut self, factors: impl IntoIterator<Item = f64>) -> Self {
        self.rate_factors = Some(self.read(factors));
        self
    }

    /// The initial mean concentration `u`, from 0 to 1 above the solubility. The default is 0.
    ///
    /// It is all of the solute, not its excess over the solubility, as the solid fraction that it would make.
    pub fn concentration(mut self, concentration: f64) -> Self {
        self.concentration = concentration;
        self
    }

    /// Adds this much to the concentration per unit of time. The run then has no end of its own, so
    /// give it a [step limit](crate::Run::step_limit).
    pub fn supply(mut self, supply: f64) -> Self {
        self.conditions.supply = supply;
        self
    }

    /// Lets new crystals appear.
    pub fn nucleation(mut self, nuclei: Nuclei) -> Self {
        self.conditions.nuclei = Some(nuclei);
        self
    }

    /// Lets every sphere see the mean concentration, as if they changed neighbours all the time.
    ///
    /// Centres then play no part, and nothing collides. Each sphere keeps the diffusion field of one at
    /// rest, so the stirring must be gentle on its scale. Discs cannot be stirred.
    pub fn stirred(mut self) -> Self {
        self.is_stirred = true;
        self
    }

    /// The time that one step stands for, from 1e-30 to 1e30. The default is 1.
    ///
    /// It affects neither accuracy nor cost, and [`advance_to`](RoundModel::advance_to) reaches the times between steps.
    pub fn step_duration(mut self, duration: f64) -> Self {
        self.step_duration = duration;
        self
    }

    /// The root mean square error to aim for in the sizes, over the mean size: from 1e-6 to 0.05. The default is 0.005.
    ///
    /// The worst crystal's error is up to about ten times the root mean square. Ripening magnifies all
    /// differences between crystals, so the aim is met only until about half have dissolved. A quarter of
    /// the error takes twice as many integration steps.
    pub fn accuracy(mut self, accuracy: f64) -> Self {
        self.accuracy = accuracy;
        self
    }

    /// Takes all solute, crystals and conditions from a `schedule`.
    pub(crate) fn following(mut self, schedule: Arc<dyn Schedule>, rng_seed: u64) -> Self {
        self.scheduled = Some(Scheduled {
            schedule,
            rng_seed,
            most_nuclei: USUAL_LIMIT,
        });
        self
    }

    /// Makes the model, at step 0.
    ///
    /// # Errors
    /// A number is out of its range, a list has not one entry per centre, discs are stirred, the crystals
    /// are past the model's [limits](RoundModel#limits), or there is not the memory.
    pub fn build(self) -> Result<RoundModel<D>> {
        let count = self.centres.len();
        let has_conditions = self.concentration != 0.0
            || self.conditions.supply != 0.0
            || self.conditions.nuclei.is_some();
        if self.scheduled.is_some() && has_conditions {
            let reason = "the recipe lays down its concentration, supply and nucleation, so the builder must set none";
            return Err(Error::undefined("a model that follows a recipe", reason));
        }
        let setup = Setup {
            space: Space::periodic(self.centres.sides()),
            programme: self
                .scheduled
                .clone()
                .map_or(Programme::Steady(self.conditions), Programme::Scheduled),
            is_stirred: self.is_stirred,
            accuracy: self.accuracy,
        };
        setup.require_valid()?;
        let clock = Clock::new(self.step_duration)?;
        let concentration = require_concentration(
            "the concentration",
            self.concentration,
            self.conditions.material.solubility(),
        )?;
        let sizes = match &self.extents {
            Extents::Radii(radii) => self.checked(("radii", "radius"), radii, |name, radius| {
                require_scale(name, radius).map(|radius| ball::size(D, radius))
            }),
            Extents::Sizes(sizes) => self.checked(("sizes", "size"), sizes, |name, size| {
                let valid = require_scale(name, ball::radius(D, size)).is_ok();
                require(name, size, valid, "that of a radius from 1e-30 to 1e30")
            }),
        }?;
        let factors = match &self.rate_factors {
            Some(factors) => {
                self.checked(("rate factors", "rate factor"), factors, require_scale)?
            }
            None => vec![1.0; count],
        };
        require_memory_for(count)?;

        let fate = |(&centre, rate_factor)| Fate {
            rate_factor,
            ..Fate::born(point::<D>(centre), 0)
        };
        let members = (0..)
            .zip(sizes)
            .map(|(label, size)| Member::unchanging(label, size, 0.0));
        let curve =
            ExcessCurve::straight(concentration - self.conditions.material.solubility(), 0.0);
        let time_step = TimeStep::still([0.0; 2], concentration, curve, members.collect());
        if let Some(stop) = time_step.breach(&setup) {
            return Err(stop.cause.error(&setup, 0.0));
        }
        let mut state = State {
            first_solute: concentration * setup.space.volume(),
            setup,
            clock,
            fed: 0.0,
            seeds: count,
            fates: self
                .centres
                .positions()
                .iter()
                .zip(factors)
                .map(fate)
                .collect(),
            time_step,
            controller: Default::default(),
            poisson: Default::default(),
            stop: None,
            idle_time_steps: 0,
            cached_layout: None,
        };
        if self.scheduled.is_some() {
            state.begin_stage(0)?;
            (state.first_solute, state.fed) = (
                state.time_step.concentration * state.setup.space.volume(),
                0.0,
            );
            if let Some(stop) = &state.stop {
                return Err(stop.cause.error(&state.setup, 0.0));
            }
        }
        if !state.fates.is_empty() && !self.is_stirred {
            let (layout, members) = (state.layout()?, state.time_step.members.iter());
            let radii: Vec<f64> = members.map(|member| ball::radius(D, member.size)).collect();
            for index in layout
                .overlapping(&radii)
                .into_iter()
                .flat_map(|pair| pair.indices)
            {
                state.fates[index as usize].collided = true;
            }
            state.cached_layout = Some(layout);
        }
        Ok(RoundModel::of(state))
    }

    /// Reads no further than it takes to see that there are too many.
    fn read(&self, values: impl IntoIterator<Item = f64>) -> Vec<f64> {
        values.into_iter().take(self.centres.len() + 1).collect()
    }

    fn checked(
        &self,
        (plural, singular): (&str, &str),
        values: &[f64],
        check: impl Fn(&str, f64) -> Result<f64>,
    ) -> Result<Vec<f64>> {
        if values.len() != self.centres.len() {
            let allowed = format!("[{}], one {singular} per centre", self.centres.len());
            return Err(Error::shape(
                format!("the list of {plural}"),
                &[values.len()],
                allowed,
            ));
        }
        // The name is made only for the value that fails.
        let named = |(index, &value): (usize, &f64)| {
            check("", value).or_else(|_| check(&format!("{singular} {index}"), value))
        };
        values.iter().enumerate().map(named).collect()
    }
}
