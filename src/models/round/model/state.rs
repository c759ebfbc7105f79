//! All that a model needs to go on, in either number of dimensions, and the way from time step to time step.

use std::ops::Range;
use std::sync::Arc;

use crate::models::round::integrator::{
    self, Accepted, Cause, Controller, ExcessCurve, Layout, Member, Moment, Outset, PoissonClock,
    Setup, Stop, TimeStep, earliest,
};
use crate::models::round::physics::{Conditions, Fate, Programme};
use crate::support::error::Result;
use crate::support::{chunks, parallel};

/// Members that have dissolved are dropped once they are this share of all, since that costs a new layout.
const MOST_DISSOLVED: f64 = 0.2;
/// So many time steps in a row may be too short for the clock to show, as when one nucleus grows after a long wait.
const MOST_UNSEEN_TIME_STEPS: usize = 1_000_000;
/// The most idle time steps in a row, times the turnover. A decay by a hundred powers of ten takes under a tenth of this.
const MOST_IDLING: f64 = 1000.0;

#[derive(Clone)]
pub(crate) struct State {
    pub(crate) setup: Setup,
    pub(crate) steps: u64,
    /// The step at which the model was last changed. The clock of its time steps starts there.
    pub(crate) epoch: u64,
    pub(crate) first_solute: f64,
    /// By feeding and the supply, up to the epoch.
    pub(crate) fed: f64,
    /// How many crystals the model began with.
    pub(crate) seeds: usize,
    /// Up to date as of the start of the present time step.
    pub(crate) fates: Vec<Fate>,
    pub(crate) time_step: TimeStep,
    pub(crate) controller: Controller,
    pub(crate) poisson: PoissonClock,
    /// It may still lie ahead.
    pub(crate) stop: Option<Stop>,
    pub(crate) cache: Cache,
}

/// What is not saved, since no size depends on it.
#[derive(Clone, Default)]
pub(crate) struct Cache {
    /// That of the time step's members, if it is at hand.
    layout: Option<Arc<Layout>>,
    /// How many time steps in a row were [idle](TimeStep::is_idle).
    idle_time_steps: usize,
}

impl State {
    /// The time on the clock of the time steps. It stops at a stop.
    pub(super) fn clock(&self) -> f64 {
        let last = self.stop.as_ref().map_or(f64::INFINITY, |stop| stop.time);
        self.clock_at(self.steps).min(last)
    }

    /// Those of the present.
    pub(super) fn conditions(&self) -> Conditions {
        self.setup.programme.at(self.clock())
    }

    pub(super) fn time(&self) -> f64 {
        match self.present_stop() {
            Some(stop) => self.epoch as f64 * self.setup.step_duration + stop.time,
            None => self.steps as f64 * self.setup.step_duration,
        }
    }

    pub(super) fn require_sound(&self) -> Result<()> {
        self.present_stop().map_or(Ok(()), |stop| {
            Err(stop.cause.error(&self.setup, self.time()))
        })
    }

    pub(super) fn moment(&self) -> Moment {
        self.time_step
            .moment(&self.setup, &self.fates, self.clock())
    }

    pub(super) fn fed(&self) -> f64 {
        self.fed + self.conditions().supply * self.setup.space.volume() * self.clock()
    }

    /// The first step after the epoch by whose end the clock has reached `time`.
    pub(super) fn step_at(&self, time: f64) -> u64 {
        let near = self
            .epoch
            .saturating_add((time / self.setup.step_duration) as u64);
        let candidates = (0..3).map(|later| near.saturating_add(later));
        let mut reaching =
            candidates.filter(|&step| step > self.epoch && self.clock_at(step) >= time);
        reaching.next().unwrap_or(near.saturating_add(3))
    }

    /// The records of the crystals that have been born, brought up to `moment`, which is the present.
    pub(super) fn present_fates(&self, moment: &Moment) -> Vec<Fate> {
        let unborn = self.time_step.members.len() - moment.sizes.len();
        let mut fates = self.fates[..self.fates.len() - unborn].to_vec();
        for label in self.time_step.collided(&self.setup, &self.fates, moment) {
            fates[label].collided = true;
        }
        for (label, step) in self.dissolutions(self.clock()) {
            fates[label].dissolution_step = Some(step);
        }
        fates
    }

    pub(super) fn advance(&mut self, steps: u64) {
        self.steps = self.steps.saturating_add(steps);
        self.pass(self.clock_at(self.steps));
    }

    /// Goes to the first step that ends beyond the present time step, or by `at_most` steps.
    pub(super) fn advance_by_time_step(&mut self, at_most: u64) {
        if at_most == 0 {
            return;
        }
        self.pass(self.clock_at(self.steps).next_up());
        let end = self
            .stop
            .as_ref()
            .map_or(self.time_step.end(), |stop| stop.time.next_up());
        self.advance(
            self.step_at(end)
                .saturating_sub(self.steps)
                .clamp(1, at_most),
        );
    }

