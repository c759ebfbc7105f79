//! What is added to a flask.

use super::quantity::require_in;
use crate::support::error::Result;

/// A volume of solvent with some moles of solute and of precursor. Each is 0 unless it is set.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(default, deny_unknown_fields)
)]
#[must_use]
pub struct Dose {
    pub(crate) volume: f64,
    pub(crate) solute: f64,
    pub(crate) precursor: f64,
}

impl Dose {
    /// A dose of nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// In m³, of which a millilitre is 1e-6.
    pub fn volume(mut self, volume: f64) -> Self {
        self.volume = volume;
        self
    }

    /// In mol, and not a concentration.
    pub fn solute(mut self, moles: f64) -> Self {
        self.solute = moles;
        self
    }

    /// In mol, and not a concentration.
    pub fn precursor(mut self, moles: f64) -> Self {
        self.precursor = moles;
        self
    }

    pub(super) fn require_valid(&self, of: &str) -> Result<()> {
        let parts = [
            ("volume", "m³", self.volume),
            ("solute", "mol", self.solute),
            ("precursor", "mol", self.precursor),
        ];
        parts.into_iter().try_for_each(|(part, unit, value)| {
            require_in(&format!("the {part} of {of}"), unit, value, 0.0..=1e30)
        })
    }

    /// Adds `factor` times the `other`.
    pub(super) fn add(&mut self, other: &Self, factor: f64) {
        self.volume += factor * other.volume;
        self.solute += factor * other.solute;
        self.precursor += factor * other.precursor;
    }
}
