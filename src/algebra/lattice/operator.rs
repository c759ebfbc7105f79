//! A function of the lattice Laplacian, applied to a field or read between two sites.

use super::modes::{Eigenvalues, VALUES_PER_TASK, along_axes};
use crate::algebra::fourier::{Axis, Transform};
use crate::geometry::grid::{Grid, unravel};
use crate::support::error::{Error, Result, require_memory};
use crate::support::parallel;

/// The matrix `response(L)`, where `L u` is `2d u` less the sum of the neighbours' `u`.
#[derive(Clone)]
pub(crate) struct Operator<const D: usize, F> {
    grid: Grid<D>,
    axes: [Axis; D],
    response: F,
    /// The periodic operator by distance along each axis, in row-major order.
    table: Vec<f64>,
}

/// The Green's function: the inverse of `L` on fields that sum to 0.
pub(crate) type Green<const D: usize> = Operator<D, fn(f64) -> f64>;

impl<const D: usize> Green<D> {
    #[inline(never)]
    pub(crate) fn of(grid: Grid<D>) -> Result<Self> {
        Self::new(grid, |eigenvalue| match eigenvalue > 0.0 {
            true => eigenvalue.recip(),
            false => 0.0,
        })
    }
}

impl<const D: usize, F: Fn(f64) -> f64 + Sync> Operator<D, F> {
    pub(crate) fn new(grid: Grid<D>, response: F) -> Result<Self> {
        if grid.volume() > 1 << 31 {
            return Err(Error::shape(
                "the lattice",
                &grid.shape(),
                "of at most 2^31 sites to be solved",
            ));
        }
        require_beside_scratch(grid, 0)?;
        let axes =
            std::array::from_fn(|axis| Axis::new(grid.shape()[axis], grid.boundaries()[axis]));
        let mut operator = Self {
            grid,
            axes,
            response,
            table: Vec::new(),
        };
        let shape = operator.axes.each_ref().map(Axis::distances);
        let mut table = filled(grid, shape.iter().product(), 1.0)?;
        operator.weigh(&mut table, shape);
        along_axes(&operator.axes, &mut table, &shape, Transform::SumCosines);
        operator.table = table;
        Ok(operator)
    }

    pub(crate) fn grid(&self) -> Grid<D> {
        self.grid
    }

    /// Whether there is the memory for [`apply`](Self::apply).
    pub(crate) fn require_scratch(&self) -> Result<()> {
        require_beside_scratch(self.grid, 0)
    }

    pub(super) fn axes(&self) -> &[Axis; D] {
        &self.axes
    }

    /// The entry for two sites of the lattice: the table, summed over mirror images.
    pub(crate) fn between(&self, a: [usize; D], b: [usize; D]) -> f64 {
        self.between_on(&self.axes, a, b)
    }

    /// The same on a lattice whose `axes` may be longer, if the operator has died out at the table's edge.
    pub(super) fn between_on(&self, axes: &[Axis; D], a: [usize; D], b: [usize; D]) -> f64 {
        if !axes.iter().any(Axis::is_walled) {
            let place = (0..D).fold(0, |place, index| {
                let (distance, _) = axes[index].distances_to_images(a[index], b[index]);
                let distances = self.axes[index].distances();
                place * distances + distance.min(distances - 1)
            });
            return self.table[place];
        }
        /// With walls on three axes.
        const MOST_IMAGES: usize = 8;
        let (mut places, mut images) = ([0; MOST_IMAGES], 1);
        for (index, axis) in axes.iter().enumerate() {
            let (direct, mirrored) = axis.distances_to_images(a[index], b[index]);
            let distances = self.axes[index].distances();
            for image in 0..images {
                let row = places[image] * distances;
                places[image] = row + direct.min(distances - 1);
                places[images + image] = row + mirrored.unwrap_or(0).min(distances - 1);
            }
            images *= if mirrored.is_some() { 2 } else { 1 };
        }
        places[..images]
            .iter()
            .map(|&place| self.table[place])
            .sum()
    }

    /// Multiplies a field, in row-major order, by the matrix.
    pub(crate) fn apply(&self, field: &mut [f64]) {
        let shape = self.grid.shape();
        along_axes(&self.axes, field, &shape, Transform::Analyse);
        self.weigh(field, shape);
        along_axes(&self.axes, field, &shape, Transform::Synthesise);
    }

