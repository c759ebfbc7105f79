//! Crystals that spread site by site.

use super::classes::{ByClass, Class, NUCLEUS, SOLUTION};
use super::kind::{Nature, Surface};
use super::records::Growing;
use crate::flatness;
use crate::geometry::tiling::Tiling;
use crate::kinetics::habit::FaceFactors;
use crate::kinetics::{Kinetics, uptake};

#[derive(Clone)]
pub struct Facets {
    tiling: Tiling,
    /// `c b`.
    rates: ByClass,

    flat_classes: u128,
}

/// `b` for each class.
pub fn factors(tiling: Tiling, kinetics: &Kinetics, faces: &FaceFactors) -> ByClass {
    std::array::from_fn(|class| match class as Class {
        SOLUTION => 0.0,
        NUCLEUS => kinetics.factor(0),
        contacts => {
            (faces.at(contacts, tiling)).unwrap_or(kinetics.factor(contacts.count_ones() as usize))
        }
    })
}

impl Surface for Facets {
    const CAPACITY: f64 = 1.0;
    const NEEDS_SIZE: bool = false;

    fn nature(&self) -> Nature {
        Nature {
            rates: self.rates,
            flat_classes: self.flat_classes,
            nucleus_size: 0.0,
            sites_per_nucleus: self.tiling.neighbours(),
            needs_size: false,
            is_soluble: false,
            is_tame: true,
        }
    }

    #[inline(always)]
    fn uptake(&self, site: &Growing, u: f64, _: impl Fn(f64) -> f64) -> f64 {
        uptake(u, site.rate)
    }
}

impl Facets {
    pub fn new(tiling: Tiling, growth: f64, factors: &ByClass) -> Self {
        let rates = factors.map(|factor| growth * factor);
        let flat =
            (0..1 << tiling.neighbours()).filter(|&class| flatness::faces(class, tiling).is_some());
        Self {
            tiling,
            rates,
            flat_classes: flat.map(|class| 1 << class).sum(),
        }
    }
}
