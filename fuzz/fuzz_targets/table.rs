//! Any bytes give a table or an error, whatever the options, and line ends change nothing.
//!
//! `cargo +nightly fuzz run table -s none -- -dict=fuzz/table.dict -timeout=5 -max_total_time=600`

#![no_main]

use polynuclear::Error;
use polynuclear::io::{Column, DecimalMark, Separator, TableReader, Window};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&[task, options], bytes)) = input.split_first_chunk() else {
        return;
    };
    let outcome = read(bytes, task, options);
    if let Ok(text) = str::from_utf8(bytes)
        && !text.contains(['\r', '\0'])
    {
        let lines = text.lines().count();
        match &outcome {
            Ok(rows) => assert!((1..=lines).contains(&rows.len())),
            Err(Error::Format { line, .. }) => {
                assert!(line.is_none_or(|line| (1..=lines).contains(&line)))
            }
            Err(Error::NoWeight) => {}
            Err(other) => panic!("an error without its file: {other}"),
        }
        assert_eq!(
            outcome.ok(),
            read(text.replace('\n', "\r\n").as_bytes(), task, options).ok()
        );
    }
});

/// One entry per row.
fn read(bytes: &[u8], task: u8, options: u8) -> Result<Vec<String>, Error> {
    let mut table = TableReader::new(bytes)?;
    let separators = [
        Separator::Tab,
        Separator::Semicolon,
        Separator::Comma,
        Separator::Spaces,
    ];
    if let Some(&separator) = separators.get(usize::from(options % 16)) {
        table = table.separator(separator);
    }
    if let Some(&mark) = [DecimalMark::Point, DecimalMark::Comma].get(usize::from(options / 16 % 4))
    {
        table = table.decimal_mark(mark);
    }
    if let Some(&has_header) = [true, false].get(usize::from(options / 64)) {
        table = table.has_header(has_header);
    }
    if task >= 224 {
        table = table.lines(2..=5).omit_lines(4..=4);
    }
    if task / 8 % 2 == 1 {
        table = table.skip_missing();
    }
    if task / 16 % 4 == 1 {
        table = table.keep("Label", "a");
    }
    let window = Window::new([-10.0..=10.0, 0.0..=1e3])?;
    Ok(match task % 8 {
        0 => listed(table.sizes("Area")?.sizes()),
        1 => listed(table.sizes(Column::Number(2))?.sizes()),
        2 => listed(table.seeds([64, 100])?.sites()),
        3 => listed(table.seeds([10, 20, 30])?.sites()),
        4 => listed(table.points([64, 100], window.merging())?.sites()),
        5 if task / 64 == 1 => listed(&table.weighted_sizes_in_row()?.sizes()[..1]),
        5 => listed(table.weighted_sizes("Area", Column::Number(1))?.sizes()),
        6 => listed(table.pattern(window, "Area")?.positions()),
        _ => listed(
            table
                .coordinates([Column::from("y"), Column::Number(1)])
                .points([5, 7], window)?
                .sites(),
        ),
    })
}

fn listed(rows: &[impl std::fmt::Debug]) -> Vec<String> {
    rows.iter().map(|row| format!("{row:?}")).collect()
}
