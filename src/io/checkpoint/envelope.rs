//! What surrounds a checkpoint's payload: a header before it, and a checksum after.

use std::io::{self, Read, Write};
use std::ops::RangeInclusive;
use std::path::Path;

use super::kind::ModelKind;
use crate::support::error::{Error, Result};

const MAGIC: &[u8] = b"POLYNUCL";
pub(super) const HEADER_BYTES: u64 = 21;
const LATEST_VERSION: u32 = 4;
/// A model's code in the header is its place here.
const KINDS: [ModelKind; 8] = [
    ModelKind::SquareCml,
    ModelKind::CubicCml,
    ModelKind::SeedPoint2d,
    ModelKind::SeedPoint3d,
    ModelKind::VoronoiMeanField,
    ModelKind::DiscModel,
    ModelKind::SphereModel,
    ModelKind::HexagonalCml,
];

/// What a header says of its payload.
pub(super) struct Contents {
    pub(super) kind: ModelKind,
    pub(super) version: u32,
    pub(super) length: u64,
}

/// Passes bytes on, and keeps their count and their checksum.
struct Meter<W> {
    out: W,
    length: u64,
    hasher: crc32fast::Hasher,
}

impl<W> Meter<W> {
    fn new(out: W) -> Self {
        Self {
            out,
            length: 0,
            hasher: crc32fast::Hasher::new(),
        }
    }
}

impl<W: Write> Write for Meter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.out.write(bytes)?;
        self.length += written as u64;
        self.hasher.update(&bytes[..written]);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// Calls `payload` twice, since the header holds its length and `out` may be a pipe.
pub(super) fn write(
    out: &mut dyn Write,
    kind: ModelKind,
    version: u32,
    payload: &dyn Fn(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let code = KINDS
        .iter()
        .position(|&known| known == kind)
        .expect("every kind has a code") as u8;
    let mut rehearsal = Meter::new(io::sink());
    payload(&mut rehearsal)?;
    let mut meter = Meter::new(out);
    meter.write_all(&header(version, code, rehearsal.length))?;
    payload(&mut meter)?;
    let Meter { out, hasher, .. } = meter;
    out.write_all(&hasher.finalize().to_le_bytes())?;
    out.flush()
}

/// Reads to the end, and hands the payload to `keep` piece by piece. It is sound only if this succeeds.
pub(super) fn check(
    reader: &mut dyn Read,
    path: &Path,
    keep: &mut dyn FnMut(&[u8]) -> Result<()>,
) -> Result<Contents> {
    const PIECE_BYTES: u64 = 1 << 16;
    let mut source = Source { reader, path };
    let (version, code) = source.opening()?;
    let length = u64::from_le_bytes(source.array()?);
    let (mut hasher, mut left) = (crc32fast::Hasher::new(), length);
    hasher.update(&header(version, code, length));
    while left > 0 {
        let piece = source.exactly(left.min(PIECE_BYTES))?;
        hasher.update(&piece);
        keep(&piece)?;
        left -= piece.len() as u64;
    }
    if u32::from_le_bytes(source.array()?) != hasher.finalize() {
        return Err(Error::format(
            path,
            format!(
                "the checkpoint, of format version {version}, is damaged: its checksum does not match"
            ),
        ));
    }
    if !source.up_to(1)?.is_empty() {
        return Err(Error::format(
            path,
            "the checkpoint is damaged: more bytes follow its end",
        ));
    }
    Ok(Contents {
        kind: kind(code, path)?,
        version,
        length,
    })
}

pub(super) fn read_kind(reader: impl Read, path: &Path) -> Result<ModelKind> {
    let (_, code) = Source { reader, path }.opening()?;
    kind(code, path)
}

fn header(version: u32, code: u8, length: u64) -> Vec<u8> {
    [
        MAGIC,
        &version.to_le_bytes(),
        &[code],
        &length.to_le_bytes(),
    ]
    .concat()
}

fn kind(code: u8, path: &Path) -> Result<ModelKind> {
    let unknown =
        || format!("the checkpoint holds a model that this release does not know (code {code})");
    KINDS
        .get(usize::from(code))
        .copied()
        .ok_or_else(|| Error::format(path, unknown()))
}

/// The formats that have a record for this model.
fn versions_of(kind: ModelKind) -> RangeInclusive<u32> {
    match kind {
        ModelKind::DiscModel | ModelKind::SphereModel => 3..=4,
        ModelKind::HexagonalCml => 3..=3,
        ModelKind::SquareCml | ModelKind::CubicCml => 1..=3,
        _ => 1..=2,
    }
}

struct Source<'a, R> {
    reader: R,
    path: &'a Path,
}

impl<R: Read> Source<'_, R> {
    /// Checks the magic bytes and the version, and returns the version and the model's code.
    fn opening(&mut self) -> Result<(u32, u8)> {
        let start = self.up_to(MAGIC.len() as u64)?;
        if start.is_empty() {
            return Err(Error::format(
                self.path,
                "the file is empty, so it is no checkpoint",
            ));
        }
        if !MAGIC.starts_with(&start) {
            return Err(Error::format(
                self.path,
                "this is no checkpoint: it does not begin with POLYNUCL",
            ));
        }
        let version = u32::from_le_bytes(self.array()?);
        if !(1..=LATEST_VERSION).contains(&version) {
            let problem = format!(
                "the checkpoint has format version {version}, but this release reads only 1 to {LATEST_VERSION}; \
                 it is damaged, or needs a newer polynuclear"
            );
            return Err(Error::format(self.path, problem));
        }
        let [code] = self.array()?;
        match KINDS.get(usize::from(code)) {
            Some(kind) if !versions_of(*kind).contains(&version) => {
                let problem = format!(
                    "this release reads no {kind} of format version {version}; \
                     the checkpoint is damaged, or needs a newer polynuclear"
                );
                Err(Error::format(self.path, problem))
            }
            _ => Ok((version, code)),
        }
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        Ok(self.exactly(N as u64)?.try_into().expect("N bytes"))
    }

    fn exactly(&mut self, length: u64) -> Result<Vec<u8>> {
        let bytes = self.up_to(length)?;
        if bytes.len() as u64 == length {
            Ok(bytes)
        } else {
            Err(Error::format(
                self.path,
                "the checkpoint is truncated: it ends sooner than its header says",
            ))
        }
    }

    fn up_to(&mut self, length: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(length as usize);
        let read = self.reader.by_ref().take(length).read_to_end(&mut bytes);
        read.map(|_| bytes)
            .map_err(|cause| Error::io(self.path, cause))
    }
}
