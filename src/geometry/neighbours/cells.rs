//! Points filed by the cells of a box, to find those near a place.

use std::ops::Range;

use crate::geometry::space::{Point, Space};
use crate::support::chunks;

#[derive(Debug)]
pub(crate) struct Cells {
    space: Space,
    shape: [usize; 3],
    /// The caller's index of each point, cell by cell. A *place* is an index into this list.
    pub(crate) order: Vec<u32>,
    /// The coordinates by place, one list for each axis.
    pub(crate) along: [Vec<f64>; 3],
    starts: Vec<u32>,
}

impl Cells {
    /// With about two points to a cell.
    pub(crate) fn new(space: Space, points: &[Point]) -> Self {
        let shape = space.cells(space.spacing(points.len() / 2), points.len());
        Self::of_shape(space, points, shape)
    }

    pub(crate) fn of_shape(space: Space, points: &[Point], shape: [usize; 3]) -> Self {
        let keys = chunks::map(points.len(), |index| {
            space.cell_of(points[index], shape) as u32
        });
        let (order, starts) = chunks::group(&keys, shape.iter().product());
        let along = |axis| chunks::map(order.len(), |place| points[order[place] as usize][axis]);
        Self {
            space,
            shape,
            along: [0_usize, 1, 2].map(along),
            order,
            starts,
        }
    }

    pub(crate) fn point(&self, place: usize) -> Point {
        [0, 1, 2].map(|axis| self.along[axis][place])
    }

    /// How many others share a point's cell, on average, over what an even scatter would give.
    pub(crate) fn crowding(&self) -> f64 {
        let counts = self
            .starts
            .windows(2)
            .map(|ends| f64::from(ends[1] - ends[0]));
        let pairs: f64 = counts.map(|count| count * (count - 1.0)).sum();
        pairs * (self.starts.len() - 1) as f64 / (self.order.len().max(1) as f64).powi(2)
    }

    /// Visits runs of places that hold every periodic image within `reach` of `centre`, and some beyond.
    ///
    /// With each run comes the image of `centre` from which to measure.
    #[inline(always)]
    pub(crate) fn visit_runs(
        &self,
        centre: Point,
        reach: f64,
        mut visit: impl FnMut(Range<usize>, Point),
    ) {
        let [first, second, third] = [0, 1, 2].map(|axis| self.span(axis, centre[axis], reach));
        let mut plane = first;
        while plane.left > 0 {
            let mut row = second;
            while row.left > 0 {
                let row_start = (plane.cell * self.shape[1] + row.cell) * self.shape[2];
                let starts = &self.starts[row_start..=row_start + self.shape[2]];
                let mut run = third;
                while run.left > 0 {
                    let cells = run.left.min(self.shape[2] - run.cell);
                    let places = starts[run.cell] as usize..starts[run.cell + cells] as usize;
                    visit(places, [plane.centre, row.centre, run.centre]);
                    self.pass(2, &mut run, cells);
                }
                self.pass(1, &mut row, 1);
            }
            self.pass(0, &mut plane, 1);
        }
    }

    /// Visits the caller's index and the squared distance of every periodic image within `reach` of `centre`.
    pub(crate) fn visit_within(
        &self,
        centre: Point,
        reach: f64,
        mut visit: impl FnMut(usize, f64),
    ) {
        self.visit_runs(centre, reach, |places, from| {
            for place in places {
                let to = self.point(place);
                let squared: f64 = (0..3).map(|axis| (to[axis] - from[axis]).powi(2)).sum();
                if squared < reach * reach {
                    visit(self.order[place] as usize, squared);
                }
            }
        });
    }

    #[inline(always)]
    fn span(&self, axis: usize, mut centre: f64, reach: f64) -> Span {
        let (side, count) = (self.space.sides[axis], self.shape[axis]);
        if !self.space.has_axis(axis) {
            return Span {
                cell: 0,
                left: 1,
                centre,
            };
        }
        while centre < reach {
            centre += side;
        }
        let [low, high] =
            [-reach, reach].map(|to| ((centre + to) * (count as f64 / side)) as usize);
        let mut span = Span {
            cell: low,
            left: high - low + 1,
            centre,
        };
        self.pass(axis, &mut span, 0);
        span
    }

    #[inline(always)]
    fn pass(&self, axis: usize, span: &mut Span, cells: usize) {
        span.left -= cells;
        span.cell += cells;
        if span.cell >= self.shape[axis] {
            span.cell -= self.shape[axis];
            span.centre -= self.space.sides[axis];
        }
    }
}

/// The cells that are still to be visited along one axis.
#[derive(Clone, Copy)]
struct Span {
    cell: usize,
    left: usize,
    centre: f64,
}
