//! The crystals that are born within a time step, as panels that are labelled by the time of birth.

use std::array::from_fn;

use super::course::Course;
use super::lanes::{LANES, Lanes, roughness, spanning};
use super::panel::Panel;
use super::paths::Paths;
use super::tolerances::{FEWEST, NEGLIGIBLE};
use crate::support::error::Result;
use crate::synthesis::recipe::Nucleus;

/// An interval is halved at most so often, which a rate that jumps calls for.
const MOST_HALVINGS: u32 = 12;
/// Classical theory is in doubt below this barrier, in units of `k_B T`, and below so many molecules in a critical cluster.
pub(super) const LEAST_SOUND: [f64; 2] = [5.0, 10.0];

/// The births of a time step or a run, per m³.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tally {
    pub(super) born: f64,
    /// Those below each of [`LEAST_SOUND`].
    pub(super) doubtful: [f64; 2],
}

pub(super) struct Cohort<'a> {
    pub(super) course: &'a Course<'a>,
    /// The share of the time step at which they are wanted.
    pub(super) share: f64,
    /// How many other crystals there are, and the share of them that may be misplaced.
    pub(super) others: f64,
    pub(super) misplaced: f64,
    pub(super) tally: Tally,
}

impl Cohort<'_> {
    pub(super) fn add_to(mut self, list: &mut Vec<Panel>) -> Result<Tally> {
        if self.course.liquid.recipe.written().births.is_some() {
            self.add([0.0, self.share], MOST_HALVINGS, list)?;
        }
        Ok(self.tally)
    }

    fn add(&mut self, [from, to]: [f64; 2], halvings: u32, list: &mut Vec<Panel>) -> Result<()> {
        let (course, shares) = (self.course, spanning(from, to));
        let mut nuclei = [Nucleus::default(); LANES];
        for (nucleus, &share) in nuclei.iter_mut().zip(&shares) {
            *nucleus = course.nucleus(share, 0.0)?;
        }
        let exposure = 0.5 * (to - from) * course.liquid.length;
        let density: Lanes =
            from_fn(|lane| nuclei[lane].rate * exposure / course.liquid.kept(shares[lane]));
        // Where nothing is born, the radius can be anything, and that of the most nuclei stands in.
        let most = (0..LANES).fold(0, |most, lane| {
            if density[lane] > density[most] {
                lane
            } else {
                most
            }
        });
        let radii = from_fn(|lane| {
            nuclei[if density[lane] > NEGLIGIBLE * density[most] {
                lane
            } else {
                most
            }]
            .radius
        });
        let born = Panel::smooth(radii, &density);
        if born.count() <= FEWEST.max(NEGLIGIBLE * self.others) {
            return Ok(());
        }
        if halvings == MOST_HALVINGS {
            self.others += born.count();
        }

        let radii = Paths {
            course,
            from: shares,
            to: self.share,
            is_rising: false,
        }
        .ends(&radii)?;
        let misplaced = match radii.iter().filter(|&&radius| radius == 0.0).count() {
            0 => born.misplaced(&radii),
            LANES => 0.0,
            _ => 0.1 * born.count(),
        };
        if halvings > 0 && misplaced + roughness(&density) > self.misplaced * self.others {
            self.add([from, from.midpoint(to)], halvings - 1, list)?;
            return self.add([from.midpoint(to), to], halvings - 1, list);
        }
        self.tally.born += born.count();
        for (nucleus, count) in nuclei.iter().zip(born.counts) {
            for (kind, value) in nucleus.critical.into_iter().flatten().enumerate() {
                self.tally.doubtful[kind] += if value < LEAST_SOUND[kind] {
                    count
                } else {
                    0.0
                };
            }
        }
        list.extend(born.moved_to(&radii).map(Panel::upright));
        Ok(())
    }
}
