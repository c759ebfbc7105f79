//! Convolution on a periodic mesh, by fast Fourier transforms.

use std::sync::Arc;

use ndarray::{ArrayViewMut2, Axis};
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};
use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use crate::support::{chunks, parallel};

/// A thread takes at least this many points of the mesh at a time.
const POINTS_PER_JOB: usize = 1 << 14;
/// Columns across the planes are copied out this many at a time.
const COLUMNS: usize = 16;
const FITTING: &str = "the buffers have the planned lengths, and real ends";

/// The smallest length from `least` on that transforms quickly.
pub(crate) fn quick_length(least: usize) -> usize {
    let is_quick = |&length: &usize| {
        let without = |rest: usize, factor: usize| {
            std::iter::successors(Some(rest), |&rest| {
                (rest % factor == 0).then_some(rest / factor)
            })
            .last()
            .unwrap_or(rest)
        };
        let is_even_enough = length % 4 == 0 || (length % 2 == 0 && length < 20) || length == 1;
        is_even_enough && matches!(without(without(length, 2), 3), 1 | 5 | 7)
    };
    (least.max(1)..).find(is_quick).unwrap_or(least)
}

pub(super) struct Convolution {
    shape: [usize; 3],
    to_waves: Arc<dyn RealToComplex<f64>>,
    from_waves: Arc<dyn ComplexToReal<f64>>,
    /// Along axes 0 and 1, forward and back.
    across: [[Arc<dyn Fft<f64>>; 2]; 2],
    /// By wave number along axis 2, then 1, then 0. Opposite waves share an entry.
    factors: Vec<f64>,
}

/// One thread's buffers.
struct Buffers {
    waves: Vec<Complex64>,
    scratch: Vec<Complex64>,
}

type PlaneTask<'a> = dyn Fn(usize, &mut [f64], &mut [Complex64], &mut Buffers) + Sync + 'a;

impl Convolution {
    /// `factor` gives what a wave is multiplied by, from its number of periods along each axis.
    pub(super) fn new(shape: [usize; 3], factor: impl Fn([usize; 3]) -> f64 + Sync) -> Self {
        let (mut real, mut complex) = (RealFftPlanner::new(), FftPlanner::new());
        let [first, second, third] = shape.map(|length| length / 2 + 1);
        let points = shape.iter().product::<usize>() as f64;
        let entry =
            |at: usize| factor([at % first, at / first % second, at / first / second]) / points;
        Self {
            shape,
            to_waves: real.plan_fft_forward(shape[2]),
            from_waves: real.plan_fft_inverse(shape[2]),
            across: [0, 1].map(|axis| {
                [
                    complex.plan_fft_forward(shape[axis]),
                    complex.plan_fft_inverse(shape[axis]),
                ]
            }),
            factors: chunks::map(first * second * third, entry),
        }
    }

