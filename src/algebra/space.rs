//! A periodic box in 2D or 3D.

/// A place or an offset. In 2D the middle coordinate is 0, so that the outer and the inner loop both have work.
pub(crate) type Point = [f64; 3];

pub(crate) fn point<const D: usize>(coordinates: [f64; D]) -> Point {
    let middle = if D == 3 { coordinates[1] } else { 0.0 };
    [coordinates[0], middle, coordinates[D - 1]]
}

pub(crate) fn coordinates<const D: usize>(point: Point) -> [f64; D] {
    std::array::from_fn(|axis| point[if axis == D - 1 { 2 } else { axis }])
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Space {
    /// In 2D the middle one is 1.
    pub(crate) sides: Point,
    pub(crate) dimensions: usize,
}

impl Space {
    pub(crate) fn new<const D: usize>(sides: [f64; D]) -> Self {
        let mut sides = point(sides);
        if D == 2 {
            sides[1] = 1.0;
        }
        Self {
            sides,
            dimensions: D,
        }
    }

    pub(crate) fn has_axis(&self, axis: usize) -> bool {
        axis != 1 || self.dimensions == 3
    }

    pub(crate) fn axes(&self) -> impl Iterator<Item = usize> {
        (0..3).filter(|&axis| self.has_axis(axis))
    }

    pub(crate) fn volume(&self) -> f64 {
        self.sides.iter().product()
    }

    pub(crate) fn shortest_side(&self) -> f64 {
        let sides = self.axes().map(|axis| self.sides[axis]);
        sides.fold(f64::INFINITY, f64::min)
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

    /// The square of the distance between two points of the box, the short way round.
    pub(crate) fn squared_distance(&self, from: Point, to: Point) -> f64 {
        let along = |axis: usize| {
            let direct = (from[axis] - to[axis]).abs();
            direct.min(self.sides[axis] - direct).powi(2)
        };
        along(0) + along(1) + along(2)
    }
}
