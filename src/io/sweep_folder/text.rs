//! The envelope of a stored sweep's files: a kind and version, `key value` lines, and a checksum.

use std::fmt::{Display, Write as _};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::str::FromStr;

use crate::io::encoding::Encoding;
use crate::support::atomic_file;
use crate::support::error::{Error, Result};

const MAX_BYTES: u64 = 1 << 30;

/// Each file is written in the oldest version that holds its content, so that older releases read it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Version {
    One = 1,
    /// Adds the lines that say what the sweep is over, and when a crystal dissolved.
    Two = 2,
}

/// A file on its way to the disk.
pub(super) struct Writer(String);

impl Writer {
    pub(super) fn new(kind: &str, version: Version) -> Self {
        Self(format!("polynuclear {kind} {}\n", version as u32))
    }

    pub(super) fn line(&mut self, key: &str, value: impl Display) {
        writeln!(self.0, "{key} {value}").expect("a string takes any text");
    }

    /// A line of arbitrary text.
    pub(super) fn text(&mut self, key: &str, text: &str) {
        self.line(
            key,
            text.replace('\\', r"\\")
                .replace('\n', r"\n")
                .replace('\r', r"\r"),
        );
    }

    pub(super) fn save(self, path: &Path) -> Result<()> {
        let text = self.sealed(path)?;
        atomic_file::write(path, |out| out.write_all(text.as_bytes()))
    }

    /// Leaves a file that is already there.
    pub(super) fn save_unless_present(self, path: &Path) -> Result<()> {
        let text = self.sealed(path)?;
        atomic_file::write_unless_present(path, |out| out.write_all(text.as_bytes()))
    }

    fn sealed(mut self, path: &Path) -> Result<String> {
        self.0 += &checksum_line(self.0.as_bytes());
        require_size(path, self.0.len() as u64)?;
        Ok(self.0)
    }
}

/// A file whose kind, version and checksum are right, to be read line by line.
pub(super) struct Reader<'a> {
    path: &'a Path,
    pub(super) version: Version,
    body: String,
    /// Where the next line starts.
    offset: usize,
    /// The number of the line last read.
    line: usize,
}

impl<'a> Reader<'a> {
    /// `None` if there is no such file.
    pub(super) fn open(path: &'a Path, kind: &str) -> Result<Option<Self>> {
        let opened = path.metadata().and_then(|metadata| {
            // Opening a pipe would wait for ever.
            if metadata.is_file() {
                Ok((metadata.len(), File::open(path)?))
            } else {
                Err(io::Error::new(
                    io::ErrorKind::InvalidInput,
                    "is not a regular file",
                ))
            }
        });
        let (size, file) = match opened {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(None),
            opened => opened.map_err(|cause| Error::io(path, cause))?,
        };
        require_size(path, size)?;

        /// Room for the first line, even in UTF-16.
        const START_BYTES: u64 = 128;
        // The start alone is enough to refuse a file of another kind or version.
        let mut bytes = Vec::new();
        (&file)
            .take(START_BYTES)
            .read_to_end(&mut bytes)
            .map_err(|cause| Error::io(path, cause))?;
        let (version, offset) = require_first_line(path, kind, &as_written(&bytes))?;
        file.take(MAX_BYTES)
            .read_to_end(&mut bytes)
            .map_err(|cause| Error::io(path, cause))?;

        let mut body = as_written(&bytes);
        let end = body
            .len()
            .saturating_sub(checksum_line(&[]).len())
            .max(offset);
        if body
            .split_at_checked(end)
            .is_none_or(|(lines, last)| last != checksum_line(lines.as_bytes()))
        {
            return Err(damaged(
                path,
                "its checksum does not match, so it was cut short or changed",
            ));
        }
        body.truncate(end);
        Ok(Some(Self {
            path,
            version,
            body,
            offset,
            line: 1,
        }))
    }

    pub(super) fn is_at_end(&self) -> bool {
        self.offset == self.body.len()
    }

