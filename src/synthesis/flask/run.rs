//! A run from stage to stage and from time step to time step.
//!
//! Time steps take no notice of the aliquots. An aliquot is read from within the time step that passes it, so it changes no other.

use std::cell::Cell;

use super::aliquot::Aliquot;
use super::contents::Contents;
use super::course::Course;
use super::crystals::crystals_at;
use super::liquid::{Liquid, Solution};
use super::passages::Passages;
use super::population::{mean_radius_of, seeds, tidy, volume_of};
use super::radau::{Curve, SHARES};
use super::time_step::solve;
use super::tolerances::Tolerances;
use crate::support::error::{Error, Result};
use crate::synthesis::recipe::{Recipe, Stage};

/// The solid fraction up to which the model gives an answer at all.
const DENSEST: f64 = 0.5;
/// In s. Any length would do, since a wrong one is soon corrected.
const FIRST_LENGTH: f64 = 1e-3;
/// A trial with a larger ratio is rejected. Each rejection makes the results jump a little, so they are kept rare.
const LARGEST_RATIO: f64 = 1.6;
const MOST_GROWTH: f64 = 3.0;
/// The substeps of one stage. Recipes take a hundredth of this, and it lasts some seconds.
const MOST_WORK: u64 = 10_000_000;
/// What a trial costs besides, in substeps.
const WORK_OF_A_TRIAL: u64 = 50;

pub(super) struct Run<'a> {
    recipe: &'a Recipe,
    tolerances: Tolerances,
    contents: Contents,
    /// The length of the next time step.
    planned: f64,
    /// The excess in the last time step, and its length, if nothing has been added since.
    past: Option<(Curve, f64)>,
    work: Cell<u64>,

    /// That of the stages before this one.
    earlier_work: u64,
    /// A search gives up a trial that takes more work than this in all.
    pub(super) most_work: u64,

    times: &'a [f64],
    pub(super) aliquots: Vec<Aliquot>,
    /// They are looked for up to the last of the times.
    pub(super) passages: Option<Passages>,
}

impl<'a> Run<'a> {
    /// The `times` are in rising order.
    pub(super) fn new(recipe: &'a Recipe, tolerances: Tolerances, times: &'a [f64]) -> Self {
        let (written, volume) = (recipe.written(), recipe.volume());
        let (solute, precursor) = (written.solute, written.precursor);
        let solution = Solution {
            volume,
            solute,
            precursor,
            released: solute,
            given: volume * (solute + precursor),
            overflowed: 0.0,
        };
        Self {
            recipe,
            tolerances,
            contents: Contents::new(solution),
            planned: FIRST_LENGTH,
            past: None,
            work: Cell::new(0),

            earlier_work: 0,
            most_work: u64::MAX,
            times,
            aliquots: Vec::with_capacity(times.len()),
            passages: None,
        }
    }

    pub(super) fn finish(&mut self) -> Result<()> {
        for stage in self.recipe.stages() {
            if self.next_time().is_some() {
                self.begin(stage)?;
                self.cross(stage)?;
            }
        }
        Ok(())
    }

    pub(super) fn work(&self) -> u64 {
        self.earlier_work + self.work.get()
    }

    fn next_time(&self) -> Option<f64> {
        self.times.get(self.aliquots.len()).copied()
    }

    /// Adds the injection and the seeds.
    fn begin(&mut self, stage: &Stage) -> Result<()> {
        let (written, contents) = (self.recipe.written(), &mut self.contents);
        let molar_volume = written.substance.molar_volume;
        contents.inject(&stage.injection, written.overflow);
        for seeding in stage.seedings.iter().map(|&index| &written.seeds[index]) {
            let seeds = seeds(&seeding.classes(), seeding.count / contents.solution.volume);
            let solid = volume_of(&seeds) / molar_volume;
            contents.solution.released += solid;
            contents.solution.given += solid * contents.solution.volume;
            contents.panels.extend(seeds);
        }
        if !stage.seedings.is_empty() {
            tidy(&mut contents.panels, &self.tolerances);
            contents.balance(
                molar_volume,
                written.substance.at(stage.temperature(0.0)).solubility,
            );
        }
        self.earlier_work += self.work.take();
        self.past = None;
        require_dilute(volume_of(&contents.panels), stage.start)?;
        while self.next_time() == Some(stage.start) {
            self.aliquots.push(Aliquot::new(
                self.recipe,
                stage.start,
                stage.temperature(0.0),
                self.contents.clone(),
            ));
        }
        Ok(())
    }

