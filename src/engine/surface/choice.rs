//! The kinds of surface, and the choice among them.

use super::facets::{Facets, factors};
use super::kind::{Nature, Surface};
use super::medium::{Medium, OwnedSite};
use super::ruled::{Rule, Ruled};
use super::sinks::Sinks;
use crate::engine::field::Survey;
use crate::geometry::seeds::Seeds;
use crate::geometry::tiling::Tiling;
use crate::kinetics::Kinetics;
use crate::kinetics::habit::FaceFactors;
use crate::kinetics::ripening::{Demand, Ripening};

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
        let tiling = medium.storage.geometry.tiling;
        match self {
            Self::Crystal => medium.crystallise(labels.flat_map(|(seed, label)| {
                let sites = seeds.covered_by(seed, tiling);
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

#[derive(Clone, Debug, PartialEq)]
pub struct SurfaceSettings {
    pub kind: SeedKind,
    pub tiling: Tiling,
    /// These three are for crystals. Without face factors, all faces are as fast as the kinetics' flat sites.
    pub kinetics: Kinetics,
    pub face_factors: Option<FaceFactors>,
    pub rule: Option<Rule>,
    /// For point sinks.
    pub ripening: Ripening,
}

impl SurfaceSettings {
    /// The paper's choices.
    pub fn new(kind: SeedKind, tiling: Tiling) -> Self {
        Self {
            kind,
            tiling,
            kinetics: Kinetics::default(),
            face_factors: None,
            rule: None,
            ripening: Ripening::default(),
        }
    }

    pub fn faces(&self) -> FaceFactors {
        (self.face_factors).unwrap_or(FaceFactors::even(self.kinetics.factor(1)))
    }
}

#[derive(Clone)]
pub enum AnySurface {
    Facets(Box<Facets>),
    Ruled(Box<Ruled>),
    Sinks(Box<Sinks<false>>),
    Ripening(Box<Sinks<true>>),
}

/// A `match`, since the kernel must inline the surface.
macro_rules! on_surface {
    ($any:expr, $surface:ident => $body:expr) => {
        match $any {
            AnySurface::Facets($surface) => $body,
            AnySurface::Ruled($surface) => $body,
            AnySurface::Sinks($surface) => $body,
            AnySurface::Ripening($surface) => $body,
        }
    };
}
pub(crate) use on_surface;

/// The methods are those of [`Surface`].
impl AnySurface {
    pub fn new(settings: &SurfaceSettings, growth: f64) -> Self {
        let (tiling, ripening) = (settings.tiling, settings.ripening);
        let table = factors(tiling, &settings.kinetics, &settings.faces());
        let facets = Facets::new(tiling, growth, &table);
        match (settings.kind, settings.rule.clone()) {
            (SeedKind::Crystal, None) => Self::Facets(facets.into()),
            (SeedKind::Crystal, Some(rule)) => Self::Ruled(Box::new(Ruled {
                facets,
                rule,
                table,
                growth,
            })),
            _ if ripening.is_linear() => {
                Self::Sinks(Sinks::new(ripening, growth, tiling.dimensions()).into())
            }
            _ => Self::Ripening(Sinks::new(ripening, growth, tiling.dimensions()).into()),
        }
    }

    pub fn can_grow(
        &self,
        medium: &Medium,
        survey: Survey,
        margin: Option<f64>,
        least_rate: f64,
    ) -> bool {
        on_surface!(self, surface => surface.can_grow(medium, survey, margin, least_rate))
    }

    pub fn nature(&self) -> Nature {
        on_surface!(self, surface => surface.nature())
    }

    #[inline]
    pub fn demand(&self, x: f64) -> Option<Demand> {
        on_surface!(self, surface => surface.demand(x))
    }
}
