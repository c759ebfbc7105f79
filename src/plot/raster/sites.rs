//! Flat pictures, with one cell for each site.

use std::ops::RangeInclusive;

use ndarray::{Array2, ArrayRef2};

use super::picture::{Picture, Subject, USUAL_SIDE, require_size};
use crate::geometry::grid::{Grid, IntoGrid};
use crate::geometry::tiling::{ROW_HEIGHT, Tiling};
use crate::growth::{Crystal, GrowthModel};
use crate::labelling::{self, Label, Phase};
use crate::models::{HexagonalCml, SquareCml};
use crate::plot::colours::{self, CLOSED, CRYSTALS, INK, WHITE};
use crate::support::error::{Error, Result, require, require_finite};

/// The palette is white, ink, this many tints of each hue, and the colours of closed sites.
const TINTS: usize = 4;
const EMPTY: u8 = 0;
const SEAM: u8 = 1;
const BLOCKED: u8 = SEAM + 1 + (CRYSTALS.len() * TINTS) as u8;

impl Picture {
    /// The crystals of a square lattice: free ones in blues, and collided ones in oranges.
    ///
    /// A site is paler the less it is filled, and a black seam parts crystals that have grown together. Blocked sites are
    /// grey, and those of a reservoir pale green.
    ///
    /// # Errors
    /// The lattice is too large for a picture.
    pub fn crystals(model: &SquareCml) -> Result<Self> {
        require_size(model.grid().shape())?;
        let (grid, owner, filled) = (model.grid(), model.owner(), model.order_parameter());
        let mut picture = Self::tinted(grid, model.tiling(), &model.crystals(), &owner, &filled);
        picture
            .cells
            .zip_mut_with(&model.phase(), |cell, phase| match phase {
                Phase::Blocked => *cell = BLOCKED,
                Phase::Reservoir => *cell = BLOCKED + 1,
                _ => {}
            });
        Ok(picture)
    }

    /// Like [`crystals`](Self::crystals), for the triangular lattice. Each site is a small hexagon, at its true place.
    ///
    /// # Errors
    /// The lattice is too large for a picture, which takes at least 2 pixels from one site to the next.
    pub fn hexagons(model: &HexagonalCml) -> Result<Self> {
        Self::crystals(&model.0)?.on_triangular_lattice()
    }

    /// Moves each site of a [`field`](Self::field) to its true place on the triangular lattice, and draws it as a hexagon.
    ///
    /// # Errors
    /// This is no picture with one cell for each site, or it would become too large.
    pub fn on_triangular_lattice(self) -> Result<Self> {
        let shape: [usize; 2] = self.cells.dim().into();
        if !matches!(self.subject(), Subject::Crystals { sites } | Subject::Field { sites, .. } if sites == shape)
        {
            let reason = "this picture does not have one cell for each site of a flat lattice";
            return Err(Error::undefined(
                "a picture on the triangular lattice",
                reason,
            ));
        }
        let sides = [shape[0] as f64 * ROW_HEIGHT, shape[1] as f64];
        // An even number, so that the shifted rows fall on whole pixels too.
        let spacing = 2.0
            * (USUAL_SIDE as f64 / sides[0].max(sides[1]) / 2.0)
                .floor()
                .max(1.0);
        let size = sides.map(|side| (side * spacing).round() as usize);
        require_size(size)?;
        let cells = Array2::from_shape_fn(size, |(across, up)| {
            let point = [
                (across as f64 + 0.5) / spacing - ROW_HEIGHT / 2.0,
                (up as f64 + 0.5) / spacing - 0.25,
            ];
            self.cells[nearest_site(point, shape)]
        });
        Ok(self.with_cells(cells))
    }

    /// Like [`crystals`](Self::crystals), for a square lattice of your own: from each site's `owner` and its `x`.
    ///
    /// # Errors
    /// Those of [`labelling::crystals`], or the lattice is too large for a picture.
    pub fn lattice(
        grid: impl IntoGrid<2>,
        owner: &ArrayRef2<Option<Label>>,
        x: &ArrayRef2<f64>,
    ) -> Result<Self> {
        let grid = grid.into_grid()?;
        require_size(grid.shape())?;
        Ok(Self::tinted(
            grid,
            Tiling::Square,
            &labelling::crystals(grid, owner, x)?,
            owner,
            x,
        ))
    }

