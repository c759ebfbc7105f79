//! A trial that has passed becomes a time step.

use super::contacts;
use super::control::{Controller, next_length};
use super::poisson::PoissonClock;
use super::time_step::{Member, Regime, TimeStep};
use super::trial::{Outset, Search, Trial};
use crate::geometry::ball;
use crate::geometry::neighbours::cells::Cells;
use crate::geometry::space::Point;
use crate::support::chunks;

pub(crate) struct Accepted {
    pub(crate) time_step: TimeStep,
    /// Of the nuclei.
    pub(crate) centres: Vec<Point>,
    pub(crate) controller: Controller,
    pub(crate) poisson: PoissonClock,
}

impl Search<'_> {
    pub(super) fn accept(mut self, trial: Trial, ratio: f64) -> Accepted {
        let Outset {
            setup,
            before,
            fates,
            members: existing,
            ..
        } = *self.outset;
        let lone = self
            .lone
            .fixing_solubility(trial.regime == Regime::Monodisperse);
        let members = chunks::map(self.particles.len(), |index| {
            let (particle, depletion) = (&self.particles[index], trial.depletions[index]);
            let (label, born) = match index.checked_sub(existing.len()) {
                None => (existing[index].label, 0.0),
                Some(nucleus) => ((fates.len() + nucleus) as u32, trial.births[nucleus].share),
            };
            let (end_size, mut dissolved) = (particle.size + trial.growths[index].gain, 1.0);
            if end_size == 0.0 && particle.size > 0.0 {
                let surroundings = trial.curve.mean_between(born, 1.0) - depletion;
                let lifetime = lone.lifetime(particle, surroundings, (1.0 - born) * trial.length);
                dissolved = (born + lifetime / trial.length).clamp(born, 1.0);
            }
            Member {
                label,
                size: particle.size,
                end_size,
                depletion,
                life: [born, dissolved],
            }
        });
        let centres: Vec<Point> = trial.births.iter().map(|birth| birth.centre).collect();
        let contacts = self.contacts(&members, &centres);

        let [moved] = chunks::totals(members.len(), |index| [trial.growths[index].gain.abs()]);
        let drive = moved / (trial.length * self.estimator.conductance);
        let all_matter =
            before.end_concentration() + self.estimator.peak_solid / setup.space.volume();
        let rounding = if self.lone.law.ripens() {
            // Far below this the solves would underflow, and no count of steps moves any solid.
            (1e-12 * trial.curve.start.abs()).max(1e-100 * all_matter)
        } else {
            1e-17 * all_matter
        };
        let controller = Controller {
            next_length: next_length(trial.length, ratio),
            peak_solid: self.estimator.peak_solid,
            is_at_equilibrium: drive <= rounding
                && trial.curve.change.abs() <= rounding
                && centres.is_empty(),
        };
        let time_step = TimeStep {
            start: before.end(),
            length: trial.length,
            regime: trial.regime,
            concentration: before.end_concentration(),
            curve: trial.curve,
            passage: self.passage,
            members,
            existing: existing.len(),
            contacts,
        };
        Accepted {
            time_step,
            centres,
            controller,
            poisson: trial.poisson,
        }
    }

    /// The members that overlap at the end, unless both have collided before.
    fn contacts(&mut self, members: &[Member], centres: &[Point]) -> Vec<[u32; 2]> {
        let (space, fates) = (self.outset.setup.space, self.outset.fates);
        if self.outset.setup.is_stirred {
            return Vec::new();
        }
        let radii = chunks::map(members.len(), |index| {
            ball::quick_radius(space.dimensions, members[index].end_size)
        });
        let existing = self.outset.members.len();
        let mut pairs =
            contacts::overlapping(space, &Cells::new(space, centres), &radii[existing..]);
        pairs
            .iter_mut()
            .for_each(|pair| pair.indices = pair.indices.map(|index| existing as u32 + index));
        if let Some((coupling, layout)) = self.coupling.as_mut().zip(self.outset.layout) {
            pairs.extend(coupling.overlapping(&radii[..existing]));
            pairs.extend(layout.overlapping_with(centres, &radii));
        }
        let is_new = |&index: &u32| {
            fates
                .get(members[index as usize].label as usize)
                .is_none_or(|fate| !fate.collided)
        };
        pairs
            .into_iter()
            .map(|pair| pair.indices)
            .filter(|indices| indices.iter().any(is_new))
            .collect()
    }
}
