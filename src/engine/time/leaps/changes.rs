//! Feeds and changes of settings, in mid-leap.

use super::driver::Leaps;
use crate::engine::system::{Change, System};

/// At an accuracy of 1, the largest relative change of `u` or of `c` that leaves the pace alone.
const SMALL_CHANGE: f64 = 0.5;

impl Leaps {
    /// Whether `change` is so small that the pace and the momentum can stay.
    pub fn can_ride_out(&self, system: &System, change: Change<'_>) -> bool {
        let is_small =
            |change: f64, whole: f64| change.abs() <= SMALL_CHANGE * self.accuracy * whole;
        match change {
            Change::Feed(concentration) => {
                let mean = self.survey(&system.medium).absolute / system.medium.volume() as f64;
                is_small(concentration.largest(), mean)
            }
            Change::Settings(settings) => {
                let (old, new) = (system.settings.rates, settings.rates);
                // A `D` that goes up and down would pump the ripples, however little it changes.
                settings.nucleation == system.settings.nucleation
                    && settings.supply == system.settings.supply
                    && settings.reservoir == system.settings.reservoir
                    && new.diffusion == old.diffusion
                    && is_small(new.growth - old.growth, old.growth)
            }
        }
    }

    /// Ends the stride that is under way, if there is one, however far it has come.
    fn end_stride(&mut self, system: &mut System) {
        if let Some(stride) = self.stride.take() {
            let limits = self.review(system, stride);
            self.set_pace(system, stride, limits);
        }
    }

    /// Brings the model to the end of a stride, within a leap of its count.
    pub fn come_to_rest(&mut self, system: &mut System) {
        while self.stride.is_some() {
            self.end_stride(system);
            self.advance(system, 0);
        }
    }

    /// Takes the carried steps too, and starts again from single steps.
    pub fn catch_up(&mut self, system: &mut System, change: Change<'_>) {
        self.come_to_rest(system);
        let can_nucleate = system.settings.nucleation.is_some()
            || matches!(change, Change::Settings(new) if new.nucleation.is_some());
        while self.steps_per_leap > 1 {
            self.slow_down(system, self.carried, can_nucleate);
            self.advance(system, 0);
            self.come_to_rest(system);
        }
    }
}