    fn cross(&mut self, stage: &Stage) -> Result<()> {
        let (duration, mut passed) = (stage.end - stage.start, 0.0);
        while passed < duration && self.next_time().is_some() {
            // Shorter ones would hardly move the clock, so what goes wrong in them has no cure.
            let shortest = (1e-13 * passed).max(1e-40);
            let (length, left) = (self.longest(stage, passed).max(shortest), duration - passed);
            let is_shortest = length == shortest;
            self.work.set(self.work.get() + WORK_OF_A_TRIAL);
            if self.work.get() > MOST_WORK * self.tolerances.effort || self.work() > self.most_work
            {
                return Err(stuck(
                    stage.start + passed,
                    "it takes too many steps; smooth any jump in a law of your own, or shorten the run",
                ));
            }
            match self.try_time_step(stage, passed, length.min(left), is_shortest) {
                Ok(Some(ratio)) => {
                    // The length varies continuously as the end of the stage moves past that of a time step.
                    let whole = (left / length).min(1.0);
                    let factor = (0.9 / ratio * whole).min(MOST_GROWTH);
                    self.planned = length * (1.0 + whole * (factor - 1.0));
                    passed = if length < left {
                        passed + length
                    } else {
                        duration
                    };
                }
                Ok(None) if is_shortest => {
                    return Err(stuck(
                        stage.start + passed,
                        "no step is short enough to balance the moles",
                    ));
                }
                Ok(None) => {}
                Err(error) if is_shortest => return Err(error),
                // It may lie beyond the last aliquot, or only in a guess.
                Err(_) => self.planned = 0.25 * length.min(left),
            }
        }
        Ok(())
    }

    /// The planned length, less what the recipe forbids.
    fn longest(&self, stage: &Stage, passed: f64) -> f64 {
        let most = self.tolerances.conditions;
        let length = self
            .planned
            .min(most * self.contents.solution.volume / stage.flow.volume);
        let within = length.min(stage.end - stage.start - passed);
        let gentle = self.recipe.gentle_length(stage, passed, within, most);
        if gentle < within { gentle } else { length }
    }

    /// Returns the error ratio if the time step is taken, and else plans a shorter one.
    fn try_time_step(
        &mut self,
        stage: &Stage,
        passed: f64,
        length: f64,
        is_shortest: bool,
    ) -> Result<Option<f64>> {
        let liquid = Liquid::new(self.recipe, stage, self.contents.solution, passed, length);
        let mut course = Course::new(&liquid, self.tolerances.for_weighing(), &self.work);
        course.join_alike(&self.contents.panels);
        course.set_excesses(std::array::from_fn(|point| {
            let guess = match self.past {
                Some((excess, before)) => {
                    excess.at(1.0 + (SHARES[point] * length / before).min(MOST_GROWTH))
                }
                None => liquid.start.solute - liquid.first.solubility,
            };
            guess.max(-liquid.constants[point].solubility)
        }));
        let ratio = match solve(&mut course, &self.contents.panels, &self.tolerances)? {
            Some(ratio) if ratio <= LARGEST_RATIO || is_shortest => ratio,
            failed => {
                self.planned = length * failed.map_or(0.25, |ratio| (0.9 / ratio).max(0.1));
                return Ok(None);
            }
        };

        course.tolerances = self.tolerances;
        let mut end = contents_at(&course, &self.contents, 1.0)?;
        require_dilute(volume_of(&end.panels), liquid.time(1.0))?;
        let is_last = length >= stage.end - stage.start - passed;
        let is_within =
            |time: &f64| *time < stage.end && (is_last || time - stage.start <= passed + length);
        let share_of =
            |time: f64| ((time - stage.start - passed) / length).clamp(f64::MIN_POSITIVE, 1.0);
        let aliquot_at = |time: f64, share: f64| {
            let contents = if share < 1.0 {
                contents_at(&course, &self.contents, share)?
            } else {
                end.clone()
            };
            Ok(Aliquot::new(
                self.recipe,
                time,
                liquid.temperature(share),
                contents,
            ))
        };
        let (times, work) = (
            self.times[self.aliquots.len()..].iter().copied(),
            self.work.get(),
        );
        let aliquots: Vec<_> = times
            .take_while(is_within)
            .map(|time| aliquot_at(time, share_of(time)))
            .collect::<Result<_>>()?;
        if let (Some(passages), Some(&last)) = (&mut self.passages, self.times.last()) {
            let first = mean_radius_of(&self.contents.panels);
            passages.look(first, share_of(last), &|share| {
                aliquot_at(liquid.time(share), share)
            })?;
        }
        self.aliquots.extend(aliquots);
        // Aliquots must not bring the limit nearer.
        self.work.set(work);
        tidy(&mut end.panels, &self.tolerances);
        end.balance(
            self.recipe.substance().molar_volume,
            liquid.constants[2].solubility,
        );
        (self.contents, self.past) = (end, Some((Curve::parabola(course.excesses), length)));
        Ok(Some(ratio))
    }
}

fn contents_at(course: &Course<'_>, start: &Contents, share: f64) -> Result<Contents> {
    let ([crystals], _) = crystals_at(course, &start.panels, [share])?;
    let liquid = course.liquid;
    let solute = Curve::cubic(liquid.start.solute, course.solutes())
        .at(share)
        .max(0.0);
    let solution = Solution {
        solute,
        ..liquid.solution(share)
    };
    let mut contents = start.succeeded_by(
        solution,
        crystals.panels,
        crystals.tally,
        liquid.time(share),
    );
    contents.dilute(liquid.kept(share));
    contents.balance(
        liquid.recipe.substance().molar_volume,
        liquid.constants_at(share).solubility,
    );
    Ok(contents)
}

fn require_dilute(fraction: f64, time: f64) -> Result<()> {
    match fraction <= DENSEST {
        true => Ok(()),
        false => Err(Error::TooDense {
            fraction,
            limit: DENSEST,
            time,
        }),
    }
}

fn stuck(time: f64, reason: &str) -> Error {
    Error::undefined(format!("the flask after {time:.4e} s"), reason)
}
