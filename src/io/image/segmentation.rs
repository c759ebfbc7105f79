//! The crystals of an image.

use ndarray::Array2;

use super::pixels::Pixels;
use crate::geometry::grid::{Boundary, Grid};
use crate::support::error::{Result, require_memory, require_room_for};
use crate::support::sorting::sort_by;

/// An image as a lattice, with what the file said of each crystal. [`ImageReader`](crate::io::ImageReader) makes one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Segmentation {
    /// The lattice, of shape `[columns, rows]`. It has walls, since a micrograph is not periodic.
    pub grid: Grid<2>,
    /// For [`builder_from_labels`](crate::Cml::builder_from_labels): `k + 1` on the sites of crystal `k`, and 0 elsewhere.
    ///
    /// Axis 0 runs from left to right and axis 1 from bottom to top, as pictures are drawn. So the pixel in `row` and
    /// `column` is the site `[column, rows - 1 - row]`.
    pub sites: Array2<u32>,
    /// In the order of the model's crystals: by their labels, and then by their first pixels, row by row.
    pub crystals: Vec<ImageCrystal>,
}

/// One crystal, as it lies in the file.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ImageCrystal {
    /// The value of its pixels in the file.
    pub label: u64,
    /// The mean row of its pixels, counted from 0 at the top.
    pub row: f64,
    /// The mean column of its pixels, counted from 0 at the left.
    pub column: f64,
    /// The number of its pixels.
    pub pixels: usize,
    /// Whether it has a pixel on the image's edge, so that it may be larger than it shows.
    pub touches_edge: bool,
    /// The number of its separate pieces. Pixels that meet at a corner are of one piece.
    pub pieces: usize,
}

/// Connected pixels of one value.
struct Piece {
    label: u64,
    number: usize,
    pixels: usize,
    on_edge: usize,
    /// Of the rows and of the columns.
    sums: [u64; 2],
}

impl Segmentation {
    /// A crystal for each label or, to `split` them, for each piece. With it comes the most pixels that one has on the edge,
    /// and its label.
    pub(super) fn of(image: &Pixels, background: f64, split: bool) -> Result<(Self, (usize, u64))> {
        let Pixels { rows, columns, .. } = *image;
        // The pieces' numbers, the sites, and the longest frontier.
        require_memory(
            || "splitting the image".into(),
            (3 * size_of::<u32>() * rows * columns) as u64,
        )?;
        let (numbers, mut pieces) = pieces(image, background, split)?;
        sort_by(&mut pieces, |a, b| {
            (a.label, a.number).cmp(&(b.label, b.number))
        });

        let (mut crystals, mut crystal_of, mut most_on_edge) = (Vec::new(), Vec::new(), (0, 0));
        require_room_for("the image's crystals", &mut crystals, pieces.len())?;
        require_room_for("the image's crystals", &mut crystal_of, pieces.len() + 1)?;
        crystal_of.resize(pieces.len() + 1, 0);
        for parts in pieces.chunk_by(|a, b| !split && a.label == b.label) {
            let (mut pixels, mut on_edge, mut sums) = (0, 0, [0; 2]);
            for part in parts {
                crystal_of[part.number] = crystals.len() as u32 + 1;
                (pixels, on_edge) = (pixels + part.pixels, on_edge + part.on_edge);
                sums = [sums[0] + part.sums[0], sums[1] + part.sums[1]];
            }
            most_on_edge = most_on_edge.max((on_edge, parts[0].label));
            crystals.push(ImageCrystal {
                label: parts[0].label,
                row: sums[0] as f64 / pixels as f64,
                column: sums[1] as f64 / pixels as f64,
                pixels,
                touches_edge: on_edge > 0,
                pieces: parts.len(),
            });
        }
        let grid = Grid::new([columns, rows])?.with_boundaries([Boundary::Wall; 2]);
        let mut sites = Vec::with_capacity(numbers.len());
        for column in 0..columns {
            sites.extend(
                (0..rows)
                    .rev()
                    .map(|row| crystal_of[numbers[row * columns + column] as usize]),
            );
        }
        let sites = grid.field(sites);
        Ok((
            Self {
                grid,
                sites,
                crystals,
            },
            most_on_edge,
        ))
    }
}

/// The number of each pixel's piece, counted from 1, and the pieces. Pixels join at corners too, unless `by_sides`.
fn pieces(image: &Pixels, background: f64, by_sides: bool) -> Result<(Vec<u32>, Vec<Piece>)> {
    let Pixels {
        rows,
        columns,
        ref values,
        ..
    } = *image;
    let (mut numbers, mut pieces, mut frontier) = (vec![0; values.len()], Vec::new(), Vec::new());
    for (first, &value) in values.iter().enumerate() {
        if value == background || numbers[first] > 0 {
            continue;
        }
        let number = pieces.len() + 1;
        let mut piece = Piece {
            label: value as u64,
            number,
            pixels: 0,
            on_edge: 0,
            sums: [0; 2],
        };
        numbers[first] = number as u32;
        frontier.push(first as u32);
        while let Some(index) = frontier.pop() {
            let (row, column) = (index as usize / columns, index as usize % columns);
            piece.pixels += 1;
            piece.on_edge +=
                usize::from(row == 0 || column == 0 || row + 1 == rows || column + 1 == columns);
            piece.sums = [piece.sums[0] + row as u64, piece.sums[1] + column as u64];
            for near_row in row.saturating_sub(1)..rows.min(row + 2) {
                for near_column in column.saturating_sub(1)..columns.min(column + 2) {
                    let near = near_row * columns + near_column;
                    let joins = !by_sides || near_row == row || near_column == column;
                    if joins && numbers[near] == 0 && values[near] == value {
                        numbers[near] = number as u32;
                        frontier.push(near as u32);
                    }
                }
            }
        }
        require_room_for("the image's crystals", &mut pieces, 1)?;
        pieces.push(piece);
    }
    Ok((numbers, pieces))
}
