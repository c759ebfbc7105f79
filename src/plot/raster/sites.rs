//! Flat pictures, with one cell for each site.

use std::ops::RangeInclusive;

use ndarray::{Array2, ArrayRef2};

use super::picture::{Picture, Subject, require_size};
use crate::error::{Error, Result, require};
use crate::grid::{Grid, IntoGrid};
use crate::growth::{Crystal, GrowthModel};
use crate::labelling::{self, Label};
use crate::models::SquareCml;
use crate::plot::colours::{self, CRYSTALS, INK, WHITE};

/// The palette is white, ink, and then this many tints of each hue.
const TINTS: usize = 4;
const EMPTY: u8 = 0;
const SEAM: u8 = 1;

impl Picture {
    /// The crystals of a square lattice: free ones in blues, and collided ones in oranges.
    ///
    /// A site is paler the less it is filled, and a black seam parts crystals that have grown together.
    ///
    /// # Errors
    /// The lattice is too large for a picture.
    pub fn crystals(model: &SquareCml) -> Result<Self> {
        require_size(model.grid().shape())?;
        let (owner, filled) = (model.owner(), model.order_parameter());
        Ok(Self::tinted(
            model.grid(),
            &model.crystals(),
            &owner,
            &filled,
        ))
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
            &labelling::crystals(grid, owner, x)?,
            owner,
            x,
        ))
    }

    fn tinted(
        grid: Grid<2>,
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
            if filled[[i, j]] == 1.0 && grid.neighbours([i, j]).any(across) {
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
        require(
            "the start of the colour range",
            low,
            low.is_finite(),
            "finite",
        )?;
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
