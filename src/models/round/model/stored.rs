//! A model from a state that was saved, and may since have been edited.

use super::clock::{Clock, Instant};
use super::reading::RoundModel;
use super::state::State;
use crate::models::round::integrator::{Member, Regime};
use crate::models::round::physics::{MOST_CRYSTALS, require_scale};
use crate::support::error::{Error, Result};

/// No mass, time or concentration of a valid model comes near this.
const LARGEST: f64 = 1e200;

impl<const D: usize> RoundModel<D> {
    pub(crate) fn state(&self) -> &State {
        &self.state
    }

    /// The box, the material and the nuclei have passed their constructors.
    pub(crate) fn from_state(mut state: State) -> Result<Self> {
        state.setup.require_valid()?;
        let stages = state
            .setup
            .programme
            .schedule()
            .map_or(1, |schedule| schedule.stages());
        require(
            state.time_step.passage.stage < stages,
            "its recipe has no such stage",
        )?;
        require_valid_times(&state)?;
        require_valid_numbers(&state)?;
        require_valid_crystals(&state)?;
        // It may have stopped for lack of memory, on a smaller machine.
        state.catch_up();
        Ok(Self::of(state))
    }
}

fn require(is_valid: bool, problem: &'static str) -> Result<()> {
    if is_valid {
        Ok(())
    } else {
        Err(Error::other(problem))
    }
}

fn is_amount(value: f64) -> bool {
    (0.0..=LARGEST).contains(&value)
}

fn require_valid_numbers(state: &State) -> Result<()> {
    let (time_step, curve) = (&state.time_step, state.time_step.curve);
    let amounts = [
        state.first_solute,
        state.fed,
        state.controller.next_length,
        state.controller.peak_solid,
        state.poisson.wait,
    ];
    require(
        amounts.into_iter().all(is_amount),
        "a mass or a time is negative or out of range",
    )?;
    let magnitudes = [curve.start, curve.change, curve.bend].map(f64::abs);
    let has_course = magnitudes.into_iter().all(|magnitude| magnitude <= 1e100)
        && (1e-3..=LARGEST).contains(&curve.stiffness);
    require(
        has_course && is_amount(time_step.concentration),
        "its concentration is out of range",
    )?;
    let passage = time_step.passage;
    let are_amounts = passage
        .precursor
        .into_iter()
        .chain([passage.released, passage.solubility_change.abs()])
        .all(is_amount);
    require(are_amounts, "its precursor is out of range")?;
    let solubility = (state.setup.programme.at(time_step.start, &passage, 0.0))
        .material
        .solubility();
    let mismatch = (time_step.concentration - solubility - curve.start).abs();
    require(
        mismatch <= 1e-9 * time_step.concentration.max(1.0),
        "its concentration does not fit its supersaturation",
    )
}

fn require_valid_times(state: &State) -> Result<()> {
    let time_step = &state.time_step;
    let Clock {
        step_duration,
        now,
        epoch,
    } = state.clock;
    let is_within_step = |instant: Instant| (0.0..=step_duration).contains(&instant.past);
    require(
        is_within_step(now) && is_within_step(epoch),
        "its time lies outside its step",
    )?;
    require(epoch <= now, "its last change lies after its step count")?;
    require(
        is_amount(time_step.start) && is_amount(time_step.length),
        "its integration step is out of range",
    )?;
    let within = time_step.start..=time_step.end();
    let stop_fits = state
        .stop
        .as_ref()
        .is_none_or(|stop| within.contains(&stop.time));
    require(
        stop_fits && within.contains(&state.elapsed()),
        "its time lies outside its integration step",
    )
}

fn require_valid_crystals(state: &State) -> Result<()> {
    let (fates, time_step, space) = (&state.fates, &state.time_step, state.setup.space);
    let (members, count) = (&time_step.members, fates.len());
    let counts_fit = state.seeds <= count
        && count <= 2 * MOST_CRYSTALS + 1
        && time_step.existing <= members.len();
    require(
        counts_fit && members.len() - time_step.existing <= count - state.seeds,
        "its counts of crystals do not fit one another",
    )?;
    let (existing, nuclei) = members.split_at(time_step.existing);
    let is_ordered = members.is_sorted_by(|a, b| a.label < b.label)
        && members.iter().all(|member| (member.label as usize) < count);
    let nuclei_are_last = nuclei
        .first()
        .is_none_or(|first| first.label as usize == count - nuclei.len());
    let contacts_fit = time_step
        .contacts
        .as_flattened()
        .iter()
        .all(|&index| (index as usize) < members.len());
    require(
        is_ordered && nuclei_are_last && contacts_fit,
        "its labels are out of order or range",
    )?;

    let has_life = |member: &Member| {
        (0.0..=1.0).contains(&member.life[0]) && (member.life[0]..=1.0).contains(&member.life[1])
    };
    let births_fit = existing.iter().all(|member| member.life[0] == 0.0)
        && nuclei.is_sorted_by(|a, b| a.life[0] <= b.life[0]);
    require(
        members.iter().all(has_life) && births_fit,
        "its times of birth and dissolving are out of order",
    )?;
    let has_sizes = |member: &Member| {
        let may_change = time_step.regime != Regime::Static && member.size > 0.0;
        let are_amounts =
            is_amount(member.size) && is_amount(member.end_size) && member.depletion.abs() <= 1e100;
        are_amounts && (may_change || member.size == member.end_size)
    };
    let may_differ = state.setup.programme.schedule().is_some();
    let nuclei_fit = nuclei
        .iter()
        .all(|member| member.size > 0.0 && (may_differ || member.size == nuclei[0].size));
    require(
        members.iter().all(has_sizes) && nuclei_fit,
        "a crystal's size is out of range",
    )?;

    let mut living = members
        .iter()
        .filter(|member| member.size > 0.0)
        .map(|member| member.label as usize)
        .peekable();
    for (label, fate) in fates.iter().enumerate() {
        require_scale("a rate factor", fate.rate_factor)?;
        require(
            space.wrap(fate.centre) == fate.centre,
            "a centre lies outside the box",
        )?;
        let is_living = living.next_if_eq(&label).is_some();
        require(
            is_living == fate.dissolution_step.is_none(),
            "a crystal has both a size and a step of dissolving, or neither",
        )?;
    }
    Ok(())
}
