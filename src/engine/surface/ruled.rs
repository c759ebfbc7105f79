//! Crystals whose factor `b` comes from a user's rule.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use super::classes::{ByClass, NUCLEUS};
use super::facets::Facets;
use super::kind::{Nature, Surface};
use super::medium::Medium;
use super::records::{Growing, Refusal};
use super::sites::Sites;
use crate::engine::field::{Address, Slab, Storage, Survey};
use crate::kinetics::InterfaceSite;

/// A leap may ask a rule about a `u` that is too high by this share.
const SLIGHT: f64 = 2e-3;

/// A user's closure. The wrapper lets models cross `catch_unwind`, as they could before they had one.
pub struct Rule(AssertUnwindSafe<Arc<dyn Factors>>);

impl Rule {
    pub fn new<const D: usize>(
        rule: impl Fn(InterfaceSite<D>) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self(AssertUnwindSafe(Arc::new(Closure(rule))))
    }
}

impl Clone for Rule {
    fn clone(&self) -> Self {
        Self(AssertUnwindSafe(Arc::clone(&self.0)))
    }
}

impl PartialEq for Rule {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a closure")
    }
}

/// The loop over a slab's sites lies behind the pointer, so that the closure is compiled into it, and what the closure does
/// not read is not worked out.
trait Factors: Send + Sync {
    /// `b` at `site`, if its concentration were `u`.
    fn factor(
        &self,
        table: &ByClass,
        storage: &Storage,
        slab: &Slab<Sites>,
        site: &Growing,
        u: f64,
    ) -> f64;

    /// Gives each interface site its rate for a leap of so many `steps`.
    ///
    /// A site is offered more in a leap than in an exact step: by `surplus` times what it takes in a step.
    fn assign_leap(
        &self,
        surface: &Ruled,
        storage: &Storage,
        slab: &mut Slab<Sites>,
        pass: usize,
        [steps, surplus]: [f64; 2],
    ) {
        for place in 0..slab.sites.growing.len() {
            let site = slab.sites.growing[place];
            let (offered, mut refused) = (slab.level.u[site.offset as usize], None);
            let mut rate_at = |u: f64| match self.factor(&surface.table, storage, slab, &site, u) {
                factor @ 0.0..=1.0 => surface.growth * factor,
                factor => {
                    refused = Some(factor);
                    0.0
                }
            };
            // No rule is asked about a ripple below 0.
            let rate = if offered > 0.0 { rate_at(offered) } else { 0.0 };
            slab.sites.growing[place].rate = steps
                * match surplus * rate {
                    excess @ ..SLIGHT => rate / (1.0 + excess),
                    _ => share_taken(offered, surplus, [rate, surface.growth], &mut rate_at),
                };
            if let Some(factor) = refused {
                refuse(storage, slab, site.offset, pass, factor);
            }
        }
        slab.sites.scale_credits();
    }

    /// Gives each interface site its rate for the exact step of this number.
    fn assign(&self, surface: &Ruled, storage: &Storage, slab: &mut Slab<Sites>, pass: usize) {
        for place in 0..slab.sites.growing.len() {
            let site = slab.sites.growing[place];
            let mut factor = self.factor(
                &surface.table,
                storage,
                slab,
                &site,
                slab.level.u[site.offset as usize],
            );
            if !(0.0..=1.0).contains(&factor) {
                refuse(
                    storage,
                    slab,
                    site.offset,
                    pass,
                    std::mem::take(&mut factor),
                );
            }
            slab.sites.growing[place].rate = surface.growth * factor;
        }
    }
}

struct Closure<F, const D: usize>(F);

impl<F: Fn(InterfaceSite<D>) -> f64 + Send + Sync, const D: usize> Factors for Closure<F, D> {
    #[inline(always)]
    fn factor(
        &self,
        table: &ByClass,
        storage: &Storage,
        slab: &Slab<Sites>,
        site: &Growing,
        u: f64,
    ) -> f64 {
        let offset = site.offset as usize;
        let (class, position) = (
            slab.sites.class[offset],
            storage.position(Address {
                slab: slab.number,
                offset,
            }),
        );
        self.0(InterfaceSite {
            concentration: u,
            factor: table[usize::from(class)],
            label: site.owner,
            // A flat lattice has no middle axis.
            position: std::array::from_fn(|axis| position[if axis == D - 1 { 2 } else { axis }]),
            crystal_neighbours: (class % NUCLEUS).count_ones() as usize,
        })
    }
}

