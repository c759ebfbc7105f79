//! What a kind of surface must tell.

use super::classes::ByClass;
use super::medium::Medium;
use super::records::Growing;
use super::sites::Sites;
use crate::engine::field::{Slab, Storage, Survey};
use crate::kinetics::ripening::Demand;

/// What the rest of the engine may know of a surface.
#[derive(Clone, Copy)]
pub struct Nature {
    /// The share of its `u` that a site of each class takes in one step, unless it `needs_size`.
    pub rates: ByClass,
    /// One bit for each class of flat site.
    pub flat_classes: u128,
    /// What a nucleus takes from its site, and starts with.
    pub nucleus_size: f64,
    /// The interface sites that a nucleus soon has.
    pub sites_per_nucleus: usize,
    /// Whether a site's uptake goes by its `x`, so that it is gone once that is 0.
    pub needs_size: bool,
    /// Whether crystals can give solute back, and so raise `u` by any amount.
    pub is_soluble: bool,
    /// Whether a site takes no more than all of its `u`.
    pub is_tame: bool,
}

impl Nature {
    /// Whether `u` stays between the least and the greatest that it has been given.
    pub fn keeps_solute_in_range(&self) -> bool {
        !self.is_soluble && self.nucleus_size == 0.0
    }
}

pub trait Surface {
    /// The `x` at which a site freezes.
    const CAPACITY: f64;
    const NEEDS_SIZE: bool;
    /// Whether a site's rate is its own, and not that of its class.
    const HAS_RULE: bool = false;

    fn nature(&self) -> Nature;

    /// What comes between diffusion and uptake. A `leap` has its steps `M`, and `(1 - beta) M - 1`.
    #[inline(always)]
    fn prepare(
        &self,
        _storage: &Storage,
        _slab: &mut Slab<Sites>,
        _pass: usize,
        _leap: Option<[f64; 2]>,
    ) {
    }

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

    /// What `site` takes from `u` in one pass, if it has room. `rate` turns a step's rate into the pass's.
    fn uptake(&self, site: &Growing, u: f64, rate: impl Fn(f64) -> f64) -> f64;

    /// What a site of this `x` asks for, unless that goes by its class.
    fn demand(&self, _x: f64) -> Option<Demand> {
        None
    }
}
