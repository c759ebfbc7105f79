//! The lattice's shape, boundaries and neighbours.

use ndarray::{Array, ArrayD, Dim, Dimension};

use crate::support::error::{Error, Result};

/// One value per site: an [`ndarray::Array2`] for `D = 2`, an [`ndarray::Array3`] for `D = 3`.
pub type Field<T, const D: usize> = Array<T, Dim<[usize; D]>>;

/// What lies at both ends of an axis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Boundary {
    /// The last site is beside the first, as in the paper.
    #[default]
    Periodic,
    /// Walls at -1/2 and `L` - 1/2. No solute crosses them, and no neighbour lies beyond.
    Wall,
}

impl Boundary {
    /// The position after a `step` of -1, 0 or 1 on an axis of `length` sites.
    #[inline]
    pub(crate) fn step(self, position: usize, step: isize, length: usize) -> Option<usize> {
        let [before, after] = self.around(position, length);
        [before, Some(position), after][(step + 1) as usize]
    }

    /// The positions before and after `position` on an axis of `length` sites.
    #[inline]
    pub(crate) fn around(self, position: usize, length: usize) -> [Option<usize>; 2] {
        let wraps = self == Self::Periodic;
        [
            position.checked_sub(1).or(wraps.then_some(length - 1)),
            if position + 1 < length {
                Some(position + 1)
            } else {
                wraps.then_some(0)
            },
        ]
    }
}

/// A square (`D = 2`) or cubic (`D = 3`) lattice. Sites count from 0, in row-major order.
///
/// ```
/// use polynuclear::{Boundary, Grid};
///
/// let film = Grid::new([48, 96])?.with_boundaries([Boundary::Wall, Boundary::Periodic]);
/// assert_eq!(film.neighbours([0, 0]).collect::<Vec<_>>(), [[1, 0], [0, 95], [0, 1]]);
/// # Ok::<(), polynuclear::Error>(())
/// ```
///
/// With `serde`, the fields are `shape` and `boundaries` (`periodic` or `wall`). Reading needs only `shape`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(into = "stored::Grid", try_from = "stored::Grid")
)]
pub struct Grid<const D: usize> {
    shape: [usize; D],
    boundaries: [Boundary; D],
}

impl<const D: usize> Grid<D> {
    /// A lattice that is periodic along every axis.
    ///
    /// # Errors
    /// Each side must be from 3 to 2<sup>24</sup>, and the number of sites at most 2<sup>40</sup>.
    pub fn new(shape: [usize; D]) -> Result<Self> {
        const { assert!(D == 2 || D == 3, "lattices have 2 or 3 dimensions") };
        let volume = shape
            .iter()
            .try_fold(1usize, |volume, &side| volume.checked_mul(side));
        if !shape.iter().all(|side| (3..=1 << 24).contains(side))
            || volume.is_none_or(|v| v as u64 > 1 << 40)
        {
            return Err(Error::shape(
                "the lattice",
                &shape,
                "from 3 to 2^24 along each axis, with at most 2^40 sites",
            ));
        }
        Ok(Self {
            shape,
            boundaries: [Boundary::Periodic; D],
        })
    }

    /// The same lattice with a boundary chosen for each axis.
    #[must_use]
    pub fn with_boundaries(self, boundaries: [Boundary; D]) -> Self {
        Self { boundaries, ..self }
    }

    /// The number of sites along each axis.
    pub fn shape(&self) -> [usize; D] {
        self.shape
    }

    /// The boundary of each axis.
    pub fn boundaries(&self) -> [Boundary; D] {
        self.boundaries
    }

    /// The number of sites, `V`.
    pub fn volume(&self) -> usize {
        self.shape.iter().product()
    }

    /// Whether `site` lies on the lattice.
    pub fn contains(&self, site: [usize; D]) -> bool {
        site.iter()
            .zip(self.shape)
            .all(|(&position, side)| position < side)
    }

