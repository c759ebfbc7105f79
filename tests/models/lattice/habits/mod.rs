//! Face factors, the triangular lattice, rules of one's own, images, blocked sites and reservoirs.

mod bad_input;
#[cfg(feature = "io")]
mod checkpoints;
mod geometry;
mod laws;
mod own_rules;
mod plain;
mod reference;
mod wulff;

use polynuclear::Rates;

const RATES: Rates = Rates {
    diffusion: 0.15,
    growth: 0.25,
};
