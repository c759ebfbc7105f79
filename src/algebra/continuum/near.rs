//! The near part of the potential, as a sparse matrix.

use super::cloud::Cloud;
use crate::geometry::neighbours::cells::Cells;
use crate::geometry::space::Point;
use crate::support::chunks;

/// Rows are padded to a multiple of this, which hides the latency of their sums.
const LANES: usize = 4;

/// The rows of one piece of the targets. Single precision halves their memory, and is finer than the mesh.
#[derive(Debug, Default)]
pub(super) struct Rows {
    ends: Vec<u32>,
    places: Vec<[u32; LANES]>,
    weights: Vec<[f32; LANES]>,
}

/// What rows are made from.
pub(super) struct Near<'a> {
    pub(super) cells: &'a Cells,
    pub(super) cloud: &'a Cloud,
    pub(super) reach: f64,
    /// Within this distance a point's potential is held level.
    pub(super) core: f64,
}

impl Near<'_> {
    /// One row for each target, in pieces of [`chunks::LENGTH`], in units of the reach.
    ///
    /// A target that is a charge has itself in its row, at the distance 0.
    pub(super) fn rows(&self, targets: &Cells) -> Vec<Rows> {
        chunks::pieces(targets.order.len(), &|range| {
            let mut rows = Rows::default();
            let (mut places, mut squares) = (Vec::new(), Vec::new());
            chunks::vectorised(
                #[inline(always)]
                || {
                    for index in range {
                        let found = self.search(targets.point(index), &mut places, &mut squares);
                        self.append(&mut rows, found, &mut places, &mut squares);
                    }
                },
            );
            rows.places.shrink_to_fit();
            rows.weights.shrink_to_fit();
            rows
        })
    }

    /// Puts the charges within reach at the start of both lists, and returns their number.
    #[inline(always)]
    fn search(&self, centre: Point, places: &mut Vec<u32>, squares: &mut Vec<f64>) -> usize {
        let (mut found, scale) = (0, self.reach.powi(-2));
        let [xs, ys, zs] = &self.cells.along;
        self.cells.visit_runs(
            centre,
            self.reach,
            #[inline(always)]
            |run, [x, y, z]| {
                let room = found + run.len() + 8;
                if places.len() < room {
                    places.resize(2 * room, 0);
                    squares.resize(2 * room, 0.0);
                }
                let points = xs[run.clone()]
                    .iter()
                    .zip(&ys[run.clone()])
                    .zip(&zs[run.clone()]);
                for (place, ((a, b), c)) in run.zip(points) {
                    // Written in any case, since a branch could not be predicted.
                    let squared = ((a - x).powi(2) + (b - y).powi(2) + (c - z).powi(2)) * scale;
                    (places[found], squares[found]) = (place as u32, squared);
                    found += usize::from(squared < 1.0);
                }
            },
        );
        found
    }

    #[inline(always)]
    fn append(&self, rows: &mut Rows, found: usize, places: &mut [u32], squares: &mut [f64]) {
        let squares = &mut squares[..found.next_multiple_of(8)];
        squares[found..].fill(1.0);
        let core = (self.core / self.reach).powi(2);
        self.cloud.near_potentials(squares.as_chunks_mut().0, core);
        squares[found..].fill(0.0);

        let padded = found.next_multiple_of(LANES);
        places[found..padded].fill(0);
        rows.places
            .extend_from_slice(places[..padded].as_chunks().0);
        let weights = squares[..padded].as_chunks::<LANES>().0.iter();
        rows.weights
            .extend(weights.map(|weights| weights.map(|weight| weight as f32)));
        rows.ends.push(rows.places.len() as u32);
    }

    /// What a charge's row holds for the charge itself.
    pub(super) fn own_weight(&self) -> f64 {
        let mut squares = [[0.0; 8]];
        self.cloud
            .near_potentials(&mut squares, (self.core / self.reach).powi(2));
        f64::from(squares[0][0] as f32)
    }
}

impl Rows {
    /// Adds `scale` times each row's product with `charges`.
    pub(super) fn add_products(&self, charges: &[f64], scale: f64, potentials: &mut [f64]) {
        let mut start = 0;
        for (potential, &end) in potentials.iter_mut().zip(&self.ends) {
            let row = start..end as usize;
            start = row.end;
            let mut sums = [0.0; LANES];
            for (places, weights) in self.places[row.clone()].iter().zip(&self.weights[row]) {
                for lane in 0..LANES {
                    sums[lane] += f64::from(weights[lane]) * charges[places[lane] as usize];
                }
            }
            *potential += scale * ((sums[0] + sums[1]) + (sums[2] + sums[3]));
        }
    }
}
