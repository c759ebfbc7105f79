//! What a kind of surface must tell, and the one loop in which any of them absorbs.

use super::classes::ByClass;
use super::medium::Medium;
use super::probe::{Findings, Probe};
use super::records::{Growing, announce};
use super::sites::Sites;
use crate::engine::field::{Slab, Storage, Survey};
use crate::kinetics::deposit;

/// What the rest of the engine may know of a surface.
#[derive(Clone, Copy)]
pub struct Nature {
    /// The share of its `u` that a site of each class takes in one step, unless it `needs_size`.
    pub rates: ByClass,
    /// What a nucleus takes from its site, and starts with.
    pub nucleus_size: f64,
    /// The interface sites that a nucleus soon has.
    pub sites_per_nucleus: usize,
    /// Whether a site's uptake goes by its `x`, so that it is gone once that is 0.
    pub needs_size: bool,
    /// Whether crystals can give solute back, and so raise `u` by any amount.
    pub is_soluble: bool,
    pub can_leap: bool,
}

impl Nature {
    /// Whether `u` stays between the least and the greatest that it has been given.
    pub fn keeps_solute_in_range(&self) -> bool {
        !self.is_soluble && self.nucleus_size == 0.0
    }
}

/// What one pass stands for.
pub trait Tempo<const HOLDS_BACK: bool>: Copy + Sync {
    fn steps(self) -> u64;

    /// The share of all change that stays pending.
    fn held(self) -> f64;

    /// The share of its `u` that a site takes in the pass, from the share that it takes in a step.
    fn rate(self, step_rate: f64) -> f64;
}

pub trait Surface {
    /// The `x` at which a site freezes.
    const CAPACITY: f64;
    const NEEDS_SIZE: bool;

    fn nature(&self) -> Nature;

    /// What comes between diffusion and uptake.
    #[inline(always)]
    fn prepare(&self, _storage: &Storage, _slab: &mut Slab<Sites>, _pass: usize) {}

    /// Whether any site will ever have a rate above `least_rate`. Only if nothing adds solute is there a `margin`: the
    /// concentration that a run may leave unused.
    fn can_grow(
        &self,
        medium: &Medium,
        _survey: Survey,
        _margin: Option<f64>,
        least_rate: f64,
    ) -> bool {
        let rates = self.nature().rates;
        medium.slabs.iter().any(|Slab { sites, .. }| {
            let mut classes = sites
                .growing
                .iter()
                .map(|site| sites.class[site.offset as usize]);
            classes.any(|class| rates[usize::from(class)] > least_rate)
        })
    }

    /// What `site` takes from `u` in one pass, if it has room. `rate` is that of [`Tempo`].
    fn uptake(&self, site: &Growing, u: f64, rate: impl Fn(f64) -> f64) -> f64;

    /// What limits the leaps.
    fn findings(&self, probe: &Probe<'_>) -> Findings;

    /// Findings that cost nothing, and are on the safe side while there is no drift and no burst.
    fn at_a_glance(&self, _probe: &Probe<'_>) -> Option<Findings> {
        None
    }

    /// The share by which a nucleus changes in its first step, as far as a leap cannot make up for it.
    fn newborn_change(&self, _probe: &Probe<'_>, _accuracy: f64) -> f64 {
        0.0
    }

    /// Stage 2, in the pass of this number. It lists the sites that freeze or dissolve.
    #[inline(always)]
    fn absorb<const HOLDS_BACK: bool>(
        &self,
        storage: &Storage,
        slab: &mut Slab<Sites>,
        tempo: impl Tempo<HOLDS_BACK>,
        pass: usize,
    ) {
        self.prepare(storage, slab, pass);
        let (sites, held, mut has_dissolved) = (&mut slab.sites, tempo.held(), false);
        let has_credits = HOLDS_BACK && !sites.credits.is_empty();
        if has_credits {
            sites.grant_credits();
        }
        let field = &mut slab.level.u[..];
        let pending = &mut slab.pending[..if HOLDS_BACK { field.len() } else { 0 }];
        for site in &mut sites.growing {
            let (at, x) = (site.offset as usize, site.x);
            let u = field[at];
            let mut wanted = self.uptake(site, u, |rate| tempo.rate(rate));
            if HOLDS_BACK {
                // Where `u` has rippled below 0, a site gives back no more than it holds.
                let least = if x > 0.0 { -x } else { 0.0 };
                wanted = if wanted > least { wanted } else { least };
            }
            let (Growing { offset, owner, .. }, mut filled) = (*site, x);
            let taken = deposit(&mut filled, wanted, Self::CAPACITY, || {
                let unused =
                    (x + wanted - Self::CAPACITY) / (sites.rates[usize::from(sites.class[at])] * u);
                announce(&mut slab.level.news, offset, owner, unused, tempo.steps());
            });
            if HOLDS_BACK {
                field[at] = u - (1.0 - held) * taken;
                pending[at] -= held * taken;
            } else {
                field[at] = u - taken;
            }
            site.x = filled;
            has_dissolved |= Self::NEEDS_SIZE && filled == 0.0;
        }
        if has_credits {
            sites.end_credits();
        }
        if has_dissolved {
            sites.remove_dissolved(pass);
        }
    }
}
