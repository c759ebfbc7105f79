//! One convex cell around a seed at the origin, cut down plane by plane.
//!
//! A corner is the meeting of three planes. Where more meet, several corners coincide.

use crate::geometry::neighbours::tree::Point;

/// The half-space `2 normal · x <= bound`.
#[derive(Clone, Copy)]
struct Plane {
    normal: Point,
    bound: i64,
}

impl Plane {
    /// Halfway to a seed at `offset`.
    fn bisector(offset: Point) -> Self {
        Self {
            normal: offset,
            bound: offset.iter().map(|along| along * along).sum(),
        }
    }
}

#[derive(Clone, Copy)]
struct Corner {
    /// In right-handed order of their normals.
    planes: [usize; 3],
    position: [f64; 3],
}

impl Corner {
    /// Each edge as a pair of planes. The corner at its other end has the pair reversed.
    fn edges(&self) -> [[usize; 2]; 3] {
        let [a, b, c] = self.planes;
        [[a, b], [b, c], [c, a]]
    }
}

#[derive(Default)]
pub(super) struct Polyhedron<const D: usize> {
    planes: Vec<Plane>,
    corners: Vec<Corner>,
    /// The edges of the corners that the present cut removes.
    loose: Vec<[usize; 2]>,
}

impl<const D: usize> Polyhedron<D> {
    /// Starts again from the box that reaches half of `extent` down and up each axis.
    pub(super) fn reset(&mut self, extent: [[i64; 2]; 3]) {
        self.planes.clear();
        self.corners.clear();
        for (axis, bounds) in extent.into_iter().enumerate() {
            for (sign, bound) in [-1, 1].into_iter().zip(bounds) {
                let normal = std::array::from_fn(|along| if along == axis { sign } else { 0 });
                self.planes.push(Plane { normal, bound });
            }
        }
        for octant in 0..8_usize {
            let [x, y, z] = std::array::from_fn(|axis| 2 * axis + (octant >> axis & 1));
            let planes = if octant.count_ones() % 2 == 1 {
                [x, y, z]
            } else {
                [y, x, z]
            };
            self.corners.push(corner(&self.planes, planes));
        }
    }

    /// Gives up the points that are nearer to a seed at `offset`. If there are any, it adds a plane and says so.
    pub(super) fn cut(&mut self, offset: Point) -> bool {
        let plane = Plane::bisector(offset);
        let Self {
            planes,
            corners,
            loose,
        } = self;
        loose.clear();
        corners.retain(|corner| {
            let beyond = is_beyond(planes, corner, plane);
            if beyond {
                loose.extend(corner.edges());
            }
            !beyond
        });
        if !loose.is_empty() {
            planes.push(plane);
            let crossing = loose.iter().filter(|&&[a, b]| !loose.contains(&[b, a]));
            corners.extend(crossing.map(|&[a, b]| corner(planes, [a, b, planes.len() - 1])));
        }
        !loose.is_empty()
    }

    /// The planes at each corner that is nearer to a seed at `offset`, counted in the order of their adding.
    pub(super) fn planes_cut_by(&self, offset: Point) -> impl Iterator<Item = usize> {
        let plane = Plane::bisector(offset);
        let beyond = move |corner: &&Corner| is_beyond(&self.planes, corner, plane);
        self.corners
            .iter()
            .filter(beyond)
            .flat_map(|corner| corner.planes)
    }

    /// The square of the distance beyond which no seed can cut the cell.
    pub(super) fn squared_reach(&self) -> f64 {
        let squared =
            |corner: &Corner| corner.position[..D].iter().map(|along| along * along).sum();
        4.0 * self.corners.iter().map(squared).fold(0.0, f64::max)
    }

    /// Whether some point of the box from `low` to `high` is nearer to a corner than the origin is.
    pub(super) fn can_be_cut_from(&self, low: Point, high: Point) -> bool {
        let [low, high] = [low, high].map(|point| point.map(|along| along as f64));
        self.corners.iter().any(|corner| {
            let excess = |axis: usize| {
                let nearest = corner.position[axis].max(low[axis]).min(high[axis]);
                nearest * (nearest - 2.0 * corner.position[axis])
            };
            (0..D).map(excess).sum::<f64>() < 0.0
        })
    }

