//! One time step of the integration, and the state at any time within it.
//!
//! Time steps take no notice of the steps that users count. A model takes them until it has passed the time asked for, and looks back
//! into the last one. Looking changes nothing, so neither does the way in which steps are split into calls.

use super::batch::Growth;
use super::contacts::Pair;
use super::excess::ExcessCurve;
use super::lone::Lone;
use super::newton::conserve_mass;
use super::setup::Setup;
use super::stop::{Cause, Stop};
use crate::geometry::ball;
use crate::geometry::space::squared_length;
use crate::models::round::physics::{Conditions, Fate, Particle, Passage};
use crate::support::chunks;
use crate::support::summation::sum;

/// A crystal's part in a time step. One that has dissolved stays a member, of size 0, until a fifth have.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Member {
    pub(crate) label: u32,
    /// At the start of the time step, or at birth.
    pub(crate) size: f64,
    pub(crate) end_size: f64,
    /// By how much its surroundings lie below the mean concentration.
    pub(crate) depletion: f64,
    /// The shares of the time step at which it is born and dissolves: 0 and 1 if it does neither.
    pub(crate) life: [f64; 2],
}

impl Member {
    pub(crate) fn unchanging(label: u32, size: f64, depletion: f64) -> Self {
        Self {
            label,
            size,
            end_size: size,
            depletion,
            life: [0.0, 1.0],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Regime {
    General,
    /// No crystal changes.
    Static,
    /// The crystals are all alike and follow the solution closely, so each one's depletion includes its solubility.
    Monodisperse,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TimeStep {
    /// The time since the model was last changed.
    pub(crate) start: f64,
    pub(crate) length: f64,
    pub(crate) regime: Regime,
    /// `u` at the start. The curve has `u - s`, since either may be lost in the rounding of the other.
    pub(crate) concentration: f64,
    pub(crate) curve: ExcessCurve,
    pub(crate) passage: Passage,
    /// In the order of their labels.
    pub(crate) members: Vec<Member>,
    /// How many members were there at the start. The rest are born in this time step.
    pub(crate) existing: usize,
    /// The members that have come to overlap by the end.
    pub(crate) contacts: Vec<[u32; 2]>,
}

/// The state at one time.
pub(crate) struct Moment {
    /// Of the members that have been born.
    pub(crate) sizes: Vec<f64>,
    /// Of `u - s`, since the time step's start.
    pub(crate) change: f64,
    /// Of the time step, which has passed.
    pub(crate) share: f64,
}

impl TimeStep {
    /// One in which no crystal changes, and `u` rises by `change`.
    pub(crate) fn still(
        [start, length]: [f64; 2],
        concentration: f64,
        curve: ExcessCurve,
        members: Vec<Member>,
    ) -> Self {
        Self {
            start,
            length,
            regime: Regime::Static,
            concentration,
            curve,
            passage: Passage::default(),
            existing: members.len(),
            members,
            contacts: Vec::new(),
        }
    }

    pub(crate) fn end(&self) -> f64 {
        self.time_at(1.0)
    }

    pub(crate) fn time_at(&self, share: f64) -> f64 {
        self.start + share * self.length
    }

    pub(crate) fn end_concentration(&self) -> f64 {
        (self.concentration + self.curve.change + self.passage.solubility_change).max(0.0)
    }

    pub(crate) fn concentration_at(&self, moment: &Moment) -> f64 {
        (self.concentration + moment.change + moment.share * self.passage.solubility_change)
            .max(0.0)
    }

    /// Those that stand for all of it.
    pub(crate) fn conditions(&self, setup: &Setup) -> Conditions {
        setup
            .programme
            .at(self.time_at(0.5), &self.passage, self.length)
    }

    pub(crate) fn end_excess(&self) -> f64 {
        self.curve.start + self.curve.change
    }

    /// Whether it adds next to nothing to the time, and changes the crystals as little.
    pub(crate) fn is_idle(&self, setup: &Setup) -> bool {
        let little = 0.01 * setup.turnover();
        let is_quiet = || {
            let [solid, moved] = chunks::totals(self.members.len(), |index| {
                let Member { size, end_size, .. } = self.members[index];
                [size, (end_size - size).abs()]
            });
            moved < little * solid
        };
        self.members.len() == self.existing && self.length < little * self.start && is_quiet()
    }

    /// How many members have been born by `time`.
    pub(crate) fn born_by(&self, time: f64) -> usize {
        let is_born = |member: &Member| self.time_at(member.life[0]) <= time;
        self.existing + self.members[self.existing..].partition_point(is_born)
    }

    /// The time at which a member dissolves, if it does in this time step.
    pub(crate) fn dissolution(&self, member: &Member) -> Option<f64> {
        (member.size > 0.0 && member.end_size == 0.0).then(|| self.time_at(member.life[1]))
    }

    pub(crate) fn moment(&self, setup: &Setup, fates: &[Fate], time: f64) -> Moment {
        let members = &self.members[..self.born_by(time)];
        let share = if time >= self.end() {
            1.0
        } else {
            ((time - self.start) / self.length).min(1.0)
        };
        if share == 1.0 || self.regime == Regime::Static {
            let sizes = members.iter().map(|member| member.end_size).collect();
            return Moment {
                sizes,
                change: share * self.curve.change,
                share,
            };
        }

        let conditions = self.conditions(setup);
        let lone = Lone::new(setup, &conditions, self.existing)
            .fixing_solubility(self.regime == Regime::Monodisperse);
        let existing_mean = self.curve.mean_between(
            0.0,
            if self.regime == Regime::Monodisperse {
                1.0
            } else {
                share
            },
        );
        let is_gone = |member| self.dissolution(member).is_some_and(|then| then <= time);
        let particles: Vec<Particle> = chunks::map(members.len(), |index| {
            lone.particle(
                members[index].size,
                fates[members[index].label as usize].rate_factor,
            )
        });
        let mut growths = lone.grow(members.len(), |index| {
            let member = &members[index];
            let born = member.life[0].min(share);
            let mean = if index < self.existing {
                existing_mean
            } else {
                self.curve.mean_between(born, share)
            };
            (
                particles[index],
                mean - member.depletion,
                (share - born) * self.length,
            )
        });
        chunks::update(&mut growths, |index, growth| {
            if is_gone(&members[index]) {
                *growth = Growth::dissolving(&particles[index]);
            }
        });
        let volume = setup.space.volume();
        let nuclei = solid_of(members[self.existing..].iter().map(|member| member.size));
        let given = volume * conditions.supply * share * self.length
            - nuclei
            - volume * share * self.passage.solubility_change;
        let change = self.curve.mean_change_between(share, share);
        let change = conserve_mass(&particles, &mut growths, given, volume, change, 1.0);
        let sizes = chunks::map(members.len(), |index| match &members[index] {
            member if is_gone(member) => 0.0,
            // Until its time has come, a crystal keeps a trace.
            member => (member.size + growths[index].gain).max(f64::EPSILON * member.size),
        });
        Moment {
            sizes,
            change,
            share,
        }
    }

    /// The labels of the members that have come to overlap by this moment.
    pub(crate) fn collided<'a>(
        &'a self,
        setup: &'a Setup,
        fates: &'a [Fate],
        moment: &'a Moment,
    ) -> impl Iterator<Item = usize> + 'a {
        let label = |index: u32| self.members[index as usize].label as usize;
        let radius = |index| {
            moment
                .sizes
                .get(index)
                .map_or(0.0, |&size| ball::radius(setup.space.dimensions, size))
        };
        let touches = move |&indices: &[u32; 2]| {
            let [first, second] = indices.map(|index| fates[label(index)].centre);
            Pair {
                indices,
                distance: squared_length(setup.space.offset(first, second)).sqrt(),
            }
            .overlaps(radius)
        };
        self.contacts
            .iter()
            .copied()
            .filter(touches)
            .flatten()
            .map(label)
    }

    /// Where the crystals first outgrow the model, if they do. Sizes are taken to change evenly, and those that shrink are on their way back.
    pub(crate) fn breach(&self, setup: &Setup) -> Option<Stop> {
        let (space, members) = (setup.space, &self.members);
        let crossing = |from: f64, to: f64, limit: f64| {
            self.time_at(if from < limit {
                (limit - from) / (to - from)
            } else {
                0.0
            })
        };
        let [from, to] = chunks::totals(members.len(), |index| {
            [
                if index < self.existing {
                    members[index].size
                } else {
                    0.0
                },
                members[index].end_size,
            ]
        })
        .map(|solid| solid / space.volume());
        let too_dense = (to > setup.densest() && to >= from).then(|| Stop {
            time: crossing(from, to, setup.densest()),
            cause: Cause::TooDense {
                fraction: from.max(setup.densest()),
            },
        });
        let widest = ball::size(space.dimensions, space.shortest_side() / 2.0);
        let too_wide = members.iter().filter(|member| {
            !setup.is_stirred && member.end_size > widest && member.end_size >= member.size
        });
        let too_wide = too_wide.map(|member| Stop {
            time: crossing(member.size, member.end_size, widest).max(self.time_at(member.life[0])),
            cause: Cause::WiderThanBox {
                label: member.label,
            },
        });
        earliest(too_dense.into_iter().chain(too_wide))
    }
}

/// The sum of the sizes of nuclei, which is exact if they are all alike.
pub(super) fn solid_of(mut sizes: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = sizes.len() as f64;
    sizes.next().map_or(0.0, |first| {
        first * count + sum(sizes.map(|size| size - first))
    })
}

pub(crate) fn earliest(stops: impl IntoIterator<Item = Stop>) -> Option<Stop> {
    stops.into_iter().min_by(|a, b| a.time.total_cmp(&b.time))
}
