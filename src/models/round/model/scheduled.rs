//! A model that follows a schedule, from one stage to the next.

use super::state::State;
use crate::models::round::integrator::{
    Controller, ExcessCurve, Member, Moment, TimeStep, require_memory_for,
};
use crate::models::round::physics::{Fate, Passage, Programme};
use crate::support::error::Result;

impl State {
    /// Adds what the schedule adds at the start of this `stage`, at the end of the present time step.
    pub(super) fn begin_stage(&mut self, stage: usize) -> Result<()> {
        let Programme::Scheduled(scheduled) = &self.setup.programme else {
            return Ok(());
        };
        let addition = scheduled
            .schedule
            .addition(stage, self.setup.space, scheduled.rng_seed)?;
        require_memory_for(self.time_step.members.len() + addition.seeds.len())?;
        let (time, planned) = (self.time_step.end(), self.controller);
        let sizes = self
            .time_step
            .members
            .iter()
            .map(|member| member.end_size)
            .collect();
        let moment = Moment {
            sizes,
            change: self.time_step.curve.change,
            share: 1.0,
        };
        self.close_time_step();
        self.halt(time, &moment, addition.concentration);
        let precursor = self.time_step.passage.precursor[1] + addition.precursor;
        self.time_step.passage = Passage {
            stage,
            precursor: [precursor; 2],
            ..Passage::default()
        };
        if addition.concentration == 0.0 && addition.seeds.is_empty() {
            self.controller = Controller {
                is_at_equilibrium: false,
                ..planned
            };
        }

        let birth_step = if time == 0.0 {
            0
        } else {
            self.clock.step_at(time)
        };
        for &(centre, size) in &addition.seeds {
            self.time_step
                .members
                .push(Member::unchanging(self.fates.len() as u32, size, 0.0));
            self.fates.push(Fate::born(centre, birth_step));
            (self.fed, self.seeds, self.cached_layout) = (self.fed + size, self.seeds + 1, None);
        }
        self.time_step.existing = self.time_step.members.len();
        self.stop = self.time_step.breach(&self.setup);
        Ok(())
    }

    /// Goes on from the present under another limit on nuclei.
    pub(super) fn limit_scheduled_nuclei(&mut self, limit: usize) {
        let (time, moment) = (self.elapsed(), self.moment());
        (self.fates, self.fed) = (self.present_fates(&moment), self.fed());
        self.halt(time, &moment, 0.0);
        if let Programme::Scheduled(scheduled) = &mut self.setup.programme {
            scheduled.most_nuclei = limit;
        }
        self.stop = None;
    }

    /// Replaces the time step by one that takes no time, with the state of this `moment` and the `added` concentration.
    fn halt(&mut self, time: f64, moment: &Moment, added: f64) {
        let (members, before) = (self.members_at(moment), &self.time_step);
        let [first, last] = before.passage.precursor;
        let passage = Passage {
            precursor: [(1.0 - moment.share) * first + moment.share * last; 2],
            ..before.passage.halt()
        };
        let concentration = before.concentration_at(moment) + added;
        let mut excess = before.curve.start + moment.change + added;
        if moment.share < 1.0 && before.passage.solubility_change != 0.0 {
            excess = concentration
                - self
                    .setup
                    .programme
                    .at(time, &passage, 0.0)
                    .material
                    .solubility();
        }
        let curve = ExcessCurve::straight(excess, 0.0);
        self.time_step = TimeStep {
            passage,
            ..TimeStep::still([time, 0.0], concentration, curve, members)
        };
        self.fed += added * self.setup.space.volume();
        (self.controller, self.idle_time_steps) = (Controller::default(), 0);
    }
}
