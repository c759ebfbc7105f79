//! All that a model needs to go on, in either number of dimensions, and the way from stride to stride.

use std::ops::Range;
use std::sync::Arc;

use super::ball;
use super::births::Luck;
use super::coupling::Layout;
use super::course::Course;
use super::fault::{Cause, Fault};
use super::pace::Pace;
use super::settings::Settings;
use super::stride::{Member, Moment, Record, Stride, earliest};
use super::trial::{Start, Taken};
use crate::algebra::chunks;
use crate::error::Result;

/// Members that have dissolved are dropped once they are this share of all.
const MOST_DISSOLVED: f64 = 0.2;
/// So many strides in a row may be too short for the clock to show, as when one nucleus grows after a long wait.
const MOST_UNSEEN_STRIDES: usize = 1_000_000;
/// The most idle strides in a row, times the turnover. A decay by a hundred powers of ten takes under a tenth of this.
const MOST_IDLING: f64 = 1000.0;

#[derive(Clone)]
pub(crate) struct State {
    pub(crate) settings: Settings,
    pub(crate) steps: u64,
    /// The step at which the model was last changed. The clock of its strides starts there.
    pub(crate) epoch: u64,
    pub(crate) first_solute: f64,
    /// By feeding and the supply, up to the epoch.
    pub(crate) fed: f64,
    /// How many crystals the model began with.
    pub(crate) seeds: usize,
    pub(crate) records: Vec<Record>,
    pub(crate) stride: Stride,
    pub(crate) pace: Pace,
    pub(crate) luck: Luck,
    /// It may still lie ahead.
    pub(crate) fault: Option<Fault>,
    pub(crate) cache: Cache,
}

/// What is not saved, since no size depends on it.
#[derive(Clone, Default)]
pub(crate) struct Cache {
    /// That of the stride's members, if it is at hand.
    layout: Option<Arc<Layout>>,
    /// How many strides in a row were [idle](Stride::is_idle).
    idle_strides: usize,
}

impl State {
    /// The time on the clock of the strides. It stops at a fault.
    pub(super) fn clock(&self) -> f64 {
        let last = self
            .fault
            .as_ref()
            .map_or(f64::INFINITY, |fault| fault.time);
        self.clock_at(self.steps).min(last)
    }

    pub(super) fn time(&self) -> f64 {
        match self.present_fault() {
            Some(fault) => self.epoch as f64 * self.settings.step_duration + fault.time,
            None => self.steps as f64 * self.settings.step_duration,
        }
    }

    pub(super) fn require_sound(&self) -> Result<()> {
        self.present_fault().map_or(Ok(()), |fault| {
            Err(fault.cause.error(&self.settings, self.time()))
        })
    }

    pub(super) fn moment(&self) -> Moment {
        self.stride
            .moment(&self.settings, &self.records, self.clock())
    }

    pub(super) fn fed(&self) -> f64 {
        self.fed + self.settings.supply * self.settings.space.volume() * self.clock()
    }

    /// The first step after the epoch by whose end the clock has reached `time`.
    pub(super) fn step_at(&self, time: f64) -> u64 {
        let near = self
            .epoch
            .saturating_add((time / self.settings.step_duration) as u64);
        let candidates = (0..3).map(|later| near.saturating_add(later));
        let mut reaching =
            candidates.filter(|&step| step > self.epoch && self.clock_at(step) >= time);
        reaching.next().unwrap_or(near.saturating_add(3))
    }

    /// The records of the crystals that have been born, brought up to `moment`, which is the present.
    pub(super) fn present_records(&self, moment: &Moment) -> Vec<Record> {
        let unborn = self.stride.members.len() - moment.sizes.len();
        let mut records = self.records[..self.records.len() - unborn].to_vec();
        for label in self.stride.collided(&self.settings, &self.records, moment) {
            records[label].collided = true;
        }
        for (label, step) in self.dissolutions(self.clock()) {
            records[label].dissolution_step = Some(step);
        }
        records
    }

    pub(super) fn advance(&mut self, steps: u64) {
        self.steps = self.steps.saturating_add(steps);
        self.pass(self.clock_at(self.steps));
    }

