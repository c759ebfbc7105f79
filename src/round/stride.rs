//! One stride of the integration, and the state at any time within it.
//!
//! Strides take no notice of steps. A model takes them until it has passed the time asked for, and looks back
//! into the last one. Looking changes nothing, so neither does the way in which steps are split into calls.

use super::ball;
use super::body::{Body, Change};
use super::contacts::Pair;
use super::course::Course;
use super::fault::{Cause, Fault};
use super::lone::Law;
use super::newton::balance;
use super::settings::Settings;
use crate::algebra::{Point, chunks};

/// What is kept of every crystal that there ever was. It is up to date as of the present stride's start.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Record {
    pub(crate) centre: Point,
    pub(crate) rate_factor: f64,
    pub(crate) birth_step: u64,
    pub(crate) dissolution_step: Option<u64>,
    pub(crate) collided: bool,
}

/// A crystal's part in a stride. One that has dissolved stays a member, of size 0, until a fifth have.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Member {
    pub(crate) label: u32,
    /// At the start of the stride, or at birth.
    pub(crate) size: f64,
    pub(crate) end_size: f64,
    /// By how much its surroundings lie below the mean concentration.
    pub(crate) depletion: f64,
    /// The shares of the stride at which it is born and dissolves: 0 and 1 if it does neither.
    pub(crate) life: [f64; 2],
}

