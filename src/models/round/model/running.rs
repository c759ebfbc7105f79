//! Round crystals as a [`GrowthModel`].

use super::reading::RoundModel;
use crate::growth::{Crystal, GrowthModel, StopReason, all_sizes, is_used_up, uncollided_sizes};
use crate::models::round::integrator::Regime;
use crate::statistics::SizeDistribution;
use crate::support::error::Result;
use crate::support::summation::sum;

impl<const D: usize> GrowthModel for RoundModel<D> {
    /// Lets this many [step durations](Self::step_duration) pass. The cost depends on what happens in them, not on their number.
    fn advance(&mut self, steps: u64) {
        self.state_mut().advance(steps);
    }

    fn steps(&self) -> u64 {
        self.state.clock.now.step
    }

    fn solute(&self) -> f64 {
        self.concentration() * self.state.setup.space.volume()
    }

    fn supplied(&self) -> f64 {
        self.state.first_solute + self.fed()
    }

    /// A size is a volume or an area. A crystal's `seed` is empty, since [`centres`](Self::centres) are no sites.
    #[inline(never)]
    fn crystals(&self) -> Vec<Crystal> {
        let moment = self.moment();
        let fates = self.state.present_fates(moment).into_iter();
        let both = fates.zip(self.by_label(moment.sizes.iter().copied()));
        both.map(|(fate, size)| Crystal {
            collided: fate.collided,
            birth_step: fate.birth_step,
            dissolution_step: fate.dissolution_step,
            ..Crystal::new(size)
        })
        .collect()
    }

    fn solid(&self) -> f64 {
        sum(self.moment().sizes.iter().copied())
    }

    #[inline(never)]
    fn size_distribution(&self) -> Result<SizeDistribution> {
        self.require_sound()?;
        uncollided_sizes(&self.crystals())
    }

    #[inline(never)]
    fn size_distribution_of_all(&self) -> Result<SizeDistribution> {
        self.require_sound()?;
        let mut sizes = self.moment().sizes.clone();
        sizes.retain(|&size| size > 0.0);
        // Only the error needs the crystals that have long dissolved.
        if sizes.is_empty() {
            all_sizes(&self.crystals())
        } else {
            SizeDistribution::new(sizes)
        }
    }

    /// Goes to the first step that ends beyond the present time step.
    fn advance_to_next_look(&mut self, at_most: u64) {
        self.state_mut().advance_by_time_step(at_most);
    }

    fn has_end(&self) -> bool {
        !self.material().ripens()
            && self.supply() == 0.0
            && self.state.setup.programme.schedule().is_none()
    }

    fn is_dormant(&self) -> bool {
        let conditions = self.state.conditions();
        let law = conditions
            .birth_law(D)
            .filter(|law| law.fixed_size().is_none_or(|size| size <= self.solute()));
        law.is_some_and(|law| law.is_possible(self.excess_solute()))
    }

    fn excess_solute(&self) -> f64 {
        (self.state.time_step.curve.start + self.moment().change) * self.state.setup.space.volume()
    }

    fn require_sound(&self) -> Result<()> {
        self.state.require_sound()
    }

    /// The solute is used up when `|u - s|` is at most `tolerance` of all that was supplied, or of `s` if that is more.
    ///
    /// Only the ends of time steps are judged, so a run stops at the same step however it was split.
    #[inline(never)]
    fn stop_reason(&self, tolerance: f64) -> Option<StopReason> {
        let (state, time_step) = (&self.state, &self.state.time_step);
        let (concentration, excess, has_crystals) = if state.elapsed() >= time_step.end() {
            let has_crystals = time_step.members.iter().any(|member| member.end_size > 0.0);
            (
                time_step.end_concentration(),
                time_step.end_excess(),
                has_crystals,
            )
        } else {
            let has_crystals = time_step.members[..time_step.existing]
                .iter()
                .any(|member| member.size > 0.0);
            (time_step.concentration, time_step.curve.start, has_crystals)
        };
        let has_more_to_come = state
            .setup
            .programme
            .time_left(&time_step.passage, 0.0)
            .is_finite()
            || !state.is_steady();
        if !has_crystals && !has_more_to_come && !state.can_nucleate(concentration, excess) {
            return Some(if state.fates.is_empty() {
                StopReason::NoCrystals
            } else {
                StopReason::AllDissolved
            });
        }
        if !self.has_end() {
            return None;
        }
        let volume = state.setup.space.volume();
        let all = self.supplied().max(self.material().solubility() * volume);
        if is_used_up(excess.abs() * volume, all, tolerance) {
            return Some(StopReason::SoluteUsedUp);
        }
        (time_step.regime == Regime::Static && time_step.length > 0.0)
            .then_some(StopReason::Stalled)
    }
}
