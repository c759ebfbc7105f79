//! The smooth part of the potential: charges are spread onto a mesh by B-splines, convolved, and read back.
//!
//! This is the particle-mesh method of Hockney and Eastwood, with their least-squares correction for the splines.

mod fourier;

use std::f64::consts::PI;

use fourier::Convolution;
pub(super) use fourier::quick_length;
use rustfft::num_complex::Complex64;

use crate::geometry::space::{Point, Space};
use crate::support::{chunks, parallel};

/// Calls a method for the spline's width along the outer axes and along the middle one.
macro_rules! for_width {
    ($mesh:expr, $method:ident($($argument:expr),*)) => {
        match ($mesh.width, $mesh.space.dimensions) {
            (6, 2) => $mesh.$method::<6, 1>($($argument),*),
            (6, _) => $mesh.$method::<6, 6>($($argument),*),
            (10, 2) => $mesh.$method::<10, 1>($($argument),*),
            (10, _) => $mesh.$method::<10, 10>($($argument),*),
            (_, 2) => $mesh.$method::<16, 1>($($argument),*),
            (_, _) => $mesh.$method::<16, 16>($($argument),*),
        }
    };
}

/// Memory that one product leaves for the next.
#[derive(Debug, Default)]
pub(super) struct MeshScratch {
    by_rank: Vec<f64>,
    values: Vec<f64>,
    spectrum: Vec<Complex64>,
}

pub(super) struct Mesh {
    space: Space,
    shape: [usize; 3],
    /// How many points of the mesh a spline covers along an axis: 6, 10 or 16.
    width: usize,
    convolution: Convolution,
}

/// Where some points touch the mesh, and how strongly.
///
/// They are ranked by the first plane that they touch, so that a plane reads its share of memory in one sweep.
pub(super) struct Stencils {
    /// The place in the caller's list of each rank, and the reverse.
    places: Vec<u32>,
    ranks: Vec<u32>,
    /// The first rank of each plane.
    starts: Vec<u32>,
    corners: Vec<[u32; 3]>,
    /// For each point, one spline per axis.
    weights: Vec<f64>,
}

impl Stencils {
    pub(super) fn len(&self) -> usize {
        self.ranks.len()
    }
}

impl Mesh {
    /// `spectrum` is the transform of the smooth potential, by the Laplacian's eigenvalue. That is the
    /// sum over the axes of `eigenvalue` of the wave number.
    pub(super) fn new(
        space: Space,
        shape: [usize; 3],
        width: usize,
        eigenvalue: fn(f64) -> f64,
        spectrum: &(dyn Fn(f64) -> f64 + Sync),
    ) -> Self {
        let waves = [0, 1, 2].map(|axis| {
            let wave = |periods: usize| {
                let number = 2.0 * PI * periods as f64 / space.sides[axis];
                (
                    eigenvalue(number),
                    sharpening(periods as f64 / shape[axis] as f64, width),
                )
            };
            (0..=shape[axis] / 2).map(wave).collect::<Vec<_>>()
        });
        let density = shape.iter().product::<usize>() as f64 / space.volume();
        let convolution = Convolution::new(shape, |periods| {
            let [a, b, c] = [0, 1, 2].map(|axis| waves[axis][periods[axis]]);
            density * spectrum(a.0 + b.0 + c.0) * a.1 * b.1 * c.1
        });
        Self {
            space,
            shape,
            width,
            convolution,
        }
    }

    pub(super) fn stencils(
        &self,
        count: usize,
        point: &(dyn Fn(usize) -> Point + Sync),
    ) -> Stencils {
        let planes = chunks::map(count, |place| self.locate(point(place), 0).0);
        let (places, starts) = chunks::group(&planes, self.shape[0]);
        let (corners, weights) = for_width!(self, splines(point, &places));
        Stencils {
            ranks: chunks::inverse(&places),
            places,
            starts,
            corners,
            weights,
        }
    }

    /// The potential of `charges` at the `targets`. Both lists are in the order that their stencils were made in.
    pub(super) fn potentials(
        &self,
        [sources, targets]: [&Stencils; 2],
        charges: &[f64],
        potentials: &mut [f64],
        scratch: &mut MeshScratch,
    ) {
        let MeshScratch {
            values,
            spectrum,
            by_rank,
        } = scratch;
        chunks::pick(charges, &sources.places, by_rank);
        self.convolution
            .apply(values, spectrum, self.row_length(), |plane, values| {
                for_width!(self, spread(sources, by_rank, plane, values));
            });
        by_rank.resize(targets.ranks.len(), 0.0);
        chunks::for_pieces(by_rank, &|first, potentials| {
            for_width!(self, gather(values, targets, first, potentials));
        });
        chunks::pick_into(by_rank, &targets.ranks, potentials);
    }

    /// The point of the mesh below `point` along an axis, and how far it is from there to the next.
    fn locate(&self, point: Point, axis: usize) -> (u32, f64) {
        let along = point[axis] / self.space.sides[axis] * self.shape[axis] as f64;
        let corner = (along as u32).min(self.shape[axis] as u32 - 1);
        (corner, along - f64::from(corner))
    }

    /// Rows run on beyond the box, so that no spline has to wrap along them.
    fn row_length(&self) -> usize {
        self.shape[2] + self.width
    }

