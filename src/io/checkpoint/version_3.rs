//! The payload of format version 3, for round crystals.

use std::io;

use serde::{Deserialize, Serialize};

use super::stream::{Decoder, Encoder};
use crate::geometry::space::{Space, coordinates, point};
use crate::models::round::parts::{
    Cause, Conditions, Controller, ExcessCurve, Fate, Member, PoissonClock, Programme, Regime,
    Setup, State, Stop, TimeStep,
};
use crate::models::round::{Centres, Material, NucleationLaw, Nuclei};
use crate::support::error::{Result, require_room_for};

#[derive(Serialize, Deserialize)]
struct SetupRecord {
    diffusivity: f64,
    attachment_velocity: f64,
    solubility: f64,
    capillary_length: f64,
    /// The law, the radius, the RNG seed and the limit.
    nuclei: Option<(LawRecord, f64, u64, usize)>,
    supply: f64,
    is_stirred: bool,
    accuracy: f64,
    step_duration: f64,
}

#[derive(Serialize, Deserialize)]
enum LawRecord {
    Classical(f64, f64),
    Power(f64, f64),
}

#[derive(Serialize, Deserialize)]
struct RunRecord {
    steps: u64,
    epoch: u64,
    seeds: usize,
    first_solute: f64,
    fed: f64,
    next_length: f64,
    peak_solid: f64,
    is_at_equilibrium: bool,
    waits: u64,
    wait: f64,
    rounds: u64,
    stop: Option<(f64, CauseRecord)>,
}

#[derive(Serialize, Deserialize)]
enum CauseRecord {
    TooDense(f64),
    WiderThanBox(u32),
    TooManyNuclei,
    Unsolved(usize, f64),
    Refused(String),
}

#[derive(Serialize, Deserialize)]
struct TimeStepRecord {
    start: f64,
    length: f64,
    regime: RegimeRecord,
    concentration: f64,
    excess: f64,
    change: f64,
    bend: f64,
    stiffness: f64,
    existing: usize,
}

#[derive(Serialize, Deserialize)]
enum RegimeRecord {
    General,
    Static,
    Monodisperse,
}

pub(crate) fn put_round<const D: usize>(out: &mut Encoder<'_>, state: &State) -> io::Result<()> {
    // Every struct is taken apart by name, so that a new field cannot be dropped unnoticed.
    let State {
        setup,
        steps,
        epoch,
        first_solute,
        fed,
        seeds,
        ref fates,
        ref time_step,
        controller,
        poisson,
        ref stop,
        cache: _,
    } = *state;
    put_setup::<D>(out, setup)?;
    let (
        Controller {
            next_length,
            peak_solid,
            is_at_equilibrium,
        },
        PoissonClock {
            waits,
            wait,
            rounds,
        },
    ) = (controller, poisson);
    let stop = stop
        .clone()
        .map(|Stop { time, cause }| (time, CauseRecord::from(cause)));
    out.put(RunRecord {
        steps,
        epoch,
        seeds,
        first_solute,
        fed,
        next_length,
        peak_solid,
        is_at_equilibrium,
        waits,
        wait,
        rounds,
        stop,
    })?;

    let TimeStep {
        start,
        length,
        regime,
        concentration,
        curve,
        ref members,
        existing,
        ref contacts,
    } = *time_step;
    let ExcessCurve {
        start: excess,
        change,
        bend,
        stiffness,
    } = curve;
    let regime = match regime {
        Regime::General => RegimeRecord::General,
        Regime::Static => RegimeRecord::Static,
        Regime::Monodisperse => RegimeRecord::Monodisperse,
    };
    out.put(TimeStepRecord {
        start,
        length,
        regime,
        concentration,
        excess,
        change,
        bend,
        stiffness,
        existing,
    })?;
    out.put(fates.len())?;
    for &Fate {
        centre,
        rate_factor,
        birth_step,
        dissolution_step,
        collided,
    } in fates
    {
        put_point(out, coordinates::<_, D>(centre))?;
        out.put((rate_factor, birth_step, dissolution_step, collided))?;
    }
    let member = |&Member {
                      label,
                      size,
                      end_size,
                      depletion,
                      life,
                  }| (label, size, end_size, depletion, life);
    out.list(members.len(), members.iter().map(member))?;
    out.slice(contacts)
}