    /// The nearest neighbours of `site`, axis by axis. A site outside the lattice has none.
    pub fn neighbours(&self, site: [usize; D]) -> impl Iterator<Item = [usize; D]> + use<D> {
        let grid = *self;
        (0..if grid.contains(site) { D } else { 0 }).flat_map(move |axis| {
            let positions = grid.boundaries[axis].around(site[axis], grid.shape[axis]);
            positions.into_iter().flatten().map(move |position| {
                let mut neighbour = site;
                neighbour[axis] = position;
                neighbour
            })
        })
    }

    /// The place of `site` in row-major order.
    pub(crate) fn index(&self, site: [usize; D]) -> usize {
        site.iter()
            .zip(self.shape)
            .fold(0, |index, (position, side)| index * side + position)
    }

    /// The site at place `index` in row-major order.
    pub(crate) fn site(&self, index: usize) -> [usize; D] {
        unravel(index, self.shape)
    }

    /// Refuses an array that does not have this lattice's shape.
    pub(crate) fn require_shape(&self, name: &str, shape: &[usize]) -> Result<()> {
        if shape == self.shape {
            Ok(())
        } else {
            Err(Error::shape(
                name,
                shape,
                format!("the lattice's, {:?}", self.shape),
            ))
        }
    }

    /// Wraps one value per site, in row-major order.
    pub(crate) fn field<T>(&self, values: Vec<T>) -> Field<T, D>
    where
        Dim<[usize; D]>: Dimension,
    {
        ArrayD::from_shape_vec(&self.shape[..], values)
            .and_then(ArrayD::into_dimensionality)
            .expect("one value per site")
    }
}

/// The position at place `index` of a row-major box of `shape`.
pub(crate) fn unravel<const D: usize>(mut index: usize, shape: [usize; D]) -> [usize; D] {
    let mut position = [0; D];
    for axis in (0..D).rev() {
        position[axis] = index % shape[axis];
        index /= shape[axis];
    }
    position
}

/// A [`Grid`], or a bare shape such as `[400, 400]` for a periodic one.
pub trait IntoGrid<const D: usize> {
    /// Validates the shape, as [`Grid::new`] does.
    fn into_grid(self) -> Result<Grid<D>>;
}

impl<const D: usize> IntoGrid<D> for Grid<D> {
    fn into_grid(self) -> Result<Grid<D>> {
        Ok(self)
    }
}

impl<const D: usize> IntoGrid<D> for [usize; D] {
    fn into_grid(self) -> Result<Grid<D>> {
        Grid::new(self)
    }
}

#[cfg(feature = "serde")]
pub(crate) mod stored {
    use super::Boundary;
    use crate::support::error::{Error, Result};

    /// Lists stand for arrays, which serde does not take at a generic length.
    #[derive(serde::Serialize, serde::Deserialize)]
    #[serde(deny_unknown_fields)]
    pub(crate) struct Grid {
        pub(crate) shape: Vec<usize>,
        pub(crate) boundaries: Option<Vec<Boundary>>,
    }

    impl<const D: usize> From<super::Grid<D>> for Grid {
        fn from(grid: super::Grid<D>) -> Self {
            Self {
                shape: grid.shape.into(),
                boundaries: Some(grid.boundaries.into()),
            }
        }
    }

    impl<const D: usize> TryFrom<Grid> for super::Grid<D> {
        type Error = Error;

        fn try_from(read: Grid) -> Result<Self> {
            let grid = Self::new(per_axis(read.shape, || "the list `shape`".into())?)?;
            let Some(boundaries) = read.boundaries else {
                return Ok(grid);
            };
            Ok(grid.with_boundaries(per_axis(boundaries, || "the list `boundaries`".into())?))
        }
    }

    pub(crate) fn per_axis<T, const D: usize>(
        list: Vec<T>,
        name: impl Fn() -> String,
    ) -> Result<[T; D]> {
        list.try_into().map_err(|list: Vec<T>| {
            Error::shape(name(), &[list.len()], format!("[{D}], one entry per axis"))
        })
    }
}