    fn splines<const W: usize, const MIDDLE: usize>(
        &self,
        point: &(dyn Fn(usize) -> Point + Sync),
        places: &[u32],
    ) -> (Vec<[u32; 3]>, Vec<f64>) {
        let (mut corners, mut weights) =
            (vec![[0; 3]; places.len()], vec![0.0; places.len() * 3 * W]);
        let pieces = corners
            .chunks_mut(chunks::LENGTH)
            .zip(weights.chunks_mut(chunks::LENGTH * 3 * W));
        parallel::for_runs(&mut Vec::from_iter(pieces), 1, &|piece, run| {
            let (corners, weights) = &mut run[0];
            let both = corners.iter_mut().zip(weights.chunks_exact_mut(3 * W));
            for ((corner, weights), &place) in both.zip(&places[piece * chunks::LENGTH..]) {
                let point = point(place as usize);
                for (axis, weights) in weights.as_chunks_mut::<W>().0.iter_mut().enumerate() {
                    let (below, fraction) = self.locate(point, axis);
                    (corner[axis], *weights) = (below, spline(fraction));
                }
                if MIDDLE == 1 {
                    weights[W] = 1.0;
                }
            }
        });
        (corners, weights)
    }

    /// One plane takes from all the charges that touch it, so that threads share nothing.
    fn spread<const W: usize, const MIDDLE: usize>(
        &self,
        stencils: &Stencils,
        charges: &[f64],
        plane: usize,
        values: &mut [f64],
    ) {
        let ([planes, rows, _], row_length) = (self.shape, self.row_length());
        let weights = stencils.weights.as_chunks::<W>().0.as_chunks::<3>().0;
        values.fill(0.0);
        chunks::vectorised(
            #[inline(always)]
            || {
                for depth in 0..W {
                    let first = (plane + W * planes - depth) % planes;
                    let ranks =
                        stencils.starts[first] as usize..stencils.starts[first + 1] as usize;
                    let corners = stencils.corners[ranks.clone()]
                        .iter()
                        .zip(&charges[ranks.clone()]);
                    for ((corner, charge), [outer, middle, inner]) in corners.zip(&weights[ranks]) {
                        let [_, mut row, column] = corner.map(|at| at as usize);
                        let (charge, inner) = (charge * outer[depth], *inner);
                        for share in &middle[..MIDDLE] {
                            let line = &mut values[row * row_length + column..][..W];
                            let sums: [f64; W] =
                                std::array::from_fn(|k| line[k] + charge * share * inner[k]);
                            line.copy_from_slice(&sums);
                            row = following(row, rows);
                        }
                    }
                }
            },
        );
    }

    fn gather<const W: usize, const MIDDLE: usize>(
        &self,
        values: &[f64],
        stencils: &Stencils,
        first: usize,
        potentials: &mut [f64],
    ) {
        let ([planes, rows, _], row_length) = (self.shape, self.row_length());
        let weights = stencils.weights.as_chunks::<W>().0.as_chunks::<3>().0;
        let stencils = stencils.corners[first..].iter().zip(&weights[first..]);
        chunks::vectorised(
            #[inline(always)]
            || {
                for (potential, (corner, [outer, middle, inner])) in
                    potentials.iter_mut().zip(stencils)
                {
                    let [mut plane, mut row, column] = corner.map(|at| at as usize);
                    let mut offsets = [0; MIDDLE];
                    for offset in &mut offsets {
                        *offset = row * row_length + column;
                        row = following(row, rows);
                    }
                    let mut total = [0.0; W];
                    for outer in outer {
                        let mut sheet = [0.0; W];
                        for (offset, middle) in offsets.iter().zip(middle) {
                            let line = &values[plane * rows * row_length + offset..][..W];
                            sheet = std::array::from_fn(|k| sheet[k] + middle * line[k]);
                        }
                        total = std::array::from_fn(|k| total[k] + outer * sheet[k]);
                        plane = following(plane, planes);
                    }
                    // Without this the compiler fits its vectors to the last sum, and halves their width.
                    let total = std::hint::black_box(total);
                    *potential = (0..W).map(|k| total[k] * inner[k]).sum();
                }
            },
        );
    }
}

#[inline(always)]
fn following(index: usize, count: usize) -> usize {
    if index + 1 == count { 0 } else { index + 1 }
}

/// The cardinal B-spline at `W` points in a row, by the recurrence of Cox and de Boor.
#[inline(always)]
fn spline<const W: usize>(fraction: f64) -> [f64; W] {
    let mut weights = [0.0; W];
    weights[0] = 1.0;
    for degree in 1..W {
        let mut lower = 0.0;
        for (k, weight) in weights.iter_mut().enumerate().take(degree + 1) {
            let rising = (fraction + (degree - k) as f64) * lower;
            lower = *weight;
            *weight = (rising + ((k + 1) as f64 - fraction) * lower) * (1.0 / degree as f64);
        }
    }
    weights
}

/// Undoes the blur of spreading and reading, for a wave of this many periods per point of the mesh.
fn sharpening(frequency: f64, width: usize) -> f64 {
    if frequency == 0.0 {
        return 1.0;
    }
    let power = |alias: i32| {
        let angle = PI * (frequency + f64::from(alias));
        ((PI * frequency).sin() / angle).powi(2 * width as i32)
    };
    power(0) / (-4..=4).map(power).sum::<f64>().powi(2)
}
