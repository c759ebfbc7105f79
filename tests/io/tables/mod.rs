//! Tables that are read and written.

mod classes;
mod dialects;
mod exports;
#[path = "../../../examples/options/frames.rs"]
mod frames;
mod measurements;
mod points;
mod refusals;
mod round_trips;
mod summaries;
mod weights;
mod written_tables;

use polynuclear::Result;
use polynuclear::io::TableReader;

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