    /// Convolves the mesh that `fill` makes, plane by plane, while each plane is in the cache.
    ///
    /// Rows are `row_length` apart in `values`. Beyond its own length, a row of the result repeats itself.
    pub(super) fn apply(
        &self,
        values: &mut Vec<f64>,
        spectrum: &mut Vec<Complex64>,
        row_length: usize,
        fill: impl Fn(usize, &mut [f64]) + Sync,
    ) {
        let [planes, rows, length] = self.shape;
        let (plane_values, plane_waves) = (rows * row_length, rows * (length / 2 + 1));
        values.resize(planes * plane_values, 0.0);
        spectrum.resize(planes * plane_waves, Complex64::ZERO);
        let least = POINTS_PER_JOB.div_ceil(rows * length);
        let for_planes = |values: &mut [f64], spectrum: &mut [Complex64], task: &PlaneTask<'_>| {
            let pairs = values
                .chunks_mut(plane_values)
                .zip(spectrum.chunks_mut(plane_waves));
            let length = parallel::run_length(planes, least);
            parallel::for_runs(&mut Vec::from_iter(pairs), length, &|first, pairs| {
                let mut buffers = self.buffers();
                for (plane, (values, waves)) in (first..).zip(pairs) {
                    task(plane, values, waves, &mut buffers);
                }
            });
        };
        for_planes(values, spectrum, &|plane, values, waves, buffers| {
            fill(plane, values);
            self.transform_plane(values, waves, buffers);
        });
        self.multiply(spectrum);
        for_planes(values, spectrum, &|_, values, waves, buffers| {
            self.restore_plane(waves, values, buffers);
        });
    }

    fn buffers(&self) -> Buffers {
        let [planes, rows, length] = self.shape;
        let across = self
            .across
            .iter()
            .flatten()
            .map(|plan| plan.get_inplace_scratch_len());
        let along = self
            .to_waves
            .get_scratch_len()
            .max(self.from_waves.get_scratch_len());
        let in_plane = rows * (length / 2 + 1);
        Buffers {
            waves: vec![Complex64::ZERO; in_plane.max(COLUMNS.min(in_plane) * planes)],
            scratch: vec![Complex64::ZERO; across.fold(along, usize::max)],
        }
    }

    /// Leaves the waves transposed, with axis 1 innermost.
    fn transform_plane(&self, values: &mut [f64], waves: &mut [Complex64], buffers: &mut Buffers) {
        let [_, rows, length] = self.shape;
        let by_rows = &mut buffers.waves[..waves.len()];
        let pairs = values
            .chunks_mut(values.len() / rows)
            .zip(by_rows.chunks_mut(length / 2 + 1));
        for (row, row_waves) in pairs {
            for beyond in (length..row.len()).rev() {
                row[beyond - length] += row[beyond];
            }
            let done = self.to_waves.process_with_scratch(
                &mut row[..length],
                row_waves,
                &mut buffers.scratch,
            );
            done.expect(FITTING);
        }
        transpose(by_rows, waves, rows);
        if rows > 1 {
            self.across[1][0].process_with_scratch(waves, &mut buffers.scratch);
        }
    }

    fn restore_plane(&self, waves: &mut [Complex64], values: &mut [f64], buffers: &mut Buffers) {
        let [_, rows, length] = self.shape;
        if rows > 1 {
            self.across[1][1].process_with_scratch(waves, &mut buffers.scratch);
        }
        let by_rows = &mut buffers.waves[..waves.len()];
        transpose(waves, by_rows, length / 2 + 1);
        let pairs = values
            .chunks_mut(values.len() / rows)
            .zip(by_rows.chunks_mut(length / 2 + 1));
        for (row, row_waves) in pairs {
            // Both are real but for rounding, since the length is even or 1.
            row_waves[0].im = 0.0;
            row_waves[length / 2].im = 0.0;
            let done = self.from_waves.process_with_scratch(
                row_waves,
                &mut row[..length],
                &mut buffers.scratch,
            );
            done.expect(FITTING);
            for beyond in length..row.len() {
                row[beyond] = row[beyond - length];
            }
        }
    }

    /// Transforms across the planes, multiplies, and transforms back.
    fn multiply(&self, spectrum: &mut [Complex64]) {
        let [planes, rows, _] = self.shape;
        let shape = (planes, spectrum.len() / planes);
        let mut spectrum = ArrayViewMut2::from_shape(shape, spectrum).expect(FITTING);
        let mut blocks: Vec<_> = spectrum.axis_chunks_iter_mut(Axis(1), COLUMNS).collect();
        let length =
            parallel::run_length(blocks.len(), POINTS_PER_JOB.div_ceil(2 * COLUMNS * planes));
        parallel::for_runs(&mut blocks, length, &|first, blocks| {
            let mut buffers = self.buffers();
            for (index, block) in (first..).zip(blocks) {
                let columns = &mut buffers.waves[..block.len()];
                for (plane, row) in block.rows().into_iter().enumerate() {
                    for (column, wave) in row.to_slice().expect(FITTING).iter().enumerate() {
                        columns[column * planes + plane] = *wave;
                    }
                }
                self.across[0][0].process_with_scratch(columns, &mut buffers.scratch);
                for (at, column) in (index * COLUMNS..).zip(columns.chunks_mut(planes)) {
                    let line = at / rows * (rows / 2 + 1) + (at % rows).min(rows - at % rows);
                    let factors = &self.factors[line * (planes / 2 + 1)..][..planes / 2 + 1];
                    let (rising, falling) = column.split_at_mut(factors.len());
                    rising
                        .iter_mut()
                        .zip(factors)
                        .for_each(|(wave, factor)| *wave *= factor);
                    let mirrored = falling.iter_mut().rev().zip(&factors[1..]);
                    mirrored.for_each(|(wave, factor)| *wave *= factor);
                }
                self.across[0][1].process_with_scratch(columns, &mut buffers.scratch);
                for (plane, row) in block.rows_mut().into_iter().enumerate() {
                    for (column, wave) in row.into_slice().expect(FITTING).iter_mut().enumerate() {
                        *wave = columns[column * planes + plane];
                    }
                }
            }
        });
    }
}

/// `from` has this many `rows`.
fn transpose(from: &[Complex64], to: &mut [Complex64], rows: usize) {
    let columns = from.len() / rows;
    if rows == 1 || columns == 1 {
        return to.copy_from_slice(from);
    }
    for (column, line) in to.chunks_exact_mut(rows).enumerate() {
        for (wave, row) in line.iter_mut().zip(from.chunks_exact(columns)) {
            *wave = row[column];
        }
    }
}
