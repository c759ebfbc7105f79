//! A rough inverse of `1 + v (K + β) v`, where `K` is the potential between points and `v` is diagonal.
//!
//! Sinks of strength `v²` screen one another. Waves longer than the screening length make the matrix
//! ill-conditioned, and only those need inverting. So the points are pooled in coarse cells by `P`, and `K` is
//! replaced by the inverse of the cells' Laplacian `L`. Woodbury's identity then gives the inverse as
//! `1 - v Pᵀ (L + P v² Pᵀ)⁻¹ P v`. The inner matrix is a screened Poisson equation, which is cheap to solve
//! on cells wider than the screening length. Each cell has its own strength, so voids and clusters do no harm.
//! Points that crowd into a level of their own are pooled in its box, apart from the others.

use std::borrow::Cow;

use super::ewald::Ewald;
use crate::algebra::conjugate_gradients::{self, Goal, System};
use crate::geometry::space::{Point, Space};
use crate::support::{chunks, parallel};

/// A cell's width, in screening lengths and at least in spacings of the points.
const SCREENING_LENGTHS: f64 = 2.2;
const SPACINGS: f64 = 1.6;
/// The inner solve may leave this share of the smallest eigenvalue of the rough inverse.
const INNER_TOLERANCE: f64 = 0.02;

/// One part for each level of the [`Ewald`] sum. Each but the outermost has the ranks of its points.
#[derive(Debug)]
pub(crate) struct Screening<'a>(Vec<(Vec<u32>, Part<'a>)>);

#[derive(Debug)]
struct Part<'a> {
    /// Those of points that belong to another level are 0.
    roots: Cow<'a, [f64]>,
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
    /// `roots` is `v` by rank, and is not all 0. `uniform` is `β`.
    pub(crate) fn new(ewald: &Ewald, roots: &'a [f64], uniform: f64) -> Self {
        // For each level: its box, and the rank, the place and the root of each of its points.
        let mut levels = vec![(ewald.space, Vec::new(), &ewald.points[..], Cow::from(roots))];
        let mut level = ewald;
        while let Some(inner) = level.inner() {
            let (_, ranks, _, roots) = levels.last_mut().expect("it is never empty");
            let (outer, own) = inner
                .order
                .iter()
                .map(|&rank| {
                    (
                        ranks.get(rank as usize).copied().unwrap_or(rank),
                        std::mem::take(&mut roots.to_mut()[rank as usize]),
                    )
                })
                .unzip();
            levels.push((inner.space, outer, &inner.points, Cow::Owned(own)));
            level = inner;
        }
        // Only one part may take `β`. If two did, solute that passed between them would seem far too costly.
        let strengths = Vec::from_iter(levels.iter().map(|level| chunks::dot(&level.3, &level.3)));
        let (strongest, mut parts) = (chunks::largest(&strengths), Vec::new());
        for ((space, ranks, points, roots), strength) in levels
            .into_iter()
            .zip(strengths)
            .filter(|level| level.1 > 0.0)
        {
            // What a charge in the smaller box raises there through the larger one, roughly.
            let around =
                ewald.free(0.35 * space.spacing(1)) - ewald.free(0.35 * ewald.space.spacing(1));
            parts.push((
                ranks,
                Part::new(
                    space,
                    points,
                    roots,
                    around + if strength == strongest { uniform } else { 0.0 },
                ),
            ));
        }
        Self(parts)
    }

    pub(crate) fn apply(&mut self, vector: &[f64], image: &mut [f64]) {
        chunks::combine(image, vector, |_, value| value);
        for (ranks, part) in &mut self.0 {
            if ranks.is_empty() {
                part.correct(vector, image);
                continue;
            }
            let (mut own, mut corrections) = (Vec::new(), vec![0.0; ranks.len()]);
            chunks::pick(vector, ranks, &mut own);
            part.correct(&own, &mut corrections);
            ranks
                .iter()
                .zip(corrections)
                .for_each(|(&rank, correction)| image[rank as usize] += correction);
        }
    }
}

impl<'a> Part<'a> {
    fn new(space: Space, points: &[Point], own_roots: Cow<'a, [f64]>, uniform: f64) -> Self {
        let roots = &own_roots[..];
        let strength = chunks::dot(roots, roots);
        let length = (space.volume() / strength).sqrt();
        let mut width = (SCREENING_LENGTHS * length).max(SPACINGS * space.spacing(points.len()));
        // Finer cells than this would cost more than the iterations that they save.
        let most_cells = roots.iter().filter(|&&root| root > 0.0).count()
            * if space.dimensions == 2 { 4 } else { 1 }
            / 2;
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
            roots: own_roots,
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

    fn correct(&mut self, vector: &[f64], image: &mut [f64]) {
        let sources = pool(&self.cell_of, self.poisson.shape, &self.roots, vector);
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
                *value -= self.roots[index] * inner.values[self.cell_of[index] as usize];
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
        let uniform = self.uniform * chunks::total(vector);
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
