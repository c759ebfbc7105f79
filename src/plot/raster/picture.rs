//! A grid of coloured cells, and its PNG.

use std::fmt;
use std::path::Path;

use ndarray::{Array2, Axis};

use crate::plot::colours::{Rgb, WHITE};
use crate::support::atomic_file;
use crate::support::error::{Error, Result, require};

const MAX_SIDE: usize = 1 << 14;
const MAX_PIXELS: usize = 1 << 26;

/// Small lattices are enlarged up to this many pixels along their longer side.
pub(super) const USUAL_SIDE: usize = 800;

/// A picture of a lattice, or of round crystals. Axis 0 runs left to right, and the last axis bottom to top.
///
/// It holds the lattice alone. [`Chart::picture`](crate::plot::Chart::picture) adds axes, a title, and
/// a legend or a colour bar. A picture has at most 16,384 pixels a side and 2<sup>26</sup> in all.
///
/// ```
/// use polynuclear::{Rates, Seeds, SquareCml, plot::Picture};
///
/// let model = SquareCml::new(&Seeds::random([100, 50], 5, 1)?, Rates { diffusion: 0.2, growth: 1.0 })?;
/// assert_eq!(Picture::crystals(&model)?.size(), [800, 400]);
/// assert_eq!(Picture::field(&model.concentration())?.zoom(1)?.size(), [100, 50]);
/// # Ok::<(), polynuclear::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct Picture {
    /// Places in the palette, indexed from the bottom left: across, then up.
    pub(super) cells: Array2<u8>,
    palette: Vec<Rgb>,
    zoom: usize,
    subject: Subject,
}

/// What a chart needs to know to label a picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::plot) enum Subject {
    Crystals {
        sites: [usize; 2],
    },
    Field {
        sites: [usize; 2],
        range: [f64; 2],
    },
    /// Discs or spheres, in a box of these sides.
    Round {
        sides: [f64; 2],
    },
    /// `sites` is the box's front face, and `front` the share of the picture that it covers.
    Cubes {
        sites: [usize; 2],
        front: [f64; 2],
    },
}

impl Picture {
    /// The shape of `cells` has passed [`require_size`].
    pub(super) fn new(cells: Array2<u8>, palette: Vec<Rgb>, subject: Subject) -> Self {
        let zoom = (USUAL_SIDE / cells.nrows().max(cells.ncols())).max(1);
        Self {
            cells,
            palette,
            zoom,
            subject,
        }
    }

    /// The same subject in the same colours.
    pub(super) fn with_cells(self, cells: Array2<u8>) -> Self {
        Self::new(cells, self.palette, self.subject)
    }

    /// Leaves the sites at the bottom of a field's range blank.
    pub(in crate::plot) fn lowest_in_white(mut self) -> Self {
        self.palette[0] = WHITE;
        self
    }

    /// Draws each site as a square of `factor` pixels, or enlarges a 3D view `factor` times.
    ///
    /// The default is the largest factor that fits in 800 pixels, or 1.
    ///
    /// # Errors
    /// `factor` is 0, or the picture would be too large.
    pub fn zoom(self, factor: usize) -> Result<Self> {
        require("the zoom", factor as f64, factor > 0, "at least 1")?;
        let zoomed = Self {
            zoom: factor,
            ..self
        };
        require_size(zoomed.size())?;
        Ok(zoomed)
    }

    /// The width and the height, in pixels.
    pub fn size(&self) -> [usize; 2] {
        [self.cells.nrows(), self.cells.ncols()].map(|side| side.saturating_mul(self.zoom))
    }

    /// The bytes of a PNG file.
    pub fn to_png(&self) -> Vec<u8> {
        self.encode()
            .expect("the size and the palette are valid, and memory takes every write")
    }

    /// Writes a PNG file, whole or not at all.
    ///
    /// # Errors
    /// The file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        atomic_file::write(path.as_ref(), |file| file.write_all(&self.to_png()))
    }

    pub(in crate::plot) fn subject(&self) -> Subject {
        self.subject
    }

    /// Red, green and blue of each colour in turn.
    pub(super) fn palette_bytes(&self) -> Vec<u8> {
        self.palette.iter().flat_map(|colour| colour.0).collect()
    }

    /// Places in the palette, row by row from the top left.
    pub(super) fn pixels(&self) -> Vec<u8> {
        let [width, height] = self.size();
        let mut pixels = Vec::with_capacity(width * height);
        for row in self.cells.axis_iter(Axis(1)).rev() {
            let start = pixels.len();
            row.iter()
                .for_each(|&cell| pixels.extend(std::iter::repeat_n(cell, self.zoom)));
            (1..self.zoom).for_each(|_| pixels.extend_from_within(start..start + width));
        }
        pixels
    }

    fn encode(&self) -> Result<Vec<u8>, png::EncodingError> {
        let ([width, height], mut bytes) = (self.size(), Vec::new());
        let mut encoder = png::Encoder::new(&mut bytes, width as u32, height as u32);
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette(self.palette_bytes());
        // Zoomed rows repeat, and this filter turns them into zeros.
        encoder.set_filter(png::Filter::Up);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&self.pixels())?;
        writer.finish()?;
        Ok(bytes)
    }
}

impl fmt::Debug for Picture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Picture")
            .field("size", &self.size())
            .field("subject", &self.subject)
            .finish_non_exhaustive()
    }
}

pub(super) fn require_size(size: [usize; 2]) -> Result<()> {
    if size.iter().all(|side| (1..=MAX_SIDE).contains(side)) && size[0] * size[1] <= MAX_PIXELS {
        Ok(())
    } else {
        Err(Error::shape(
            "the picture",
            &size,
            "from 1 to 16384 pixels a side, with at most 2^26 in all",
        ))
    }
}