    /// Goes to the first step that ends beyond the present stride, or by `at_most` steps.
    pub(super) fn advance_by_stride(&mut self, at_most: u64) {
        if at_most == 0 {
            return;
        }
        self.pass(self.clock_at(self.steps).next_up());
        let end = self
            .fault
            .as_ref()
            .map_or(self.stride.end(), |fault| fault.time.next_up());
        self.advance(
            self.step_at(end)
                .saturating_sub(self.steps)
                .clamp(1, at_most),
        );
    }

    /// Makes the present the start of a new epoch, under new `settings` and with `added` concentration.
    pub(super) fn restart(&mut self, settings: Settings, added: f64) -> Result<()> {
        self.require_sound()?;
        settings.require_valid()?;
        if settings == self.settings && added == 0.0 {
            return Ok(());
        }
        let (moment, stride) = (self.moment(), &self.stride);
        let concentration = (stride.concentration + moment.change).max(0.0) + added;
        let solubility = settings.material.solubility();
        let excess = match solubility == self.settings.material.solubility() {
            true => stride.course.start + moment.change + added,
            false => concentration - solubility,
        };
        let both = stride.members.iter().zip(&moment.sizes);
        let members: Vec<_> = both
            .map(|(member, &size)| Member::unchanging(member.label, size, 0.0))
            .collect();
        if members.len() != stride.members.len() {
            self.cache.layout = None;
        }
        self.cache.idle_strides = 0;
        self.fed = self.fed() + added * settings.space.volume();
        self.records = self.present_records(&moment);
        self.stride = Stride::still(
            [0.0; 2],
            concentration,
            Course::straight(excess, 0.0),
            members,
        );
        // A Poisson process has no memory, so the wait for the next nucleus is drawn anew.
        self.luck.wait = 0.0;
        (self.settings, self.epoch, self.pace, self.fault) =
            (settings, self.steps, Pace::default(), None);
        Ok(())
    }

    /// Whether a nucleus could form, now or later, in a solution that only the supply changes.
    pub(super) fn can_nucleate(&self, concentration: f64, excess: f64) -> bool {
        let (settings, space) = (&self.settings, self.settings.space);
        settings.nuclei.is_some_and(|nuclei| {
            let has_enough =
                concentration * space.volume() >= ball::size(space.dimensions, nuclei.radius());
            settings.supply > 0.0 || (has_enough && settings.nucleation_rate(excess) > 0.0)
        })
    }

    /// The layout of all the stride's members.
    pub(super) fn layout(&self) -> Result<Arc<Layout>> {
        self.cache
            .layout
            .clone()
            .map_or_else(|| self.layout_of(&self.stride.members), Ok)
    }

    pub(super) fn keep_layout(&mut self, layout: Arc<Layout>) {
        self.cache.layout = Some(layout);
    }

    fn layout_of(&self, members: &[Member]) -> Result<Arc<Layout>> {
        let centre = |index: usize| self.records[members[index].label as usize].centre;
        Layout::new(&self.settings, chunks::map(members.len(), centre)).map(Arc::new)
    }

    pub(super) fn clock_at(&self, step: u64) -> f64 {
        (step - self.epoch) as f64 * self.settings.step_duration
    }

    fn present_fault(&self) -> Option<&Fault> {
        self.fault
            .as_ref()
            .filter(|fault| fault.time < self.clock_at(self.steps))
    }

    /// The labels and steps of the members that have dissolved by `time`.
    fn dissolutions(&self, time: f64) -> Vec<(usize, u64)> {
        let event = |member: &Member| {
            let then = self
                .stride
                .dissolution(member)
                .filter(|&then| then <= time)?;
            Some((member.label as usize, self.step_at(then)))
        };
        let members = &self.stride.members;
        let among = |piece: Range<usize>| Vec::from_iter(members[piece].iter().filter_map(event));
        chunks::pieces(members.len(), among).concat()
    }

