//! A draft that has passed becomes a stride.

use super::{Draft, Start, Taken, Trial};
use crate::algebra::continuum::Cells;
use crate::algebra::{Point, chunks};
use crate::round::pace::{Pace, next_length};
use crate::round::stride::{Manner, Member, Stride};
use crate::round::{ball, contacts};

impl Trial<'_> {
    pub(super) fn accept(mut self, draft: Draft, load: f64) -> Taken {
        let Start {
            settings,
            before,
            records,
            members: elders,
            ..
        } = *self.start;
        let law = if draft.manner == Manner::Alike {
            self.law.without_capillarity()
        } else {
            self.law
        };
        let members = chunks::map(self.bodies.len(), |index| {
            let (body, depletion) = (&self.bodies[index], draft.depletions[index]);
            let (label, born) = match index.checked_sub(elders.len()) {
                None => (elders[index].label, 0.0),
                Some(nucleus) => (
                    (records.len() + nucleus) as u32,
                    draft.births[nucleus].share,
                ),
            };
            let (end_size, mut dissolved) = (body.size + draft.changes[index].gain, 1.0);
            if end_size == 0.0 && body.size > 0.0 {
                let surroundings = draft.course.mean_between(born, 1.0) - depletion;
                let lifetime = law.lifetime(body, surroundings, (1.0 - born) * draft.length);
                dissolved = (born + lifetime / draft.length).clamp(born, 1.0);
            }
            Member {
                label,
                size: body.size,
                end_size,
                depletion,
                life: [born, dissolved],
            }
        });
        let centres: Vec<Point> = draft.births.iter().map(|birth| birth.centre).collect();
        let contacts = self.contacts(&members, &centres);

        let [moved] = chunks::totals(members.len(), |index| [draft.changes[index].gain.abs()]);
        let drive = moved / (draft.length * self.limits.conductance);
        let all_matter =
            before.end_concentration() + self.limits.peak_solid / settings.space.volume();
        let rounding = if settings.material.ripens() {
            // Far below this the solves would underflow, and no count of steps moves any solid.
            (1e-12 * draft.course.start.abs()).max(1e-100 * all_matter)
        } else {
            1e-17 * all_matter
        };
        let pace = Pace {
            next_length: next_length(draft.length, load),
            peak_solid: self.limits.peak_solid,
            is_settled: drive <= rounding
                && draft.course.change.abs() <= rounding
                && centres.is_empty(),
        };
        let stride = Stride {
            start: before.end(),
            length: draft.length,
            manner: draft.manner,
            concentration: before.end_concentration(),
            course: draft.course,
            members,
            elders: elders.len(),
            contacts,
        };
        Taken {
            stride,
            centres,
            pace,
            luck: draft.luck,
        }
    }

    /// The members that overlap at the end, unless both have collided before.
    fn contacts(&mut self, members: &[Member], centres: &[Point]) -> Vec<[u32; 2]> {
        let (space, records) = (self.start.settings.space, self.start.records);
        if self.start.settings.is_stirred {
            return Vec::new();
        }
        let radii = chunks::map(members.len(), |index| {
            ball::radius(space.dimensions, members[index].end_size)
        });
        let pairs = match &mut self.coupling {
            Some(coupling) if centres.is_empty() => coupling.overlapping(&radii),
            _ => {
                let elders = self.start.layout.map_or(&[][..], |layout| &layout.points);
                contacts::overlapping(
                    space,
                    &Cells::new(space, &[elders, centres].concat()),
                    &radii,
                )
            }
        };
        let is_new = |&index: &u32| {
            records
                .get(members[index as usize].label as usize)
                .is_none_or(|record| !record.collided)
        };
        pairs
            .into_iter()
            .map(|pair| pair.indices)
            .filter(|indices| indices.iter().any(is_new))
            .collect()
    }
}
