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

    /// Whether the rate is above 0 at this `excess`, though it may underflow.
    pub(crate) fn is_possible(&self, excess: f64) -> bool {
        let (NucleationLaw::Classical { prefactor, .. }
        | NucleationLaw::ClassicalDiscs { prefactor, .. }
        | NucleationLaw::Power { prefactor, .. }) = self.law;
        excess > 0.0 && prefactor > 0.0
    }

    /// The nuclei per volume and time, where `u - s` is `excess`.
    pub(crate) fn rate(&self, excess: f64) -> f64 {
        if excess <= 0.0 {
            return 0.0;
        }
        let over_barrier = |barrier: f64, power| match barrier {
            0.0 => 1.0,
            _ => (-barrier / (excess / self.solubility).ln_1p().powi(power)).exp(),
        };
        match self.law {
            NucleationLaw::Classical { prefactor, barrier } => prefactor * over_barrier(barrier, 2),
            NucleationLaw::ClassicalDiscs { prefactor, barrier } => {
                prefactor * over_barrier(barrier, 1)
            }
            NucleationLaw::Power { prefactor, order } => {
                (prefactor * excess.powf(order)).min(FASTEST)
            }
        }
    }
}