/// Finds the `u` that an exact step would offer, from `u + surplus rate(u) u = offered`, and returns what that takes over `offered`.
///
/// Asked at `offered` itself, a steep rule would overshoot. Where a rule jumps, `u` comes to rest at the jump.
#[inline(never)]
fn share_taken(
    offered: f64,
    surplus: f64,
    [rate, fastest]: [f64; 2],
    rate_at: &mut dyn FnMut(f64) -> f64,
) -> f64 {
    const PRECISION: f64 = 0.01;
    // In shares of `offered`, each with how far it misses the equation.
    let mut miss = |share: f64| {
        [
            share,
            share * (1.0 + surplus * rate_at(share * offered)) - 1.0,
        ]
    };
    let (mut high, mut low) = ([1.0, surplus * rate], miss((1.0 + surplus * rate).recip()));
    if low[1] > PRECISION * (1.0 - low[0]) {
        (high, low) = (low, miss((1.0 + surplus * fastest).recip()));
    }
    let mut newest = low;
    for iteration in 0..12 {
        if newest[1].abs().min(high[0] - low[0]) <= PRECISION * (1.0 - newest[0]) {
            break;
        }
        // The secant, but every other time the middle, for a rule that jumps.
        let weight = if iteration % 2 == 0 {
            low[1] / (low[1] - high[1])
        } else {
            0.5
        };
        newest = miss(low[0] + weight * (high[0] - low[0]));
        *(if newest[1] > 0.0 { &mut high } else { &mut low }) = newest;
    }
    (1.0 - newest[0]) / surplus
}

#[cold]
fn refuse(storage: &Storage, slab: &mut Slab<Sites>, offset: u32, pass: usize, value: f64) {
    let index = storage.index(Address {
        slab: slab.number,
        offset: offset as usize,
    });
    let first = &mut slab.sites.refusal;
    if first.is_none_or(|first| (pass, index) < (first.pass, first.index)) {
        *first = Some(Refusal { pass, index, value });
    }
}

#[derive(Clone)]
pub struct Ruled {
    pub facets: Facets,
    pub rule: Rule,
    /// `b` without the rule.
    pub table: ByClass,
    pub growth: f64,
}

impl Ruled {
    /// What `site` would take in one step, if it were offered `u`. A factor out of range is for a step to report.
    pub fn uptake_at(&self, storage: &Storage, slab: &Slab<Sites>, site: &Growing, u: f64) -> f64 {
        let factor = if u > 0.0 {
            self.rule.0.factor(&self.table, storage, slab, site, u)
        } else {
            0.0
        };
        if factor > 0.0 {
            self.growth * factor.min(1.0) * u
        } else {
            0.0
        }
    }
}

impl Surface for Ruled {
    const CAPACITY: f64 = Facets::CAPACITY;
    const NEEDS_SIZE: bool = false;

    const HAS_RULE: bool = true;

    /// Its rates are those without the rule.
    fn nature(&self) -> Nature {
        self.facets.nature()
    }

    #[inline(always)]
    fn prepare(
        &self,
        storage: &Storage,
        slab: &mut Slab<Sites>,
        pass: usize,
        leap: Option<[f64; 2]>,
    ) {
        match leap {
            None => self.rule.0.assign(self, storage, slab, pass),
            Some(leap) => self.rule.0.assign_leap(self, storage, slab, pass, leap),
        }
    }

    #[inline(always)]
    fn uptake(&self, site: &Growing, u: f64, rate: impl Fn(f64) -> f64) -> f64 {
        self.facets.uptake(site, u, rate)
    }

    /// A rule with a solubility comes ever closer to it. So growth is over once `u` is even to within the `margin`, and
    /// no site would grow that far below the mean.
    fn can_grow(
        &self,
        medium: &Medium,
        survey: Survey,
        margin: Option<f64>,
        least_rate: f64,
    ) -> bool {
        let mean = survey.total / medium.volume() as f64;
        let Some(margin) = margin.filter(|&margin| survey.peak - mean <= margin) else {
            return medium
                .slabs
                .iter()
                .any(|slab| !slab.sites.growing.is_empty());
        };
        let u = (mean - margin).max(0.0);
        medium.slabs.iter().any(|slab| {
            let factor = |site| {
                self.rule
                    .0
                    .factor(&self.table, &medium.storage, slab, site, u)
            };
            // A value out of range is for the next step to report.
            let is_idle =
                |factor: f64| (0.0..=least_rate).contains(&(self.growth * factor)) && factor <= 1.0;
            !slab.sites.growing.iter().map(factor).all(is_idle)
        })
    }
}
