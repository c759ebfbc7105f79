//! The law of births: how fast nuclei form, and how large.

use super::material::Material;
use super::nuclei::{NucleationLaw, Nuclei};
use crate::geometry::ball;

/// Higher rates could overflow when they are summed over a box and a time.
const FASTEST: f64 = 1e150;

#[derive(Clone, Copy, Debug)]
pub(crate) struct BirthLaw {
    law: NucleationLaw,
    solubility: f64,
    /// The volume or area of a nucleus.
    pub(crate) size: f64,
}

impl BirthLaw {
    pub(super) fn new(nuclei: Nuclei, material: Material, dimensions: usize) -> Self {
        Self {
            law: nuclei.law(),
            solubility: material.solubility(),
            size: ball::size(dimensions, nuclei.radius()),
        }
    }

    /// The nuclei per volume and time, where `u - s` is `excess`.
    pub(crate) fn rate(&self, excess: f64) -> f64 {
        if excess <= 0.0 {
            return 0.0;
        }
        match self.law {
            NucleationLaw::Classical {
                prefactor,
                barrier: 0.0,
            } => prefactor,
            NucleationLaw::Classical { prefactor, barrier } => {
                prefactor * (-barrier / (excess / self.solubility).ln_1p().powi(2)).exp()
            }
            NucleationLaw::Power { prefactor, order } => {
                (prefactor * excess.powf(order)).min(FASTEST)
            }
        }
    }
}
