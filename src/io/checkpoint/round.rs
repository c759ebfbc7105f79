//! The payload of round crystals: that of format version 3, and then what version 4 adds.

use std::any::Any;
use std::io;
use std::sync::Arc;

use super::recipe::{get_recipe, put_recipe};
use super::stream::{Decoder, Encoder};
use super::wire::wire;
use crate::geometry::space::{Space, coordinates, point};
use crate::models::round::laws::MOST_CRYSTALS;
use crate::models::round::parts::{
    Cause, Clock, Conditions, Controller, ExcessCurve, Fate, Instant, Member, Passage,
    PoissonClock, Programme, Regime, Scheduled, Setup, State, Stop, TimeStep,
};
use crate::models::round::{Centres, Material, NucleationLaw, Nuclei};
use crate::support::error::{Result, require_count, require_room_for};

wire!(Controller {
    next_length,
    peak_solid,
    is_at_equilibrium
});
wire!(PoissonClock {
    waits,
    wait,
    rounds
});
wire!(ExcessCurve {
    start,
    change,
    bend,
    stiffness
});
wire!(Member {
    label,
    size,
    end_size,
    depletion,
    life
});
wire!(Passage {
    stage,
    precursor,
    released,
    solubility_change
});
wire!(Stop { time, cause });
wire!(enum Regime { 0 => General {}, 1 => Static {}, 2 => Monodisperse {} });
wire!(enum NucleationLaw { 0 => Classical { prefactor, barrier }, 1 => Power { prefactor, order }, 2 => ClassicalDiscs { prefactor, barrier } });
wire!(enum Cause {
    0 => TooDense { fraction },
    1 => WiderThanBox { label },
    2 => TooManyNuclei {},
    3 => Unsolved { iterations, residual },
    4 => Refused { reason },
    5 => OutOfMemory { name, bytes },
    6 => TooMuchWork { is_mesh, count, limit },
});

/// The oldest format that holds all of it.
pub(super) fn version_for(state: &State) -> u32 {
    let Programme::Steady(conditions) = state.setup.programme else {
        return 4;
    };
    let law = conditions.nuclei.map(|nuclei| nuclei.law());
    let cause = state.stop.as_ref().map(|stop| &stop.cause);
    let is_new = matches!(law, Some(NucleationLaw::ClassicalDiscs { .. }))
        || matches!(
            cause,
            Some(Cause::OutOfMemory { .. } | Cause::TooMuchWork { .. })
        )
        || [state.clock.now.past, state.clock.epoch.past] != [0.0; 2]
        || state.idle_time_steps > 0;
    if is_new { 4 } else { 3 }
}

// Every struct is taken apart by name, so that a new field cannot be dropped unnoticed.
pub(super) fn put_round<const D: usize>(out: &mut Encoder<'_>, state: &State) -> io::Result<()> {
    let State {
        setup,
        clock: Clock {
            step_duration,
            now,
            epoch,
        },
        first_solute,
        fed,
        seeds,
        fates,
        time_step,
        controller,
        poisson,
        stop,
        idle_time_steps,
        cached_layout: _,
    } = state;
    put_setup::<D>(out, setup)?;
    out.put(*step_duration)?;
    out.put((now.step, epoch.step, *seeds, [*first_solute, *fed]))?;
    out.put((*controller, *poisson, stop.clone()))?;
    let TimeStep {
        start,
        length,
        regime,
        concentration,
        curve,
        passage,
        members,
        existing,
        contacts,
    } = time_step;
    out.put((*start, *length, *regime))?;
    out.put((*concentration, *curve, *existing))?;
    out.put(fates.len())?;
    for &Fate {
        centre,
        rate_factor,
        birth_step,
        dissolution_step,
        collided,
    } in fates
    {
        out.put((coordinates::<_, D>(centre), rate_factor))?;
        out.put((birth_step, dissolution_step, collided))?;
    }
    out.slice(members)?;
    out.slice(contacts)?;
    if version_for(state) == 3 {
        return Ok(());
    }
    out.put((now.past, epoch.past, *idle_time_steps))?;
    let Programme::Scheduled(Scheduled {
        schedule,
        rng_seed,
        most_nuclei,
    }) = &setup.programme
    else {
        return out.put(false);
    };
    out.put((true, *rng_seed, *most_nuclei, *passage))?;
    let recipe = (&**schedule as &dyn Any).downcast_ref();
    put_recipe(
        out,
        recipe.ok_or_else(|| io::Error::other("its conditions are no recipe"))?,
    )
}

