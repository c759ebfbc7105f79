//! Convolution on a periodic mesh, with a kernel that is even along each axis.

use ndarray::{ArrayViewMut2, Axis as Across};

use crate::algebra::fourier::{Axis, Lines, Transform, bundles};
use crate::geometry::grid::Boundary;
use crate::support::{chunks, parallel};

/// A thread takes at least this many points of the mesh at a time.
const POINTS_PER_JOB: usize = 1 << 14;
const FITTING: &str = "the mesh has this shape";

/// Makes the planes from the first index on, which the second argument holds. It hands each on as soon as it is whole.
pub(super) type Fill<'a> = dyn Fn(usize, &mut [f64], &mut dyn FnMut(&mut [f64], usize)) + Sync + 'a;

pub(super) struct Convolution {
    shape: [usize; 3],
    /// Rows are so far apart. Beyond its own length, a row repeats itself.
    pub(super) row_length: usize,
    axes: [Axis; 3],
    /// By wave number along axis 1, then 0, then 2. Along the first two, opposite waves share an entry.
    factors: Vec<f64>,
}

impl Convolution {
    /// `factor` gives what a wave is multiplied by, from its number of periods along each axis.
    pub(super) fn new(
        shape: [usize; 3],
        row_length: usize,
        factor: &(dyn Fn([usize; 3]) -> f64 + Sync),
    ) -> Self {
        let ([first, second, third], length) = (shape.map(|length| length / 2 + 1), shape[2]);
        let (scale, mut factors) = (
            (shape.iter().product::<usize>() as f64).recip(),
            vec![0.0; first * second * length],
        );
        parallel::for_runs(
            &mut factors,
            chunks::LENGTH.next_multiple_of(length),
            &|start, lines| {
                for (line, factors) in (start / length..).zip(lines.chunks_mut(length)) {
                    for wave in 0..length {
                        factors[wave] = if wave < third {
                            scale * factor([line % first, line / first, wave])
                        } else {
                            factors[length - wave]
                        };
                    }
                }
            },
        );
        Self {
            shape,
            row_length,
            axes: shape.map(|length| Axis::new(length, Boundary::Periodic)),
            factors,
        }
    }

    /// Convolves the mesh that `fill` makes. Each plane is transformed while it is still in the cache.
    pub(super) fn apply(&self, values: &mut [f64], fill: &Fill<'_>) {
        let [planes, rows, length] = self.shape;
        // In 2D a plane is one row, and it takes several to fill the vectors.
        let (plane_size, together) = (rows * self.row_length, if rows > 1 { 1 } else { 16 });
        let run = parallel::run_length(planes, POINTS_PER_JOB.div_ceil(rows * length).max(16))
            .next_multiple_of(together);
        parallel::for_runs(values, run * plane_size, &|start, values| {
            let (lines, last) = (&mut Lines::default(), values.len() / plane_size - 1);
            fill(start / plane_size, values, &mut |values, plane| {
                if (plane + 1) % together == 0 || plane == last {
                    let sheet = &mut values
                        [plane / together * together * plane_size..(plane + 1) * plane_size];
                    for row in sheet.chunks_exact_mut(self.row_length) {
                        (length..row.len())
                            .rev()
                            .for_each(|beyond| row[beyond - length] += row[beyond]);
                    }
                    self.transform_sheet(sheet, lines);
                }
            });
        });
        self.filter_across_planes(values);
        parallel::for_runs(values, run * plane_size, &|_, values| {
            let lines = &mut Lines::default();
            for sheet in values.chunks_mut(together * plane_size) {
                self.transform_sheet(sheet, lines);
                for row in sheet.chunks_exact_mut(self.row_length) {
                    (length..row.len()).for_each(|beyond| row[beyond] = row[beyond - length]);
                }
            }
        });
    }

    /// Along axes 2 and 1. Hartley's transform is its own inverse.
    fn transform_sheet(&self, sheet: &mut [f64], lines: &mut Lines) {
        let whole =
            ArrayViewMut2::from_shape((sheet.len() / self.row_length, self.row_length), sheet)
                .expect(FITTING);
        let mut sheet = whole.split_at(Across(1), self.shape[2]).0;
        for mut bundle in bundles(sheet.view_mut().reversed_axes()) {
            self.axes[2].apply(Transform::Analyse, &mut bundle, lines);
        }
        if self.shape[1] > 1 {
            bundles(sheet)
                .iter_mut()
                .for_each(|bundle| self.axes[1].apply(Transform::Analyse, bundle, lines));
        }
    }

    fn filter_across_planes(&self, values: &mut [f64]) {
        let [planes, rows, length] = self.shape;
        let (mut rest, mut all) = (
            ArrayViewMut2::from_shape((planes, rows * self.row_length), values).expect(FITTING),
            Vec::new(),
        );
        for row in 0..rows {
            let (slab, mut start) = (
                rest.split_at(Across(1), self.row_length),
                row.min(rows - row) * (planes / 2 + 1) * length,
            );
            for bundle in bundles(slab.0.split_at(Across(1), length).0) {
                start += bundle.ncols();
                all.push((start - bundle.ncols(), bundle));
            }
            rest = slab.1;
        }
        let run = parallel::run_length(all.len(), POINTS_PER_JOB.div_ceil(all[0].1.len()));
        parallel::for_runs(&mut all, run, &|_, bundles| {
            let lines = &mut Lines::default();
            for (start, bundle) in bundles {
                let count = bundle.ncols();
                self.axes[0].filter(
                    &|wave| &self.factors[*start + wave.min(planes - wave) * length..][..count],
                    bundle,
                    lines,
                );
            }
        });
    }
}
