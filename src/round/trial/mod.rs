//! The search for the next stride: solve for one of a likely length, add its nuclei, and judge it.

mod accepting;
mod nucleating;

use super::births::{Birth, Luck};
use super::body::{Body, Change};
use super::coupling::{Coupling, Layout};
use super::course::{Course, Relaxation};
use super::fault::Cause;
use super::lone::Law;
use super::newton::{Equations, Failure, balance};
use super::pace::{HEAVIEST, Limits, Pace, heavier, next_length};
use super::settings::Settings;
use super::stride::{Manner, Member, Record, Stride};
use crate::algebra::{Point, chunks};

/// Enough to shorten a stride by any factor that valid input can call for.
const MOST_TRIALS: usize = 500;
/// After this many failed solves for one stride, a shorter one is not the cure.
const MOST_FAILED_SOLVES: usize = 12;

/// A solve gives up at this load of turnover, and any failed solve counts as this load.
const GIVING_UP: f64 = 4.0;
/// Above this solid fraction, crystals relax `u` so much faster together than alone that the rate is solved for.
/// If it is taken five times too low, `u` swings about its course for ever.
const DENSE: f64 = 0.1;
/// In a stride this much shorter than the relaxation of `u`, no crystals that follow their law can overdraw it.
const INSTANT: f64 = 1e-4;
/// Beyond the last step of any model.
const LONGEST: f64 = 1e51;

/// What the next stride starts from.
pub(super) struct Start<'a> {
    pub(super) settings: &'a Settings,
    pub(super) records: &'a [Record],
    pub(super) before: &'a Stride,
    /// With their sizes now.
    pub(super) members: &'a [Member],
    pub(super) layout: Option<&'a Layout>,
    pub(super) pace: Pace,
    pub(super) luck: Luck,
    /// How many nuclei to draw at most.
    pub(super) most_births: usize,
}

pub(super) struct Taken {
    pub(super) stride: Stride,
    /// Of the nuclei.
    pub(super) centres: Vec<Point>,
    pub(super) pace: Pace,
    pub(super) luck: Luck,
}

struct Trial<'a> {
    start: &'a Start<'a>,
    law: Law,
    /// The elders, and then the nuclei of the present try.
    bodies: Vec<Body>,
    limits: Limits<'a>,
    coupling: Option<Coupling<'a>>,
    /// How many times faster `u` relaxes than the crystals' own conductances say. It is at least 1.
    enhancement: f64,
}

/// A stride before it is judged.
struct Draft {
    length: f64,
    manner: Manner,
    relaxation: Relaxation,
    course: Course,
    depletions: Vec<f64>,
    changes: Vec<Change>,
    births: Vec<Birth>,
    luck: Luck,
}

impl Start<'_> {
    pub(super) fn take(&self) -> Result<Taken, Cause> {
        let (settings, members) = (self.settings, self.members);
        let law = Law::new(settings, members.len());
        let bodies = chunks::map(members.len(), |index| {
            law.body(
                members[index].size,
                self.records[members[index].label as usize].rate_factor,
            )
        });
        let limits = Limits::new(settings, &law, &bodies, self.pace.peak_solid);
        let mut trial = Trial {
            start: self,
            law,
            bodies,
            limits,
            coupling: self.layout.map(Coupling::new),
            enhancement: 1.0,
        };
        let is_dense = trial.limits.present_solid > DENSE * settings.space.volume();
        if let Some(coupling) = trial.coupling.as_mut().filter(|_| is_dense) {
            let diffusivity = settings.material.diffusivity();
            trial.enhancement = coupling
                .enhancement(&law, &trial.bodies, diffusivity)?
                .max(1.0);
        }
        let planned = if self.pace.next_length > 0.0 {
            self.pace.next_length
        } else {
            trial.first_length()
        };
        let (mut length, mut failed_solves) = (planned.min(LONGEST), 0);
        for _ in 0..MOST_TRIALS {
            trial.bodies.truncate(members.len());
            let load = match trial.draft(length) {
                Ok(draft)
                    if trial.overdraws(&draft)
                        && trial.enhancement * trial.limits.stiffness(length) < INSTANT =>
                {
                    return Err(Cause::Refused(
                        "the crystals are so dense or overlap so deeply that they would take solute from an empty solution".into(),
                    ));
                }
                Ok(mut draft) => {
                    let load = trial.complete(&mut draft);
                    if load <= HEAVIEST {
                        return Ok(trial.accept(draft, load));
                    }
                    load
                }
                Err(Failure::Unsolved(unsolved)) if failed_solves == MOST_FAILED_SOLVES => {
                    return Err(unsolved.into());
                }
                Err(failure) => {
                    failed_solves += usize::from(matches!(failure, Failure::Unsolved(_)));
                    GIVING_UP
                }
            };
            length = next_length(length, load);
        }
        Err(Cause::Refused(
            "no integration step is short enough for the accuracy".into(),
        ))
    }
}