    /// Whether the next line has this key.
    pub(super) fn is_at(&self, key: &str) -> bool {
        let rest = self.body[self.offset..].strip_prefix(key);
        rest.is_some_and(|rest| rest.starts_with(' '))
    }

    pub(super) fn require_end(mut self) -> Result<()> {
        self.line += 1;
        if self.is_at_end() {
            Ok(())
        } else {
            Err(self.error("the checksum should come here".into()))
        }
    }

    /// Reads the next line, which has this key and a value that `parse` accepts.
    pub(super) fn line<T>(
        &mut self,
        key: &str,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Result<T> {
        let line = self.body[self.offset..]
            .split_inclusive('\n')
            .next()
            .unwrap_or_default();
        self.offset += line.len();
        self.line += 1;
        let value = line
            .strip_prefix(key)
            .and_then(|rest| rest.strip_prefix(' ')?.strip_suffix('\n'));
        value.and_then(parse).ok_or_else(|| {
            self.error(format!(
                "expected a valid `{key}` line of format version {}, but found `{:.80}`",
                self.version as u32,
                line.trim_end()
            ))
        })
    }

    pub(super) fn number<T: FromStr>(&mut self, key: &str) -> Result<T> {
        self.line(key, |value| value.parse().ok())
    }

    pub(super) fn text(&mut self, key: &str) -> Result<String> {
        self.line(key, |value| {
            let mut characters = value.chars();
            let mut text = String::new();
            while let Some(character) = characters.next() {
                text.push(match character {
                    '\\' => match characters.next()? {
                        'n' => '\n',
                        'r' => '\r',
                        '\\' => '\\',
                        _ => return None,
                    },
                    plain => plain,
                });
            }
            Some(text)
        })
    }

    fn error(&self, problem: String) -> Error {
        Error::Format {
            path: self.path.into(),
            line: Some(self.line),
            column: None,
            problem,
        }
    }
}

/// Undoes what Git and editors do to text: a byte-order mark, UTF-16, line ends and blank lines.
/// Values hold no bare line end, and the checksum then tells whether anything else has changed.
fn as_written(bytes: &[u8]) -> String {
    let (encoding, mark) = Encoding::marked(bytes).unwrap_or((Encoding::Utf8, 0));
    let text = encoding.decode(bytes[mark..].into()).unwrap_or_default();
    let lines = text
        .split(['\n', '\r'])
        .filter(|line| !line.trim().is_empty());
    lines.flat_map(|line| [line, "\n"]).collect()
}

fn checksum_line(bytes: &[u8]) -> String {
    format!("crc32 {:08x}\n", crc32fast::hash(bytes))
}

fn require_size(path: &Path, bytes: u64) -> Result<()> {
    let problem =
        || format!("it has {bytes} bytes, but a file of a stored sweep has at most 1 GiB");
    if bytes <= MAX_BYTES {
        Ok(())
    } else {
        Err(Error::format(path, problem()))
    }
}

/// Returns the version, and the line's length.
fn require_first_line(path: &Path, kind: &str, text: &str) -> Result<(Version, usize)> {
    let line = text.split_inclusive('\n').next().unwrap_or_default();
    let version = line
        .strip_prefix(&format!("polynuclear {kind} "))
        .and_then(|rest| rest.strip_suffix('\n'));
    match version.and_then(|version| version.parse::<u32>().ok()) {
        Some(1) => Ok((Version::One, line.len())),
        Some(2) => Ok((Version::Two, line.len())),
        Some(other) => {
            let problem =
                format!("it has format version {other}, but this release reads versions 1 and 2");
            Err(Error::format(path, problem))
        }
        None => Err(damaged(
            path,
            &format!("its first line is not `polynuclear {kind}` and a version"),
        )),
    }
}

fn damaged(path: &Path, sign: &str) -> Error {
    Error::format(
        path,
        format!("the file is damaged: {sign}; delete it, and running the sweep writes it again"),
    )
}
