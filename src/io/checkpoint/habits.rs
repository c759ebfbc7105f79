//! The payload of format version 3 for the lattices: that of version 2, and then what face factors, a rule, blocked sites and
//! a reservoir need.

use std::io;

use super::stream::{Decoder, Encoder};
use super::version_2;
use super::wire::wire;
use crate::engine::{
    ClosedSite, Draft, EngineState, EngineView, MediumView, RuleFault, SurfaceSettings,
};
use crate::geometry::seeds::Seeds;
use crate::geometry::tiling::Tiling;
use crate::kinetics::habit::FaceFactors;
use crate::labelling::Phase;
use crate::support::error::Result;

const CLOSED: [Phase; 2] = [Phase::Blocked, Phase::Reservoir];

wire! {
    struct Record {
        has_rule: bool,
        /// The step, the site and the value.
        fault: Option<(u64, usize, f64)>,
        reservoir: Option<f64>,
        /// What the reservoir had given when the stride began, or 0 outside a stride.
        intake: f64,
    }
}

/// Whether no earlier version holds all of it.
pub(super) fn are_needed(engine: &EngineView<'_>) -> bool {
    let SurfaceSettings {
        kind: _,
        tiling,
        kinetics: _,
        face_factors,
        rule,
        ripening: _,
    } = &engine.settings.surface;
    *tiling == Tiling::Triangular
        || face_factors.is_some()
        || rule.is_some()
        || engine.medium.count(CLOSED) > 0
}

pub(super) fn put_engine<const D: usize>(
    out: &mut Encoder<'_>,
    seeds: &Seeds<D>,
    engine: &EngineView<'_>,
) -> io::Result<()> {
    let (surface, stride) = (
        &engine.settings.surface,
        engine
            .leaps
            .as_ref()
            .and_then(|leaps| leaps.stride.as_ref()),
    );
    version_2::put_engine(out, seeds, engine)?;
    out.slice(
        surface
            .face_factors
            .as_ref()
            .map_or(&[], |faces| faces.of(surface.tiling)),
    )?;
    out.put(Record {
        has_rule: surface.rule.is_some(),
        fault: engine
            .ledger
            .fault
            .map(|fault| (fault.step, fault.index, fault.value)),
        reservoir: engine.settings.reservoir,
        intake: stride.map_or(0.0, |stride| stride.intake),
    })?;
    let fallback = stride.and_then(|stride| stride.fallback.as_ref());
    [&engine.medium]
        .into_iter()
        .chain(fallback)
        .try_for_each(|medium| put_closed(out, medium))
}

/// With whether the model had a rule.
pub(super) fn get_engine<const D: usize>(
    input: &mut Decoder<'_>,
    blank: &SurfaceSettings,
) -> Result<(Seeds<D>, EngineState, bool)> {
    let (seeds, mut state) = version_2::get_engine(input, blank)?;
    let (factors, record): (Vec<f64>, Record) = (input.vec()?, input.get()?);
    if !factors.is_empty() {
        state.settings.surface.face_factors = Some(FaceFactors::new(&factors, blank.tiling)?);
    }
    state.settings.reservoir = record.reservoir;
    state.ledger.fault = record
        .fault
        .map(|(step, index, value)| RuleFault { step, index, value });
    get_closed(input, &mut state.medium)?;
    if let Some(stride) = state.leaps.as_mut().and_then(|leaps| leaps.stride.as_mut()) {
        stride.intake = record.intake;
        stride
            .fallback
            .iter_mut()
            .try_for_each(|medium| get_closed(input, medium))?;
    }
    Ok((seeds, state, record.has_rule))
}

fn put_closed(out: &mut Encoder<'_>, medium: &MediumView<'_>) -> io::Result<()> {
    out.list(
        medium.count(CLOSED),
        medium.closed().map(|site| (site.index, site.given)),
    )
}

fn get_closed(input: &mut Decoder<'_>, medium: &mut Draft) -> Result<()> {
    let site = |(index, given)| ClosedSite { index, given };
    medium.add_closed((0..input.count(2)?).map(|_| input.get().map(site)))
}
