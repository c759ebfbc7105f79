//! All that a model needs to go on, in either number of dimensions.

use std::ops::Range;
use std::sync::Arc;

use super::clock::Clock;
use crate::algebra::continuum::Care;
use crate::models::round::integrator::{
    Controller, Layout, Member, Moment, PoissonClock, Setup, Stop, TimeStep,
};
use crate::models::round::physics::{Conditions, Fate};
use crate::support::chunks;
use crate::support::error::Result;

#[derive(Clone)]
pub(crate) struct State {
    pub(crate) setup: Setup,
    pub(crate) clock: Clock,
    pub(crate) first_solute: f64,
    /// By feeding and the supply, up to the epoch. With a schedule, up to the start of the time step, and with any later seeds.
    pub(crate) fed: f64,
    /// How many crystals are no nuclei.
    pub(crate) seeds: usize,
    /// Up to date as of the start of the present time step.
    pub(crate) fates: Vec<Fate>,
    pub(crate) time_step: TimeStep,
    pub(crate) controller: Controller,
    pub(crate) poisson: PoissonClock,
    /// It may still lie ahead.
    pub(crate) stop: Option<Stop>,
    /// How many time steps in a row were [idle](TimeStep::is_idle).
    pub(crate) idle_time_steps: usize,
    /// That of the time step's members, if it is at hand. It is not saved, since no size depends on it.
    pub(crate) cached_layout: Option<Arc<Layout>>,
}

impl State {
    /// The time since the epoch, up to a stop.
    pub(super) fn elapsed(&self) -> f64 {
        let last = self.stop.as_ref().map_or(f64::INFINITY, |stop| stop.time);
        self.clock.elapsed().min(last)
    }

    /// Those of the present.
    pub(super) fn conditions(&self) -> Conditions {
        self.setup.programme.at(
            self.elapsed(),
            &self.time_step.passage,
            self.time_step.length,
        )
    }

    pub(super) fn time(&self) -> f64 {
        match self.present_stop() {
            Some(stop) => self.clock.time_of(self.clock.epoch) + stop.time,
            None => self.clock.time_of(self.clock.now),
        }
    }

    pub(super) fn require_sound(&self) -> Result<()> {
        self.present_stop().map_or(Ok(()), |stop| {
            Err(stop.cause.error(&self.setup, self.time()))
        })
    }

    pub(super) fn moment(&self) -> Moment {
        self.time_step
            .moment(&self.setup, &self.fates, self.elapsed())
    }

    /// The members as they stand at this `moment`, for a time step that takes no time.
    pub(super) fn members_at(&mut self, moment: &Moment) -> Vec<Member> {
        if moment.sizes.len() != self.time_step.members.len() {
            self.cached_layout = None;
        }
        let both = self.time_step.members.iter().zip(&moment.sizes);
        both.map(|(member, &size)| Member::unchanging(member.label, size, 0.0))
            .collect()
    }

    pub(super) fn fed(&self) -> f64 {
        let since = if self.setup.programme.schedule().is_some() {
            self.time_step.start
        } else {
            0.0
        };
        let time = match self.elapsed() >= self.time_step.end() && since > 0.0 {
            // A time step may be too short for the clock to show.
            true => self.time_step.length,
            false => self.elapsed() - since,
        };
        self.fed + self.conditions().supply * self.setup.space.volume() * time
    }

    /// The fates of the crystals that have been born, brought up to `moment`, which is the present.
    pub(super) fn present_fates(&self, moment: &Moment) -> Vec<Fate> {
        let unborn = self.time_step.members.len() - moment.sizes.len();
        let mut fates = self.fates[..self.fates.len() - unborn].to_vec();
        for label in self.time_step.collided(&self.setup, &self.fates, moment) {
            fates[label].collided = true;
        }
        for (label, step) in self.dissolutions(self.elapsed()) {
            fates[label].dissolution_step = Some(step);
        }
        fates
    }

    /// Whether a nucleus could form, now or later, in a solution that only the supply changes.
    pub(super) fn can_nucleate(&self, concentration: f64, excess: f64) -> bool {
        let (conditions, space) = (self.conditions(), self.setup.space);
        if let Some(schedule) = self.setup.programme.schedule() {
            let rate = schedule.births(
                self.time_step.passage.stage,
                self.time_step.end(),
                concentration,
                0.0,
            );
            return schedule.has_births()
                && !(self.is_steady() && rate.is_ok_and(|[rate, _]| rate == 0.0));
        }
        conditions.birth_law(space.dimensions).is_some_and(|law| {
            let has_enough = law
                .fixed_size()
                .is_none_or(|size| concentration * space.volume() >= size);
            conditions.supply > 0.0 || (has_enough && law.rate(0.0, excess) > 0.0)
        })
    }

    /// Whether the conditions stay as they are at the end of the time step, until the next stage.
    pub(super) fn is_steady(&self) -> bool {
        let (schedule, passage) = (self.setup.programme.schedule(), self.time_step.passage);
        schedule.is_none_or(|schedule| schedule.is_steady(passage.stage, passage.precursor[1]))
    }

    /// The layout of all the time step's members.
    pub(super) fn layout(&self) -> Result<Arc<Layout>> {
        self.cached_layout
            .clone()
            .map_or_else(|| self.layout_of(&self.time_step.members, Care::Full), Ok)
    }

    pub(super) fn layout_of(&self, members: &[Member], care: Care) -> Result<Arc<Layout>> {
        let centre = |index: usize| self.fates[members[index].label as usize].centre;
        Layout::new(&self.setup, chunks::map(members.len(), centre), care).map(Arc::new)
    }

    pub(super) fn present_stop(&self) -> Option<&Stop> {
        self.stop
            .as_ref()
            .filter(|stop| stop.time < self.clock.elapsed())
    }

    /// The labels and steps of the members that have dissolved by `time`.
    pub(super) fn dissolutions(&self, time: f64) -> Vec<(usize, u64)> {
        let event = |member: &Member| {
            let then = self
                .time_step
                .dissolution(member)
                .filter(|&then| then <= time)?;
            Some((member.label as usize, self.clock.step_at(then)))
        };
        let members = &self.time_step.members;
        let among = |piece: Range<usize>| Vec::from_iter(members[piece].iter().filter_map(event));
        chunks::pieces(members.len(), &among).concat()
    }
}