    /// Takes strides until one reaches `time`, or the model cannot go on.
    fn pass(&mut self, time: f64) {
        let mut unseen = 0;
        while self.fault.is_none() && self.stride.end() < time {
            let start = self.stride.end();
            let outcome = match unseen {
                MOST_UNSEEN_STRIDES => Err(Cause::Refused(
                    "its integration steps are too short to move the clock".into(),
                )),
                _ if self.cache.idle_strides as f64 * self.settings.turnover() > MOST_IDLING => {
                    Err(Cause::Refused(
                        "its integration steps have stalled, and move neither the clock nor the crystals on"
                            .into(),
                    ))
                }
                // On a thread of the pool, the many short loops need not wake one each.
                _ if self.stride.members.len() > chunks::LENGTH => {
                    rayon::scope(|_| self.take_stride())
                }
                _ => self.take_stride(),
            };
            if let Err(cause) = outcome {
                self.fault = Some(Fault { time: start, cause });
            }
            unseen = if self.stride.end() > start {
                0
            } else {
                unseen + 1
            };
        }
    }

    fn take_stride(&mut self) -> Result<(), Cause> {
        let before = &self.stride;
        let mut members = chunks::map(before.members.len(), |index| {
            let member = &before.members[index];
            Member::unchanging(member.label, member.end_size, member.depletion)
        });
        let [living] = chunks::totals(members.len(), |index| {
            [f64::from(members[index].size > 0.0)]
        });
        let living = living as usize;
        let mut layout = self.cache.layout.take();
        if before.members.len() > before.elders
            || (living as f64) < (1.0 - MOST_DISSOLVED) * members.len() as f64
        {
            members.retain(|member| member.size > 0.0);
            layout = None;
        }

        let (concentration, excess) = (before.end_concentration(), before.end_excess());
        let is_settled = self.pace.is_settled && self.settings.supply == 0.0;
        let is_used_up = is_settled && !self.settings.material.ripens();
        if is_used_up || ((living == 0 || is_settled) && !self.can_nucleate(concentration, excess))
        {
            let length = self.settings.horizon();
            let course = Course::straight(excess, self.settings.supply * length);
            let stride = Stride::still([before.end(), length], concentration, course, members);
            self.enter(Taken {
                stride,
                centres: Vec::new(),
                pace: self.pace,
                luck: self.luck,
            });
            return Ok(());
        }

        if layout.is_none() && living > 0 && !self.settings.is_stirred {
            layout = Some(
                self.layout_of(&members)
                    .map_err(|error| Cause::Refused(error.to_string()))?,
            );
        }
        let limit = self.settings.nuclei.map_or(0, |nuclei| nuclei.limit());
        let room = limit.saturating_sub(self.records.len() - self.seeds);
        let start = Start {
            settings: &self.settings,
            records: &self.records,
            before,
            members: &members,
            layout: layout.as_deref(),
            pace: self.pace,
            luck: self.luck,
            most_births: room + 1,
        };
        let taken = start.take()?;
        self.cache.layout = layout.filter(|_| taken.centres.is_empty());
        self.cache.idle_strides = match taken.stride.is_idle(&self.settings) {
            true => self.cache.idle_strides + 1,
            false => 0,
        };
        self.enter(taken);
        let one_too_many = self
            .stride
            .members
            .get(self.stride.elders + room)
            .map(|member| Fault {
                time: self
                    .stride
                    .time_at(member.life[0])
                    .next_down()
                    .max(self.stride.start),
                cause: Cause::TooManyNuclei,
            });
        self.fault = earliest(
            self.stride
                .breach(&self.settings)
                .into_iter()
                .chain(one_too_many),
        );
        Ok(())
    }

    /// Writes what has happened in the present stride into the records, and moves on to the next.
    fn enter(&mut self, taken: Taken) {
        for (label, step) in self.dissolutions(f64::INFINITY) {
            self.records[label].dissolution_step = Some(step);
        }
        for &index in self.stride.contacts.as_flattened() {
            self.records[self.stride.members[index as usize].label as usize].collided = true;
        }
        (self.stride, self.pace, self.luck) = (taken.stride, taken.pace, taken.luck);
        for (member, centre) in self.stride.members[self.stride.elders..]
            .iter()
            .zip(taken.centres)
        {
            let birth_step = self.step_at(self.stride.time_at(member.life[0]));
            self.records.push(Record {
                centre,
                rate_factor: 1.0,
                birth_step,
                dissolution_step: None,
                collided: false,
            });
        }
    }
}
