//! A rough inverse of `1 + v (K + β) v`, where `K` is the potential between points and `v` is diagonal.
//!
//! Sinks of strength `v²` screen one another. Waves longer than the screening length make the matrix
//! ill-conditioned, and only those need inverting. So the points are pooled in coarse cells by `P`, and `K` is
//! replaced by the inverse of the cells' Laplacian `L`. Woodbury's identity then gives the inverse as
//! `1 - v Pᵀ (L + P v² Pᵀ)⁻¹ P v`. The inner matrix is a screened Poisson equation, which is cheap to solve
//! on cells wider than the screening length. Each cell has its own strength, so voids and clusters do no harm.

use crate::algebra::conjugate_gradients::{self, Goal, System};
use crate::geometry::space::{Point, Space};
use crate::support::{chunks, parallel};

/// A cell's width, in screening lengths and at least in spacings of the points.
const SCREENING_LENGTHS: f64 = 2.2;
const SPACINGS: f64 = 1.6;
/// The inner solve may leave this share of the smallest eigenvalue of the rough inverse.
const INNER_TOLERANCE: f64 = 0.02;

#[derive(Debug)]
pub(crate) struct Screening<'a> {
    roots: &'a [f64],
    cell_of: Vec<u32>,
    poisson: ScreenedPoisson,
    tolerance: f64,
}

#[derive(Debug)]
struct ScreenedPoisson {
    shape: [usize; 3],
    /// Between neighbouring cells, along each axis.
    conductances: [f64; 3],
    diagonal: Vec<f64>,
    /// The entry that all pairs of cells share, which stands for `β`.
    uniform: f64,
}

impl<'a> Screening<'a> {
    /// `roots` is `v`, and is not all 0. `uniform` is `β`.
    pub(crate) fn new(space: Space, points: &[Point], roots: &'a [f64], uniform: f64) -> Self {
        let strength = chunks::dot(roots, roots);
        let length = (space.volume() / strength).sqrt();
        let mut width = (SCREENING_LENGTHS * length).max(SPACINGS * space.spacing(points.len()));
        let most_cells = 2 * points.len();
        let (shape, cell_of, strengths) = loop {
            let shape = space.cells(width, most_cells);
            let cell_of = chunks::map(points.len(), |index| {
                space.cell_of(points[index], shape) as u32
            });
            let strengths = pool(&cell_of, shape, roots, roots);
            // In clusters the screening length is shorter than the mean suggests.
            let cells = strengths.len() as f64;
            let crowding = chunks::dot(&strengths, &strengths) * cells / strength.powi(2);
            let finer: usize = space.cells(0.7 * width, most_cells).iter().product();
            if crowding < 3.0 || finer <= strengths.len() {
                break (shape, cell_of, strengths);
            }
            width *= 0.7;
        };

        let cells = strengths.len() as f64;
        let conductances = [0, 1, 2].map(|axis| match shape[axis] {
            1 => 0.0,
            count => space.volume() / cells * (count as f64 / space.sides[axis]).powi(2),
        });
        let outflow = 2.0 * conductances.iter().sum::<f64>();
        // A small `β` changes little, and 0 would make the inner matrix infinite.
        let uniform = uniform.max(0.05 / strength);
        let longest = space.longest_side();
        let stiffness =
            (uniform * strength).max((longest / length / std::f64::consts::TAU).powi(2));
        Self {
            roots,
            cell_of,
            poisson: ScreenedPoisson {
                shape,
                conductances,
                diagonal: strengths
                    .iter()
                    .map(|strength| strength + outflow)
                    .collect(),
                uniform: 1.0 / (uniform * cells * cells),
            },
            tolerance: (INNER_TOLERANCE / (1.0 + stiffness)).max(1e-14),
        }
    }

    pub(crate) fn apply(&mut self, vector: &[f64], image: &mut [f64]) {
        let sources = pool(&self.cell_of, self.poisson.shape, self.roots, vector);
        let diagonal = &self.poisson.diagonal;
        let [size] = chunks::totals(sources.len(), |cell| {
            [sources[cell].powi(2) / diagonal[cell]]
        });
        let most_iterations = 100 + 20 * self.poisson.shape.iter().sum::<usize>();
        let goal = size * self.tolerance.powi(2);
        match conjugate_gradients::solve(
            &mut self.poisson,
            sources,
            Goal::energy(goal),
            most_iterations,
        ) {
            Ok(inner) => chunks::update(image, |index, value| {
                *value =
                    vector[index] - self.roots[index] * inner.values[self.cell_of[index] as usize];
            }),
            // The outer solve then fails too, and reports it.
            Err(_) => image.fill(f64::NAN),
        }
    }
}

/// The sum of `left` times `right` in each cell.
fn pool(cell_of: &[u32], shape: [usize; 3], left: &[f64], right: &[f64]) -> Vec<f64> {
    let mut sums = vec![0.0; shape.iter().product()];
    for ((&cell, left), right) in cell_of.iter().zip(left).zip(right) {
        sums[cell as usize] += left * right;
    }
    sums
}

impl System for ScreenedPoisson {
    fn times(&mut self, vector: &[f64], image: &mut [f64]) {
        let [planes, rows, length] = self.shape;
        let [outer, middle, inner] = self.conductances;
        let [total] = chunks::totals(vector.len(), |cell| [vector[cell]]);
        let uniform = self.uniform * total;
        let line = |plane: usize, row: usize| &vector[(plane * rows + row) * length..][..length];
        let sheet = rows * length;
        parallel::for_runs(
            image,
            (2 * chunks::LENGTH).next_multiple_of(sheet),
            &|first, image| {
                let diagonal = &self.diagonal[first..];
                let lines = image
                    .chunks_exact_mut(length)
                    .zip(diagonal.chunks_exact(length));
                let places =
                    (first / sheet..).flat_map(|plane| (0..rows).map(move |row| (plane, row)));
                for ((image, diagonal), (plane, row)) in lines.zip(places) {
                    let own = line(plane, row);
                    let [front, back] = beside(plane, planes).map(|plane| line(plane, row));
                    let [above, below] = beside(row, rows).map(|row| line(plane, row));
                    for k in 0..length {
                        let across = outer * (front[k] + back[k]) + middle * (above[k] + below[k]);
                        image[k] = diagonal[k] * own[k] - across + uniform;
                    }
                    image[1..]
                        .iter_mut()
                        .zip(own)
                        .for_each(|(value, left)| *value -= inner * left);
                    image
                        .iter_mut()
                        .zip(&own[1..])
                        .for_each(|(value, right)| *value -= inner * right);
                    image[0] -= inner * own[length - 1];
                    image[length - 1] -= inner * own[0];
                }
            },
        );
    }

    fn rough_inverse(&mut self, vector: &[f64], image: &mut [f64]) {
        image.copy_from_slice(vector);
        chunks::combine(image, &self.diagonal, |value, diagonal| value / diagonal);
    }
}

fn beside(index: usize, count: usize) -> [usize; 2] {
    let before = if index == 0 { count } else { index } - 1;
    [before, if index + 1 == count { 0 } else { index + 1 }]
}