pub(super) fn get_round<const D: usize>(input: &mut Decoder<'_>) -> Result<State> {
    let mut setup = get_setup::<D>(input)?;
    let mut clock = Clock::new(input.get()?)?;
    let (steps, epoch, seeds, [first_solute, fed]): (_, _, _, [f64; 2]) = input.get()?;
    let (controller, poisson, stop): (_, _, Option<Stop>) = input.get()?;
    let ((start, length, regime), (concentration, curve, existing)) = (input.get()?, input.get()?);
    let (count, mut fates) = (input.count(8 * D + 11)?, Vec::new());
    require_room_for("the crystals in the checkpoint", &mut fates, count)?;
    for _ in 0..count {
        let (centre, rate_factor) = input.get()?;
        let (birth_step, dissolution_step, collided) = input.get()?;
        fates.push(Fate {
            centre: point::<D>(centre),
            rate_factor,
            birth_step,
            dissolution_step,
            collided,
        });
    }
    let mut time_step = TimeStep {
        passage: Passage::default(),
        start,
        length,
        regime,
        concentration,
        curve,
        existing,
        members: input.vec()?,
        contacts: input.vec()?,
    };
    let (past, epoch_past, idle_time_steps) = if input.version > 3 {
        input.get()?
    } else {
        (0.0, 0.0, 0)
    };
    if input.version > 3 && input.get()? {
        let (rng_seed, most_nuclei);
        (rng_seed, most_nuclei, time_step.passage) = input.get()?;
        require_count("the limit on nuclei", most_nuclei, 0..=MOST_CRYSTALS)?;
        require_count("the dimension of a model that follows a recipe", D, 3..=3)?;
        let recipe = get_recipe(input)?;
        recipe.require_fits(setup.space.volume())?;
        setup.programme = Programme::Scheduled(Scheduled {
            schedule: Arc::new(recipe),
            rng_seed,
            most_nuclei,
        });
    }
    clock.now = Instant { step: steps, past };
    clock.epoch = Instant {
        step: epoch,
        past: epoch_past,
    };
    Ok(State {
        setup,
        clock,
        first_solute,
        fed,
        seeds,
        fates,
        time_step,
        controller,
        poisson,
        stop: stop.map(with_typed_cause),
        idle_time_steps,
        cached_layout: None,
    })
}

/// Release 0.3.0 stored a lack of memory as its message. The amount is found anew when the model tries again.
fn with_typed_cause(stop: Stop) -> Stop {
    match stop.cause {
        Cause::Refused { reason } if reason.ends_with("of memory, which cannot be allocated") => {
            Stop {
                cause: Cause::OutOfMemory {
                    name: reason,
                    bytes: 0,
                },
                ..stop
            }
        }
        _ => stop,
    }
}

fn put_setup<const D: usize>(out: &mut Encoder<'_>, setup: &Setup) -> io::Result<()> {
    let Setup {
        space,
        ref programme,
        is_stirred,
        accuracy,
    } = *setup;
    let Conditions {
        material,
        supply,
        nuclei,
    } = programme.at(0.0, &Passage::default(), 0.0);
    out.put(coordinates::<_, D>(space.sides))?;
    out.put([material.diffusivity(), material.attachment_velocity()])?;
    out.put([material.solubility(), material.capillary_length()])?;
    out.put(nuclei.map(|each| (each.law(), each.radius(), each.rng_seed(), each.limit())))?;
    out.put((supply, is_stirred, accuracy))
}

fn get_setup<const D: usize>(input: &mut Decoder<'_>) -> Result<Setup> {
    let sides = Centres::<D>::none(input.get()?)?.sides();
    let material = Material::new(input.get()?)?
        .with_attachment_velocity(input.get()?)?
        .with_solubility(input.get()?, input.get()?)?;
    let checked =
        |(law, radius, rng_seed, limit)| Nuclei::new(law, radius, rng_seed)?.with_limit(limit);
    let nuclei = input.get::<Option<_>>()?.map(checked).transpose()?;
    let (supply, is_stirred, accuracy) = input.get()?;
    Ok(Setup {
        space: Space::periodic(sides),
        programme: Programme::Steady(Conditions {
            material,
            supply,
            nuclei,
        }),
        is_stirred,
        accuracy,
    })
}
