//! The payload of format version 3, for round crystals.

use std::io;

use super::stream::{Decoder, Encoder};
use super::wire::wire;
use crate::geometry::space::{Space, coordinates, point};
use crate::models::round::parts::{
    Cause, Conditions, Controller, ExcessCurve, Fate, Member, PoissonClock, Programme, Regime,
    Setup, State, Stop, TimeStep,
};
use crate::models::round::{Centres, Material, NucleationLaw, Nuclei};
use crate::support::error::{Result, require_room_for};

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
wire!(Stop { time, cause });
wire!(enum Regime { 0 => General {}, 1 => Static {}, 2 => Monodisperse {} });
wire!(enum NucleationLaw { 0 => Classical { prefactor, barrier }, 1 => Power { prefactor, order } });
wire!(enum Cause {
    0 => TooDense { fraction },
    1 => WiderThanBox { label },
    2 => TooManyNuclei {},
    3 => Unsolved { iterations, residual },
    4 => Refused { reason },
});

// Every struct is taken apart by name, so that a new field cannot be dropped unnoticed.
pub(super) fn put_round<const D: usize>(out: &mut Encoder<'_>, state: &State) -> io::Result<()> {
    let State {
        setup,
        steps,
        epoch,
        first_solute,
        fed,
        seeds,
        fates,
        time_step,
        controller,
        poisson,
        stop,
        cache: _,
    } = state;
    put_setup::<D>(out, *setup)?;
    out.put((*steps, *epoch, *seeds, [*first_solute, *fed]))?;
    out.put((*controller, *poisson, stop.clone()))?;
    let TimeStep {
        start,
        length,
        regime,
        concentration,
        curve,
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
    out.slice(contacts)
}

pub(super) fn get_round<const D: usize>(input: &mut Decoder<'_>) -> Result<State> {
    let setup = get_setup::<D>(input)?;
    let (steps, epoch, seeds, [first_solute, fed]): (_, _, _, [f64; 2]) = input.get()?;
    let (controller, poisson, stop) = input.get()?;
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
    let time_step = TimeStep {
        start,
        length,
        regime,
        concentration,
        curve,
        existing,
        members: input.vec()?,
        contacts: input.vec()?,
    };
    Ok(State {
        setup,
        steps,
        epoch,
        first_solute,
        fed,
        seeds,
        fates,
        time_step,
        controller,
        poisson,
        stop,
        cache: Default::default(),
    })
}

fn put_setup<const D: usize>(out: &mut Encoder<'_>, setup: Setup) -> io::Result<()> {
    let Setup {
        space,
        programme: Programme::Steady(conditions),
        is_stirred,
        accuracy,
        step_duration,
    } = setup;
    let Conditions {
        material,
        supply,
        nuclei,
    } = conditions;
    out.put(coordinates::<_, D>(space.sides))?;
    out.put([material.diffusivity(), material.attachment_velocity()])?;
    out.put([material.solubility(), material.capillary_length()])?;
    out.put(nuclei.map(|each| (each.law(), each.radius(), each.rng_seed(), each.limit())))?;
    out.put((supply, is_stirred, accuracy, step_duration))
}

fn get_setup<const D: usize>(input: &mut Decoder<'_>) -> Result<Setup> {
    let sides = Centres::<D>::none(input.get()?)?.sides();
    let material = Material::new(input.get()?)?
        .with_attachment_velocity(input.get()?)?
        .with_solubility(input.get()?, input.get()?)?;
    let checked =
        |(law, radius, rng_seed, limit)| Nuclei::new(law, radius, rng_seed)?.with_limit(limit);
    let nuclei = input.get::<Option<_>>()?.map(checked).transpose()?;
    let (supply, is_stirred, accuracy, step_duration) = input.get()?;
    Ok(Setup {
        space: Space::periodic(sides),
        programme: Programme::Steady(Conditions {
            material,
            supply,
            nuclei,
        }),
        is_stirred,
        accuracy,
        step_duration,
    })
}