pub(crate) fn get_round<const D: usize>(input: &mut Decoder<'_>) -> Result<State> {
    let setup = get_setup::<D>(input)?;
    let RunRecord {
        steps,
        epoch,
        seeds,
        first_solute,
        fed,
        next_length,
        peak_solid,
        is_at_equilibrium,
        waits,
        wait,
        rounds,
        stop,
    } = input.get()?;
    let TimeStepRecord {
        start,
        length,
        regime,
        concentration,
        excess,
        change,
        bend,
        stiffness,
        existing,
    } = input.get()?;
    let (count, mut fates) = (input.count(8 * D + 11)?, Vec::new());
    require_room_for("the crystals in the checkpoint", &mut fates, count)?;
    for _ in 0..count {
        let centre = point(get_point::<D>(input)?);
        let (rate_factor, birth_step, dissolution_step, collided) = input.get()?;
        fates.push(Fate {
            centre,
            rate_factor,
            birth_step,
            dissolution_step,
            collided,
        });
    }
    let time_step = TimeStep {
        start,
        length,
        regime: match regime {
            RegimeRecord::General => Regime::General,
            RegimeRecord::Static => Regime::Static,
            RegimeRecord::Monodisperse => Regime::Monodisperse,
        },
        concentration,
        curve: ExcessCurve {
            start: excess,
            change,
            bend,
            stiffness,
        },
        existing,
        members: input.list(|(label, size, end_size, depletion, life)| Member {
            label,
            size,
            end_size,
            depletion,
            life,
        })?,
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
        controller: Controller {
            next_length,
            peak_solid,
            is_at_equilibrium,
        },
        poisson: PoissonClock {
            waits,
            wait,
            rounds,
        },
        stop: stop.map(|(time, cause)| Stop {
            time,
            cause: cause.into(),
        }),
        cache: Default::default(),
    })
}

fn put_setup<const D: usize>(out: &mut Encoder<'_>, setup: Setup) -> io::Result<()> {
    let Setup {
        space,
        programme:
            Programme::Steady(Conditions {
                material,
                supply,
                nuclei,
            }),
        is_stirred,
        accuracy,
        step_duration,
    } = setup;
    let nuclei = nuclei.map(|nuclei| {
        let law = match nuclei.law() {
            NucleationLaw::Classical { prefactor, barrier } => {
                LawRecord::Classical(prefactor, barrier)
            }
            NucleationLaw::Power { prefactor, order } => LawRecord::Power(prefactor, order),
        };
        (law, nuclei.radius(), nuclei.rng_seed(), nuclei.limit())
    });
    put_point(out, coordinates::<_, D>(space.sides))?;
    out.put(SetupRecord {
        diffusivity: material.diffusivity(),
        attachment_velocity: material.attachment_velocity(),
        solubility: material.solubility(),
        capillary_length: material.capillary_length(),
        nuclei,
        supply,
        is_stirred,
        accuracy,
        step_duration,
    })
}

fn get_setup<const D: usize>(input: &mut Decoder<'_>) -> Result<Setup> {
    let sides = Centres::none(get_point::<D>(input)?)?.sides();
    let record: SetupRecord = input.get()?;
    let nuclei = record.nuclei.map(|(law, radius, rng_seed, limit)| {
        match law {
            LawRecord::Classical(prefactor, barrier) => {
                Nuclei::classical(prefactor, barrier, radius, rng_seed)
            }
            LawRecord::Power(prefactor, order) => {
                Nuclei::power_law(prefactor, order, radius, rng_seed)
            }
        }?
        .with_limit(limit)
    });
    Ok(Setup {
        space: Space::periodic(sides),
        programme: Programme::Steady(Conditions {
            material: Material::new(record.diffusivity)?
                .with_attachment_velocity(record.attachment_velocity)?
                .with_solubility(record.solubility, record.capillary_length)?,
            nuclei: nuclei.transpose()?,
            supply: record.supply,
        }),
        is_stirred: record.is_stirred,
        accuracy: record.accuracy,
        step_duration: record.step_duration,
    })
}

fn put_point<const D: usize>(out: &mut Encoder<'_>, point: [f64; D]) -> io::Result<()> {
    point.into_iter().try_for_each(|along| out.put(along))
}

fn get_point<const D: usize>(input: &mut Decoder<'_>) -> Result<[f64; D]> {
    let mut point = [0.0; D];
    for along in &mut point {
        *along = input.get()?;
    }
    Ok(point)
}

impl From<Cause> for CauseRecord {
    fn from(cause: Cause) -> Self {
        match cause {
            Cause::TooDense { fraction } => Self::TooDense(fraction),
            Cause::WiderThanBox { label } => Self::WiderThanBox(label),
            Cause::TooManyNuclei => Self::TooManyNuclei,
            Cause::Unsolved {
                iterations,
                residual,
            } => Self::Unsolved(iterations, residual),
            Cause::Refused(reason) => Self::Refused(reason),
        }
    }
}

impl From<CauseRecord> for Cause {
    fn from(cause: CauseRecord) -> Self {
        match cause {
            CauseRecord::TooDense(fraction) => Self::TooDense { fraction },
            CauseRecord::WiderThanBox(label) => Self::WiderThanBox { label },
            CauseRecord::TooManyNuclei => Self::TooManyNuclei,
            CauseRecord::Unsolved(iterations, residual) => Self::Unsolved {
                iterations,
                residual,
            },
            CauseRecord::Refused(reason) => Self::Refused(reason),
        }
    }
}
