//! The kinds of surface, and the choice among them.

use super::facets::Facets;
use super::kind::{Nature, Surface, Tempo};
use super::medium::{Medium, OwnedSite};
use super::probe::{Findings, Probe};
use super::sinks::Sinks;
use super::sites::{Sites, class_rates};
use crate::engine::field::Slab;
use crate::kinetics::Kinetics;
use crate::kinetics::ripening::Ripening;
use crate::seeds::Seeds;

/// What a seed is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SeedKind {
    Crystal,
    PointSink,
}

impl SeedKind {
    /// The `x` at which a site freezes.
    pub fn capacity(self) -> f64 {
        match self {
            Self::Crystal => Facets::CAPACITY,
            Self::PointSink => Sinks::<false>::CAPACITY,
        }
    }

    /// Point sinks start at `x = 0`.
    pub fn sow<const D: usize>(self, seeds: &Seeds<D>, medium: &mut Medium) {
        let (grid, labels) = (seeds.grid(), (0..seeds.len()).zip(0..));
        match self {
            Self::Crystal => medium.crystallise(labels.flat_map(|(seed, label)| {
                let sites = seeds.covered_by(seed);
                sites.map(move |site| (grid.index(site), label))
            })),
            Self::PointSink => labels.for_each(|(seed, owner)| {
                let (index, x) = (grid.index(seeds.sites()[seed]), 0.0);
                medium.plant(OwnedSite { index, owner, x });
            }),
        }
    }

    /// The interface sites of squares or cubes that have shared the `solute` evenly, or the sinks.
    pub fn expected_interface<const D: usize>(self, seeds: &Seeds<D>, solute: f64) -> usize {
        if self == Self::PointSink || seeds.is_empty() {
            return seeds.len();
        }
        let (count, volume) = (seeds.len() as f64, seeds.grid().volume() as f64);
        let sizes = seeds.sides().iter().map(|side| side.pow(D as u32));
        let solid = sizes.sum::<usize>() as f64;
        let side = ((solid + solute).min(volume) / count).powf(1.0 / D as f64);
        (count * (2 * D) as f64 * side.powi(D as i32 - 1)).min(volume - solid) as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SurfaceSettings {
    pub kind: SeedKind,
    /// For crystals.
    pub kinetics: Kinetics,
    /// For point sinks.
    pub ripening: Ripening,
}

#[derive(Clone, Copy)]
pub enum AnySurface {
    Facets(Facets),
    Sinks(Sinks<false>),
    Ripening(Sinks<true>),
}

/// A `match`, since the kernel must inline the surface.
macro_rules! on_surface {
    ($any:expr, $($call:tt)+) => {
        match $any {
            AnySurface::Facets(surface) => surface.$($call)+,
            AnySurface::Sinks(surface) => surface.$($call)+,
            AnySurface::Ripening(surface) => surface.$($call)+,
        }
    };
}

/// The methods are those of [`Surface`].
impl AnySurface {
    pub fn new(settings: SurfaceSettings, growth: f64, dimensions: usize) -> Self {
        let (rates, rule) = (class_rates(growth, &settings.kinetics), settings.ripening);
        match settings.kind {
            SeedKind::Crystal => Self::Facets(Facets { rates, dimensions }),
            _ if rule.is_linear() => Self::Sinks(Sinks::new(rule, growth, dimensions)),
            _ => Self::Ripening(Sinks::new(rule, growth, dimensions)),
        }
    }

    pub fn nature(&self) -> Nature {
        on_surface!(self, nature())
    }

    pub fn findings(&self, probe: &Probe<'_>) -> Findings {
        on_surface!(self, findings(probe))
    }

    pub fn at_a_glance(&self, probe: &Probe<'_>) -> Option<Findings> {
        on_surface!(self, at_a_glance(probe))
    }

    pub fn newborn_change(&self, probe: &Probe<'_>, accuracy: f64) -> f64 {
        on_surface!(self, newborn_change(probe, accuracy))
    }

    #[inline(always)]
    pub fn absorb<const H: bool>(
        &self,
        slabs: &mut [Slab<Sites>],
        tempo: impl Tempo<H>,
        pass: usize,
    ) {
        for slab in slabs {
            on_surface!(self, absorb(slab, tempo, pass));
        }
    }
}