impl Member {
    pub(super) fn unchanging(label: u32, size: f64, depletion: f64) -> Self {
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
pub(crate) enum Manner {
    Usual,
    /// No crystal changes.
    Still,
    /// The crystals are all alike and follow the solution closely, so each one's depletion includes its solubility.
    Alike,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Stride {
    /// The time since the model was last changed.
    pub(crate) start: f64,
    pub(crate) length: f64,
    pub(crate) manner: Manner,
    /// `u` at the start. The course has `u - s`, since either may be lost in the rounding of the other.
    pub(crate) concentration: f64,
    pub(crate) course: Course,
    /// In the order of their labels.
    pub(crate) members: Vec<Member>,
    /// How many members were there at the start. The rest are born in this stride.
    pub(crate) elders: usize,
    /// The members that have come to overlap by the end.
    pub(crate) contacts: Vec<[u32; 2]>,
}

/// The state at one time.
pub(super) struct Moment {
    /// Of the members that have been born.
    pub(super) sizes: Vec<f64>,
    /// Of `u`, since the stride's start.
    pub(super) change: f64,
}

impl Stride {
    /// One in which no crystal changes, and `u` rises by `change`.
    pub(super) fn still(
        [start, length]: [f64; 2],
        concentration: f64,
        course: Course,
        members: Vec<Member>,
    ) -> Self {
        Self {
            start,
            length,
            manner: Manner::Still,
            concentration,
            course,
            elders: members.len(),
            members,
            contacts: Vec::new(),
        }
    }

    pub(super) fn end(&self) -> f64 {
        self.time_at(1.0)
    }

    pub(super) fn time_at(&self, share: f64) -> f64 {
        self.start + share * self.length
    }

    pub(super) fn end_concentration(&self) -> f64 {
        (self.concentration + self.course.change).max(0.0)
    }

    pub(super) fn end_excess(&self) -> f64 {
        self.course.start + self.course.change
    }

    /// Whether it adds next to nothing to the time, and changes the crystals as little.
    pub(super) fn is_idle(&self, settings: &Settings) -> bool {
        let little = 0.01 * settings.turnover();
        let is_quiet = || {
            let [solid, moved] = chunks::totals(self.members.len(), |index| {
                let Member { size, end_size, .. } = self.members[index];
                [size, (end_size - size).abs()]
            });
            moved < little * solid
        };
        self.members.len() == self.elders && self.length < little * self.start && is_quiet()
    }

    /// How many members have been born by `time`.
    pub(super) fn born_by(&self, time: f64) -> usize {
        let is_born = |member: &Member| self.time_at(member.life[0]) <= time;
        self.elders + self.members[self.elders..].partition_point(is_born)
    }

    /// The time at which a member dissolves, if it does in this stride.
    pub(super) fn dissolution(&self, member: &Member) -> Option<f64> {
        (member.size > 0.0 && member.end_size == 0.0).then(|| self.time_at(member.life[1]))
    }

    pub(super) fn moment(&self, settings: &Settings, records: &[Record], time: f64) -> Moment {
        let members = &self.members[..self.born_by(time)];
        let share = if time >= self.end() {
            1.0
        } else {
            ((time - self.start) / self.length).min(1.0)
        };
        if share == 1.0 || self.manner == Manner::Still {
            let sizes = members.iter().map(|member| member.end_size).collect();
            return Moment {
                sizes,
                change: share * self.course.change,
            };
        }

        let law = Law::new(settings, self.elders);
        let law = if self.manner == Manner::Alike {
            law.without_capillarity()
        } else {
            law
        };
        let elders_mean = self.course.mean_between(
            0.0,
            if self.manner == Manner::Alike {
                1.0
            } else {
                share
            },
        );
        let is_gone = |member| self.dissolution(member).is_some_and(|then| then <= time);
        let bodies: Vec<Body> = chunks::map(members.len(), |index| {
            law.body(
                members[index].size,
                records[members[index].label as usize].rate_factor,
            )
        });
        let mut changes = law.grow(members.len(), |index| {
            let member = &members[index];
            let born = member.life[0].min(share);
            let mean = if index < self.elders {
                elders_mean
            } else {
                self.course.mean_between(born, share)
            };
            (
                bodies[index],
                mean - member.depletion,
                (share - born) * self.length,
            )
        });
        chunks::update(&mut changes, |index, change| {
            if is_gone(&members[index]) {
                *change = Change::dissolving(&bodies[index]);
            }
        });
        let volume = settings.space.volume();
        let nuclei: f64 = members.get(self.elders).map_or(0.0, |first| {
            first.size * (members.len() - self.elders) as f64
        });
        let given = volume * settings.supply * share * self.length - nuclei;
        let change = self.course.mean_change_between(share, share);
        let change = balance(&bodies, &mut changes, given, volume, change, 1.0);
        let sizes = chunks::map(members.len(), |index| match &members[index] {
            member if is_gone(member) => 0.0,
            // Until its time has come, a crystal keeps a trace.
            member => (member.size + changes[index].gain).max(f64::EPSILON * member.size),
        });
        Moment { sizes, change }
    }

    /// The labels of the members that have come to overlap by this moment.
    pub(super) fn collided<'a>(
        &'a self,
        settings: &'a Settings,
        records: &'a [Record],
        moment: &'a Moment,
    ) -> impl Iterator<Item = usize> + 'a {
        let label = |index: u32| self.members[index as usize].label as usize;
        let radius = |index| {
            moment
                .sizes
                .get(index)
                .map_or(0.0, |&size| ball::radius(settings.space.dimensions, size))
        };
        let touches = move |&indices: &[u32; 2]| {
            let [first, second] = indices.map(|index| records[label(index)].centre);
            Pair {
                indices,
                distance: settings.space.squared_distance(first, second).sqrt(),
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

    /// Where the crystals first outgrow the model, if they do. Sizes are taken to change evenly.
    pub(super) fn breach(&self, settings: &Settings) -> Option<Fault> {
        let (space, members) = (settings.space, &self.members);
        let crossing = |from: f64, to: f64, limit: f64| {
            self.time_at(if from < limit {
                (limit - from) / (to - from)
            } else {
                0.0
            })
        };
        let [from, to] = chunks::totals(members.len(), |index| {
            [
                if index < self.elders {
                    members[index].size
                } else {
                    0.0
                },
                members[index].end_size,
            ]
        })
        .map(|solid| solid / space.volume());
        let too_dense = (to > settings.densest()).then(|| Fault {
            time: crossing(from, to, settings.densest()),
            cause: Cause::TooDense {
                fraction: from.max(settings.densest()),
            },
        });
        let widest = ball::size(space.dimensions, space.shortest_side() / 2.0);
        let too_wide = members
            .iter()
            .filter(|member| !settings.is_stirred && member.end_size > widest);
        let too_wide = too_wide.map(|member| Fault {
            time: crossing(member.size, member.end_size, widest).max(self.time_at(member.life[0])),
            cause: Cause::WiderThanBox {
                label: member.label,
            },
        });
        earliest(too_dense.into_iter().chain(too_wide))
    }
}

pub(super) fn earliest(faults: impl IntoIterator<Item = Fault>) -> Option<Fault> {
    faults.into_iter().min_by(|a, b| a.time.total_cmp(&b.time))
}
