//! All tests are one program, so that what they share is compiled once. The folders are those of `src`.

mod common;
mod engine;
mod flatness;
mod geometry;
mod growth;
#[cfg(feature = "io")]
mod io;
mod kinetics;
mod labelling;
mod measured;
mod models;
#[cfg(feature = "plot")]
mod plot;
mod project;
mod statistics;
#[cfg(feature = "proptest")]
mod strategies;
mod studies;
mod synthesis;
