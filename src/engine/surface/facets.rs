//! Crystals that spread site by site.

use super::kind::{Nature, Surface};
use super::probe::{Findings, Part, Probe, greater};
use super::sites::{ClassRates, FLAT, Growing, NUCLEUS, Sites};
use crate::engine::field::{Slab, Tally};
use crate::kinetics::uptake;

/// A site whose rate is below this leaves nearly as much `u` as it is offered.
const SLIGHT_RATE: f64 = 0.05;

#[derive(Clone, Copy)]
pub struct Facets {
    pub rates: ClassRates,
    pub dimensions: usize,
}

impl Surface for Facets {
    const CAPACITY: f64 = 1.0;
    const NEEDS_SIZE: bool = false;

    fn nature(self) -> Nature {
        Nature {
            rates: self.rates,
            nucleus_size: 0.0,
            sites_per_nucleus: 2 * self.dimensions,
            needs_size: false,
            is_soluble: false,
            can_leap: true,
        }
    }

    #[inline(always)]
    fn uptake(self, site: &Growing, u: f64, _: impl Fn(f64) -> f64) -> f64 {
        uptake(u, site.rate)
    }

    fn findings(self, probe: &Probe<'_>) -> Findings {
        probe.gather(|number, slab| self.part(probe, number, slab))
    }

    fn at_a_glance(self, probe: &Probe<'_>) -> Option<Findings> {
        let (mut found, peak) = (Findings::default(), probe.balance.survey.peak);
        found.time_to_burst = f64::INFINITY;
        found.fastest.flat = self.rates[usize::from(FLAT)] * peak;
        found.fastest.kink = self.rates[usize::from(NUCLEUS)] * peak;
        Some(found)
    }
}

impl Facets {
    fn part(&self, probe: &Probe<'_>, number: usize, slab: &Slab<Sites>) -> Part {
        let (field, classes) = (&slab.level.u[..], &slab.sites.class[..]);
        let drift = probe.drift.map(|drift| drift.in_slab(slab));
        let (flat_rate, mut part) = (self.rates[usize::from(FLAT)], Part::default());
        let [mut drifts, mut offers] = [Tally::new(probe.balance.stored_peak); 2];
        let mut fastest = part.fastest;
        for site in &slab.sites.growing {
            let at = site.offset as usize;
            let filling = |rate: f64, u| rate * probe.balance.visible(u).abs();
            if classes[at] != FLAT {
                // The fastest kinks are the newest, which have not yet lowered their `u`.
                let rate = self.rates[usize::from(classes[at])];
                fastest.kink = greater(filling(rate, field[at]), fastest.kink);
                continue;
            }
            let (u, drift) = if flat_rate < SLIGHT_RATE {
                (field[at], drift.map_or(0.0, |drift| drift.at(at)))
            } else {
                probe.after_diffusion(number, at)
            };
            let filling = filling(flat_rate, u);
            fastest.flat = greater(filling, fastest.flat);
            drifts.add(drift);
            offers.add(u);
            if 1.0 - site.x < filling * probe.horizon {
                part.times_to_freeze.push((1.0 - site.x) / filling);
            }
        }
        part.uptake = [drifts, offers, offers].map(|tally| flat_rate * tally.total());
        Part { fastest, ..part }
    }
}
