//! How exact steps draw their nuclei.

use super::law::Nucleation;
use crate::support::random;

/// Draws nucleation events by thinning.
///
/// Trials run over steps and, within a step, over sites in row-major order. Each is a *candidate*
/// with a chance that bounds every site's, so the distance to the next candidate is geometric.
/// A candidate is kept with its site's own chance over that bound.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Thinning {
    pub(crate) bound: f64,
    /// The trials to pass over before the next candidate.
    pub(crate) skip: u64,
    /// The random numbers used so far. With the RNG seed, this is the generator's whole state.
    pub(crate) draws: u64,
}

impl Thinning {
    /// Starts afresh under a new bound, which a memoryless process may do at any time.
    pub(crate) fn restart(&mut self, law: &Nucleation, bound: f64) {
        self.bound = bound;
        self.skip = self.draw_skip(law);
    }

    /// The steps up to and including the next one with a candidate.
    pub(crate) fn steps_to_candidate(&self, volume: usize) -> u64 {
        self.skip / volume as u64 + 1
    }

    /// Runs the trials of `steps` steps, and returns the site of each that succeeds.
    /// `chance_at` gives a site's own chance.
    pub(crate) fn run_trials(
        &mut self,
        law: &Nucleation,
        steps: u64,
        volume: usize,
        chance_at: impl Fn(usize) -> f64,
    ) -> Vec<usize> {
        let (volume, mut successes) = (volume as u64, Vec::new());
        let (trials, mut candidate) = (steps * volume, self.skip);
        while candidate < trials {
            let site = (candidate % volume) as usize;
            let chance = chance_at(site);
            if self.draw(law) * self.bound <= chance && chance > 0.0 {
                successes.push(site);
            }
            candidate = (candidate + 1).saturating_add(self.draw_skip(law));
        }
        self.skip = candidate - trials;
        successes
    }

    fn draw_skip(&mut self, law: &Nucleation) -> u64 {
        // The cast saturates, and the bound is renewed long before u64::MAX trials have passed.
        if self.bound > 0.0 {
            (self.draw(law).ln() / (-self.bound).ln_1p()) as u64
        } else {
            u64::MAX
        }
    }

    fn draw(&mut self, law: &Nucleation) -> f64 {
        self.draws = self.draws.wrapping_add(1);
        random::unit(&mut random::generator(random::derive_seed(
            law.rng_seed(),
            self.draws,
        )))
    }
}
