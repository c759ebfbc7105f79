//! What the crystals are subjected to, and when.

use super::births::BirthLaw;
use super::growth::GrowthLaw;
use super::material::Material;
use super::nuclei::Nuclei;

/// The conditions at one time. The temperature acts through the material.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Conditions {
    pub(crate) material: Material,
    /// What the concentration gains per unit of time.
    pub(crate) supply: f64,
    pub(crate) nuclei: Option<Nuclei>,
}

impl Conditions {
    pub(crate) fn growth_law(&self, dimensions: usize) -> GrowthLaw {
        GrowthLaw::new(self.material, dimensions)
    }

    pub(crate) fn birth_law(&self, dimensions: usize) -> Option<BirthLaw> {
        Some(BirthLaw::new(self.nuclei?, self.material, dimensions))
    }
}

/// The conditions at all times since the model was last changed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Programme {
    Steady(Conditions),
}

impl Programme {
    pub(crate) fn at(&self, _time: f64) -> Conditions {
        let Self::Steady(conditions) = self;
        *conditions
    }
}
