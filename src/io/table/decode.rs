//! From bytes to text whose lines all end in `\n`.

use std::io::Read;
use std::path::Path;

use super::fault::Fault;
use crate::io::encoding::Encoding;
use crate::support::error::{Error, Result};

pub(super) const MAX_BYTES: u64 = 1 << 28;

const OTHER_FORMATS: [(&[u8], &str); 6] = [
    (b"PK\x03\x04", "a workbook or a zip archive"),
    (b"\xd0\xcf\x11\xe0", "an Excel workbook"),
    (b"\x1f\x8b", "compressed with gzip"),
    (b"\x93NUMPY", "an .npy array"),
    (b"\xff\xfe\0\0", "UTF-32"),
    (b"\0\0\xfe\xff", "UTF-32"),
];

/// All that `reader` gives, which is expected to be `size` bytes. Errors call it `path`.
pub(super) fn read_text(reader: impl Read, path: &Path, size: u64) -> Result<String> {
    let within_limit = |size| match size {
        0..=MAX_BYTES => Ok(()),
        _ => Err(Error::format(
            path,
            "the table is larger than the limit of 256 MiB",
        )),
    };
    within_limit(size)?;
    let mut bytes = Vec::with_capacity(size as usize);
    reader
        .take(MAX_BYTES + 1)
        .read_to_end(&mut bytes)
        .map_err(|cause| Error::io(path, cause))?;
    within_limit(bytes.len() as u64)?;
    decode(bytes).map_err(|fault| fault.in_file(path))
}

fn decode(mut bytes: Vec<u8>) -> Result<String, Fault> {
    if let Some((_, format)) = OTHER_FORMATS
        .iter()
        .find(|(magic, _)| bytes.starts_with(magic))
    {
        return Err(Fault::new(format!(
            "this file is {format}; save the table as CSV in UTF-8"
        )));
    }
    let (encoding, mark) =
        Encoding::marked(&bytes).unwrap_or_else(|| (unmarked_encoding(&bytes), 0));
    bytes.drain(..mark);
    let damaged = || Fault::new("the file starts as UTF-16, but is damaged or cut short");
    let mut text = encoding.decode(bytes).ok_or_else(damaged)?;
    if text.contains('\r') {
        text = text.replace("\r\n", "\n");
        text = text.replace('\r', "\n");
    }
    // A program in C may write the end of its string. A crash leaves many.
    if text.ends_with('\0') {
        text.pop();
    }
    match text.find('\0') {
        Some(at) => Err(Fault::at_line(
            text[..at].split('\n').count(),
            "a NUL byte: the file is damaged, or is not text",
        )),
        None => Ok(text),
    }
}

/// In UTF-16, every other byte of digits and separators is 0.
fn unmarked_encoding(bytes: &[u8]) -> Encoding {
    /// Enough to reach past a title.
    const SAMPLE_BYTES: usize = 1024;
    let start = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    let mostly_zero = |parity| {
        start
            .iter()
            .skip(parity)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
            > start.len() / 4
    };
    match [0, 1].map(mostly_zero) {
        [true, false] => Encoding::Utf16(u16::from_be_bytes),
        [false, true] => Encoding::Utf16(u16::from_le_bytes),
        _ => Encoding::Utf8,
    }
}
