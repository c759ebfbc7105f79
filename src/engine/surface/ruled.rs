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

    /// Gives each interface site its rate for the pass of this number.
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

impl Surface for Ruled {
    const CAPACITY: f64 = Facets::CAPACITY;
    const NEEDS_SIZE: bool = false;

    /// A user's function may be as steep as it likes.
    fn nature(&self) -> Nature {
        Nature {
            is_tame: false,
            ..self.facets.nature()
        }
    }

    #[inline(always)]
    fn prepare(&self, storage: &Storage, slab: &mut Slab<Sites>, pass: usize) {
        self.rule.0.assign(self, storage, slab, pass);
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
