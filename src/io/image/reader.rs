//! The way in, and the doubts about an image.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::pixels::{self, Pixels};
use super::segmentation::Segmentation;
use crate::support::error::{Error, READER_NAME, Result};

/// From here on, reading a file may have rounded two labels to one.
const AMBIGUOUS: f64 = (1_u64 << 53) as f64;

/// A flat image of labels, or a mask, as a segmentation program saved it.
///
/// It reads a grey or indexed PNG of 1 to 16 bits, and an .npy array of whole numbers or booleans whose axes are rows and
/// columns. A model that starts from it is drawn the same way up as the file.
///
/// ```
/// use polynuclear::{GrowthModel, Rates, SquareCml, io::ImageReader};
/// # let path = "tests/data/images/labels-16-bit.png";
///
/// let image = ImageReader::open(path)?.labels()?;
/// let model = SquareCml::builder_from_labels(image.grid, &image.sites, Rates { diffusion: 0.2, growth: 0.5 }).build()?;
/// for (crystal, in_file) in model.crystals().iter().zip(&image.crystals) {
///     assert_eq!(crystal.size, in_file.pixels as f64);
/// }
/// assert_eq!((image.crystals[0].label, image.crystals[0].row, image.crystals[0].column), (7, 3.0, 5.0));
/// # Ok::<(), polynuclear::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct ImageReader {
    path: PathBuf,
    pixels: Pixels,
    background: Option<i64>,
    allow_pieces: bool,
}

impl ImageReader {
    /// The number of pixels in the largest image that is read: 2<sup>26</sup>, as in 8192 x 8192.
    pub const MAX_PIXELS: usize = pixels::MAX_PIXELS;

    /// Loads a file. Its kind is told by its content.
    ///
    /// # Errors
    /// It cannot be read, is damaged or of another kind, has a side below 3, or has over [`MAX_PIXELS`](Self::MAX_PIXELS).
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let mut file = File::open(path).map_err(|cause| Error::io(path, cause))?;
        Self::load(&mut file, path)
    }

    /// Loads all that `reader` gives. Errors call it `<input>`.
    ///
    /// # Errors
    /// As for [`open`](Self::open).
    pub fn new(mut reader: impl Read) -> Result<Self> {
        Self::load(&mut reader, Path::new(READER_NAME))
    }

    /// States the value of the pixels that belong to no crystal, such as 255 or -1. The default is 0.
    pub fn background(mut self, value: i64) -> Self {
        self.background = Some(value);
        self
    }

    /// States that a label is one crystal, even if it lies in separate pieces.
    pub fn allow_pieces(mut self) -> Self {
        self.allow_pieces = true;
        self
    }

    /// One crystal for each label.
    ///
    /// # Errors
    /// As for [`split`](Self::split); or a label lies in separate pieces, as in a mask, and that is not
    /// [allowed](Self::allow_pieces).
    pub fn labels(&self) -> Result<Segmentation> {
        let found = self.segment(false)?;
        match found.crystals.iter().max_by_key(|crystal| crystal.pieces) {
            Some(most) if most.pieces > 1 && !self.allow_pieces => Err(self.refusal(format!(
                "the label {} lies in {} separate pieces; call `split` to make a crystal of each, as for a mask, \
                 or state `allow_pieces` if they are one crystal",
                most.label, most.pieces
            ))),
            _ => Ok(found),
        }
    }

    /// One crystal for each region of one value, as a mask needs. Pixels join along their sides, and not at their corners.
    ///
    /// # Errors
    /// There is no crystal, or a value is not a whole number from 0 to 2<sup>53</sup>. Or no
    /// [`background`](Self::background) is stated, and another value than 0 is black in the palette or holds most of the edge.
    pub fn split(&self) -> Result<Segmentation> {
        self.segment(true)
    }

    fn load(reader: &mut dyn Read, path: &Path) -> Result<Self> {
        Ok(Self {
            path: path.into(),
            pixels: Pixels::read(reader, path)?,
            background: None,
            allow_pieces: false,
        })
    }

    fn segment(&self, split: bool) -> Result<Segmentation> {
        let Pixels {
            rows,
            columns,
            ref values,
            black,
        } = self.pixels;
        let background = self.background.unwrap_or(0) as f64;
        let is_label = |value: f64| (0.0..AMBIGUOUS).contains(&value) && value.fract() == 0.0;
        if let Some(index) = values
            .iter()
            .position(|&value| value != background && !is_label(value))
        {
            return Err(self.refusal(format!(
                "the pixel in row {} and column {} is {:?}, but must be a whole number from 0 to 2^53, or the stated `background`",
                index / columns,
                index % columns,
                values[index]
            )));
        }
        let (found, (on_edge, label)) = Segmentation::of(&self.pixels, background, split)?;
        let sign = match black {
            _ if found.crystals.is_empty() => {
                return Err(self.refusal(format!(
                    "the image has no crystal, since all its pixels are {background}"
                )));
            }
            _ if self.background.is_some() => return Ok(found),
            Some(index) => format!("the palette shows {index} as black, and not 0"),
            None if on_edge > rows + columns - 2 => {
                format!("the value {label} holds most of the image's edge")
            }
            None => return Ok(found),
        };
        Err(self.refusal(format!("{sign}; state which value is the `background`")))
    }

    fn refusal(&self, problem: String) -> Error {
        Error::format(&self.path, problem)
    }
}

impl fmt::Debug for ImageReader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ImageReader")
            .field("path", &self.path)
            .field("rows", &self.pixels.rows)
            .field("columns", &self.pixels.columns)
            .finish_non_exhaustive()
    }
}
