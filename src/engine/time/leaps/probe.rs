//! What a review needs to know of the lattice, and the means to gather it.

use crate::engine::field::{Address, Balance, Drift, Slab, share};
use crate::engine::surface::{Medium, Sites};
use crate::support::summation::sum;

/// About what it costs to gather findings.
const COST_IN_PASSES: usize = 2;
/// The drift of the field is summed over at least this many slabs, or over all.
const SLABS_SAMPLED: usize = 32;

/// A site whose rate is below this leaves nearly as much `u` as it is offered.
pub const SLIGHT_RATE: f64 = 0.05;

/// How a process depends on the solute, as shares of its own rate.
#[derive(Clone, Copy, Debug, Default)]
pub struct Dependence {
    /// By how much the drift of the last stride has changed it, with no part cancelling another.
    pub drift: f64,
    /// By how much it changes with all of `u`, for each share by which that changes.
    pub gain: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Findings {
    /// The size of the drift, summed over all sites, as a share of the solute.
    pub field_drift: f64,
    /// Of the uptake that sets the pace of growth: that of flat sites, or of sinks.
    pub uptake: Dependence,
    /// How many times more steeply than `u` a rule's uptake changes, at flat sites or at all. It is 0 without a rule.
    pub steepness: f64,
    pub fastest: Fastest,
    /// The steps until a layer starts to grow on many crystals at once.
    pub time_to_burst: f64,
}

/// The most that is taken in one step.
#[derive(Clone, Copy, Debug, Default)]
pub struct Fastest {
    pub flat: f64,
    /// By any other site of a crystal.
    pub kink: f64,
    /// By a sink, over the largest size or, if its rate depends on it, over its own.
    pub sink: f64,
}

/// One slab's share of the findings.
#[derive(Default)]
pub struct Part {
    /// The sums of `rate` times the drift, times `u`, and times `u` less the solubility.
    pub uptake: [f64; 3],
    /// With a rule, the last two for all sites.
    pub response: [f64; 2],
    pub fastest: Fastest,
    pub flat_sites: usize,
    /// Of the flat sites that will freeze within the horizon.
    pub times_to_freeze: Vec<f64>,
}

impl Part {
    /// One that gains `filling` in a step, of at most `sites` in the slab.
    #[inline(always)]
    pub fn add_flat_site(&mut self, x: f64, filling: f64, horizon: f64, sites: usize) {
        self.flat_sites += 1;
        if 1.0 - x < filling * horizon {
            if self.times_to_freeze.is_empty() {
                self.times_to_freeze.reserve_exact(sites);
            }
            self.times_to_freeze.push((1.0 - x) / filling);
        }
    }
}

pub struct Probe<'a> {
    pub medium: &'a Medium,
    pub diffusion: f64,
    pub balance: Balance,
    /// Without it, the drift counts as 0.
    pub drift: Option<Drift>,
    /// A burst that is more steps away than this counts as none.
    pub horizon: f64,
    /// About by what share `u` changes in a stride.
    pub change: f64,
}

impl Probe<'_> {
    /// Puts together what `part` finds in each slab.
    pub fn gather(&self, part: &(dyn Fn(&Slab<Sites>) -> Part + Sync)) -> Findings {
        // The drift is smooth, and reading all of it would cost a large lattice a tenth of its time.
        let slabs = self.medium.slabs.len();
        // Odd, so that it meets both kinds of row of the triangular lattice.
        let spacing = ((slabs / SLABS_SAMPLED).clamp(1, 5) - 1) | 1;
        let found = self.medium.map_slabs(COST_IN_PASSES, |slab| {
            // First, since it brings the slab into the cache.
            let is_sampled = slab.number % spacing == 0;
            let job = self
                .drift
                .filter(|_| is_sampled)
                .map(|drift| drift.in_slab(slab));
            let drift = job.map_or(0.0, |job| self.medium.storage.backend.dispatch(job));
            (drift, part(slab))
        });
        let (drifts, parts): (Vec<f64>, Vec<Part>) = found.into_iter().unzip();
        let most = |of: fn(&Part) -> f64| parts.iter().map(of).fold(0.0, greater);
        let [drift, u, uptake] = [0, 1, 2].map(|at| sum(parts.iter().map(|part| part.uptake[at])));
        let [response, taken] = [0, 1].map(|at| sum(parts.iter().map(|part| part.response[at])));
        Findings {
            steepness: if taken > 0.0 {
                share(response, taken).max(share(u, uptake))
            } else {
                0.0
            },
            field_drift: share(
                sum(drifts) * slabs as f64 / slabs.div_ceil(spacing) as f64,
                self.balance.size,
            ),
            uptake: Dependence {
                drift: share(drift, uptake),
                gain: share(u, uptake),
            },
            fastest: Fastest {
                flat: most(|part| part.fastest.flat),
                kink: most(|part| part.fastest.kink),
                sink: most(|part| part.fastest.sink),
            },
            time_to_burst: self.time_to_burst(&parts),
        }
    }

    fn time_to_burst(&self, parts: &[Part]) -> f64 {
        /// A burst is due once this share of the flat sites has frozen.
        const FROZEN_AT_BURST: f64 = 0.25;
        let flat_sites: usize = parts.iter().map(|part| part.flat_sites).sum();
        let rank = (FROZEN_AT_BURST * flat_sites as f64) as usize;
        let times = parts.iter().flat_map(|part| &part.times_to_freeze);
        if times.clone().count() <= rank {
            return f64::INFINITY;
        }
        let mut times: Vec<f64> = times.copied().collect();
        *times.select_nth_unstable_by(rank, f64::total_cmp).1
    }

    /// The `u` that the next step would offer to a site, and the drift in it. What is stored there
    /// is only what the site has left.
    #[inline(never)]
    pub fn after_diffusion(&self, slab: usize, offset: usize) -> (f64, f64) {
        let (medium, site) = (self.medium, Address { slab, offset });
        let read = |at: Address| {
            let drift = self.drift.map_or(0.0, |drift| {
                drift.in_slab(&medium.slabs[at.slab]).at(at.offset)
            });
            [medium.slabs[at.slab].level.u[at.offset], drift]
        };
        let (own, mut inflow) = (read(site), [0.0; 2]);
        let mut take_in = |from| {
            let values = read(from);
            inflow = [0, 1].map(|at| inflow[at] + (values[at] - own[at]));
        };
        for (_, offset) in medium.storage.neighbours_within(offset) {
            take_in(Address { slab, offset });
        }
        for (side, slab) in medium.storage.slabs.around(slab).into_iter().enumerate() {
            for (_, offset) in medium.storage.neighbours_across(site, side) {
                slab.into_iter()
                    .for_each(|slab| take_in(Address { slab, offset }));
            }
        }
        [0, 1]
            .map(|at| own[at] + self.diffusion * inflow[at])
            .into()
    }
}

/// One instruction, where `f64::max` takes several.
#[inline(always)]
pub fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