impl Trial<'_> {
    fn first_length(&self) -> f64 {
        let (law, excess) = (&self.law, self.start.before.end_excess());
        let [speed] = chunks::totals(self.bodies.len(), |index| {
            let body = &self.bodies[index];
            [law.conductance(body, body.radius)
                * (excess - law.excess_solubility(body.radius)).abs()]
        });
        self.limits.first_length(speed, excess)
    }

    /// Solves for the elders alone.
    fn draft(&mut self, length: f64) -> Result<Draft, Failure> {
        let Start {
            settings,
            before,
            members,
            luck,
            ..
        } = *self.start;
        let (excess, volume) = (before.end_excess(), settings.space.volume());
        let past = (before.length > 0.0).then(|| (before.course, before.length / length));
        let relaxation = Relaxation::new(
            excess,
            self.enhancement * self.limits.stiffness(length),
            past.filter(|_| self.limits.living > 0),
        );
        let held_feedback = self.held_feedback(length);
        let mut draft = Draft {
            length,
            manner: if held_feedback.is_some() {
                Manner::Alike
            } else {
                Manner::Usual
            },
            relaxation,
            course: Course::straight(excess, settings.supply * length),
            depletions: Vec::new(),
            changes: Vec::new(),
            births: Vec::new(),
            luck,
        };
        if self.limits.living == 0 {
            draft.depletions = vec![0.0; members.len()];
            draft.changes = vec![Change::default(); members.len()];
            return Ok(draft);
        }

        let trend = past.map_or(draft.course.change, |(course, length)| {
            course.change / length
        });
        let guess = chunks::map(members.len(), |index| match (draft.manner, before.manner) {
            (Manner::Alike, _) => 0.0,
            (_, Manner::Alike) => excess,
            _ => excess + 0.5 * trend - members[index].depletion,
        });
        let equations = Equations {
            settings,
            law: &self.law,
            bodies: &self.bodies,
            conductance: self.limits.conductance,
            length,
            relaxation,
            held_feedback,
            most_turnover: GIVING_UP * self.limits.most_turnover(),
        };
        let answer = equations.solve(self.coupling.as_mut(), guess)?;
        let is_even = settings.is_stirred && draft.manner != Manner::Alike;
        draft.depletions = answer.surroundings;
        chunks::update(&mut draft.depletions, |_, seen| {
            *seen = if is_even { 0.0 } else { answer.mean - *seen };
        });
        draft.changes = answer.changes;
        let (given, change) = (
            volume * settings.supply * length,
            relaxation.change_for(answer.mean),
        );
        draft.course = relaxation.course(balance(
            &self.bodies,
            &mut draft.changes,
            given,
            volume,
            change,
            relaxation.weight,
        ));
        Ok(draft)
    }

    /// The [feedback](Equations::held_feedback), if the solubility is to be held.
    ///
    /// Crystals that are all alike cannot drift apart, so the limit on that is lifted before it binds.
    fn held_feedback(&self, length: f64) -> Option<f64> {
        let (before, limits) = (self.start.before, &self.limits);
        let mut living = self.bodies.iter().filter(|body| body.size > 0.0);
        let first = living.next()?;
        let instability = self.law.instability(first);
        let feedback = instability / limits.stiffness(1.0);
        let is_wanted =
            before.length > 0.0 && length * instability > self.start.settings.turnover();
        if !is_wanted || feedback > 0.98 || living.any(|other| other != first) {
            return None;
        }
        // While they are still on their way to equilibrium, the usual limits are needed.
        let moved: f64 = before
            .members
            .iter()
            .map(|member| (member.end_size - member.size).abs())
            .sum();
        let has_arrived = before.manner == Manner::Alike
            || moved < 0.01 * limits.most_turnover()
            || limits.stiffness(length) > 100.0;
        has_arrived.then_some(feedback)
    }

    /// Whether `u` ends below 0, by more than rounding.
    fn overdraws(&self, draft: &Draft) -> bool {
        let (start, space) = (
            self.start.before.end_concentration(),
            self.start.settings.space,
        );
        let rounding = 1e-14 * (start + self.limits.most_turnover() / space.volume());
        let end = start + draft.course.change;
        end < -rounding || end.is_nan()
    }

    fn elders_load(&self, draft: &Draft) -> f64 {
        let (limits, before, length) = (&self.limits, self.start.before, draft.length);
        if limits.living == 0 {
            return 0.0;
        }
        // Depletions are means over strides, so they tell how fast they change between the middles of two.
        let has_past = before.manner == Manner::Usual;
        let stretch = if has_past {
            2.0 * length / (length + before.length)
        } else {
            0.0
        };
        let swing = draft.course.swing();
        let [moved, strays] = chunks::totals(self.bodies.len(), |index| {
            let (body, change) = (&self.bodies[index], &draft.changes[index]);
            let shift = stretch * (draft.depletions[index] - self.start.members[index].depletion);
            let response =
                length * self.law.conductance(body, body.mid_radius(change.radius)) / 8.0;
            [
                change.gain.abs(),
                (response * shift).powi(2) + (response * swing).powi(2),
            ]
        });
        let by_turnover = moved / limits.most_turnover();
        if draft.manner == Manner::Alike {
            return by_turnover;
        }
        let loads = [
            limits.stray_load(strays),
            limits.drift_load(length),
            limits.decay_load(&draft.course, length, moved),
        ];
        loads.into_iter().fold(by_turnover, heavier)
    }
}
