//! Time and memory of reading, per byte of file, from 1 MiB up to the limit for tables.
//!
//! `cargo bench --bench reading`. Each reading runs in a process of its own, whose peak memory Linux
//! reports. It fails if the cost per byte of the largest file is not near that of the middle one.

use std::error::Error;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use polynuclear::io::{self, TableReader};
use polynuclear::ndarray::Array2;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const CASES: [&str; 5] = [
    "sizes, ImageJ",
    "sizes, Excel UTF-16",
    "sizes, one digit each",
    "seeds",
    "npy",
];
const FILE_BYTES: [usize; 3] = [1 << 20, 1 << 24, TableReader::MAX_BYTES as usize];
const SIDE: usize = 1 << 10;
/// A quadratic cost would grow 16 times; cache misses and noise stay below this.
const ALLOWED_GROWTH: f64 = 4.0;

fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["--read", case, path] => read_once(case, Path::new(path)),
        // `cargo test --benches` passes no `--bench`, and gets a short run.
        [] => compare(&FILE_BYTES[..1]),
        ["--bench"] => compare(&FILE_BYTES),
        // Anything else is for another benchmark.
        _ => Ok(()),
    }
}

fn compare(file_bytes: &[usize]) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("input");
    println!(
        "{:<24}{:>8}{:>12}{:>18}",
        "", "MiB", "ns / byte", "memory / file"
    );
    for case in CASES {
        let mut costs = Vec::new();
        for &bytes in file_bytes {
            write(case, &path, bytes)?;
            let output = Command::new(std::env::current_exe()?)
                .args(["--read", case])
                .arg(&path)
                .output()?;
            let per_byte = |total: &str| Some(total.parse::<f64>().ok()? / bytes as f64);
            let cost: Vec<_> = str::from_utf8(&output.stdout)?
                .split_whitespace()
                .filter_map(per_byte)
                .collect();
            let [time, memory] = cost[..] else {
                return Err(String::from_utf8(output.stderr)?.into());
            };
            println!("{case:<24}{:>8}{time:>12.1}{memory:>18.1}", bytes >> 20);
            costs.push((time, memory));
        }
        if let [_, middle, largest] = costs[..]
            && (largest.0 / middle.0).max(largest.1 / middle.1) > ALLOWED_GROWTH
        {
            return Err(format!("{case}: the cost is not in proportion to the file").into());
        }
    }
    Ok(())
}

fn write(case: &str, path: &Path, bytes: usize) -> Result<()> {
    let area = |row: usize| format!("{}.{:03}", row % 997, row % 1000);
    let (header, row): (_, &dyn Fn(usize) -> String) = match case {
        "sizes, ImageJ" => (" ,Area,Mean,Circ.\n", &|row| {
            format!("{row},{},128.5,0.871\n", area(row))
        }),
        "sizes, Excel UTF-16" => ("\u{feff}Label\tArea\r\n", &|row| {
            format!("grain {row}\t{}\r\n", area(row).replace('.', ","))
        }),
        "sizes, one digit each" => ("Area\n", &|row| format!("{}\n", row % 10)),
        "seeds" => ("x,y\n", &|row| format!("{},{}\n", row / SIDE, row % SIDE)),
        _ => {
            return Ok(io::write_npy(
                &Array2::from_elem((bytes / 8 / SIDE, SIDE), 0.1),
                path,
            )?);
        }
    };
    let mut file = BufWriter::new(File::create(path)?);
    let mut written = 0;
    for line in std::iter::once(header.to_owned()).chain((0..).map(row)) {
        let utf16 = case.ends_with("UTF-16");
        let line = if utf16 {
            line.encode_utf16().flat_map(u16::to_le_bytes).collect()
        } else {
            line.into_bytes()
        };
        written += line.len();
        if written > bytes {
            break;
        }
        file.write_all(&line)?;
    }
    Ok(file.flush()?)
}

/// Prints the nanoseconds that it took, and the bytes by which it raised the peak of memory.
fn read_once(case: &str, path: &Path) -> Result<()> {
    let (start, memory_before) = (Instant::now(), peak_memory());
    let count = match case {
        "npy" => io::read_npy(path, [fs::metadata(path)?.len() as usize / 8 / SIDE, SIDE])?.len(),
        "seeds" => io::read_seeds(path, [1 << 16, SIDE])?.len(),
        _ => io::read_sizes(path, "Area")?.len(),
    };
    std::hint::black_box(count);
    println!(
        "{} {}",
        start.elapsed().as_nanos(),
        peak_memory() - memory_before
    );
    Ok(())
}

/// NaN where the system does not tell.
fn peak_memory() -> f64 {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kibibytes = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?
            .strip_suffix("kB")?
            .trim()
            .parse()
            .ok()
    });
    1024.0 * kibibytes.unwrap_or(f64::NAN)
}
