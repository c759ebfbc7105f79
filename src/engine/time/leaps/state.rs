//! What leaps need, beside the lattice, to go on as if unbroken.

use super::driver::{Leaps, Stride, Trend};
use super::pace::Pace;
use crate::engine::surface::{Draft, Medium, MediumView, contradiction, moderate};
use crate::engine::system::{Ledger, System};
use crate::support::error::{Result, require};

/// `L` is a lattice on its way out or in.
pub struct LeapState<L> {
    pub steps_per_leap: u64,
    pub carried: u64,
    pub trend: Trend,
    pub stride: Option<StrideState<L>>,
}

/// The passes of a stride that is under way, and how things stood at its start.
pub struct StrideState<L> {
    pub passes: u64,
    pub solute: f64,
    pub intake: f64,
    /// `None` in a stride of exact steps.
    pub fallback: Option<L>,
}

impl Leaps {
    pub fn state<'a>(&'a self, medium: &'a Medium) -> LeapState<MediumView<'a>> {
        let stride = self.stride.map(|stride| StrideState {
            passes: stride.passes,
            solute: stride.solute,
            intake: stride.intake,
            fallback: (!stride.is_exact).then(|| MediumView::of_copy(medium)),
        });
        LeapState {
            steps_per_leap: self.steps_per_leap,
            carried: self.carried,
            trend: self.trend,
            stride,
        }
    }

    /// `rebuild` checks a lattice against a ledger.
    pub fn from_state(
        accuracy: f64,
        state: LeapState<Draft>,
        system: &mut System,
        rebuild: impl Fn(&Ledger, Draft) -> Result<Medium>,
    ) -> Result<Self> {
        let LeapState {
            steps_per_leap,
            carried,
            trend,
            stride,
        } = state;
        let is_in_range = (1..=Pace::MOST_STEPS).contains(&steps_per_leap);
        let (steps, allowed) = (steps_per_leap as f64, "from 1 to 2^28 steps");
        require("the length of a leap", steps, is_in_range, allowed)?;
        let (is_few, allowed) = (carried < steps_per_leap, "fewer than one leap's");
        require("the steps carried", carried as f64, is_few, allowed)?;
        moderate("the uptake of a step", trend.uptake)?;
        moderate("the solute after the last change", trend.initial)?;
        let paced = Self {
            accuracy,
            steps_per_leap,
            trend,
            ..Self::default()
        };
        let stride = stride.map(|stride| stride.resumed(&paced, system, rebuild));
        let (stride, medium) = (stride.transpose()?, &mut system.medium);
        let for_copy = usize::from(!medium.has_copy()) * Medium::COPY_BYTES_PER_VALUE;
        medium.require_memory_to_leap(medium.missing_pending_bytes() + for_copy)?;
        Ok(Self {
            steps_per_leap,
            carried,
            trend,
            stride,
            ..Self::new(accuracy, medium)
        })
    }
}

impl StrideState<Draft> {
    fn resumed(
        self,
        leaps: &Leaps,
        system: &mut System,
        rebuild: impl Fn(&Ledger, Draft) -> Result<Medium>,
    ) -> Result<Stride> {
        let (is_exact, steps_per_leap) = (self.fallback.is_none(), leaps.steps_per_leap);
        let stride = Stride {
            is_exact,
            length: leaps.stride_length(system, is_exact, self.solute),
            passes: self.passes,
            solute: moderate("the solute at the start of the stride", self.solute)?,
            intake: moderate("the intake at the start of the stride", self.intake)?,
        };
        let is_under_way = (1..stride.length).contains(&stride.passes);
        if !is_under_way || (stride.is_exact && steps_per_leap > 1) {
            return Err(contradiction(
                "the stride has a length or a pace that no stride has",
            ));
        }
        let steps = stride.passes * steps_per_leap;
        if system.ledger.steps - system.ledger.disturbed_at < steps {
            return Err(contradiction(
                "the stride began before the last change to the model",
            ));
        }
        let Some(draft) = self.fallback else {
            return Ok(stride);
        };
        let mut ledger = system.ledger.clone();
        ledger.rewind(steps);
        let mut earlier = rebuild(&ledger, draft)?;
        let has_melted = earlier.owned_sites().any(|site| {
            site.x == system.settings.surface.kind.capacity()
                && system.medium.owned_site(site.index) != Some(site)
        });
        let closed = |medium| {
            MediumView::of(medium)
                .closed()
                .map(|site| (site.index, site.given.is_some()))
                .collect::<Vec<_>>()
        };
        if closed(&earlier) != closed(&system.medium) {
            return Err(contradiction("the blocked sites changed within the stride"));
        }
        if has_melted {
            return Err(contradiction(
                "a crystal site has melted or changed hands within the stride",
            ));
        }
        earlier.require_memory_to_leap(earlier.missing_pending_bytes())?;
        earlier.add_pending_field();
        system.medium.adopt_copy(earlier);
        Ok(stride)
    }
}
