//! `SquareCml` and `CubicCml`.

mod bad_input;
mod endings;
mod figure_1;
mod habits;
#[cfg(feature = "proptest")]
mod laws;
mod many;
mod nucleation;
mod pinned;
mod plain;
mod protocols;
mod reference;
mod threads;

use polynuclear::Rates;

const FAST: Rates = Rates {
    diffusion: 0.2,
    growth: 1.0,
};