    /// Makes the present the start of a new epoch, under new `conditions` and with `added` concentration.
    pub(super) fn restart(&mut self, conditions: Conditions, added: f64) -> Result<()> {
        let setup = Setup {
            programme: Programme::Steady(conditions),
            ..self.setup
        };
        self.require_sound()?;
        setup.require_valid()?;
        if setup == self.setup && added == 0.0 {
            return Ok(());
        }
        let (moment, time_step) = (self.moment(), &self.time_step);
        let concentration = (time_step.concentration + moment.change).max(0.0) + added;
        let solubility = conditions.material.solubility();
        let excess = match solubility == self.conditions().material.solubility() {
            true => time_step.curve.start + moment.change + added,
            false => concentration - solubility,
        };
        let both = time_step.members.iter().zip(&moment.sizes);
        let members: Vec<_> = both
            .map(|(member, &size)| Member::unchanging(member.label, size, 0.0))
            .collect();
        if members.len() != time_step.members.len() {
            self.cache.layout = None;
        }
        self.cache.idle_time_steps = 0;
        self.fed = self.fed() + added * setup.space.volume();
        self.fates = self.present_fates(&moment);
        self.time_step = TimeStep::still(
            [0.0; 2],
            concentration,
            ExcessCurve::straight(excess, 0.0),
            members,
        );
        // A Poisson process has no memory, so the wait for the next nucleus is drawn anew.
        self.poisson.wait = 0.0;
        (self.setup, self.epoch, self.controller, self.stop) =
            (setup, self.steps, Controller::default(), None);
        Ok(())
    }

    /// Whether a nucleus could form, now or later, in a solution that only the supply changes.
    pub(super) fn can_nucleate(&self, concentration: f64, excess: f64) -> bool {
        let (conditions, space) = (self.conditions(), self.setup.space);
        conditions.birth_law(space.dimensions).is_some_and(|law| {
            let has_enough = concentration * space.volume() >= law.size;
            conditions.supply > 0.0 || (has_enough && law.rate(excess) > 0.0)
        })
    }

    /// The layout of all the time step's members.
    pub(super) fn layout(&self) -> Result<Arc<Layout>> {
        self.cache
            .layout
            .clone()
            .map_or_else(|| self.layout_of(&self.time_step.members), Ok)
    }

    pub(super) fn keep_layout(&mut self, layout: Arc<Layout>) {
        self.cache.layout = Some(layout);
    }

    fn layout_of(&self, members: &[Member]) -> Result<Arc<Layout>> {
        let centre = |index: usize| self.fates[members[index].label as usize].centre;
        Layout::new(&self.setup, chunks::map(members.len(), centre)).map(Arc::new)
    }

    pub(super) fn clock_at(&self, step: u64) -> f64 {
        (step - self.epoch) as f64 * self.setup.step_duration
    }

    fn present_stop(&self) -> Option<&Stop> {
        self.stop
            .as_ref()
            .filter(|stop| stop.time < self.clock_at(self.steps))
    }

    /// The labels and steps of the members that have dissolved by `time`.
    fn dissolutions(&self, time: f64) -> Vec<(usize, u64)> {
        let event = |member: &Member| {
            let then = self
                .time_step
                .dissolution(member)
                .filter(|&then| then <= time)?;
            Some((member.label as usize, self.step_at(then)))
        };
        let members = &self.time_step.members;
        let among = |piece: Range<usize>| Vec::from_iter(members[piece].iter().filter_map(event));
        chunks::pieces(members.len(), &among).concat()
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
                _ if self.cache.idle_time_steps as f64 * self.setup.turnover() > MOST_IDLING => {
                    Err(Cause::refused(
                        "its integration steps have stalled, and move neither the clock nor the crystals on",
                    ))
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
        let before = &self.time_step;
        let mut members = chunks::map(before.members.len(), |index| {
            let member = &before.members[index];
            Member::unchanging(member.label, member.end_size, member.depletion)
        });
        let [living] = chunks::totals(members.len(), |index| {
            [f64::from(members[index].size > 0.0)]
        });
        let living = living as usize;
        let mut layout = self.cache.layout.take();
        if before.members.len() > before.existing
            || (living as f64) < (1.0 - MOST_DISSOLVED) * members.len() as f64
        {
            members.retain(|member| member.size > 0.0);
            layout = None;
        }

        let (concentration, excess) = (before.end_concentration(), before.end_excess());
        let is_at_equilibrium =
            self.controller.is_at_equilibrium && self.conditions().supply == 0.0;
        let is_used_up = is_at_equilibrium && !self.conditions().material.ripens();
        if is_used_up
            || ((living == 0 || is_at_equilibrium) && !self.can_nucleate(concentration, excess))
        {
            let length = self.setup.horizon();
            let curve = ExcessCurve::straight(excess, self.conditions().supply * length);
            let time_step = TimeStep::still([before.end(), length], concentration, curve, members);
            self.enter(Accepted {
                time_step,
                centres: Vec::new(),
                controller: self.controller,
                poisson: self.poisson,
            });
            return Ok(());
        }

        if layout.is_none() && living > 0 && !self.setup.is_stirred {
            layout = Some(self.layout_of(&members).map_err(Cause::refused)?);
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
        self.cache.layout = layout.filter(|_| accepted.centres.is_empty());
        self.cache.idle_time_steps = match accepted.time_step.is_idle(&self.setup) {
            true => self.cache.idle_time_steps + 1,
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

    /// Writes what has happened in the present time step into the records, and moves on to the next.
    fn enter(&mut self, accepted: Accepted) {
        for (label, step) in self.dissolutions(f64::INFINITY) {
            self.fates[label].dissolution_step = Some(step);
        }
        for &index in self.time_step.contacts.as_flattened() {
            self.fates[self.time_step.members[index as usize].label as usize].collided = true;
        }
        (self.time_step, self.controller, self.poisson) =
            (accepted.time_step, accepted.controller, accepted.poisson);
        for (member, centre) in self.time_step.members[self.time_step.existing..]
            .iter()
            .zip(accepted.centres)
        {
            let birth_step = self.step_at(self.time_step.time_at(member.life[0]));
            self.fates.push(Fate {
                centre,
                rate_factor: 1.0,
                birth_step,
                dissolution_step: None,
                collided: false,
            });
        }
    }
}
