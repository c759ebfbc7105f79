//! The region that was observed.

use std::ops::RangeInclusive;

use super::space::{AXIS_NAMES, Space, coordinates};
use crate::geometry::grid::{Boundary, Grid};
use crate::support::error::{Result, require_finite, require_positive};

/// The rectangle or box that was observed. The sample is taken to go on beyond it.
///
/// It holds its edges. A point outside is an error, unless the window is [`cropping`](Self::cropping).
///
/// ```
/// use polynuclear::pattern::{Pattern, Window};
///
/// let window = Window::new([-5.0..=5.0, 0.0..=2.0])?;
/// let (positions, sizes) = ([[5.0, 2.0], [6.0, 1.0]], [1.0, 2.0]);
/// assert!(Pattern::new(window, positions, sizes).is_err());
/// assert_eq!(Pattern::new(window.cropping(), positions, sizes)?.sizes(), [1.0]);
/// # Ok::<(), polynuclear::Error>(())
/// ```
///
/// To map points onto a lattice, each axis is cut into as many equal parts as the lattice has sites
/// along it, and a point goes to the part that holds it; the far edge belongs to the last. Give the
/// lattice the window's proportions, or the pattern is stretched.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window<const D: usize> {
    ends: [(f64, f64); D],
    /// Those of a whole lattice or box. A window cut from a larger sample has none.
    pub(crate) boundaries: Option<[Boundary; D]>,
    pub(crate) merges: bool,
    pub(crate) crops: bool,
}

impl<const D: usize> Window<D> {
    /// A window with this range along x, y and, in 3D, z.
    ///
    /// # Errors
    /// A range is empty or not finite.
    pub fn new(ranges: [RangeInclusive<f64>; D]) -> Result<Self> {
        let ends = ranges.map(RangeInclusive::into_inner);
        for ((low, high), axis) in ends.into_iter().zip(AXIS_NAMES) {
            require_finite(&format!("the window's start along {axis}"), low)?;
            require_positive(&format!("the window's length along {axis}"), high - low)?;
        }
        Ok(Self {
            ends,
            boundaries: None,
            merges: false,
            crops: false,
        })
    }

    /// A whole lattice, in sites from -1/2 to `L` - 1/2, with its periodic edges or walls and nothing beyond.
    pub fn of_grid(grid: Grid<D>) -> Self {
        Self {
            ends: grid.shape().map(|side| (-0.5, side as f64 - 0.5)),
            boundaries: Some(grid.boundaries()),
            merges: false,
            crops: false,
        }
    }

    /// A whole periodic box, from 0 to these valid sides.
    pub(crate) fn periodic(sides: [f64; D]) -> Self {
        Self {
            ends: sides.map(|side| (0.0, side)),
            boundaries: Some([Boundary::Periodic; D]),
            merges: false,
            crops: false,
        }
    }

    /// Leaves out the points that lie outside.
    #[must_use]
    pub fn cropping(self) -> Self {
        Self {
            crops: true,
            ..self
        }
    }

    /// Makes one seed of points that land on one site of a lattice, at the first one's place in the list.
    #[must_use]
    pub fn merging(self) -> Self {
        Self {
            merges: true,
            ..self
        }
    }

    /// The range along each axis.
    pub fn ranges(&self) -> [RangeInclusive<f64>; D] {
        self.ends.map(|(low, high)| low..=high)
    }

    /// The length of each side.
    pub fn sides(&self) -> [f64; D] {
        self.ends.map(|(low, high)| high - low)
    }

    /// The side of a square or cube of the same size.
    pub(crate) fn mean_side(&self) -> f64 {
        // Roots first, so that no volume overflows.
        let roots = self.sides().map(|side| side.powf(1.0 / D as f64));
        roots.iter().product()
    }

    /// The first axis along which `point` lies outside.
    pub(crate) fn axis_outside(&self, point: [f64; D]) -> Option<usize> {
        (0..D).find(|&axis| {
            let ((low, high), rounding) = (self.ends[axis], self.rounding(axis));
            !(low - rounding..=high + rounding).contains(&point[axis])
        })
    }

    /// How far a change of unit may have moved a coordinate along `axis`.
    pub(crate) fn rounding(&self, axis: usize) -> f64 {
        let (low, high) = self.ends[axis];
        4.0 * f64::EPSILON * low.abs().max(high.abs())
    }

    /// The same for a `distance` between two points.
    pub(crate) fn distance_rounding(&self, distance: f64) -> f64 {
        /// However few digits the coordinates leave, a distance stays what it is to this share.
        const AT_MOST: f64 = 1e-7;
        let of_offsets: f64 = (0..D).map(|axis| 2.0 * self.rounding(axis)).sum();
        of_offsets.min(AT_MOST * distance)
    }

    /// A window that was cut from a larger sample ends as at a wall.
    pub(crate) fn space(&self) -> Space {
        Space::new(self.sides(), self.boundaries.unwrap_or([Boundary::Wall; D]))
    }

    pub(crate) fn is_periodic(&self) -> [bool; D] {
        coordinates(self.space().boundaries).map(|boundary| boundary == Boundary::Periodic)
    }

    /// How far along each side a point lies, from 0 to 1.
    pub(crate) fn shares(&self, point: [f64; D]) -> [f64; D] {
        std::array::from_fn(|axis| {
            let (low, high) = self.ends[axis];
            (point[axis] - low) / (high - low)
        })
    }

    /// The site that holds a point of the window, on a lattice of this shape.
    pub(crate) fn site(&self, point: [f64; D], shape: [usize; D]) -> [usize; D] {
        std::array::from_fn(|axis| {
            let (low, high) = self.ends[axis];
            // Rounding must not move a point on a border, such as 0.29 of 100 parts, into the part below.
            let parts =
                (point[axis] - low + self.rounding(axis)) / (high - low) * shape[axis] as f64;
            (parts as usize).min(shape[axis] - 1)
        })
    }
}
