//! From a PNG or .npy file to the value of each pixel.

use std::io::{Cursor, Read};
use std::path::Path;

use png::{ColorType, DecodingError};

use crate::io::arrays::read_array;
use crate::support::error::{Error, Result, require_memory};

pub(super) const MAX_PIXELS: usize = 1 << 26;

/// Twice what the largest image takes at 16 bits without compression.
const MAX_PNG_BYTES: u64 = 1 << 28;

const SAVE_INSTEAD: &str =
    "save the labels or the mask as a grey PNG of 8 or 16 bits, or with numpy.save";

#[derive(Clone)]
pub(super) struct Pixels {
    pub rows: usize,
    pub columns: usize,
    /// Row by row, from the top.
    pub values: Vec<f64>,
    /// The index that a palette shows as black, if it does not show 0 so.
    pub black: Option<usize>,
}

impl Pixels {
    pub fn read(reader: &mut dyn Read, path: &Path) -> Result<Self> {
        let mut start = Vec::new();
        let read = reader.take(4).read_to_end(&mut start);
        read.map_err(|cause| Error::io(path, cause))?;
        let whole = &mut start.chain(reader);
        let kind = match start[..] {
            [0x89, b'P', b'N', b'G'] => return Self::of_png(whole, path),
            [0x93, b'N', b'U', b'M'] | [b'P', b'K', ..] => return Self::of_npy(whole, path),
            [b'I', b'I', 42 | 43, 0] | [b'M', b'M', 0, 42 | 43] => "a TIFF, which cannot be read",
            [0xff, 0xd8, ..] => "a JPEG, whose compression changes labels",
            [] => "empty",
            _ => "neither a PNG nor an .npy file",
        };
        Err(Error::format(
            path,
            format!("this file is {kind}; {SAVE_INSTEAD}"),
        ))
    }

    fn of_npy(reader: &mut dyn Read, path: &Path) -> Result<Self> {
        let (shape, values) = read_array(reader, path, &|shape| sides(shape, path).map(drop))?;
        let [rows, columns] = sides(&shape, path)?;
        Ok(Self {
            rows,
            columns,
            values,
            black: None,
        })
    }

    fn of_png(reader: &mut dyn Read, path: &Path) -> Result<Self> {
        let refusal = |problem: &str| Error::format(path, problem);
        let damaged = |cause| match cause {
            DecodingError::IoError(_) => refusal("the file is cut short"),
            cause => refusal(&format!("the PNG is damaged: {cause}")),
        };
        let mut file = Vec::new();
        let read = reader.take(MAX_PNG_BYTES + 1).read_to_end(&mut file);
        if read.map_err(|cause| Error::io(path, cause))? as u64 > MAX_PNG_BYTES {
            return Err(refusal("the PNG is larger than the limit of 256 MiB"));
        }
        let mut decoder = png::Decoder::new(Cursor::new(&file[..]));
        decoder.set_ignore_text_chunk(true);
        decoder.set_ignore_iccp_chunk(true);
        let header = decoder.read_header_info().map_err(damaged)?;
        let (bits, colours) = (header.bit_depth as usize, header.color_type);
        if !matches!(colours, ColorType::Grayscale | ColorType::Indexed) {
            let kind = if colours == ColorType::GrayscaleAlpha {
                "has an alpha channel"
            } else {
                "is in colour"
            };
            return Err(refusal(&format!(
                "this image {kind}, so its pixels are no labels; {SAVE_INSTEAD}"
            )));
        }
        let [rows, columns] = sides(&[header.height as usize, header.width as usize], path)?;
        let memory = (size_of::<f64>() + size_of::<u16>()) * rows * columns;
        require_memory(|| format!("reading {}", path.display()), memory as u64)?;

        let mut decoder = decoder.read_info().map_err(damaged)?;
        if decoder.info().animation_control.is_some() {
            return Err(refusal("this PNG is an animation; save one frame"));
        }
        let row_length = (columns * bits).div_ceil(8);
        let mut bytes = vec![0; rows * row_length];
        decoder.next_frame(&mut bytes).map_err(damaged)?;
        decoder.finish().map_err(damaged)?;

        // The decoder's own unpacking would stretch grey values, and turn indices into colours.
        let mut values = Vec::with_capacity(rows * columns);
        for row in bytes.chunks_exact(row_length) {
            values.extend((0..columns * bits).step_by(bits).map(|bit| match bits {
                16 => f64::from(u16::from_be_bytes([row[bit / 8], row[bit / 8 + 1]])),
                _ => f64::from((row[bit / 8] << (bit % 8)) >> (8 - bits)),
            }));
        }
        let palette = decoder.info().palette.as_deref().unwrap_or_default();
        let black = palette.chunks_exact(3).position(|colour| colour == [0; 3]);
        let black = black.filter(|&index| index > 0 && values.contains(&(index as f64)));
        Ok(Self {
            rows,
            columns,
            values,
            black,
        })
    }
}

/// The numbers of rows and columns. Further axes of length 1 do not count.
fn sides(shape: &[usize], path: &Path) -> Result<[usize; 2]> {
    let mut sides = shape.to_vec();
    sides.retain(|&side| side != 1);
    let allowed = match sides[..] {
        [rows @ 3..=0x100_0000, columns @ 3..=0x100_0000]
            if rows.saturating_mul(columns) <= MAX_PIXELS =>
        {
            return Ok([rows, columns]);
        }
        [_, _, _, ..] => {
            "flat; save one plane of labels without colours, or read a volume with `read_npy`"
        }
        _ => "from 3 to 2^24 along each of two axes, with at most 2^26 pixels",
    };
    Err(Error::shape(
        format!("the image in {}", path.display()),
        shape,
        allowed,
    ))
}
