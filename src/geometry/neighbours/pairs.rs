//! Finds the pairs of points within a radius, in time proportional to their number.

use std::ops::Range;

use crate::geometry::grid::unravel;
use crate::geometry::space::{Space, coordinates, point};
use crate::geometry::window::Window;

/// More buckets along an axis would save nothing, and their numbers would not fit 64 bits.
const MAX_BUCKETS: f64 = (1 << 20) as f64;

/// Buckets are this much wider than the radius, so that rounding cannot put a pair two buckets apart.
const BUCKET_MARGIN: f64 = 1.0 + 1e-6;

/// Two points, by their places in the caller's list.
pub(crate) struct Pair {
    pub indices: [usize; 2],
    /// Less what rounding may have added, so that a pair at a radius counts in any unit.
    pub distance: f64,
    /// Makes up for pairs of the same offset that reach beyond the window.
    pub weight: f64,
}

/// Points sorted into buckets at least as wide as the radius. Only occupied buckets cost anything.
pub(crate) struct Pairs<const D: usize> {
    /// A power of two near the radius. Lengths are kept in it, so that no square overflows.
    unit: f64,
    radius: f64,
    rounding: f64,
    space: Space,
    points: Vec<([f64; D], usize)>,
    /// The places in `points` of each two buckets that touch, and of each bucket with itself.
    blocks: Vec<[Range<usize>; 2]>,
}

impl<const D: usize> Pairs<D> {
    /// `radius` is positive, and at most half of the shortest side.
    pub fn new(window: Window<D>, positions: &[[f64; D]], radius: f64) -> Self {
        let shape = window.sides().map(|side| {
            let count = (side / radius / BUCKET_MARGIN).min(MAX_BUCKETS) as usize;
            // Of two periodic buckets, each would be both of the other's neighbours.
            if count < 3 { 1 } else { count }
        });
        let bucket_of = |point: [f64; D]| -> [usize; D] {
            let shares = window.shares(point);
            std::array::from_fn(|axis| {
                ((shares[axis] * shape[axis] as f64) as usize).min(shape[axis] - 1)
            })
        };
        let mut sorted: Vec<([usize; D], usize)> =
            positions.iter().copied().map(bucket_of).zip(0..).collect();
        sorted.sort_unstable();
        let mut buckets: Vec<([usize; D], Range<usize>)> = Vec::new();
        for group in sorted.chunk_by(|a, b| a.0 == b.0) {
            let start = buckets.last().map_or(0, |(_, places)| places.end);
            buckets.push((group[0].0, start..start + group.len()));
        }

        let space = window.space();
        let periodic = window.is_periodic();
        let mut blocks = Vec::new();
        for (bucket, places) in &buckets {
            for other in around(*bucket, shape, periodic).filter(|other| other >= bucket) {
                if let Ok(found) = buckets.binary_search_by_key(&other, |(bucket, _)| *bucket) {
                    blocks.push([places.clone(), buckets[found].1.clone()]);
                }
            }
        }
        /// Within it, a power of two and its inverse are both normal numbers.
        const MOST_OCTAVES: f64 = 1000.0;
        let unit = radius
            .log2()
            .floor()
            .clamp(-MOST_OCTAVES, MOST_OCTAVES)
            .exp2();
        Self {
            unit,
            radius,
            rounding: window.distance_rounding(radius),
            space,
            points: sorted
                .iter()
                .map(|&(_, index)| (positions[index], index))
                .collect(),
            blocks,
        }
    }

    /// About how many pairs [`for_each`](Self::for_each) has to examine.
    pub fn candidates(&self) -> f64 {
        let count = |[a, b]: &[Range<usize>; 2]| {
            a.len() as f64 * b.len() as f64 / if a == b { 2.0 } else { 1.0 }
        };
        self.blocks.iter().map(count).sum()
    }

    /// Visits each pair within the radius once.
    pub fn for_each(&self, mut visit: impl FnMut(Pair)) {
        let per_unit = self.unit.recip();
        let squared_reach = (self.radius * per_unit * BUCKET_MARGIN).powi(2);
        for [own, other] in &self.blocks {
            for place in own.clone() {
                let (from, first) = self.points[place];
                for &(to, second) in &self.points[other.start.max(place + 1)..other.end] {
                    let offset: [f64; D] = coordinates(self.space.offset(point(from), point(to)));
                    let squared: f64 = offset.iter().map(|h| (h * per_unit).powi(2)).sum();
                    if squared > squared_reach {
                        continue;
                    }
                    let distance = squared.sqrt() * self.unit - self.rounding;
                    if distance <= self.radius {
                        visit(Pair {
                            indices: [first, second],
                            distance,
                            weight: self.weight(offset),
                        });
                    }
                }
            }
        }
    }

    /// The translation correction: the window's size over that of its overlap with a shifted copy.
    fn weight(&self, offset: [f64; D]) -> f64 {
        let (space, offset) = (&self.space, point(offset));
        let open_axes = (0..3).filter(|&axis| !space.is_periodic(axis) && (D == 3 || axis != 1));
        open_axes
            .map(|axis| space.sides[axis] / (space.sides[axis] - offset[axis]))
            .product()
    }
}

/// A bucket and those that touch it, each once.
fn around<const D: usize>(
    bucket: [usize; D],
    shape: [usize; D],
    periodic: [bool; D],
) -> impl Iterator<Item = [usize; D]> {
    (0..3_usize.pow(D as u32)).filter_map(move |place| {
        let mut other = bucket;
        for (axis, step) in unravel(place, [3; D]).into_iter().enumerate() {
            let (count, one_up) = (shape[axis], bucket[axis] + step);
            other[axis] = if periodic[axis] && count > 1 {
                (one_up + count - 1) % count
            } else {
                one_up.checked_sub(1).filter(|&along| along < count)?
            };
        }
        Some(other)
    })
}
