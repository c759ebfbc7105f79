//! Nucleation between the passes of a leaping model.

use super::pace::Pace;
use crate::engine::field::Balance;
use crate::engine::surface::Medium;
use crate::engine::system::{Birth, System, Tempo};
use crate::growth::nucleation::Rain;
use crate::support::memo::Memo;

/// The bound on the chance, as a multiple of the highest when a stride begins. It leaves room for `u` to ripple.
const HEADROOM: f64 = 1.5;

/// Sets the bound on any site's chance for the next `steps` steps, from the largest `u` at their start.
pub fn bound_chance(system: &mut System, peak: f64, steps: u64) {
    let highest = system.highest_chance(system.settings.peak_after(peak, steps));
    system.ledger.thinning.bound = (HEADROOM * highest).min(1.0);
}

/// Steps that are known to hold no candidate for nucleation. It saves work, and changes no result.
#[derive(Clone, Copy, Default)]
pub struct Lull {
    start: u64,
    /// The last of the steps.
    end: u64,
    bound: f64,
}

impl Lull {
    /// The steps up to and including the next one in which a site may nucleate, or else `horizon`.
    pub fn steps_to_candidate(&mut self, system: &System, horizon: u64) -> u64 {
        let Some(rain) = rain_on(system) else {
            return horizon;
        };
        self.extend(rain, system, system.ledger.steps, horizon);
        // A crystal that dissolves can raise `u` by any amount, so that a bound lasts for one pass.
        if system.nature.is_soluble {
            1
        } else {
            horizon.min(self.end + 1 - system.ledger.steps)
        }
    }

    /// Lets the nuclei of the last `steps` steps be born. They all lie in the last pass, which was a
    /// step or a `leap`.
    pub fn nucleate(&mut self, system: &mut System, steps: u64, leap: Option<Pace>) {
        let Some(rain) = rain_on(system) else {
            return;
        };
        let memo = Memo::default();
        let draw = if leap.is_some() {
            Balance::as_summed
        } else {
            Balance::of
        };
        let balance = |medium: &Medium| *memo.get_or(|| draw(medium));
        let visible = |medium: &Medium, u| leap.map_or(u, |_| balance(medium).visible(u));
        if system.nature.is_soluble {
            let highest = system.medium.highest_concentration();
            bound_chance(system, visible(&system.medium, highest), 0);
        }
        let (end, bound) = (system.ledger.steps, system.ledger.thinning.bound);
        self.extend(rain, system, end - steps, steps);
        if end <= self.end {
            return;
        }
        let chance = |site| system.chance_at(site, |u| visible(&system.medium, u));
        let drops = rain.drops(self.end, end, bound, &chance);
        let births = drops.into_iter().map(|drop| Birth {
            index: drop.site,
            step: drop.step,
        });
        let (older, held) = (system.ledger.births.len(), leap.map_or(0.0, Pace::held));
        system.nucleate(births.collect(), held, |medium| {
            balance(medium).survey.total
        });
        // What a ripening sink would have gained is small beside the size that it starts with.
        if let Some(pace) = leap.filter(|_| !system.nature.needs_size) {
            for birth in system.ledger.births[older..]
                .iter()
                .filter(|birth| birth.step < end)
            {
                let lateness = (end - birth.step) as f64 / pace.steps as f64;
                system.medium.credit_nucleus(birth.index, lateness);
            }
        }
    }

    /// Makes it tell of the `steps` after `start`: it covers them, or ends at a candidate.
    fn extend(&mut self, rain: Rain, system: &System, start: u64, steps: u64) {
        let bound = system.ledger.thinning.bound;
        if !(self.start..=self.end).contains(&start)
            || bound > self.bound
            || bound < self.bound / 2.0
        {
            // Far ahead, and with room for the bound to rise, so that this is seldom needed.
            let (far, bound) = (start.saturating_add(steps << 8), (1.25 * bound).min(1.0));
            let end = rain.first_step(start, far, bound) - 1;
            *self = Self { start, end, bound };
        }
    }
}

fn rain_on(system: &System) -> Option<Rain> {
    system.settings.nucleation.map(|law| Rain {
        rng_seed: law.rng_seed(),
        volume: system.medium.volume(),
    })
}