    /// The volume, as tetrahedra from the origin over a fan of triangles on each face.
    pub(super) fn size(&self) -> f64 {
        let mut hubs = vec![[0.0; 3]; self.planes.len()];
        let mut ends = Vec::with_capacity(3 * self.corners.len());
        for (index, corner) in self.corners.iter().enumerate() {
            for [a, b] in corner.edges() {
                hubs[a] = corner.position;
                ends.push(([a.min(b), a.max(b)], index));
            }
        }
        ends.sort_unstable();
        let beside_edge = |&[(faces, from), (_, to)]: &[([usize; 2], usize); 2]| {
            let (from, to) = (self.corners[from].position, self.corners[to].position);
            // Differences first: a long thin cell far from its seed would otherwise lose digits.
            let normal = cross(from, std::array::from_fn(|axis| to[axis] - from[axis]));
            let height = |hub: [f64; 3]| {
                (0..3)
                    .map(|axis| normal[axis] * (hub[axis] - from[axis]))
                    .sum::<f64>()
            };
            height(hubs[faces[0]]).abs() + height(hubs[faces[1]]).abs()
        };
        ends.as_chunks().0.iter().map(beside_edge).sum::<f64>() / 6.0
    }
}

fn corner(planes: &[Plane], meeting: [usize; 3]) -> Corner {
    let (doubled, denominator) = intersection(planes, meeting);
    Corner {
        planes: meeting,
        position: doubled.map(|along| along as f64 / (2 * denominator) as f64),
    }
}

/// Twice the point where three planes meet, as numerators over one positive denominator.
///
/// A lattice has sides of at most 2^24 and at most 2^40 sites, and the box of real points has sides
/// of at most 2^24 in 2D and 2^18 in 3D. So no number here or in [`is_beyond`] passes 2^110.
fn intersection(planes: &[Plane], meeting: [usize; 3]) -> ([i128; 3], i64) {
    let [a, b, c] = meeting.map(|index| planes[index]);
    let minors = [
        cross(b.normal, c.normal),
        cross(c.normal, a.normal),
        cross(a.normal, b.normal),
    ];
    let numerator = |axis: usize| {
        [a, b, c]
            .iter()
            .zip(&minors)
            .map(|(plane, minor)| i128::from(plane.bound) * i128::from(minor[axis]))
            .sum()
    };
    (
        std::array::from_fn(numerator),
        (0..3).map(|axis| a.normal[axis] * minors[0][axis]).sum(),
    )
}

/// Whether a corner lies strictly outside `plane`. Integers decide wherever rounding could.
fn is_beyond(planes: &[Plane], corner: &Corner, plane: Plane) -> bool {
    /// A bound on the rounding in a corner's position and in this sum, with room to spare.
    const ROUNDING: f64 = 16.0 * f64::EPSILON;
    let terms: [f64; 3] =
        std::array::from_fn(|axis| 2.0 * plane.normal[axis] as f64 * corner.position[axis]);
    let excess = terms.iter().sum::<f64>() - plane.bound as f64;
    if excess.abs() > ROUNDING * terms.iter().map(|term| term.abs()).sum::<f64>() {
        return excess > 0.0;
    }
    let (doubled, denominator) = intersection(planes, corner.planes);
    let along_normal: i128 = (0..3)
        .map(|axis| i128::from(plane.normal[axis]) * doubled[axis])
        .sum();
    along_normal > i128::from(plane.bound) * i128::from(denominator)
}

fn cross<T: Copy + std::ops::Mul<Output = T> + std::ops::Sub<Output = T>>(
    a: [T; 3],
    b: [T; 3],
) -> [T; 3] {
    [
        a[1] * b[2] - a[2] * b[1],
        a[2] * b[0] - a[0] * b[2],
        a[0] * b[1] - a[1] * b[0],
    ]
}