    fn tinted(
        grid: Grid<2>,
        tiling: Tiling,
        crystals: &[Crystal],
        owner: &ArrayRef2<Option<Label>>,
        filled: &ArrayRef2<f64>,
    ) -> Self {
        let cells = Array2::from_shape_fn(grid.shape(), |(i, j)| {
            let tint = (filled[[i, j]] * TINTS as f64).round() as usize;
            let Some(label) = owner[[i, j]].filter(|_| tint > 0) else {
                return EMPTY;
            };
            // A seam runs along full sites, on one side only if both are full.
            let across = |site: [usize; 2]| {
                owner[site]
                    .is_some_and(|other| other < label || (other > label && filled[site] < 1.0))
            };
            if filled[[i, j]] == 1.0 && tiling.around(grid, [i, j]).any(across) {
                return SEAM;
            }
            SEAM + (colours::crystal_hue(label, crystals[label as usize].collided) * TINTS + tint)
                as u8
        });
        let tints =
            |hue| (1..=TINTS).map(move |tint| WHITE.towards(hue, tint as f64 / TINTS as f64));
        let palette = [WHITE, INK]
            .into_iter()
            .chain(CRYSTALS.into_iter().flat_map(tints))
            .chain(CLOSED)
            .collect();
        let sites = grid.shape();
        Self::new(cells, palette, Subject::Crystals { sites })
    }

    /// Any 2D array, in viridis: its lowest value dark violet, and its highest yellow.
    ///
    /// Pass a concentration, an eigenfunction, or a slice such as `&u.index_axis(Axis(2), 30)`.
    /// An even field takes the middle colour.
    ///
    /// # Errors
    /// The array is empty or too large for a picture, or a value is not finite.
    pub fn field(values: &ArrayRef2<f64>) -> Result<Self> {
        require_drawable(values)?;
        let low = values.fold(f64::INFINITY, |low, &value| low.min(value));
        let high = values.fold(f64::NEG_INFINITY, |high, &value| high.max(value));
        Ok(Self::shaded(values, [low, high]))
    }

    /// Like [`field`](Self::field) with a fixed `range` of colours, so that pictures or frames compare.
    ///
    /// Values beyond the range take the colour of its nearer end.
    ///
    /// # Errors
    /// As for [`field`](Self::field), or the range does not rise between finite ends.
    pub fn field_within(values: &ArrayRef2<f64>, range: RangeInclusive<f64>) -> Result<Self> {
        let (low, high) = range.into_inner();
        require_finite("the start of the colour range", low)?;
        let allowed = format!("finite and above its start, {low:?}");
        require(
            "the end of the colour range",
            high,
            high > low && high.is_finite(),
            &allowed,
        )?;
        require_drawable(values)?;
        Ok(Self::shaded(values, [low, high]))
    }

    fn shaded(values: &ArrayRef2<f64>, range @ [low, high]: [f64; 2]) -> Self {
        // Halves, so that no difference overflows.
        let span = high / 2.0 - low / 2.0;
        let share = |value: f64| {
            if span > 0.0 {
                (value / 2.0 - low / 2.0) / span
            } else {
                0.5
            }
        };
        let cells = values.mapv(|value| (share(value).clamp(0.0, 1.0) * 255.0).round() as u8);
        Self::new(
            cells,
            colours::gradient(),
            Subject::Field {
                sites: values.dim().into(),
                range,
            },
        )
    }
}

/// On a triangular lattice of this `shape`.
fn nearest_site(point: [f64; 2], shape: [usize; 2]) -> [usize; 2] {
    let [below, above] = [0.0, 1.0].map(|step| {
        let row = ((point[0] / ROW_HEIGHT + step) as usize).min(shape[0] - 1);
        let column = (point[1] - Tiling::Triangular.position([row, 0])[1]).round();
        [row, (column as usize).min(shape[1] - 1)]
    });
    let distance = |site| {
        let centre = Tiling::Triangular.position(site);
        (centre[0] - point[0]).powi(2) + (centre[1] - point[1]).powi(2)
    };
    if distance(below) <= distance(above) {
        below
    } else {
        above
    }
}

fn require_drawable(values: &ArrayRef2<f64>) -> Result<()> {
    require_size(values.dim().into())?;
    match values.indexed_iter().find(|(_, value)| !value.is_finite()) {
        Some(((i, j), &value)) => Err(Error::parameter(
            format!("the field at [{i}, {j}]"),
            value,
            "finite",
        )),
        None => Ok(()),
    }
}
