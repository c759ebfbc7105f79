//! Tables, .npy, VTK and CSV.

mod arrays;
mod classes;
mod dialects;
mod exports;
#[path = "../../examples/options/frames.rs"]
mod frames;
mod measurements;
mod points;
mod refusals;
mod round_trips;
mod summaries;
mod written_tables;

use polynuclear::io::TableReader;
use polynuclear::{Error, Result};
use proptest::test_runner::{Config, RngSeed};

fn table(bytes: impl AsRef<[u8]>) -> TableReader {
    TableReader::new(bytes.as_ref()).unwrap()
}

fn sizes(bytes: impl AsRef<[u8]>) -> Result<Vec<f64>> {
    Ok(TableReader::new(bytes.as_ref())?
        .sizes("Area")?
        .sizes()
        .to_vec())
}

fn seeds(bytes: impl AsRef<[u8]>) -> Result<Vec<[usize; 2]>> {
    Ok(TableReader::new(bytes.as_ref())?
        .seeds([50, 60])?
        .sites()
        .to_vec())
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T>, words: &str) {
    let message = result.as_ref().map_err(Error::to_string);
    assert!(
        message
            .as_ref()
            .is_err_and(|message| message.contains(words)),
        "{message:?} lacks {words:?}"
    );
}

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}