    /// The sum of the squares of all entries, which is that of all eigenvalues.
    pub(crate) fn sum_of_squares(&self) -> f64 {
        let shape = self.grid.shape();
        let eigenvalues = Eigenvalues::new(&self.axes, shape);
        let of_row = |row| {
            eigenvalues
                .of_row(row)
                .map(|value| (self.response)(value).powi(2))
                .sum::<f64>()
        };
        (0..self.grid.volume() / shape[D - 1]).map(of_row).sum()
    }

    /// No row's entries with `sites` sites beyond `reach` add up to more than this, in magnitude.
    ///
    /// Each site and each of its images lies at an offset of its own, so Cauchy and Schwarz's
    /// inequality bounds the sum by the squares at all offsets beyond the reach.
    pub(crate) fn bound_beyond(&self, reach: usize, sites: usize) -> f64 {
        let shape = self.axes.each_ref().map(Axis::distances);
        let of_row = |(row, entries): (usize, &[f64])| {
            let first = unravel(row * shape[D - 1], shape);
            let across: usize = first.iter().map(|distance| distance.pow(2)).sum();
            let left = reach.pow(2).checked_sub(across);
            let within = left.map_or(0, |left| left.isqrt() + 1);
            entries
                .iter()
                .skip(within)
                .map(|entry| entry * entry)
                .sum::<f64>()
        };
        let squares: f64 = self
            .table
            .chunks(shape[D - 1])
            .enumerate()
            .map(of_row)
            .sum();
        let offsets_per_distance = 1 << D;
        let images = 1 << self.axes.iter().filter(|axis| axis.is_walled()).count();
        (squares * (offsets_per_distance * images * sites) as f64).sqrt()
    }

    /// Multiplies each mode by its response, and by the factor that the transforms leave out.
    fn weigh(&self, modes: &mut [f64], shape: [usize; D]) {
        let eigenvalues = Eigenvalues::new(&self.axes, shape);
        let scale = self
            .axes
            .iter()
            .map(|axis| axis.period() as f64)
            .product::<f64>()
            .recip();
        let length = shape[D - 1];
        parallel::for_runs(
            modes,
            VALUES_PER_TASK.next_multiple_of(length),
            &|first, modes| {
                for (row, modes) in (first / length..).zip(modes.chunks_mut(length)) {
                    let responses = eigenvalues.of_row(row).map(&self.response);
                    modes
                        .iter_mut()
                        .zip(responses)
                        .for_each(|(mode, response)| *mode *= response * scale);
                }
            },
        );
    }
}

/// `count` copies of `value`, if there is the memory for them and for transforming them.
pub(super) fn filled<const D: usize>(grid: Grid<D>, count: usize, value: f64) -> Result<Vec<f64>> {
    require_beside_scratch(grid, count as u64 * size_of::<f64>() as u64)?;
    Ok(vec![value; count])
}

fn require_beside_scratch<const D: usize>(grid: Grid<D>, bytes: u64) -> Result<()> {
    /// An upper estimate for the plans of a transform, and for one thread's buffers.
    const BYTES_PER_LENGTH: u64 = 320;
    /// Lines up to this length are transformed sixteen at a time.
    const BUNDLED: u64 = 1 << 17;
    let longest = grid.shape().into_iter().max().unwrap_or(0) as u64;
    // Across the longest axis, each thread that is busy has a line of it to itself.
    let lines = (grid.volume() as u64 / longest).min(parallel::threads() as u64);
    require_memory(
        || format!("solving on a lattice of shape {:?}", grid.shape()),
        bytes + BYTES_PER_LENGTH * longest.max(4 * longest.min(BUNDLED)) * lines,
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::grid::Boundary;

    /// A flat table and a sink on every site come nearest to the bound.
    #[test]
    fn far_entries_add_up_to_nearly_their_bound_and_no_more() {
        for boundary in [Boundary::Periodic, Boundary::Wall] {
            let grid = Grid::new([40, 31]).unwrap().with_boundaries([boundary; 2]);
            let mean = Operator::new(grid, |eigenvalue| f64::from(eigenvalue == 0.0)).unwrap();
            for reach in [0, 5, 12] {
                let sites = (0..grid.volume()).map(|index| grid.site(index));
                let far = sites
                    .filter(|&[x, y]| x.min(40 - x).pow(2) + y.min(31 - y).pow(2) > reach * reach);
                let sum: f64 = far.map(|site| mean.between([0, 0], site).abs()).sum();
                let bound = mean.bound_beyond(reach, grid.volume());
                assert!((sum..1.6 * sum).contains(&bound), "{sum} against {bound}");
            }
        }
    }
}
