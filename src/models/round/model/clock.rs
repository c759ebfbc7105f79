//! The steps that users count, and the time since the model was last changed, by which its time steps go.

use crate::models::round::physics::require_scale;
use crate::support::error::{Error, Result};

/// So much time `past` the end of a step, and less than one more.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(crate) struct Instant {
    pub(crate) step: u64,
    pub(crate) past: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Clock {
    pub(crate) step_duration: f64,
    /// What has been asked for. A model that has stopped is behind.
    pub(crate) now: Instant,
    /// When the model was last changed.
    pub(crate) epoch: Instant,
}

impl Clock {
    pub(crate) fn new(step_duration: f64) -> Result<Self> {
        Ok(Self {
            step_duration: require_scale("the duration of a step", step_duration)?,
            now: Instant::default(),
            epoch: Instant::default(),
        })
    }

    /// The time from the epoch until now.
    pub(super) fn elapsed(&self) -> f64 {
        self.elapsed_by(self.now.step) + self.now.past
    }

    /// The time from the start.
    pub(super) fn time_of(&self, instant: Instant) -> f64 {
        instant.step as f64 * self.step_duration + instant.past
    }

    /// A time that no count of steps reaches.
    pub(super) fn horizon(&self) -> f64 {
        2.0 * u64::MAX as f64 * self.step_duration
    }

    /// The first step after the epoch by whose end so much time has `elapsed`.
    pub(super) fn step_at(&self, elapsed: f64) -> u64 {
        let near = self.instant_after(elapsed).step;
        let candidates = (0..3).map(|later| near.saturating_add(later));
        let mut reaching =
            candidates.filter(|&step| step > self.epoch.step && self.elapsed_by(step) >= elapsed);
        reaching.next().unwrap_or(near.saturating_add(3))
    }

    pub(super) fn instant_after(&self, elapsed: f64) -> Instant {
        let since_step = self.epoch.past + elapsed;
        let steps = (since_step / self.step_duration) as u64;
        Instant {
            step: self.epoch.step.saturating_add(steps),
            past: (since_step - steps as f64 * self.step_duration).clamp(0.0, self.step_duration),
        }
    }

    pub(super) fn count(&mut self, steps: u64) {
        let step = self.now.step.saturating_add(steps);
        if step > self.now.step {
            self.now = Instant { step, past: 0.0 };
        }
    }

    /// Goes to this `time` from the start.
    pub(super) fn set(&mut self, time: f64) -> Result<()> {
        /// A time that is this near to the end of a step, or to the present, differs by rounding alone.
        const ROUNDING: f64 = 4.0 * f64::EPSILON;
        let (present, last) = (self.time_of(self.now), self.horizon() / 2.0);
        if !((1.0 - ROUNDING) * present..=last).contains(&time) {
            let allowed = format!(
                "from the present, {present:?}, to {last:e}, which is 2^64 times the `step_duration`"
            );
            return Err(Error::parameter("the time to advance to", time, allowed));
        }
        let steps = time / self.step_duration;
        let instant = match (steps - steps.round()).abs() <= ROUNDING * steps {
            true => Instant {
                step: steps.round() as u64,
                past: 0.0,
            },
            false => Instant {
                step: steps as u64,
                past: time - steps.floor() * self.step_duration,
            },
        };
        if instant > self.now {
            self.now = instant;
        }
        Ok(())
    }

    fn elapsed_by(&self, step: u64) -> f64 {
        (step - self.epoch.step) as f64 * self.step_duration - self.epoch.past
    }
}
