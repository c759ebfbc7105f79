//! The payloads of format version 1.
//!
//! The order and the types of what is put here are the format. Never change them. A new format goes
//! on where the last one ends.

use std::io;

use super::stream::{Decoder, Encoder};
use super::wire::wire;
use crate::engine::field::Geometry;
use crate::engine::{
    Birth, Draft, EngineState, EngineView, Ledger, MediumView, OwnedSite, Settings, SurfaceSettings,
};
use crate::geometry::grid::{Boundary, Grid};
use crate::geometry::seeds::Seeds;
use crate::growth::nucleation::{Nucleation, Thinning};
use crate::growth::stepping::Stepping;
use crate::kinetics::ripening::Ripening;
use crate::kinetics::{Kinetics, Rates};
use crate::labelling::Phase;
use crate::models::MeanFieldState;
use crate::support::error::{Error, Result};

wire! {
    /// What stands between the seeds and the nuclei of a lattice model or a seed-point model.
    struct Record {
        diffusion: f64,
        growth: f64,
        factors: [f64; 6],
        leap_accuracy: Option<f64>,
        /// Rate, order and RNG seed.
        nucleation: Option<(f64, f64, u64)>,
        steps: u64,
        disturbed_at: u64,
        initial_solute: f64,
        fed: f64,
        thinning: Thinning,
    }
}

wire!(Thinning { bound, skip, draws });

/// Whether this version holds all that a model with these settings needs.
pub(super) fn can_hold(settings: &Settings) -> bool {
    settings.stepping == Stepping::exact()
        && settings.surface.ripening == Ripening::default()
        && settings.supply == 0.0
        && settings
            .nucleation
            .is_none_or(|law| law.reference().is_none())
}

/// Sites are row-major indices.
pub(super) fn put_engine<const D: usize>(
    out: &mut Encoder<'_>,
    seeds: &Seeds<D>,
    engine: &EngineView<'_>,
) -> io::Result<()> {
    let (grid, settings, ledger) = (seeds.grid(), engine.settings, engine.ledger);
    let walled = grid.boundaries().map(|boundary| match boundary {
        Boundary::Periodic => false,
        Boundary::Wall => true,
    });
    out.list(D, grid.shape().into_iter().zip(walled))?;
    let centres = seeds.sites().iter().map(|&site| grid.index(site));
    out.list(seeds.len(), centres.zip(seeds.sides().iter().copied()))?;
    out.put(Record {
        diffusion: settings.rates.diffusion,
        growth: settings.rates.growth,
        factors: std::array::from_fn(|index| settings.surface.kinetics.factor(index + 1)),
        leap_accuracy: settings.stepping.accuracy(),
        nucleation: settings
            .nucleation
            .map(|law| (law.rate(), law.order(), law.rng_seed())),
        steps: ledger.steps,
        disturbed_at: ledger.disturbed_at,
        initial_solute: ledger.initial_solute,
        fed: ledger.fed,
        thinning: ledger.thinning,
    })?;
    let births = ledger.births.iter();
    out.list(births.len(), births.map(|birth| (birth.index, birth.step)))?;
    put_sites(out, &engine.medium)?;
    let arrears: [(usize, f64); 0] = [];
    out.slice(&arrears)
}

/// `blank` says what kind of model it is.
pub(super) fn get_engine<const D: usize>(
    input: &mut Decoder<'_>,
    blank: &SurfaceSettings,
) -> Result<(Seeds<D>, EngineState)> {
    let grid = grid_of(&input.vec()?)?;
    let seeds: Vec<(usize, usize)> = input.vec()?;
    let record: Record = input.get()?;
    let births = input.list(|(index, step)| Birth { index, step })?;
    // Before the seeds are checked, since it ties the size of the lattice to the size of the file.
    let mut medium = get_sites(input, blank, grid)?;

    // Only the leaps of 0.1.0 left arrears: amounts that a site was to take from its `u` with the
    // next leap. A credit is the same as a share of that `u`.
    let credit = |(index, amount): (usize, f64)| match medium.concentration_at(index) {
        Some(u) if u != 0.0 => (index, (amount / u).clamp(-1.0, 1.0)),
        _ => (index, 0.0),
    };
    medium.credits = input.list(credit)?;
    let state = EngineState {
        settings: record.settings(blank)?,
        ledger: Ledger {
            steps: record.steps,
            disturbed_at: record.disturbed_at,
            initial_solute: record.initial_solute,
            fed: record.fed,
            thinning: record.thinning,
            births,
            ..Ledger::default()
        },
        medium,
        leaps: None,
    };
    Ok((seeds_on(grid, &seeds)?, state))
}

