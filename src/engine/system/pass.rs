//! One pass over the lattice, which is a step or a leap.

use std::sync::Arc;

use super::absorbing::{Tempo, absorb};
use super::ledger::{Dissolution, RuleFault};
use super::whole::System;
use crate::engine::field::{SettleAndCopy, Settling, Slab, Storage, Sums, Weights};
use crate::engine::surface::{AnySurface, ByClass, Sites, on_surface};

/// What is done to each slab after the last of some passes, while it is still in cache.
#[derive(Clone, Copy, PartialEq)]
pub enum Epilogue {
    Nothing,
    /// Negligible values of `u` become 0.
    Flush,
    Sum,
}

#[inline(never)]
fn settle(storage: &Storage, slabs: &mut [Slab<Sites>], settling: Settling, rates: &Arc<ByClass>) {
    for slab in slabs {
        storage.backend.dispatch(SettleAndCopy {
            settling,
            u: &mut slab.level.u,
            pending: &mut slab.pending,
            copy: &mut slab.copy,
        });
        if !Arc::ptr_eq(&slab.sites.rates, rates) {
            slab.sites.set_rates(rates.clone());
        }
        slab.sites.make_copy();
    }
}

impl Epilogue {
    #[inline(never)]
    fn apply(self, storage: &Storage, slabs: &mut [Slab<Sites>]) {
        for slab in slabs {
            slab.clear_padding(storage);
            match self {
                Self::Nothing => {}
                Self::Flush => slab.flush(),
                Self::Sum => slab.sums = storage.backend.dispatch(Sums(slab)),
            }
        }
    }
}

impl System {
    /// Takes `count` passes without nucleation, and enters them in the ledger.
    ///
    /// With a `settling`, each slab first moves its share of the pending total into `u`, so that `x + u` has its
    /// first sum again, and is copied. That counts as one more pass, so that it finds the slab in the cache too.
    pub fn take_passes<const HOLDS_BACK: bool>(
        &mut self,
        count: u64,
        tempo: impl Tempo<HOLDS_BACK>,
        settling: Option<Settling>,
        epilogue: Epilogue,
    ) {
        let (surface, reservoir, passes) = (&self.surface, self.settings.reservoir, count as usize);
        let weights = Weights {
            reach: tempo.steps() as f64 * self.settings.rates.diffusion,
            held: tempo.held(),
            supply: tempo.steps() as f64 * self.settings.supply,
        };
        let rates = self
            .medium
            .shared(&self.nature.rates.map(|rate| tempo.rate(rate)));
        if settling.is_none() {
            self.medium.set_rates(&rates);
        }
        let settlings = usize::from(settling.is_some());
        self.medium
            .run(settlings + passes, |storage, number, mut stretch| {
                let Some(pass) = number.checked_sub(settlings) else {
                    return settling
                        .into_iter()
                        .for_each(|settling| settle(storage, stretch.slabs, settling, &rates));
                };
                // The whole step. Its labelling needs the slabs beside to have absorbed, so it opens the next pass.
                while let Some(mut group) = stretch.next_group(storage) {
                    group
                        .deliver_news(|sites, frozen, beside| sites.label(storage, frozen, beside));
                    group.diffuse::<HOLDS_BACK>(storage, &weights);
                    for slab in group.slabs.iter_mut() {
                        on_surface!(surface, kind => absorb(&**kind, storage, slab, tempo, pass));
                    }
                    if let Some(concentration) = reservoir {
                        (group.slabs.iter_mut())
                            .for_each(|slab| slab.hold_reservoir::<HOLDS_BACK>(concentration));
                    }
                    if pass + 1 == passes {
                        epilogue.apply(storage, group.slabs);
                    }
                }
            });
        self.medium.deliver_news(Sites::label);

        if self.nature.needs_size {
            for sink in self.medium.take_dissolved() {
                self.ledger.dissolutions.push(Dissolution {
                    label: sink.owner,
                    step: self.ledger.steps + (sink.pass as u64 + 1) * tempo.steps(),
                });
            }
        }
        if self.settings.surface.rule.is_some()
            && let Some(refusal) = self.medium.take_refusal()
        {
            self.ledger.fault.get_or_insert(RuleFault {
                step: self.ledger.steps + (refusal.pass as u64 + 1) * tempo.steps(),
                index: refusal.index,
                value: refusal.value,
            });
        }
        self.ledger.steps += count * tempo.steps();
    }
}
