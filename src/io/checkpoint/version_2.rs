//! The payload of format version 2: that of version 1, and then what the supply, ripening and
//! leaps need. Its step count is the step at which the lattice stands, and it has no arrears.

use std::io;

use super::stream::{Decoder, Encoder};
use super::version_1;
use super::wire::wire;
use crate::engine::{
    Dissolution, Draft, EngineState, EngineView, LeapState, MediumView, StrideState,
    SurfaceSettings, Trend,
};
use crate::geometry::grid::Grid;
use crate::geometry::seeds::Seeds;
use crate::growth::nucleation::Thinning;
use crate::kinetics::ripening::Ripening;
use crate::support::error::Result;

wire! {
    struct Record {
        nucleation_reference: Option<f64>,
        supply: f64,
        supply_since: u64,
        rate_exponent: u32,
        capillarity: f64,
        nucleus_size: f64,
    }
}

wire! {
    struct LeapRecord {
        steps_per_leap: u64,
        carried: u64,
        uptake: f64,
        initial_solute: f64,
        stride: Option<StrideRecord>,
    }
}

wire! {
    struct StrideRecord {
        passes: u64,
        solute: f64,
        /// Only the leaps of 0.2.0 read it.
        thinning: Thinning,
        /// Whether the lattice follows as it stood at the start.
        has_fallback: bool,
    }
}

pub(super) fn put_engine<const D: usize>(
    out: &mut Encoder<'_>,
    seeds: &Seeds<D>,
    engine: &EngineView<'_>,
) -> io::Result<()> {
    let (settings, ledger, leaps) = (engine.settings, engine.ledger, engine.leaps.as_ref());
    version_1::put_engine(out, seeds, engine)?;
    out.put(Record {
        nucleation_reference: settings.nucleation.and_then(|law| law.reference()),
        supply: settings.supply,
        supply_since: ledger.supply_since,
        rate_exponent: settings.surface.ripening.rate_exponent,
        capillarity: settings.surface.ripening.capillarity,
        nucleus_size: settings.surface.ripening.nucleus_size,
    })?;
    let events = ledger.dissolutions.iter();
    out.list(events.len(), events.map(|event| (event.label, event.step)))?;
    put_pending(out, &engine.medium)?;
    let stride = leaps.and_then(|leaps| leaps.stride.as_ref());
    out.put(leaps.map(|leaps| LeapRecord {
        steps_per_leap: leaps.steps_per_leap,
        carried: leaps.carried,
        uptake: leaps.trend.uptake,
        initial_solute: leaps.trend.initial,
        stride: stride.map(|stride| StrideRecord {
            passes: stride.passes,
            solute: stride.solute,
            thinning: ledger.thinning,
            has_fallback: stride.fallback.is_some(),
        }),
    }))?;
    if let Some(fallback) = stride.and_then(|stride| stride.fallback.as_ref()) {
        version_1::put_sites(out, fallback)?;
        put_pending(out, fallback)?;
    }
    Ok(())
}

pub(super) fn get_engine<const D: usize>(
    input: &mut Decoder<'_>,
    blank: &SurfaceSettings,
) -> Result<(Seeds<D>, EngineState)> {
    let (seeds, mut state) = version_1::get_engine(input, blank)?;
    let (record, settings): (Record, _) = (input.get()?, &mut state.settings);
    if let (Some(law), Some(reference)) = (&mut settings.nucleation, record.nucleation_reference) {
        *law = law.with_reference(reference)?;
    }
    settings.supply = record.supply;
    settings.surface.ripening = Ripening {
        rate_exponent: record.rate_exponent,
        capillarity: record.capillarity,
        nucleus_size: record.nucleus_size,
    };
    state.ledger.supply_since = record.supply_since;
    state.ledger.dissolutions = input.list(|(label, step)| Dissolution { label, step })?;
    get_pending(input, seeds.grid(), &mut state.medium)?;
    if let Some(leaps) = input.get::<Option<LeapRecord>>()? {
        let stride = |record| get_stride(input, record, blank, seeds.grid());
        state.leaps = Some(LeapState {
            steps_per_leap: leaps.steps_per_leap,
            carried: leaps.carried,
            trend: Trend {
                uptake: leaps.uptake,
                initial: leaps.initial_solute,
            },
            stride: leaps.stride.map(stride).transpose()?,
        });
    }
    Ok((seeds, state))
}

fn get_stride<const D: usize>(
    input: &mut Decoder<'_>,
    record: StrideRecord,
    blank: &SurfaceSettings,
    grid: Grid<D>,
) -> Result<StrideState<Draft>> {
    let mut fallback = None;
    if record.has_fallback {
        let medium = fallback.insert(version_1::get_sites(input, blank, grid)?);
        get_pending(input, grid, medium)?;
    }
    Ok(StrideState {
        passes: record.passes,
        solute: record.solute,
        intake: 0.0,
        fallback,
    })
}

/// The pending field, or an empty list if all of it is 0, and then the credits.
fn put_pending(out: &mut Encoder<'_>, medium: &MediumView<'_>) -> io::Result<()> {
    match medium.pending() {
        Some(values) => out.list(medium.volume(), values)?,
        None => out.put(0_usize)?,
    }
    out.slice(&medium.credits())
}

fn get_pending<const D: usize>(
    input: &mut Decoder<'_>,
    grid: Grid<D>,
    medium: &mut Draft,
) -> Result<()> {
    let count = input.count(size_of::<f64>())?;
    if count > 0 {
        version_1::require_one_per_site("the pending field", count, grid)?;
        medium.add_pending(|| input.get())?;
    }
    medium.credits = input.vec()?;
    Ok(())
}
