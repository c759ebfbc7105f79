//! The way from time step to time step.

use super::state::State;
use crate::algebra::continuum::Care;
use crate::models::round::integrator::{
    self, Accepted, Cause, ExcessCurve, Layout, Member, Outset, Stop, TimeStep, earliest,
};
use crate::models::round::physics::Fate;
use crate::support::error::{Result, require_room_for};
use crate::support::{chunks, parallel};

/// Members that have dissolved are dropped once they are this share of all, since that costs a new layout.
const MOST_DISSOLVED: f64 = 0.2;
/// So many time steps in a row may be too short for the clock to show, as when one nucleus grows after a long wait.
const MOST_UNSEEN_TIME_STEPS: usize = 1_000_000;
/// The most idle time steps in a row, times the turnover. A decay by a hundred powers of ten takes under a tenth of this.
const MOST_IDLING: f64 = 1000.0;

impl State {
    pub(super) fn advance(&mut self, steps: u64) {
        self.clock.count(steps);
        self.catch_up();
    }

    pub(super) fn advance_to(&mut self, time: f64) -> Result<()> {
        self.catch_up();
        self.require_sound()?;
        self.clock.set(time)?;
        self.catch_up();
        self.require_sound()
    }

    /// Goes on to the present. A lack of memory may have passed, so it is tried again.
    pub(super) fn catch_up(&mut self) {
        self.stop
            .take_if(|stop| matches!(stop.cause, Cause::OutOfMemory { .. }));
        self.pass(self.clock.elapsed());
    }

    /// Goes to the first step that ends beyond the present time step, or by `at_most` steps.
    pub(super) fn advance_by_time_step(&mut self, at_most: u64) {
        if at_most == 0 {
            return;
        }
        self.pass(self.clock.elapsed().next_up());
        let end = self
            .stop
            .as_ref()
            .map_or(self.time_step.end(), |stop| stop.time.next_up());
        self.advance(
            self.clock
                .step_at(end)
                .saturating_sub(self.clock.now.step)
                .clamp(1, at_most),
        );
    }

    /// Takes time steps until one reaches `time`, or the model cannot go on.
    fn pass(&mut self, time: f64) {
        let mut unseen = 0;
        while self.stop.is_none() && self.time_step.end() < time {
            let start = self.time_step.end();
            let outcome = match unseen {
                MOST_UNSEEN_TIME_STEPS => Err(Cause::refused(
                    "its integration steps are too short to move the clock",
                )),
                _ if self.idle_time_steps as f64 * self.setup.turnover() > MOST_IDLING => {
                    Err(Cause::refused(
                        "its integration steps have stalled, and move neither the clock nor the crystals on",
                    ))
                }
                _ if self
                    .setup
                    .programme
                    .time_left(&self.time_step.passage, start)
                    == 0.0 =>
                {
                    self.begin_stage(self.time_step.passage.stage + 1)
                        .map_err(Cause::from)
                }
                // On a thread of the pool, the many short loops need not wake one each.
                _ if self.time_step.members.len() > chunks::LENGTH => {
                    let mut outcome = Ok(());
                    parallel::in_pool(&mut || outcome = self.take_time_step());
                    outcome
                }
                _ => self.take_time_step(),
            };
            if let Err(cause) = outcome {
                self.stop = Some(Stop { time: start, cause });
            }
            unseen = if self.time_step.end() > start {
                0
            } else {
                unseen + 1
            };
        }
    }

    fn take_time_step(&mut self) -> Result<(), Cause> {
        integrator::require_memory_for(self.time_step.members.len())?;
        let before = &self.time_step;
        let mut members = chunks::map(before.members.len(), |index| {
            let member = &before.members[index];
            Member::unchanging(member.label, member.end_size, member.depletion)
        });
        let [living, solid] = chunks::totals(members.len(), |index| {
            [f64::from(members[index].size > 0.0), members[index].size]
        });
        let living = living as usize;
        let mut layout = self.cached_layout.take();
        let had_births = before.members.len() > before.existing;
        if had_births || (living as f64) < (1.0 - MOST_DISSOLVED) * members.len() as f64 {
            members.retain(|member| member.size > 0.0);
            layout = None;
        }

        let (concentration, excess) = (before.end_concentration(), before.end_excess());
        let passage = before.passage.halt();
        let conditions = self.setup.programme.at(before.end(), &passage, 0.0);
        let is_at_equilibrium = self.controller.is_at_equilibrium && conditions.supply == 0.0;
        let is_used_up = is_at_equilibrium && !conditions.material.ripens();
        if self.is_steady()
            && (is_used_up
                || ((living == 0 || is_at_equilibrium)
                    && !self.can_nucleate(concentration, excess)))
        {
            let length = self
                .clock
                .horizon()
                .min(self.setup.programme.time_left(&passage, before.end()));
            let curve = ExcessCurve::straight(excess, conditions.supply * length);
            let time_step = TimeStep {
                passage,
                ..TimeStep::still([before.end(), length], concentration, curve, members)
            };
            self.enter(Accepted {
                time_step,
                centres: Vec::new(),
                controller: self.controller,
                poisson: self.poisson,
            });
            return Ok(());
        }

        let care = if had_births {
            Layout::care_among_nuclei(&self.setup, solid)
        } else {
            Care::Full
        };
        if layout.is_none() && living > 0 && !self.setup.is_stirred {
            layout = Some(self.layout_of(&members, care)?);
        }
        let limit = self.setup.most_nuclei();
        let room = limit.saturating_sub(self.fates.len() - self.seeds);
        let outset = Outset {
            setup: &self.setup,
            fates: &self.fates,
            before,
            members: &members,
            layout: layout.as_deref(),
            controller: self.controller,
            poisson: self.poisson,
            most_births: room + 1,
        };
        let accepted = integrator::take_time_step(&outset)?;
        require_room_for(
            "the list of round crystals",
            &mut self.fates,
            accepted.centres.len(),
        )?;
        self.cached_layout = layout.filter(|_| accepted.centres.is_empty() && care == Care::Full);
        self.idle_time_steps = match accepted.time_step.is_idle(&self.setup) {
            true => self.idle_time_steps + 1,
            false => 0,
        };
        self.enter(accepted);
        let one_too_many = self
            .time_step
            .members
            .get(self.time_step.existing + room)
            .map(|member| Stop {
                time: self
                    .time_step
                    .time_at(member.life[0])
                    .next_down()
                    .max(self.time_step.start),
                cause: Cause::TooManyNuclei,
            });
        self.stop = earliest(
            self.time_step
                .breach(&self.setup)
                .into_iter()
                .chain(one_too_many),
        );
        Ok(())
    }

    /// Writes what has happened in the present time step into the fates and the account.
    pub(super) fn close_time_step(&mut self) {
        self.fed += self.time_step.passage.released * self.setup.space.volume();
        for (label, step) in self.dissolutions(f64::INFINITY) {
            self.fates[label].dissolution_step = Some(step);
        }
        for &index in self.time_step.contacts.as_flattened() {
            self.fates[self.time_step.members[index as usize].label as usize].collided = true;
        }
    }

    fn enter(&mut self, accepted: Accepted) {
        self.close_time_step();
        (self.time_step, self.controller, self.poisson) =
            (accepted.time_step, accepted.controller, accepted.poisson);
        for (member, centre) in self.time_step.members[self.time_step.existing..]
            .iter()
            .zip(accepted.centres)
        {
            let birth_step = self.clock.step_at(self.time_step.time_at(member.life[0]));
            self.fates.push(Fate::born(centre, birth_step));
        }
    }
}
