//! Flat, kink or concave: the shape of the crystal surface at an interface site.
//!
//! The kind of a site depends on how many of its nearest neighbours are crystal. In the paper, flat sites grow more slowly
//! by the factor `b0`.
//!
//! ```
//! use polynuclear::flatness::{self, Flatness};
//! use polynuclear::{Grid, ndarray::Array2};
//!
//! let mut crystal = Array2::from_elem((5, 5), false);
//! for site in [[1, 1], [1, 2], [2, 1]] {
//!     crystal[site] = true;
//! }
//! let surface = flatness::of_array(Grid::new([5, 5])?, &crystal)?;
//! assert_eq!(surface[[2, 2]], Some(Flatness::Kink)); // the inner corner of the L
//! assert_eq!(surface[[0, 1]], Some(Flatness::Flat));
//! assert_eq!(surface[[4, 4]], None);
//! # Ok::<(), polynuclear::Error>(())
//! ```

use ndarray::{ArrayRef, Dim, Dimension};

use crate::geometry::grid::{Field, Grid, IntoGrid};
use crate::geometry::tiling::Tiling;
use crate::support::error::{Error, Result};

/// The kind of an interface site, in `d` dimensions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Flatness {
    /// One crystal neighbour.
    Flat,
    /// From 2 to `d` crystal neighbours.
    Kink,
    /// More than `d` crystal neighbours.
    Concave,
}

impl Flatness {
    /// The kind of a site with this many crystal neighbours, or `None` if it has none.
    pub const fn from_neighbours(crystal_neighbours: usize, dimensions: usize) -> Option<Self> {
        match crystal_neighbours {
            0 => None,
            1 => Some(Self::Flat),
            count if count <= dimensions => Some(Self::Kink),
            _ => Some(Self::Concave),
        }
    }
}

/// The directions in which a site has crystal neighbours, one bit for each.
pub(crate) type Contacts = u8;

/// The faces that a site with these `contacts` lies on, if it is flat. Only at a corner of the triangular lattice do the two differ.
pub(crate) fn faces(contacts: Contacts, tiling: Tiling) -> Option<[usize; 2]> {
    let alone = (contacts.count_ones() == 1).then_some(contacts.trailing_zeros() as usize);
    match (tiling, alone) {
        (Tiling::Triangular, Some(corner)) => Some([(corner + 5) % 6, corner]),
        (Tiling::Triangular, None) => {
            let edge = (0..6).find(|edge| contacts == 1 << edge | 1 << ((edge + 1) % 6));
            edge.map(|edge| [edge; 2])
        }
        _ => alone.map(|face| [face; 2]),
    }
}

/// The kind of one site, or `None` if it is crystal or has no crystal neighbour.
///
/// # Errors
/// `crystal` does not have the lattice's shape, or `site` lies outside it.
pub fn of_site<const D: usize>(
    grid: impl IntoGrid<D>,
    crystal: &ArrayRef<bool, Dim<[usize; D]>>,
    site: [usize; D],
) -> Result<Option<Flatness>>
where
    Dim<[usize; D]>: Dimension,
{
    let grid = grid.into_grid()?;
    grid.require_shape("the crystal array", crystal.shape())?;
    if let Some(axis) = (0..D).find(|&axis| site[axis] >= grid.shape()[axis]) {
        let allowed = format!("below {}", grid.shape()[axis]);
        return Err(Error::parameter(
            format!("coordinate {axis} of site {site:?}"),
            site[axis] as f64,
            allowed,
        ));
    }
    let crystal = crystal.view().into_dyn();
    Ok(classify(grid, site, |site| crystal[&site[..]]))
}

/// The kind of every site, as [`of_site`] gives it.
///
/// # Errors
/// `crystal` does not have the lattice's shape.
pub fn of_array<const D: usize>(
    grid: impl IntoGrid<D>,
    crystal: &ArrayRef<bool, Dim<[usize; D]>>,
) -> Result<Field<Option<Flatness>, D>>
where
    Dim<[usize; D]>: Dimension,
{
    let grid = grid.into_grid()?;
    grid.require_shape("the crystal array", crystal.shape())?;
    let crystal: Vec<bool> = crystal.iter().copied().collect();
    let kinds = (0..grid.volume())
        .map(|index| classify(grid, grid.site(index), |site| crystal[grid.index(site)]));
    Ok(grid.field(kinds.collect()))
}

fn classify<const D: usize>(
    grid: Grid<D>,
    site: [usize; D],
    is_crystal: impl Fn([usize; D]) -> bool,
) -> Option<Flatness> {
    if is_crystal(site) {
        return None;
    }
    Flatness::from_neighbours(
        grid.neighbours(site)
            .filter(|&neighbour| is_crystal(neighbour))
            .count(),
        D,
    )
}
