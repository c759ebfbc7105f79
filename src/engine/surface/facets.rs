//! Crystals that spread site by site.

use super::classes::{ByClass, Class, NUCLEUS, SOLUTION};
use super::kind::{Nature, Surface};
use super::probe::{Findings, Part, Probe, greater};
use super::records::Growing;
use super::sites::Sites;
use crate::engine::field::{Slab, Tally, share};
use crate::flatness;
use crate::kinetics::habit::FaceFactors;
use crate::kinetics::{Kinetics, uptake};
use crate::tiling::Tiling;

/// A site whose rate is below this leaves nearly as much `u` as it is offered.
const SLIGHT_RATE: f64 = 0.05;

#[derive(Clone)]
pub struct Facets {
    tiling: Tiling,
    /// `c b`.
    rates: ByClass,
    /// One bit for each class of flat site.
    flat_classes: u128,
    fastest_flat: f64,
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
            nucleus_size: 0.0,
            sites_per_nucleus: self.tiling.neighbours(),
            needs_size: false,
            is_soluble: false,
            can_leap: true,
        }
    }

    #[inline(always)]
    fn uptake(&self, site: &Growing, u: f64, _: impl Fn(f64) -> f64) -> f64 {
        uptake(u, site.rate)
    }

    fn findings(&self, probe: &Probe<'_>) -> Findings {
        probe.gather(|slab| self.part(probe, slab))
    }

    fn at_a_glance(&self, probe: &Probe<'_>) -> Option<Findings> {
        let (mut found, peak) = (Findings::default(), probe.balance.survey.peak);
        found.time_to_burst = f64::INFINITY;
        found.fastest.flat = self.fastest_flat * peak;
        found.fastest.kink = self.rates[usize::from(NUCLEUS)] * peak;
        Some(found)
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
            flat_classes: flat.clone().map(|class| 1 << class).sum(),
            fastest_flat: flat
                .map(|class| rates[usize::from(class)])
                .fold(0.0, greater),
        }
    }

    fn part(&self, probe: &Probe<'_>, slab: &Slab<Sites>) -> Part {
        let (field, classes) = (&slab.level.u[..], &slab.sites.class[..]);
        let (drift, mut part) = (
            probe.drift.map(|drift| drift.in_slab(slab)),
            Part::default(),
        );
        let [mut drifts, mut offers] = [Tally::new(probe.balance.stored_peak); 2];
        let mut fastest = part.fastest;
        for site in &slab.sites.growing {
            let at = site.offset as usize;
            let rate = self.rates[usize::from(classes[at])];
            let filling = |u| rate * probe.balance.visible(u).abs();
            if self.flat_classes >> classes[at] & 1 == 0 {
                // The fastest kinks are the newest, which have not yet lowered their `u`.
                fastest.kink = greater(filling(field[at]), fastest.kink);
                continue;
            }
            let (u, drift) = if rate < SLIGHT_RATE {
                (field[at], drift.map_or(0.0, |drift| drift.at(at)))
            } else {
                probe.after_diffusion(slab.number, at)
            };
            let (filling, weight) = (filling(u), share(rate, self.fastest_flat));
            fastest.flat = greater(filling, fastest.flat);
            drifts.add(weight * drift);
            offers.add(weight * u);
            part.flat_sites += 1;
            if 1.0 - site.x < filling * probe.horizon {
                if part.times_to_freeze.is_empty() {
                    part.times_to_freeze.reserve_exact(slab.sites.growing.len());
                }
                part.times_to_freeze.push((1.0 - site.x) / filling);
            }
        }
        part.uptake = [drifts, offers, offers].map(|tally| self.fastest_flat * tally.total());
        Part { fastest, ..part }
    }
}
