//! Noticing a table that holds several frames of a film, or several pictures.

use polynuclear::io::TableReader;
use polynuclear::{Error, Result};

/// What ImageJ, CellProfiler, TrackMate and people call the column that numbers the frames.
const NAMES: [&str; 11] = [
    "Slice",
    "Frame",
    "FrameIndex",
    "Frame Index",
    "Frame Number",
    "ImageNumber",
    "Image",
    "POSITION_T",
    "Timepoint",
    "Time",
    "t",
];

/// Refuses a table whose kept rows have several numbers in such a column.
pub fn require_one(table: &TableReader) -> Result<()> {
    let table = table.clone().no_summary().skip_missing();
    for name in NAMES {
        let Ok(column) = table.sizes(name) else {
            continue;
        };
        let mut frames = column.sizes().to_vec();
        frames.sort_unstable_by(f64::total_cmp);
        frames.dedup();
        // A number for nearly each crystal is its birth time, or its own name.
        if (2..=column.len() / 2).contains(&frames.len()) {
            let (count, first) = (frames.len(), frames[0]);
            return Err(Error::other(format!(
                "the column {name} shows that the table pools {count} frames; \
                 choose one, as with --keep \"{name}={first}\""
            )));
        }
    }
    Ok(())
}
