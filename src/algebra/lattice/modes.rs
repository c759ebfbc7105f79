//! The modes of a whole box: the transforms along its axes, and their eigenvalues.

use ndarray::{ArrayViewMut2, s};

use super::axis::{Axis, Buffers};
use crate::geometry::grid::unravel;
use crate::support::parallel;

/// Transforms every line of a row-major box along its first axes, as many as are given.
pub(super) fn along_axes(
    axes: &[Axis],
    values: &mut [f64],
    shape: &[usize],
    transform: fn(&Axis, &mut [f64], &mut Buffers),
) {
    for (index, axis) in axes.iter().enumerate() {
        let (length, stride) = (shape[index], shape[index + 1..].iter().product());
        if stride == 1 {
            let lines =
                parallel::run_length(values.len() / length, VALUES_PER_TASK.div_ceil(length));
            parallel::for_runs(values, lines * length, &|_, lines| {
                let mut buffers = axis.buffers();
                for line in lines.chunks_mut(length) {
                    transform(axis, line, &mut buffers);
                }
            });
            continue;
        }
        let mut bundles = bundles(values, length, stride);
        let run = parallel::run_length(bundles.len(), VALUES_PER_TASK.div_ceil(length * BUNDLE));
        parallel::for_runs(&mut bundles, run, &|_, bundles| {
            let (buffers, mut lines) =
                (&mut axis.buffers(), vec![0.0; length * BUNDLE.min(stride)]);
            for bundle in bundles {
                let lines = &mut lines[..bundle.len()];
                for (place, row) in bundle.rows().into_iter().enumerate() {
                    let row = row.to_slice().expect(ROW_MAJOR);
                    for (line, value) in row.iter().enumerate() {
                        lines[line * length + place] = *value;
                    }
                }
                lines
                    .chunks_mut(length)
                    .for_each(|line| transform(axis, line, buffers));
                for (place, row) in bundle.rows_mut().into_iter().enumerate() {
                    let row = row.into_slice().expect(ROW_MAJOR);
                    for (line, value) in row.iter_mut().enumerate() {
                        *value = lines[line * length + place];
                    }
                }
            }
        });
    }
}

const ROW_MAJOR: &str = "a bundle's rows are parts of the box's";

/// Less work than this is not worth waking a thread for.
pub(super) const VALUES_PER_TASK: usize = 1 << 17;

/// Lines that run across memory are taken this many at a time, to use whole cache lines.
const BUNDLE: usize = 16;

/// Views whose columns are neighbouring lines of `length` values, `stride` apart.
fn bundles(values: &mut [f64], length: usize, stride: usize) -> Vec<ArrayViewMut2<'_, f64>> {
    let mut bundles = Vec::new();
    for block in values.chunks_mut(length * stride) {
        let mut rest = ArrayViewMut2::from_shape((length, stride), block).expect("whole blocks");
        while rest.ncols() > BUNDLE {
            let bundle;
            (bundle, rest) = rest.multi_slice_move((s![.., ..BUNDLE], s![.., BUNDLE..]));
            bundles.push(bundle);
        }
        bundles.push(rest);
    }
    bundles
}

/// The eigenvalues of `L` for a row-major box of modes.
pub(super) struct Eigenvalues<const D: usize> {
    shape: [usize; D],
    by_axis: [Vec<f64>; D],
}

impl<const D: usize> Eigenvalues<D> {
    pub(super) fn new(axes: &[Axis; D], shape: [usize; D]) -> Self {
        Self {
            shape,
            by_axis: std::array::from_fn(|axis| axes[axis].eigenvalues(shape[axis])),
        }
    }

    pub(super) fn of_row(&self, row: usize) -> impl Iterator<Item = f64> {
        let first = unravel(row * self.shape[D - 1], self.shape);
        let across: f64 = (0..D - 1).map(|axis| self.by_axis[axis][first[axis]]).sum();
        self.by_axis[D - 1].iter().map(move |along| across + along)
    }
}
