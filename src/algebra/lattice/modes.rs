//! The modes of a whole box: the transforms along its axes, and their eigenvalues.

use ndarray::ArrayViewMut2;

use crate::algebra::fourier::{Axis, Lines, Transform, bundles};
use crate::geometry::grid::unravel;
use crate::support::parallel;

/// Transforms every line of a row-major box along its first axes, as many as are given.
pub(super) fn along_axes(axes: &[Axis], values: &mut [f64], shape: &[usize], transform: Transform) {
    for (index, axis) in axes.iter().enumerate() {
        let (length, stride) = (shape[index], shape[index + 1..].iter().product());
        let mut all = match stride {
            1 => bundles(
                ArrayViewMut2::from_shape((values.len() / length, length), &mut *values)
                    .expect(WHOLE)
                    .reversed_axes(),
            ),
            _ => (values.chunks_mut(length * stride))
                .flat_map(|block| {
                    bundles(ArrayViewMut2::from_shape((length, stride), block).expect(WHOLE))
                })
                .collect(),
        };
        let run = parallel::run_length(all.len(), VALUES_PER_TASK.div_ceil(all[0].len()));
        parallel::for_runs(&mut all, run, &|_, bundles| {
            let lines = &mut Lines::default();
            bundles
                .iter_mut()
                .for_each(|bundle| axis.apply(transform, bundle, lines));
        });
    }
}

const WHOLE: &str = "the box has this shape";

/// Less work than this is not worth waking a thread for.
pub(super) const VALUES_PER_TASK: usize = 1 << 17;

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
