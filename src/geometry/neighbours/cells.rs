//! Points filed by the cells of a box, to find those near a place.

use std::ops::Range;

use crate::geometry::space::{Point, Space};
use crate::support::chunks;

#[derive(Debug)]
pub(crate) struct Cells {
    space: Space,
    shape: [usize; 3],
    /// The cells repeat so many times along each side of the box, so that those of a tight cluster are small and yet few.
    folds: usize,
    /// The caller's index of each point, cell by cell. A *place* is an index into this list.
    pub(crate) order: Vec<u32>,
    /// The coordinates by place, one list for each axis.
    pub(crate) along: [Vec<f64>; 3],
    starts: Vec<u32>,
}

impl Cells {
    /// With about two points to a cell, however they crowd together. Only [`visit_within`](Self::visit_within) can search these.
    pub(crate) fn new(space: Space, points: &[Point]) -> Self {
        let shape = space.cells(space.spacing(points.len() / 2), points.len());
        let mut cells = Self::of_shape(space, points, shape);
        while points.len() > 100 && cells.folds < 1 << 20 && cells.crowding() > 4.0 {
            let finer = cells
                .crowding()
                .powf(1.0 / space.dimensions as f64)
                .max(2.0) as usize;
            cells = Self::folded(space, points, shape, cells.folds * finer);
        }
        cells
    }

    pub(crate) fn of_shape(space: Space, points: &[Point], shape: [usize; 3]) -> Self {
        Self::folded(space, points, shape, 1)
    }

    fn folded(space: Space, points: &[Point], shape: [usize; 3], folds: usize) -> Self {
        let fine = shape.map(|cells| cells * folds);
        let keys = chunks::map(points.len(), |index| match folds {
            1 => space.cell_of(points[index], shape) as u32,
            _ => (0..3).fold(0, |key, axis| {
                let along = (points[index][axis] / space.sides[axis] * fine[axis] as f64) as usize;
                key * shape[axis] + along.min(fine[axis] - 1) % shape[axis]
            }) as u32,
        });
        let (order, starts) = chunks::group(&keys, shape.iter().product());
        let along = |axis| chunks::map(order.len(), |place| points[order[place] as usize][axis]);
        Self {
            space,
            shape,
            folds,
            along: [0_usize, 1, 2].map(along),
            order,
            starts,
        }
    }

    /// The same cells, with only those points whose entry of the `order` is kept.
    pub(crate) fn filtered(&self, is_kept: &dyn Fn(u32) -> bool) -> Self {
        let places =
            Vec::from_iter((0..self.order.len()).filter(|&place| is_kept(self.order[place])));
        let points = Vec::from_iter(places.iter().map(|&place| self.point(place)));
        let mut cells = Self::folded(self.space, &points, self.shape, self.folds);
        cells
            .order
            .iter_mut()
            .for_each(|index| *index = self.order[places[*index as usize]]);
        cells
    }

    /// About that of a cell.
    pub(crate) fn width(&self) -> f64 {
        self.space.spacing(self.starts.len() - 1) / self.folds as f64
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
        let mut visit_run = |places: Range<usize>, from: Point| {
            for place in places {
                let to = self.point(place);
                let squared: f64 = (0..3).map(|axis| (to[axis] - from[axis]).powi(2)).sum();
                if squared < reach * reach {
                    visit(self.order[place] as usize, squared);
                }
            }
        };
        if self.folds == 1 {
            return self.visit_runs(centre, reach, visit_run);
        }
        let [planes, rows, columns] =
            [0, 1, 2].map(|axis| self.folded_span(axis, centre[axis], reach));
        for (plane, x) in planes {
            for (row, y) in rows.clone() {
                for (column, z) in columns.clone() {
                    let cell = (plane * self.shape[1] + row) * self.shape[2] + column;
                    visit_run(
                        self.starts[cell] as usize..self.starts[cell + 1] as usize,
                        [x, y, z],
                    );
                }
            }
        }
    }

    /// The cells within `reach` along an axis, once for each image of `centre`, and with it.
    fn folded_span(
        &self,
        axis: usize,
        centre: f64,
        reach: f64,
    ) -> impl Iterator<Item = (usize, f64)> + Clone {
        let (side, count, fine) = (
            self.space.sides[axis],
            self.shape[axis],
            self.shape[axis] * self.folds,
        );
        let reach = if self.space.has_axis(axis) {
            reach
        } else {
            0.0
        };
        let [first, last] = [-reach, reach].map(|to| ((centre + to) / side).floor() as i64);
        (first..=last).flat_map(move |image| {
            let centre = centre - image as f64 * side;
            let [low, high] = [-reach, reach]
                .map(|to| (((centre + to) / side * fine as f64) as usize).min(fine - 1));
            (low..(high + 1).min(low + count)).map(move |cell| (cell % count, centre))
        })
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

#[cfg(test)]
#[test]
fn a_cluster_across_the_edges_has_the_neighbours_of_a_plain_search() {
    use crate::geometry::space::squared_length;
    let mut rng = crate::support::random::generator(1);
    for space in [
        Space::periodic([10.0, 12.0, 9.0]),
        Space::periodic([30.0, 20.0]),
    ] {
        let mut point = |index: usize| {
            let (share, place) = (
                if index < 20 { 1.0 } else { 0.03 },
                space.anywhere(&mut rng),
            );
            space.wrap(
                [0, 1, 2]
                    .map(|axis| share * place[axis] - if space.has_axis(axis) { 0.1 } else { 0.0 }),
            )
        };
        let points = Vec::from_iter((0..600).map(&mut point));
        let cells = Cells::new(space, &points);
        assert!(cells.folds > 1);
        for (&centre, reach) in points.iter().zip([0.02, 0.1, 4.0].into_iter().cycle()) {
            let mut found = Vec::new();
            cells.visit_within(centre, reach, |index, _| found.push(index));
            found.sort_unstable();
            assert_eq!(
                found,
                Vec::from_iter(
                    (0..600).filter(|&index| squared_length(space.offset(centre, points[index]))
                        < reach * reach)
                )
            );
        }
    }
}
