//! What comes before the values of an .npy file, as `numpy.lib.format` defines it.
//!
//! It ends in a Python dictionary of three keys. The crates that read it do so with a parser for all of
//! Python's literals, which takes a C compiler to build.

use std::io::{self, Read, Write};
use std::path::Path;

use crate::support::error::{Error, Result};

const MAGIC: &[u8] = b"\x93NUMPY";
/// How a zip archive begins.
const NPZ_MAGIC: &[u8] = b"PK";
/// NumPy's own limit. A field's header has about 128 bytes.
const MAX_LENGTH: usize = 10_000;
/// The values start at a multiple of this many bytes.
const ALIGNMENT: usize = 64;

pub(super) const CUT_SHORT: &str = "the file is cut short";
const NOT_PLAIN: &str = "the header is not that of a plain array of numbers";

pub(super) struct Header {
    /// NumPy's name for the type of the values, such as `<f8`.
    pub(super) type_name: String,
    pub(super) is_fortran_order: bool,
    pub(super) shape: Vec<usize>,
}

impl Header {
    /// In version 1.0 of the format.
    pub(super) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        const VERSION: [u8; 2] = [1, 0];
        let sides: Vec<_> = self.shape.iter().map(usize::to_string).collect();
        let comma_of_one = if sides.len() == 1 { "," } else { "" };
        let dictionary = format!(
            "{{'descr': '{}', 'fortran_order': {}, 'shape': ({}{comma_of_one})}}",
            self.type_name,
            if self.is_fortran_order {
                "True"
            } else {
                "False"
            },
            sides.join(", "),
        );
        let unpadded = MAGIC.len() + VERSION.len() + size_of::<u16>() + dictionary.len() + 1;
        let text = dictionary + &" ".repeat(ALIGNMENT - unpadded % ALIGNMENT) + "\n";
        let length = u16::try_from(text.len())
            .map_err(|_| io::Error::other("the array has too many axes for NumPy"))?;
        out.write_all(&[MAGIC, &VERSION, &length.to_le_bytes(), text.as_bytes()].concat())
    }

    /// Leaves `reader` at the first value.
    pub(super) fn read(reader: &mut dyn Read, path: &Path) -> Result<Self> {
        require_magic(reader, path)?;
        let refusal = |problem: &str| Error::format(path, problem);
        let mut read_exactly = |count: usize| {
            let bytes = read_at_most(reader, count, path)?;
            if bytes.len() < count {
                return Err(refusal(CUT_SHORT));
            }
            Ok(bytes)
        };

        let length_size = match read_exactly(2)?[..] {
            [1, 0] => size_of::<u16>(),
            [2 | 3, 0] => size_of::<u32>(),
            _ => {
                return Err(refusal(
                    "the header is damaged: its version is not 1, 2 or 3",
                ));
            }
        };
        let mut length = [0; size_of::<u32>()];
        length[..length_size].copy_from_slice(&read_exactly(length_size)?);
        let length = u32::from_le_bytes(length) as usize;
        if length > MAX_LENGTH {
            return Err(refusal(NOT_PLAIN));
        }

        let text = String::from_utf8_lossy(&read_exactly(length)?).into_owned();
        // A plain header opens only its dictionary and its shape. Records open a list of fields too.
        if text.matches(['{', '(', '[']).count() > 2 {
            return Err(refusal(NOT_PLAIN));
        }
        Self::parse(&text).ok_or_else(|| {
            refusal("the header is damaged: it must give 'descr', 'fortran_order' and 'shape'")
        })
    }

    fn parse(text: &str) -> Option<Self> {
        let (mut type_name, mut is_fortran_order, mut shape) = (None, None, None);
        let mut rest = Literals(text);
        rest.skip("{")?;
        while rest.skip("}").is_none() {
            let key = rest.string()?;
            rest.skip(":")?;
            match key {
                "descr" => type_name = Some(rest.string()?.into()),
                "fortran_order" => is_fortran_order = Some(rest.boolean()?),
                "shape" => shape = Some(rest.tuple()?),
                _ => return None,
            }
            rest.skip(",");
        }
        rest.0.trim().is_empty().then_some(Self {
            type_name: type_name?,
            is_fortran_order: is_fortran_order?,
            shape: shape?,
        })
    }
}

fn require_magic(reader: &mut dyn Read, path: &Path) -> Result<()> {
    let start = read_at_most(reader, MAGIC.len(), path)?;
    let problem = match &start[..] {
        MAGIC => return Ok(()),
        _ if start.starts_with(NPZ_MAGIC) => {
            "this is an .npz archive; write the one array with numpy.save"
        }
        _ => "this is not an .npy file, as numpy.save writes",
    };
    Err(Error::format(path, problem))
}

pub(super) fn read_at_most(reader: &mut dyn Read, count: usize, path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(count);
    match reader.take(count as u64).read_to_end(&mut bytes) {
        Ok(_) => Ok(bytes),
        Err(cause) => Err(Error::io(path, cause)),
    }
}

/// Python text that is still to be read. Each method takes its part, or gives `None`.
struct Literals<'a>(&'a str);

impl<'a> Literals<'a> {
    fn skip(&mut self, token: &str) -> Option<()> {
        self.0 = self.0.trim_start().strip_prefix(token)?;
        Some(())
    }

    fn between(&mut self, opening: &str, closing: &str) -> Option<&'a str> {
        self.skip(opening)?;
        let (inside, rest) = self.0.split_once(closing)?;
        self.0 = rest;
        Some(inside)
    }

    fn string(&mut self) -> Option<&'a str> {
        self.between("'", "'").or_else(|| self.between("\"", "\""))
    }

    fn boolean(&mut self) -> Option<bool> {
        match self.skip("True") {
            Some(()) => Some(true),
            None => self.skip("False").map(|()| false),
        }
    }

    fn tuple(&mut self) -> Option<Vec<usize>> {
        let items = self.between("(", ")")?.trim().split_terminator(',');
        // Python 2 marks long integers.
        let number = |item: &str| item.trim().trim_end_matches('L').parse().ok();
        items.map(number).collect()
    }
}
