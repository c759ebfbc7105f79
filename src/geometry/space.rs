//! The box in which distances are measured. A `Grid`, a `Window` and `Centres` each stand for one.

use rand::Rng;

use super::grid::Boundary;
use crate::support::error::{Error, Result};
use crate::support::random;

pub(crate) const AXIS_NAMES: [&str; 3] = ["x", "y", "z"];

/// A place or an offset. In 2D the middle coordinate is 0, so that the outer and the inner loop both have work.
pub(crate) type Point = [f64; 3];

pub(crate) fn point<const D: usize>(coordinates: [f64; D]) -> Point {
    padded(coordinates, 0.0)
}

pub(crate) fn place_of<const D: usize>(site: [usize; D]) -> Point {
    point(site.map(|along| along as f64))
}

fn padded<T: Copy, const D: usize>(values: [T; D], middle: T) -> [T; 3] {
    let middle = if D == 3 { values[1] } else { middle };
    [values[0], middle, values[D - 1]]
}

pub(crate) fn coordinates<T: Copy, const D: usize>(point: [T; 3]) -> [T; D] {
    std::array::from_fn(|axis| point[if axis == D - 1 { 2 } else { axis }])
}

/// Its sides are lengths, or numbers of sites. The dimension is not in its type, so that its users are compiled once.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Space<T = f64> {
    /// In 2D the middle one is 1, which leaves volumes and row-major indices as they are.
    pub(crate) sides: [T; 3],
    pub(crate) boundaries: [Boundary; 3],
    pub(crate) dimensions: usize,
}

impl<T: Copy + From<u8>> Space<T> {
    pub(crate) fn new<const D: usize>(sides: [T; D], boundaries: [Boundary; D]) -> Self {
        Self {
            sides: padded(sides, 1.into()),
            boundaries: padded(boundaries, Boundary::Wall),
            dimensions: D,
        }
    }

    pub(crate) fn has_axis(&self, axis: usize) -> bool {
        axis != 1 || self.dimensions == 3
    }

    pub(crate) fn axes(&self) -> impl Iterator<Item = usize> {
        (0..3).filter(|&axis| self.has_axis(axis))
    }

    pub(crate) fn is_periodic(&self, axis: usize) -> bool {
        self.boundaries[axis] == Boundary::Periodic
    }
}

impl Space {
    pub(crate) fn periodic<const D: usize>(sides: [f64; D]) -> Self {
        Self::new(sides, [Boundary::Periodic; D])
    }

    pub(crate) fn volume(&self) -> f64 {
        self.sides.iter().product()
    }

    pub(crate) fn shortest_side(&self) -> f64 {
        let sides = self.axes().map(|axis| self.sides[axis]);
        sides.fold(f64::INFINITY, f64::min)
    }

    pub(crate) fn longest_side(&self) -> f64 {
        self.axes().map(|axis| self.sides[axis]).fold(0.0, f64::max)
    }

    /// The side of the square or cube that each of `count` points has to itself.
    pub(crate) fn spacing(&self, count: usize) -> f64 {
        (self.volume() / count.max(1) as f64).powf(1.0 / self.dimensions as f64)
    }

    /// How many cells of at least `width` fit along each axis. They widen until there are at most `most`.
    pub(crate) fn cells(&self, mut width: f64, most: usize) -> [usize; 3] {
        // Keeps round numbers off the edge between two counts, where the unit of length would decide.
        width *= 1.000_137;
        loop {
            let along = |axis| match self.has_axis(axis) {
                true => (self.sides[axis] / width).floor().clamp(1.0, 1e9),
                false => 1.0,
            };
            let counts = [0, 1, 2].map(along);
            if counts.iter().product::<f64>() <= most.max(1) as f64 {
                return counts.map(|count| count as usize);
            }
            width *= 1.259;
        }
    }

    /// The place, in row-major order, of the cell that holds a point of the box.
    pub(crate) fn cell_of(&self, point: Point, shape: [usize; 3]) -> usize {
        (0..3).fold(0, |place, axis| {
            let along = (point[axis] / self.sides[axis] * shape[axis] as f64) as usize;
            place * shape[axis] + along.min(shape[axis] - 1)
        })
    }

    /// The image of a finite point that lies in the box, far edges excluded.
    pub(crate) fn wrap(&self, point: Point) -> Point {
        std::array::from_fn(|axis| {
            let along = point[axis].rem_euclid(self.sides[axis]);
            // Adding 0 turns -0 into 0.
            if along < self.sides[axis] {
                along + 0.0
            } else {
                0.0
            }
        })
    }

    /// A point of the box, with equal chance.
    pub(crate) fn anywhere(&self, rng: &mut impl Rng) -> Point {
        let mut point = [0.0; 3];
        for axis in self.axes() {
            point[axis] = (1.0 - random::unit(rng)) * self.sides[axis];
        }
        self.wrap(point)
    }

    /// The distance between two points of the box along each axis, the short way round.
    #[inline]
    pub(crate) fn offset(&self, from: Point, to: Point) -> Point {
        std::array::from_fn(|axis| {
            let direct = (from[axis] - to[axis]).abs();
            match self.boundaries[axis] {
                Boundary::Periodic => direct.min(self.sides[axis] - direct),
                Boundary::Wall => direct,
            }
        })
    }
}

#[inline]
pub(crate) fn squared_length(offset: Point) -> f64 {
    offset[0].powi(2) + offset[1].powi(2) + offset[2].powi(2)
}

/// Refuses a position that is not finite. It is the `kind` of point with this `index`.
pub(crate) fn require_finite_point(kind: &str, index: usize, position: &[f64]) -> Result<()> {
    match position.iter().position(|along| !along.is_finite()) {
        Some(axis) => {
            let name = format!("{} of {kind} {index}", AXIS_NAMES[axis]);
            Err(Error::parameter(name, position[axis], "finite"))
        }
        None => Ok(()),
    }
}

/// The lowest indices of two points at one place, if there are any. Each point comes with its index.
pub(crate) fn first_repeat(points: &mut dyn Iterator<Item = (Point, usize)>) -> Option<[usize; 2]> {
    // Adding 0 turns -0 into 0.
    let bits = |(point, index): (Point, _)| (point.map(|along| (along + 0.0).to_bits()), index);
    let mut sorted: Vec<_> = points.map(bits).collect();
    sorted.sort_unstable();
    let repeats = sorted.windows(2).filter(|pair| pair[0].0 == pair[1].0);
    repeats.map(|pair| [pair[0].1, pair[1].1]).min()
}

/// Refuses two of the `chosen` positions at one place.
pub(crate) fn require_distinct<const D: usize>(
    positions: &[[f64; D]],
    chosen: impl Iterator<Item = usize>,
) -> Result<()> {
    match first_repeat(&mut chosen.map(|index| (point(positions[index]), index))) {
        Some(indices) => Err(Error::PointsCoincide {
            indices,
            position: positions[indices[0]].to_vec(),
        }),
        None => Ok(()),
    }
}
