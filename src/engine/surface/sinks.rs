//! Point sinks: interface sites that never fill. If they ripen, their uptake goes by their size.

use super::kind::{Nature, Surface};
use super::probe::{Findings, Part, Probe, greater};
use super::records::Growing;
use crate::engine::field::Tally;
use crate::kinetics::ripening::{Demand, Ripening};
use crate::kinetics::uptake;

#[derive(Clone, Copy)]
pub struct Sinks<const RIPEN: bool> {
    rule: Ripening,
    growth: f64,
    dimensions: usize,
}

impl<const RIPEN: bool> Sinks<RIPEN> {
    pub fn new(rule: Ripening, growth: f64, dimensions: usize) -> Self {
        Self {
            rule,
            growth,
            dimensions,
        }
    }

    #[inline(always)]
    fn demand(self, x: f64) -> Demand {
        let (rate, solubility) = (self.growth, 0.0);
        match RIPEN {
            true => self.rule.demand(self.growth, x, self.dimensions),
            false => Demand { rate, solubility },
        }
    }
}

impl<const RIPEN: bool> Surface for Sinks<RIPEN> {
    const CAPACITY: f64 = f64::INFINITY;
    const NEEDS_SIZE: bool = RIPEN;

    fn nature(&self) -> Nature {
        Nature {
            rates: std::array::from_fn(|class| if class > 0 { self.growth } else { 0.0 }),
            nucleus_size: self.rule.nucleus_size,
            sites_per_nucleus: 1,
            needs_size: RIPEN,
            is_soluble: self.rule.capillarity > 0.0,
            // Otherwise it overshoots in each step, which no leap can stand for.
            can_leap: RIPEN || self.growth <= 1.0,
        }
    }

    #[inline(always)]
    fn uptake(&self, sink: &Growing, u: f64, rate: impl Fn(f64) -> f64) -> f64 {
        if !RIPEN {
            return uptake(u, sink.rate);
        }
        let mut demand = self.demand(sink.x);
        demand.rate = rate(demand.rate);
        demand.take(u, sink.x)
    }

    fn findings(&self, probe: &Probe<'_>) -> Findings {
        let slabs = probe.medium.slabs.iter();
        let sizes = slabs
            .flat_map(|slab| &slab.sites.growing)
            .map(|sink| sink.x);
        let largest = sizes.fold(f64::MIN_POSITIVE, f64::max);
        let blank = Tally::new(self.demand(largest).rate * probe.balance.stored_peak);
        probe.gather(|slab| {
            let (mut part, mut tallies) = (Part::default(), [blank; 3]);
            for sink in &slab.sites.growing {
                let (u, drift) = probe.after_diffusion(slab.number, sink.offset as usize);
                let (u, demand) = (probe.balance.visible(u), self.demand(sink.x));
                let taken = demand.take(u, sink.x);
                // A sink that shrinks is soon gone, however long the leaps are.
                let is_own = RIPEN && taken > 0.0;
                let change = taken.abs() / if is_own { sink.x } else { largest };
                part.fastest.sink = greater(change, part.fastest.sink);
                for (tally, value) in tallies.iter_mut().zip([drift, u, u - demand.solubility]) {
                    tally.add(demand.rate * value);
                }
            }
            part.uptake = tallies.map(Tally::total);
            part
        })
    }

    fn newborn_change(&self, probe: &Probe<'_>, accuracy: f64) -> f64 {
        let (size, peak) = (self.rule.nucleus_size, probe.balance.survey.peak);
        if size == 0.0 {
            return 0.0;
        }
        let demand = self.demand(size);
        let change = |depth| demand.take(peak - depth, size) / size;
        let growth = if RIPEN { change(0.0).abs() } else { 0.0 };
        // It gives back the share `rate` in each step until its hole has filled. A leap spreads that
        // over time, which is harmless only if it is little in all.
        let refilling = (2 * self.dimensions) as f64 * probe.diffusion;
        if demand.rate > accuracy * refilling {
            growth.max(-change(size))
        } else {
            growth
        }
    }
}
