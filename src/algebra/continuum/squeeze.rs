//! A smaller box for the points that crowd together.
//!
//! A potential that ends at some reach cannot tell a gap of that reach from a wider one. So along each axis, the wide gaps between
//! the crowds are closed to it.

use crate::geometry::space::{Point, Space};

/// A cell is crowded if it holds this many times its share of the points.
const CROWDED: f64 = 6.0;

/// A stretch of an axis that is kept.
#[derive(Clone, Copy)]
struct Stretch {
    low: f64,
    high: f64,
    /// Where it starts in the smaller box.
    start: f64,
}

pub(super) struct Squeeze {
    pub(super) space: Space,
    /// In rising order.
    stretches: [Vec<Stretch>; 3],
}

impl Squeeze {
    /// `None` if no cell is crowded.
    pub(super) fn new(space: Space, points: &[Point], reach: f64) -> Option<Self> {
        let shape = space.cells(reach, points.len());
        let cell_of = |point: Point| {
            let cell = space.cell_of(point, shape);
            [
                cell / shape[2] / shape[1],
                cell / shape[2] % shape[1],
                cell % shape[2],
            ]
        };
        let mut counts = vec![0_u32; shape.iter().product()];
        points
            .iter()
            .for_each(|&point| counts[space.cell_of(point, shape)] += 1);
        let many = CROWDED * (1.0 + points.len() as f64 / counts.len() as f64);

        // The cells beside a crowded one count too, since a point there has as many neighbours.
        let mut is_kept = vec![false; counts.len()];
        for cell in (0..counts.len()).filter(|&cell| f64::from(counts[cell]) > many) {
            let place = [
                cell / shape[2] / shape[1],
                cell / shape[2] % shape[1],
                cell % shape[2],
            ];
            for shifts in (0..27).map(|each| [each / 9, each / 3 % 3, each % 3]) {
                is_kept[(0..3).fold(0, |cell, axis| {
                    cell * shape[axis]
                        + (place[axis] + shape[axis] + shifts[axis] - 1) % shape[axis]
                })] = true;
            }
        }
        let mut ranges = shape.map(|cells| vec![[f64::INFINITY, f64::NEG_INFINITY]; cells]);
        for &point in points
            .iter()
            .filter(|&&point| is_kept[space.cell_of(point, shape)])
        {
            for (axis, slab) in cell_of(point).into_iter().enumerate() {
                let [low, high] = &mut ranges[axis][slab];
                (*low, *high) = (low.min(point[axis]), high.max(point[axis]));
            }
        }

        let mut squeeze = Self {
            space,
            stretches: Default::default(),
        };
        for (axis, stretches) in squeeze.stretches.iter_mut().enumerate() {
            for &[low, high] in ranges[axis].iter().filter(|[low, high]| low <= high) {
                match stretches.last_mut() {
                    Some(last) if low - last.high < reach => last.high = high,
                    last => {
                        let start = last.map_or(0.0, |last| last.end() + reach);
                        stretches.push(Stretch { low, high, start });
                    }
                }
            }
            let (first, last) = (stretches.first()?, stretches.last()?);
            if space.has_axis(axis) {
                squeeze.space.sides[axis] =
                    last.end() + reach.min(space.sides[axis] - last.high + first.low);
            }
        }
        Some(squeeze)
    }

    /// The indices of those `points` that have a place in the smaller box, and these places.
    pub(super) fn members(&self, points: &[Point]) -> (Vec<u32>, Vec<Point>) {
        (0..)
            .zip(points)
            .filter_map(|(index, &point)| Some((index, self.place_of(point)?)))
            .unzip()
    }

    /// Its place in the smaller box, if it has one.
    pub(super) fn place_of(&self, mut point: Point) -> Option<Point> {
        for (along, stretches) in point.iter_mut().zip(&self.stretches) {
            let stretch =
                stretches.get(stretches.partition_point(|stretch| stretch.high < *along))?;
            *along = (*along >= stretch.low).then_some(stretch.start + (*along - stretch.low))?;
        }
        Some(self.space.wrap(point))
    }
}

impl Stretch {
    fn end(&self) -> f64 {
        self.start + (self.high - self.low)
    }
}