/// `u`, and then the crystal and interface sites.
pub(super) fn put_sites(out: &mut Encoder<'_>, medium: &MediumView<'_>) -> io::Result<()> {
    out.list(medium.volume(), medium.concentration())?;
    let owned = medium.owned().map(|site| (site.index, site.owner, site.x));
    out.list(medium.count([Phase::Interface, Phase::Crystal]), owned)
}

pub(super) fn get_sites<const D: usize>(
    input: &mut Decoder<'_>,
    blank: &SurfaceSettings,
    grid: Grid<D>,
) -> Result<Draft> {
    require_one_per_site("the concentration", input.count(size_of::<f64>())?, grid)?;
    let mut medium = Draft::new(blank.kind, Geometry::new(grid, blank.tiling), || {
        input.get()
    })?;
    let site = |(index, owner, x)| OwnedSite { index, owner, x };
    medium.add_owned((0..input.count(1)?).map(|_| input.get().map(site)))?;
    Ok(medium)
}

pub(super) fn require_one_per_site<const D: usize>(
    name: &str,
    count: usize,
    grid: Grid<D>,
) -> Result<()> {
    if count == grid.volume() {
        return Ok(());
    }
    let allowed = format!("[{}], one value per site", grid.volume());
    Err(Error::shape(name, &[count], allowed))
}

/// From each axis's length, and whether it is walled.
fn grid_of<const D: usize>(axes: &[(usize, bool)]) -> Result<Grid<D>> {
    let axes: [_; D] = (axes.try_into())
        .map_err(|_| Error::shape("the list of axes", &[axes.len()], format!("[{D}]")))?;
    let boundaries = axes.map(|(_, walled)| match walled {
        true => Boundary::Wall,
        false => Boundary::Periodic,
    });
    Ok(Grid::new(axes.map(|(length, _)| length))?.with_boundaries(boundaries))
}

/// From each seed's centre and side.
fn seeds_on<const D: usize>(grid: Grid<D>, seeds: &[(usize, usize)]) -> Result<Seeds<D>> {
    if let Some(&(centre, _)) = seeds.iter().find(|(centre, _)| *centre >= grid.volume()) {
        return Err(Error::parameter(
            "a seed's site",
            centre as f64,
            "below the number of sites",
        ));
    }
    Seeds::at(grid, seeds.iter().map(|&(centre, _)| grid.site(centre)))?
        .with_sides(seeds.iter().map(|&(_, side)| side))
}

impl Record {
    fn settings(&self, blank: &SurfaceSettings) -> Result<Settings> {
        let nucleation = self
            .nucleation
            .map(|(rate, order, rng_seed)| Nucleation::new(rate, order, rng_seed));
        let surface = SurfaceSettings {
            kinetics: Kinetics::from_factors(&self.factors)?,
            ..blank.clone()
        };
        let (diffusion, growth) = (self.diffusion, self.growth);
        Ok(Settings {
            stepping: Stepping::from_accuracy(self.leap_accuracy)?,
            nucleation: nucleation.transpose()?,
            ..Settings::new(surface, Rates { diffusion, growth })
        })
    }
}

pub(super) fn put_mean_field(out: &mut Encoder<'_>, state: &MeanFieldState) -> io::Result<()> {
    out.put((state.rates.diffusion, state.rates.growth))?;
    out.slice(&state.cell_sizes)?;
    out.slice(&state.seeds)?;
    out.put((state.steps, state.origin, state.initial_solute, state.fed))?;
    out.slice(&state.concentration)?;
    out.slice(&state.sizes)
}

pub(super) fn get_mean_field(input: &mut Decoder<'_>) -> Result<MeanFieldState> {
    let (diffusion, growth) = input.get()?;
    Ok(MeanFieldState {
        rates: Rates { diffusion, growth },
        cell_sizes: input.vec()?,
        seeds: input.vec()?,
        steps: input.get()?,
        origin: input.get()?,
        initial_solute: input.get()?,
        fed: input.get()?,
        concentration: input.vec()?,
        sizes: input.vec()?,
    })
}
