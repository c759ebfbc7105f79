//! The map itself: one pass for each step.

use crate::engine::field::Survey;
use crate::engine::surface::Medium;
use crate::engine::system::{Birth, Epilogue, System, Tempo};
use crate::growth::{LOOK_INTERVAL, steps_to_next_look};
use crate::support::memo::Memo;

#[derive(Clone, Default)]
pub struct Exact {
    survey: Memo<Survey>,
}

impl Exact {
    pub fn advance(&mut self, system: &mut System, mut steps: u64) {
        while steps > 0 {
            let to_look = Self::steps_to_next_look(system);
            let block = steps.min(to_look).min(steps_to_candidate(system));
            take_steps(system, block, block == to_look);
            nucleate(system, block);
            self.survey.forget();
            if block == to_look {
                self.resume(system);
            }
            steps -= block;
        }
    }

    pub fn is_at_look(system: &System) -> bool {
        system.ledger.steps.is_multiple_of(LOOK_INTERVAL)
    }

    pub fn steps_to_next_look(system: &System) -> u64 {
        steps_to_next_look(system.ledger.steps)
    }

    pub fn survey(&self, medium: &Medium) -> Survey {
        *self.survey.get_or(|| Survey::of(medium))
    }

    /// Only the supply and the reservoir raise the largest `|u|`, so the bound on nucleation holds until the next look.
    pub fn resume(&mut self, system: &mut System) {
        self.survey.forget();
        if let Some(law) = system.settings.nucleation {
            let peak = self.survey(&system.medium).peak;
            let bound = system.highest_chance(system.settings.peak_after(peak, LOOK_INTERVAL));
            system.ledger.thinning.restart(&law, bound);
        }
    }
}

/// The steps up to and including the next one in which a site may nucleate.
fn steps_to_candidate(system: &System) -> u64 {
    let volume = system.medium.volume();
    match system.settings.nucleation {
        // A crystal that dissolves can raise `u` by any amount, so the bound lasts for one step.
        Some(_) if !system.nature.keeps_solute_in_range() => 1,
        Some(_) => system.ledger.thinning.steps_to_candidate(volume),
        None => u64::MAX,
    }
}

/// Runs the trials of the last `steps` steps, of which only the last may hold a candidate.
fn nucleate(system: &mut System, steps: u64) {
    let Some(law) = system.settings.nucleation else {
        return;
    };
    let mut thinning = system.ledger.thinning;
    if !system.nature.keeps_solute_in_range() {
        let highest = system.medium.highest_concentration();
        thinning.restart(&law, system.highest_chance(highest));
    }
    let chance_at = |index| system.chance_at(index, |u| u);
    let sites = thinning.run_trials(&law, steps, system.medium.volume(), chance_at);
    system.ledger.thinning = thinning;
    let step = system.ledger.steps;
    let births = sites.into_iter().map(|index| Birth { index, step });
    system.nucleate(births.collect(), 0.0, |medium| Survey::of(medium).total);
}

/// Takes `count` steps, without nucleation.
pub fn take_steps(system: &mut System, count: u64, ends_at_look: bool) {
    let epilogue = if ends_at_look {
        Epilogue::Flush
    } else {
        Epilogue::Nothing
    };
    system.take_passes(count, Step, None, epilogue);
}

#[derive(Clone, Copy)]
struct Step;

impl Tempo<false> for Step {
    #[inline(always)]
    fn steps(self) -> u64 {
        1
    }

    #[inline(always)]
    fn held(self) -> f64 {
        0.0
    }

    #[inline(always)]
    fn rate(self, step_rate: f64) -> f64 {
        step_rate
    }
}
