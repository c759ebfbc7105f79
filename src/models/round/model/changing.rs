//! Changes between calls, which may also let a model that has stopped go on.

use std::mem::discriminant;

use super::clock::Instant;
use super::state::State;
use crate::models::round::integrator::{Cause, Controller, ExcessCurve, Setup, TimeStep};
use crate::models::round::physics::{Conditions, MOST_CRYSTALS, Programme};
use crate::support::error::{Error, Result, require_count};

impl State {
    /// Goes over to new `conditions`, with `added` concentration.
    ///
    /// A model that has stopped changes at the time of its stop, and then catches up. If that ends in the same cause, it stays as it was.
    pub(super) fn change(&mut self, conditions: Conditions, added: f64) -> Result<()> {
        if self.setup.programme.schedule().is_some() {
            return Err(Error::undefined(
                "a change to a model that follows a recipe",
                "its conditions are laid down; write the change into the recipe",
            ));
        }
        let setup = Setup {
            programme: Programme::Steady(conditions),
            ..self.setup
        };
        setup.require_valid()?;
        self.catch_up();
        if setup == self.setup && added == 0.0 {
            return self.require_sound();
        }
        let Some(stop) = self.present_stop() else {
            self.begin_epoch(self.clock.now, setup, added);
            return Ok(());
        };
        if matches!(stop.cause, Cause::OutOfMemory { .. }) {
            return self.require_sound();
        }
        let (mut changed, then) = (self.clone(), self.clock.instant_after(stop.time));
        changed.begin_epoch(
            if then < self.clock.now {
                then
            } else {
                self.clock.now
            },
            setup.clone(),
            added,
        );
        let law = |conditions: Conditions| conditions.nuclei.map(|nuclei| nuclei.law());
        if stop.cause == Cause::TooManyNuclei && law(conditions) == law(self.conditions()) {
            // The nucleus that was one too many is still due.
            changed.poisson.wait = f64::MIN_POSITIVE;
        }
        changed.catch_up();
        let has_more_room =
            stop.cause == Cause::TooManyNuclei && setup.most_nuclei() > self.setup.most_nuclei();
        match changed.present_stop() {
            Some(next)
                if discriminant(&next.cause) == discriminant(&stop.cause) && !has_more_room =>
            {
                self.require_sound()
            }
            _ => {
                *self = changed;
                Ok(())
            }
        }
    }

    pub(super) fn limit_nuclei(&mut self, limit: usize) -> Result<()> {
        require_count("the limit on nuclei", limit, 0..=MOST_CRYSTALS)?;
        if let Programme::Steady(conditions) = self.setup.programme {
            let nuclei = conditions
                .nuclei
                .map(|nuclei| nuclei.with_limit(limit))
                .transpose()?;
            return self.change(
                Conditions {
                    nuclei,
                    ..conditions
                },
                0.0,
            );
        }
        self.catch_up();
        // A Poisson process has no memory, but a nucleus that was one too many is still due.
        self.poisson.wait = match self.present_stop() {
            None => 0.0,
            Some(stop)
                if stop.cause == Cause::TooManyNuclei && limit > self.setup.most_nuclei() =>
            {
                f64::MIN_POSITIVE
            }
            Some(_) => return self.require_sound(),
        };
        self.limit_scheduled_nuclei(limit);
        self.catch_up();
        Ok(())
    }

    /// `epoch` is the time that the crystals have reached.
    fn begin_epoch(&mut self, epoch: Instant, setup: Setup, added: f64) {
        let (moment, time_step) = (self.moment(), &self.time_step);
        let concentration = time_step.concentration_at(&moment) + added;
        let solubility = time_step.conditions(&setup).material.solubility();
        let excess = match solubility == self.conditions().material.solubility() {
            true => time_step.curve.start + moment.change + added,
            false => concentration - solubility,
        };
        let members = self.members_at(&moment);
        self.idle_time_steps = 0;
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
        (self.setup, self.clock.epoch) = (setup, epoch);
        (self.controller, self.stop) = (Controller::default(), None);
    }
}
