//! What the lattice alone does not tell of a run so far.

use crate::growth::nucleation::Thinning;
use crate::labelling::Label;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Ledger {
    /// The step at which the lattice stands.
    pub steps: u64,
    /// The step of the last feed or change of settings; with leaps, of the last large one.
    pub disturbed_at: u64,
    pub initial_solute: f64,
    /// All feeds, and the supply up to `supply_since`.
    pub fed: f64,
    /// The step from which the supply has been what it is.
    pub supply_since: u64,
    pub thinning: Thinning,
    /// The crystals that nucleated, in the order of their labels, which follow the seeds'.
    pub births: Vec<Birth>,
    /// In the order of their steps.
    pub dissolutions: Vec<Dissolution>,
    pub fault: Option<RuleFault>,
}

/// The first value that a user's rule gave out of range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RuleFault {
    pub step: u64,
    /// The site's row-major index.
    pub index: usize,
    pub value: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Birth {
    /// The site's row-major index.
    pub index: usize,
    pub step: u64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dissolution {
    pub label: Label,
    pub step: u64,
}

impl Ledger {
    /// Forgets the last `steps` steps, and what happened in them.
    pub fn rewind(&mut self, steps: u64) {
        self.steps -= steps;
        let now = self.steps;
        self.fault.take_if(|fault| fault.step > now);
        // From the end, so that an endless run does not slow down with all that it has seen.
        while self.births.pop_if(|birth| birth.step > now).is_some() {}
        while self.dissolutions.pop_if(|event| event.step > now).is_some() {}
    }
}
