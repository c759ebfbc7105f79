//! Sums over the concentration, in an order that depends on neither threads nor vector width.

use super::schedule::{map_on, threads_for};
use super::slab::{SiteData, Slab};
use super::slabs::Slabs;
use super::storage::Storage;
use crate::support::summation::sum;

/// Sums of `u` over the lattice, or a part of it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Survey {
    pub total: f64,
    pub absolute: f64,
    /// The largest `|u|`.
    pub peak: f64,
}

/// The order of the additions decides the step at which an exact run stops, so it must stay.
const BLOCK: usize = 128;
/// About what a survey costs.
const COST_IN_PASSES: usize = 8;

impl Survey {
    pub fn of(Slabs { storage, slabs, .. }: &Slabs<impl SiteData>) -> Self {
        let of_section = |section| Self::of_section(storage, slabs, section);
        let threads = threads_for(storage.geometry.volume(), COST_IN_PASSES);
        let parts = map_on(threads, storage.sections(), &of_section);
        let total = sum(parts.iter().map(|part| part.total));
        Self {
            total,
            ..parts.into_iter().fold(Self::default(), Self::and)
        }
    }

    /// Gathers the sites in row-major order, and adds them up block by block.
    fn of_section(storage: &Storage, slabs: &[Slab<impl SiteData>], section: usize) -> Self {
        let (mut block, mut survey) = ([0.0; BLOCK], Self::default());
        let filled = storage
            .addresses_in(section..section + 1)
            .fold(0, |filled, address| {
                block[filled] = slabs[address.slab].level.u[address.offset];
                if filled + 1 == BLOCK {
                    survey = survey.and(Self::of_block(&block));
                }
                (filled + 1) % BLOCK
            });
        let end = filled.next_multiple_of(4);
        block[filled..end].fill(0.0);
        survey.and(Self::of_block(&block[..end]))
    }

    /// Four running sums side by side, which the compiler may vectorise but not reorder.
    fn of_block(block: &[f64]) -> Self {
        let [mut total, mut absolute, mut peak] = [[0.0_f64; 4]; 3];
        for values in block.as_chunks::<4>().0 {
            for (at, u) in values.iter().enumerate() {
                total[at] += u;
                absolute[at] += u.abs();
                peak[at] = if u.abs() > peak[at] {
                    u.abs()
                } else {
                    peak[at]
                };
            }
        }
        let part = |at: usize| Self {
            total: total[at],
            absolute: absolute[at],
            peak: peak[at],
        };
        part(0).and(part(1)).and(part(2).and(part(3)))
    }

    fn and(self, other: Self) -> Self {
        Self {
            total: self.total + other.total,
            absolute: self.absolute + other.absolute,
            peak: self.peak.max(other.peak),
        }
    }
}
