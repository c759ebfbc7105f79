//! Pictures and charts, read back with decoders and an XML parser.

mod animations;
mod charts;
mod drawing;
mod figures;
mod pictures;
mod sweeps;

use std::fmt::Debug;

use polynuclear::Rates;

const FAST: Rates = Rates {
    diffusion: 0.15,
    growth: 1.0,
};

#[track_caller]
fn refusal(result: polynuclear::Result<impl Debug>) -> String {
    result.unwrap_err().to_string()
}
