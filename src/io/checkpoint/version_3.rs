//! The payload of format version 3, for round crystals.

use std::io;

use serde::{Deserialize, Serialize};

use super::stream::{Decoder, Encoder};
use crate::algebra::{Space, coordinates, point};
use crate::error::{Result, require_room_for};
use crate::round::parts::{
    Cause, Course, Fault, Luck, Manner, Member, Pace, Record, Settings, State, Stride,
};
use crate::round::{Centres, Material, NucleationLaw, Nuclei};

#[derive(Serialize, Deserialize)]
struct SettingsRecord {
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
    is_settled: bool,
    waits: u64,
    wait: f64,
    rounds: u64,
    fault: Option<(f64, CauseRecord)>,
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
struct StrideRecord {
    start: f64,
    length: f64,
    manner: MannerRecord,
    concentration: f64,
    excess: f64,
    change: f64,
    bend: f64,
    stiffness: f64,
    elders: usize,
}

#[derive(Serialize, Deserialize)]
enum MannerRecord {
    Usual,
    Still,
    Alike,
}

pub(super) fn put_round<const D: usize>(out: &mut Encoder<'_>, state: &State) -> io::Result<()> {
    // Every struct is taken apart by name, so that a new field cannot be dropped unnoticed.
    let State {
        settings,
        steps,
        epoch,
        first_solute,
        fed,
        seeds,
        ref records,
        ref stride,
        pace,
        luck,
        ref fault,
        cache: _,
    } = *state;
    put_settings::<D>(out, settings)?;
    let (
        Pace {
            next_length,
            peak_solid,
            is_settled,
        },
        Luck {
            waits,
            wait,
            rounds,
        },
    ) = (pace, luck);
    let fault = fault
        .clone()
        .map(|Fault { time, cause }| (time, CauseRecord::from(cause)));
    out.put(RunRecord {
        steps,
        epoch,
        seeds,
        first_solute,
        fed,
        next_length,
        peak_solid,
        is_settled,
        waits,
        wait,
        rounds,
        fault,
    })?;

    let Stride {
        start,
        length,
        manner,
        concentration,
        course,
        ref members,
        elders,
        ref contacts,
    } = *stride;
    let Course {
        start: excess,
        change,
        bend,
        stiffness,
    } = course;
    let manner = match manner {
        Manner::Usual => MannerRecord::Usual,
        Manner::Still => MannerRecord::Still,
        Manner::Alike => MannerRecord::Alike,
    };
    out.put(StrideRecord {
        start,
        length,
        manner,
        concentration,
        excess,
        change,
        bend,
        stiffness,
        elders,
    })?;
    out.put(records.len())?;
    for &Record {
        centre,
        rate_factor,
        birth_step,
        dissolution_step,
        collided,
    } in records
    {
        put_point(out, coordinates::<D>(centre))?;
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

pub(super) fn get_round<const D: usize>(input: &mut Decoder<'_>) -> Result<State> {
    let settings = get_settings::<D>(input)?;
    let RunRecord {
        steps,
        epoch,
        seeds,
        first_solute,
        fed,
        next_length,
        peak_solid,
        is_settled,
        waits,
        wait,
        rounds,
        fault,
    } = input.get()?;
    let StrideRecord {
        start,
        length,
        manner,
        concentration,
        excess,
        change,
        bend,
        stiffness,
        elders,
    } = input.get()?;
    let (count, mut records) = (input.count(8 * D + 11)?, Vec::new());
    require_room_for("the crystals in the checkpoint", &mut records, count)?;
    for _ in 0..count {
        let centre = point(get_point::<D>(input)?);
        let (rate_factor, birth_step, dissolution_step, collided) = input.get()?;
        records.push(Record {
            centre,
            rate_factor,
            birth_step,
            dissolution_step,
            collided,
        });
    }
    let stride = Stride {
        start,
        length,
        manner: match manner {
            MannerRecord::Usual => Manner::Usual,
            MannerRecord::Still => Manner::Still,
            MannerRecord::Alike => Manner::Alike,
        },
        concentration,
        course: Course {
            start: excess,
            change,
            bend,
            stiffness,
        },
        elders,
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
        settings,
        steps,
        epoch,
        first_solute,
        fed,
        seeds,
        records,
        stride,
        pace: Pace {
            next_length,
            peak_solid,
            is_settled,
        },
        luck: Luck {
            waits,
            wait,
            rounds,
        },
        fault: fault.map(|(time, cause)| Fault {
            time,
            cause: cause.into(),
        }),
        cache: Default::default(),
    })
}

fn put_settings<const D: usize>(out: &mut Encoder<'_>, settings: Settings) -> io::Result<()> {
    let Settings {
        space,
        material,
        nuclei,
        supply,
        is_stirred,
        accuracy,
        step_duration,
    } = settings;
    let nuclei = nuclei.map(|nuclei| {
        let law = match nuclei.law() {
            NucleationLaw::Classical { prefactor, barrier } => {
                LawRecord::Classical(prefactor, barrier)
            }
            NucleationLaw::Power { prefactor, order } => LawRecord::Power(prefactor, order),
        };
        (law, nuclei.radius(), nuclei.rng_seed(), nuclei.limit())
    });
    put_point(out, coordinates::<D>(space.sides))?;
    out.put(SettingsRecord {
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

fn get_settings<const D: usize>(input: &mut Decoder<'_>) -> Result<Settings> {
    let sides = Centres::none(get_point::<D>(input)?)?.sides();
    let record: SettingsRecord = input.get()?;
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
    Ok(Settings {
        space: Space::new(sides),
        material: Material::new(record.diffusivity)?
            .with_attachment_velocity(record.attachment_velocity)?
            .with_solubility(record.solubility, record.capillary_length)?,
        nuclei: nuclei.transpose()?,
        supply: record.supply,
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
