//! All that happens in a time step whatever the crystals do: the temperature, the dilution, the pumps and the precursor.
//!
//! An *amount* is per m³ at the time step's start, and counts what has since overflowed as if it had stayed. Times
//! [`kept`](Liquid::kept), it is a concentration.

use std::array::from_fn;

use super::radau::{Curve, INTEGRALS, SHARES, Three, decay, times};
use crate::synthesis::recipe::{Constants, Recipe, Stage};

/// All but the crystals, at one time. Concentrations are in mol/m³.
#[derive(Clone, Copy, Debug)]
pub(super) struct Solution {
    pub(super) volume: f64,
    pub(super) solute: f64,
    pub(super) precursor: f64,
    /// The solute and the solid together.
    pub(super) released: f64,
    /// In mol.
    pub(super) given: f64,
    pub(super) overflowed: f64,
}

pub(super) struct Liquid<'a> {
    pub(super) recipe: &'a Recipe,
    pub(super) stage: &'a Stage,
    pub(super) start: Solution,
    /// The time in the stage before this time step, and that of the time step.
    pub(super) passed: f64,
    pub(super) length: f64,
    /// At the start, and at the three points.
    pub(super) first: Constants,
    pub(super) constants: [Constants; 3],
    /// The amount of precursor, and how much of it has turned into solute.
    pub(super) precursor: Curve,
    converted: Curve,
}

impl<'a> Liquid<'a> {
    pub(super) fn new(
        recipe: &'a Recipe,
        stage: &'a Stage,
        start: Solution,
        passed: f64,
        length: f64,
    ) -> Self {
        let first = recipe.substance().at(stage.temperature(passed));
        let (precursor, converted) = Default::default();
        let mut liquid = Self {
            recipe,
            stage,
            start,
            passed,
            length,
            first,
            constants: [first; 3],
            precursor,
            converted,
        };
        liquid.constants = SHARES.map(|share| liquid.constants_at(share));
        let rates = liquid
            .constants
            .map(|at| length * recipe.conversion(at.temperature));
        let left = times(
            &decay(rates),
            SHARES.map(|share| start.precursor + stage.flow.precursor * liquid.exposure(share)),
        );
        let converted: Three = times(&INTEGRALS, from_fn(|point| rates[point] * left[point]));
        (liquid.precursor, liquid.converted) = (
            Curve::cubic(start.precursor, left),
            Curve::cubic(0.0, converted),
        );
        liquid
    }

    pub(super) fn time(&self, share: f64) -> f64 {
        self.stage.start + (self.passed + share * self.length)
    }

    pub(super) fn temperature(&self, share: f64) -> f64 {
        self.stage.temperature(self.passed + share * self.length)
    }

    pub(super) fn constants_at(&self, share: f64) -> Constants {
        match self.stage.is_isothermal() {
            true => self.first,
            false => self.recipe.substance().at(self.temperature(share)),
        }
    }

    /// The factor by which dilution or overflow has lowered all concentrations.
    pub(super) fn kept(&self, share: f64) -> f64 {
        match self.added(share) {
            0.0 => 1.0,
            added if self.recipe.written().overflow => (-added).exp(),
            added => (1.0 + added).recip(),
        }
    }

    /// With its solute still that of the start.
    pub(super) fn solution(&self, share: f64) -> Solution {
        let (start, flow, kept) = (self.start, self.stage.flow, self.kept(share));
        let (exposure, time) = (self.exposure(share), share * self.length);
        let all_precursor = start.precursor + flow.precursor * exposure;
        let converted = self.converted.at(share).max(0.0).min(all_precursor);
        let mut solution = Solution {
            precursor: kept * (all_precursor - converted),
            released: kept * (start.released + flow.solute * exposure + converted),
            given: start.given + (flow.solute + flow.precursor) * time,
            ..start
        };
        if self.recipe.written().overflow {
            let (lost, fed) = (-(-self.added(share)).exp_m1(), flow.solute + flow.precursor);
            let fed_and_lost = fed * (time - start.volume * kept * exposure);
            solution.overflowed +=
                start.volume * (start.released + start.precursor) * lost + fed_and_lost.max(0.0);
        } else {
            solution.volume += flow.volume * time;
        }
        solution
    }

    /// The volume that the pumps have added, over that at the start.
    fn added(&self, share: f64) -> f64 {
        self.stage.flow.volume * share * self.length / self.start.volume
    }

    /// The amount that a pump of 1 mol/s has added.
    fn exposure(&self, share: f64) -> f64 {
        let (added, plain) = (self.added(share), share * self.length / self.start.volume);
        match self.recipe.written().overflow && added > 0.0 {
            true => plain * added.exp_m1() / added,
            false => plain,
        }
    }
}
