//! The engine's whole state, on its way to and from a checkpoint.

use super::front::Engine;
use super::surface::{Draft, Medium, MediumView, Nature, contradiction, moderate};
use super::system::{Ledger, Settings, System};
use super::time::{LeapState, Stepper};
use crate::geometry::seeds::Seeds;
use crate::labelling::Phase;
use crate::support::error::{Result, require, require_non_negative, require_within};

pub struct EngineView<'a> {
    pub settings: &'a Settings,
    pub ledger: &'a Ledger,
    pub medium: MediumView<'a>,
    pub leaps: Option<LeapState<MediumView<'a>>>,
}

pub struct EngineState {
    pub settings: Settings,
    pub ledger: Ledger,
    pub medium: Draft,
    /// Without it, a model that leaps starts from single steps.
    pub leaps: Option<LeapState<Draft>>,
}

impl Engine {
    pub fn view(&self) -> EngineView<'_> {
        EngineView {
            settings: self.settings(),
            ledger: &self.system.ledger,
            medium: MediumView::of(self.medium()),
            leaps: self.stepper.state(self.medium()),
        }
    }

    /// Rebuilds an engine, and refuses a state that the rules could not have produced.
    /// The model has checked the rates.
    #[inline(never)]
    pub fn from_state<const D: usize>(seeds: &Seeds<D>, state: EngineState) -> Result<Self> {
        let EngineState {
            settings,
            ledger,
            medium,
            leaps,
        } = state;
        require_ledger_in_range(&ledger)?;
        let nature = settings.surface().nature();
        let rebuild = |ledger: &Ledger, draft| rebuild(seeds, &nature, ledger, draft);
        let mut system = System::new(rebuild(&ledger, medium)?, seeds.len(), settings, ledger)?;
        if system.settings.reservoir.is_some() != (system.medium.count(Phase::Reservoir) > 0) {
            return Err(contradiction(
                "its reservoir lacks sites, or a concentration",
            ));
        }
        if system
            .ledger
            .fault
            .is_some_and(|fault| fault.index >= system.medium.volume())
        {
            return Err(contradiction("its rule failed outside the lattice"));
        }
        let stepper = Stepper::from_state(&mut system, leaps, rebuild)?;
        Ok(Self { system, stepper })
    }
}

fn rebuild<const D: usize>(
    seeds: &Seeds<D>,
    nature: &Nature,
    ledger: &Ledger,
    draft: Draft,
) -> Result<Medium> {
    let mut is_dissolved = vec![false; seeds.len() + ledger.births.len()];
    for event in &ledger.dissolutions {
        match is_dissolved.get_mut(event.label as usize) {
            Some(flag @ false) if nature.needs_size => *flag = true,
            _ => {
                let reason = format!("crystal {} cannot have dissolved", event.label);
                return Err(contradiction(reason));
            }
        }
    }
    let nuclei = ledger.births.iter().map(|birth| birth.index);
    draft.grown_from(nature, seeds, nuclei, &is_dissolved)
}

fn require_ledger_in_range(ledger: &Ledger) -> Result<()> {
    for (name, mass) in [
        ("the initial solute", ledger.initial_solute),
        ("the solute fed", ledger.fed),
    ] {
        moderate(name, require_non_negative(name, mass)?)?;
    }
    let (bound, steps) = (ledger.thinning.bound, ledger.steps);
    require_within("the bound on nucleation", bound, 0.0..=1.0)?;
    let (is_countable, allowed) = (steps < 1 << 63, "below 2^63");
    require("the step count", steps as f64, is_countable, allowed)?;
    let births = ledger.births.iter().map(|birth| birth.step);
    let dissolutions = ledger.dissolutions.iter().map(|event| event.step);
    let mut events = births.chain(dissolutions).chain([ledger.disturbed_at]);
    if events.any(|step| step > ledger.steps) {
        return Err(contradiction("an event lies after the present step"));
    }
    if ledger.supply_since > ledger.disturbed_at {
        return Err(contradiction("the supply changed after the last change"));
    }
    Ok(())
}
