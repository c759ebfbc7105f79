//! The nuclei of a stride whose elders have been solved for.

use super::{Draft, Start, Trial};
use crate::algebra::Point;
use crate::round::ball;
use crate::round::births::{Birth, Outlook, Prober};
use crate::round::coupling::Layout;
use crate::round::newton::balance;
use crate::round::nuclei::Nuclei;
use crate::round::pace::{Brood, HEAVIEST, heavier};

impl Trial<'_> {
    /// Adds the nuclei, unless the draft is too long already, and returns the load.
    pub(super) fn complete(&mut self, draft: &mut Draft) -> f64 {
        let Start {
            settings,
            before,
            layout,
            ..
        } = *self.start;
        let mut load = self.elders_load(draft);
        let most_dissolved =
            (before.end_concentration() + draft.course.change.max(0.0)) * settings.space.volume();
        let is_affordable = |nuclei: &Nuclei| {
            ball::size(settings.space.dimensions, nuclei.radius()) <= most_dissolved
        };
        if let Some(nuclei) = settings.nuclei.filter(is_affordable)
            && load <= HEAVIEST
        {
            let probe = |points: &[Point]| {
                layout.map_or_else(Vec::new, |layout| self.probe(layout, draft, points))
            };
            let prober = layout.map(|_| &probe as Prober);
            let outlook = Outlook::new(
                (settings, nuclei),
                (draft.course, draft.length),
                draft.luck,
                prober,
                self.limits.living,
            );
            load = heavier(load, self.limits.outlook_load(&outlook));
            if load <= HEAVIEST {
                (draft.births, draft.luck) =
                    outlook.draw(before.end_concentration(), self.start.most_births);
                let brood = self.raise(draft, nuclei.radius());
                load = heavier(
                    load,
                    self.limits
                        .brood_load(&brood, draft.course.at(1.0) + brood.uptake),
                );
            }
        }
        if self.overdraws(draft) {
            heavier(load, 2.0)
        } else {
            load
        }
    }

    fn probe(&self, layout: &Layout, draft: &Draft, points: &[Point]) -> Vec<Option<f64>> {
        let scale = draft.length * self.start.settings.material.diffusivity();
        let charges: Vec<f64> = draft
            .changes
            .iter()
            .map(|change| change.gain / scale)
            .collect();
        let both = self.bodies.iter().zip(&draft.changes);
        let radii: Vec<f64> = both
            .map(|(body, change)| body.mid_radius(change.radius))
            .collect();
        let probes = layout.probe(&charges, &radii, points).into_iter();
        probes
            .map(|(depletion, is_inside)| (!is_inside).then_some(depletion))
            .collect()
    }

    /// Grows the nuclei to the end of the stride, and takes their mass from the solution and the elders.
    fn raise(&mut self, draft: &mut Draft, radius: f64) -> Brood {
        let (settings, law, count) = (self.start.settings, self.law, draft.births.len());
        let mut brood = Brood {
            count,
            ..Brood::default()
        };
        if count == 0 {
            return brood;
        }
        let nucleus = law.body(ball::size(settings.space.dimensions, radius), 1.0);
        let surroundings =
            |birth: &Birth| draft.course.mean_between(birth.share, 1.0) - birth.depletion;
        let changes = law.grow(count, |index| {
            let birth = &draft.births[index];
            (
                nucleus,
                surroundings(birth),
                (1.0 - birth.share) * draft.length,
            )
        });
        for (birth, change) in draft
            .births
            .iter()
            .zip(&changes)
            .filter(|(_, change)| change.radius > 0.0)
        {
            brood.survivors += 1;
            brood.born_solid += nucleus.size;
            brood.grown += change.gain.abs();
            brood.rate += law.conductance(&nucleus, change.radius)
                * (surroundings(birth) - law.excess_solubility(change.radius)).max(0.0);
        }
        self.bodies.extend(std::iter::repeat_n(nucleus, count));
        draft.changes.extend(changes);
        draft
            .depletions
            .extend(draft.births.iter().map(|birth| birth.depletion));

        let volume = settings.space.volume();
        let given = volume * settings.supply * draft.length - count as f64 * nucleus.size;
        let change = balance(
            &self.bodies,
            &mut draft.changes,
            given,
            volume,
            draft.course.change,
            draft.relaxation.weight,
        );
        brood.uptake = draft.course.change - change;
        draft.course = draft.relaxation.course(change);
        brood
    }
}
