//! All that is in the flask at one time.

use super::births::Tally;
use super::liquid::Solution;
use super::panel::Panel;
use super::population::volume_of;
use crate::synthesis::recipe::Dose;

/// A doubt begins when it concerns this share of all births so far.
pub(super) const NOTABLE: f64 = 0.01;

#[derive(Clone, Debug)]
pub(super) struct Contents {
    pub(super) solution: Solution,
    pub(super) panels: Vec<Panel>,
    /// In all, and not per m³.
    pub(super) births: Tally,
    /// Since when each kind of doubtful birth has been notable.
    pub(super) doubtful_since: [Option<f64>; 2],
}

impl Contents {
    pub(super) fn new(solution: Solution) -> Self {
        Self {
            solution,
            panels: Vec::new(),
            births: Tally::default(),
            doubtful_since: [None; 2],
        }
    }

    /// The contents at a later `time`, with the `births` per m³ since.
    pub(super) fn succeeded_by(
        &self,
        solution: Solution,
        panels: Vec<Panel>,
        births: Tally,
        time: f64,
    ) -> Self {
        let mut next = Self {
            solution,
            panels,
            ..*self
        };
        next.births.born += self.solution.volume * births.born;
        for (kind, since) in next.doubtful_since.iter_mut().enumerate() {
            next.births.doubtful[kind] += self.solution.volume * births.doubtful[kind];
            *since = (next.births.doubtful[kind] > NOTABLE * next.births.born)
                .then(|| since.unwrap_or(time));
        }
        next
    }

    /// Of the crystals alone.
    pub(super) fn dilute(&mut self, kept: f64) {
        for panel in &mut self.panels {
            panel.counts = panel.counts.map(|count| count * kept);
        }
    }

    pub(super) fn inject(&mut self, dose: &Dose, overflows: bool) {
        let solution = &mut self.solution;
        let mixed = solution.volume + dose.volume;
        let kept = solution.volume / mixed;
        solution.solute = kept * solution.solute + dose.solute / mixed;
        solution.released = kept * solution.released + dose.solute / mixed;
        solution.precursor = kept * solution.precursor + dose.precursor / mixed;
        solution.given += dose.solute + dose.precursor;
        match overflows {
            true => solution.overflowed += dose.volume * (solution.released + solution.precursor),
            false => solution.volume = mixed,
        }
        self.dilute(kept);
    }

    /// Shares out what a time step has left of the balance of the moles, which is some parts in a million.
    ///
    /// The solid and the solute's distance from its `solubility` change by the same factor, since that distance drives all else.
    pub(super) fn balance(&mut self, molar_volume: f64, solubility: f64) {
        /// Of the solute, so that it still takes the rounding where a trace of solid lies in a saturated solution.
        const LEAST_DISTANCE: f64 = 1e-6;
        let (solute, solid) = (self.solution.solute, volume_of(&self.panels) / molar_volume);
        let distance = solute.min((solute - solubility).abs() + LEAST_DISTANCE * solute);
        let change = (self.solution.released - solute - solid) / (distance + solid);
        if solid == 0.0 || change <= -1.0 {
            self.solution.solute = self.solution.released;
            return self.panels.clear();
        }
        self.solution.solute += change * distance;
        let widening = (1.0 + change).cbrt();
        for panel in &mut self.panels {
            panel.radii = panel.radii.map(|radius| radius * widening);
        }
    }
}
