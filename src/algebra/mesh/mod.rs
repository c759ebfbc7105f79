//! The smooth part of the potential: charges are spread onto a mesh by B-splines, convolved, and read back.
//!
//! This is the particle-mesh method of Hockney and Eastwood, with their least-squares correction for the splines.

mod convolution;
mod splines;

use std::f64::consts::PI;

use convolution::Convolution;
use splines::{Gather, Splines, Spot, Spread};

use crate::geometry::space::{Point, Space};
use crate::support::chunks;

/// Memory that one product leaves for the next.
#[derive(Debug, Default)]
pub(super) struct MeshScratch {
    values: Vec<f64>,
}

pub(super) struct Mesh {
    /// Its points in a unit of length.
    scales: [f64; 3],
    shape: [usize; 3],
    splines: Splines,
    convolution: Convolution,
}

/// Where some points touch the mesh.
///
/// They are *ranked* by the first plane that they touch, and else keep their order. The mesh takes and gives lists by rank.
pub(super) struct Stencils {
    /// The first rank of each plane.
    starts: Vec<u32>,
    spots: Vec<Spot>,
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
        let splines = Splines::new(width, shape, space.dimensions == 2);
        let convolution = Convolution::new(shape, splines.shape[2], &|periods| {
            let [a, b, c] = [0, 1, 2].map(|axis| waves[axis][periods[axis]]);
            density * spectrum(a.0 + b.0 + c.0) * a.1 * b.1 * c.1
        });
        Self {
            scales: [0, 1, 2].map(|axis| shape[axis] as f64 / space.sides[axis]),
            shape,
            splines,
            convolution,
        }
    }

    /// The place in the caller's list of each rank, in an order that suits all these `meshes` at once.
    pub(super) fn ranking(
        meshes: &[Self],
        count: usize,
        point: &(dyn Fn(usize) -> Point + Sync),
    ) -> Vec<u32> {
        // Each term rises along the axis, so where the sum does not change, none does.
        let keys = chunks::map(count, |place| {
            meshes
                .iter()
                .map(|mesh| mesh.locate(&point(place), 0).0)
                .sum()
        });
        chunks::group(&keys, meshes.iter().map(|mesh| mesh.shape[0]).sum()).0
    }

    /// The points are by [rank](Self::ranking).
    pub(super) fn stencils(&self, points: &[Point]) -> Stencils {
        let spots = chunks::map(points.len(), |rank| {
            let [a, b, c] = [
                self.locate(&points[rank], 0),
                self.locate(&points[rank], 1),
                self.locate(&points[rank], 2),
            ];
            Spot {
                plane: a.0,
                start: b.0 * self.splines.shape[2] as u32 + c.0,
                offsets: [a.1, b.1, c.1],
            }
        });
        let start =
            |plane: usize| spots.partition_point(|spot| (spot.plane as usize) < plane) as u32;
        Stencils {
            starts: (0..=self.shape[0]).map(start).collect(),
            spots,
        }
    }

    /// The [stencils](Self::stencils) of points in any order, with the place in the caller's list of each rank.
    pub(super) fn ranked_stencils(
        &self,
        count: usize,
        point: &(dyn Fn(usize) -> Point + Sync),
    ) -> (Stencils, Vec<u32>) {
        let places = Self::ranking(std::slice::from_ref(self), count, point);
        (
            self.stencils(&chunks::map(count, |rank| point(places[rank] as usize))),
            places,
        )
    }

    /// The point of the mesh below `point` along an axis, and how far `point` is beyond the middle of its cell.
    fn locate(&self, point: &Point, axis: usize) -> (u32, f64) {
        let along = point[axis] * self.scales[axis];
        let corner = (along as u32).min(self.shape[axis] as u32 - 1);
        (corner, along - f64::from(corner) - 0.5)
    }

    /// Leaves the potential of these `charges` in the `scratch`.
    pub(super) fn solve(&self, sources: &Stencils, charges: &[f64], scratch: &mut MeshScratch) {
        let (splines, [planes, rows, row_length]) = (&self.splines, self.splines.shape);
        let (size, last_depth) = (rows * row_length, splines.width() - 1);
        if scratch.values.len() != planes * size {
            scratch.values = vec![0.0; planes * size];
        }
        // A thread takes from all the charges that touch its planes, in one order, so threads share nothing and change no bit.
        self.convolution
            .apply(&mut scratch.values, &|first, values, hand_on| {
                for newest in 0..values.len() / size + last_depth {
                    values
                        .chunks_exact_mut(size)
                        .nth(newest)
                        .into_iter()
                        .for_each(|plane| plane.fill(0.0));
                    let (source, oldest) = (
                        (first + newest + last_depth * (planes - 1)) % planes,
                        newest.saturating_sub(last_depth),
                    );
                    let ranks =
                        sources.starts[source] as usize..sources.starts[source + 1] as usize;
                    let (spots, charges, depth) = (
                        &sources.spots[ranks.clone()],
                        &charges[ranks],
                        last_depth.saturating_sub(newest),
                    );
                    splines.dispatch(Spread {
                        splines,
                        spots,
                        charges,
                        depth,
                        values: &mut values[oldest * size..],
                    });
                    if depth == 0 {
                        hand_on(values, oldest);
                    }
                }
            });
    }

    /// Reads a [solved](Self::solve) mesh at the `targets` from the rank `first` on.
    pub(super) fn read(
        &self,
        scratch: &MeshScratch,
        targets: &Stencils,
        first: usize,
        potentials: &mut [f64],
    ) {
        self.splines.dispatch(Gather {
            splines: &self.splines,
            spots: &targets.spots[first..],
            values: &scratch.values,
            potentials,
        });
    }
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
