//! What a model's user chose.

use crate::engine::surface::{AnySurface, SurfaceSettings};
use crate::growth::concentration::Checked;
use crate::growth::nucleation::Nucleation;
use crate::growth::stepping::Stepping;
use crate::kinetics::Rates;

/// The model has checked the rates and the ripening, and the engine checks the rest.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    pub rates: Rates,
    pub surface: SurfaceSettings,
    pub stepping: Stepping,
    pub nucleation: Option<Nucleation>,
    /// What each site gains in each step.
    pub supply: f64,
    /// The `u` at the sites of the reservoir, if there are any.
    pub reservoir: Option<f64>,
}

impl Settings {
    /// The paper's choices.
    pub fn new(surface: SurfaceSettings, rates: Rates) -> Self {
        Self {
            rates,
            surface,
            stepping: Stepping::exact(),
            nucleation: None,
            supply: 0.0,
            reservoir: None,
        }
    }

    pub fn surface(&self) -> AnySurface {
        AnySurface::new(&self.surface, self.rates.growth)
    }

    /// Whether solute goes on coming in.
    pub fn is_open(&self) -> bool {
        self.supply > 0.0 || self.reservoir.is_some()
    }

    /// The highest that `u` can be so many `steps` after it was at most `peak`, unless crystals give solute back.
    pub fn peak_after(&self, peak: f64, steps: u64) -> f64 {
        peak.max(self.reservoir.unwrap_or(0.0)) + steps as f64 * self.supply
    }
}

/// What a user is about to do to a system.
#[derive(Clone, Copy)]
pub enum Change<'a> {
    Feed(Checked<'a>),
    Settings(&'a Settings),
}
