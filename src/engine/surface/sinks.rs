//! Point sinks: interface sites that never fill. If they ripen, their uptake goes by their size.

use super::kind::{Nature, Surface};
use super::records::Growing;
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
    fn demand_at(self, x: f64) -> Demand {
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
            flat_classes: 0,
            nucleus_size: self.rule.nucleus_size,
            sites_per_nucleus: 1,
            needs_size: RIPEN,
            is_soluble: self.rule.capillarity > 0.0,
            // Otherwise it overshoots in each step.
            is_tame: RIPEN || self.growth <= 1.0,
        }
    }

    #[inline(always)]
    fn uptake(&self, sink: &Growing, u: f64, rate: impl Fn(f64) -> f64) -> f64 {
        if !RIPEN {
            return uptake(u, sink.rate);
        }
        let mut demand = self.demand_at(sink.x);
        demand.rate = rate(demand.rate);
        demand.take(u, sink.x)
    }

    #[inline(always)]
    fn demand(&self, x: f64) -> Option<Demand> {
        Some(self.demand_at(x))
    }
}
