//! All the crystals within a time step, under a guess at the solute.

use std::array::from_fn;

use super::births::{Cohort, Tally};
use super::carrying::carry;
use super::course::Course;
use super::panel::Panel;
use super::population::{count_of, counts_from, narrowness, volume_of};
use super::uniform::shifts;
use crate::support::error::Result;

/// The crystals at one share of a time step, in amounts.
#[derive(Default)]
pub(super) struct Crystals {
    pub(super) panels: Vec<Panel>,
    pub(super) tally: Tally,
    /// The volume of those that were born in the time step.
    pub(super) newborn: f64,
}

/// What `panels` have become by each of the rising `shares`, and the volume that they have gained and lost by the last.
pub(super) fn crystals_at<const N: usize>(
    course: &Course<'_>,
    panels: &[Panel],
    shares: [f64; N],
) -> Result<([Crystals; N], f64)> {
    let mut lists: [Vec<Panel>; N] = from_fn(|_| Vec::with_capacity(panels.len() + 8));
    let (misplaced, mut moved) = (course.tolerances.misplaced * narrowness(panels), 0.0);
    if course.is_uniform
        && let Some(shifts) = shifts(course, panels, shares)?
    {
        for (list, shift) in lists.iter_mut().zip(shifts) {
            list.extend(panels.iter().map(|panel| Panel {
                radii: panel.radii.map(|radius| radius + shift),
                ..*panel
            }));
        }
        moved = (volume_of(&lists[N - 1]) - volume_of(panels)).abs();
    } else {
        for (panel, above) in panels.iter().zip(counts_from(panels)) {
            moved += carry(course, panel, misplaced * above, &shares, &mut lists)?;
        }
    }
    let mut all = lists.map(|panels| Crystals {
        panels,
        ..Crystals::default()
    });
    for (crystals, share) in all.iter_mut().zip(shares) {
        let (before, others) = (crystals.panels.len(), count_of(&crystals.panels));
        crystals.tally = Cohort {
            course,
            share,
            others,
            misplaced,
            tally: Tally::default(),
        }
        .add_to(&mut crystals.panels)?;
        crystals.newborn = volume_of(&crystals.panels[before..]);
    }
    Ok((all, moved))
}
