//! The Green's function among many scattered sites, as near pairs and a mesh.
//!
//! `G` multiplies a mode of eigenvalue `λ` by `1/λ`. The mesh takes the share `cosh(c √(1 - λ/λ₀)) / cosh c` of
//! that, which is as good as 0 beyond the *cut-off* `λ₀`. This is Kaiser and Bessel's window: a blend of waves
//! that have run for at most the time `c/√λ₀`. So the rest of `G` ends about that many sites from its source.

use std::f64::consts::{PI, TAU};

use super::near_pairs::NearPairs;
use super::operator::{Green, Operator};
use crate::algebra::fourier::{Axis, quick_length};
use crate::algebra::mesh::{Mesh, MeshScratch, Stencils};
use crate::geometry::grid::{Boundary, Grid};
use crate::geometry::space::{Space, point};
use crate::support::error::{Result, require_memory};
use crate::support::{chunks, sorting};

/// How closely a split follows `G`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Precision {
    /// `c`. Each part is cut off where it has decayed by `exp` of this.
    sharpness: f64,
    spline_width: usize,
    /// The shortest wave on the mesh has this many of its points to a period.
    points_per_wave: f64,
    /// What a near pair costs in a product, with its share of the set-up.
    per_pair: f64,
}

impl Precision {
    /// A product errs by 1e-13 of its terms at most, which is near their rounding.
    pub(crate) const FULL: Self = Self {
        sharpness: 29.0,
        spline_width: 16,
        points_per_wave: 2.9,
        per_pair: 0.8,
    };
    /// A product errs by 1e-4 of its terms at most. It serves many more products.
    pub(crate) const ROUGH: Self = Self {
        sharpness: 9.0,
        spline_width: 6,
        points_per_wave: 2.4,
        per_pair: 0.25,
    };
}

// Rough estimates of what a product costs, with its share of the set-up, in sites of a whole transform.
// They choose among methods that agree within the precision.
const PER_SPLINE_POINT: f64 = 0.015;
const PER_SITE: f64 = 5.0;
const PER_MESH_POINT: f64 = 1.2;
const PER_PLANE: f64 = 20.0;
const PER_TABLE_ENTRY: f64 = 0.1;

pub(crate) struct Split {
    near: NearPairs,
    mesh: Mesh,
    /// The sites and their mirror images in the walls, with the index of the site at each rank.
    sources: (Stencils, Vec<u32>),
    /// The sites alone, if they have images.
    targets: Option<(Stencils, Vec<u32>)>,
    /// The mesh has no mean, but the near pairs have one, and `G` has none.
    near_mean: f64,
    scratch: MeshScratch,
}

/// One way to split.
#[derive(Clone, Copy)]
struct Plan<'a, const D: usize> {
    green: &'a Green<D>,
    precision: Precision,
    /// That of a wave along an axis whose eigenvalue is the cut-off.
    wave_number: f64,
}

impl Split {
    /// The quickest split and the cost of its product, if that is less than transforming `rival` sites.
    pub(super) fn if_quicker<const D: usize>(
        green: &Green<D>,
        sites: &[[usize; D]],
        precision: Precision,
        rival: f64,
    ) -> Result<Option<(Self, f64)>> {
        /// Leaves room for the error in the estimate of the pairs.
        const SAFETY: f64 = 1.25;
        let longest = green.grid().shape().into_iter().max().unwrap_or(0) as f64;
        let wave_numbers = std::iter::successors(Some(PI / 2.0), |number| Some(0.9 * number));
        let plans: Vec<_> = wave_numbers
            .take_while(|number| precision.sharpness / number < longest)
            .map(|wave_number| Plan {
                green,
                precision,
                wave_number,
            })
            .filter(|plan| plan.cost_of_mesh(sites.len()) < rival)
            .collect();
        if plans.is_empty() {
            return Ok(None);
        }
        let reaches: Vec<usize> = plans.iter().map(Plan::reach).collect();
        let pairs = estimated_pairs(green.axes(), sites, &reaches);
        let most_pairs = NearPairs::most_on(green.grid()) as f64;
        let costs = plans
            .into_iter()
            .zip(pairs)
            .filter(|&(_, pairs)| SAFETY * pairs <= most_pairs)
            .map(|(plan, pairs)| {
                (
                    plan.cost_of_mesh(sites.len()) + precision.per_pair * pairs,
                    plan,
                )
            });
        match costs.min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((cost, plan)) if cost < rival => {
                Ok(Self::new(plan, sites)?.map(|split| (split, cost)))
            }
            _ => Ok(None),
        }
    }

    /// `None` if too many pairs are near.
    fn new<const D: usize>(plan: Plan<'_, D>, sites: &[[usize; D]]) -> Result<Option<Self>> {
        let (grid, axes) = (plan.green.grid(), plan.green.axes());
        let table = Operator::new(plan.table_grid()?, |value| plan.near_response(value))?;
        let entry = |a: usize, b: usize| table.between_on(axes, sites[a], sites[b]);
        let most = NearPairs::most_on(grid);
        let Some(near) = NearPairs::new(grid, sites, plan.reach(), most, entry)? else {
            return Ok(None);
        };

        let (count, images, shape) = (sites.len(), plan.images(), plan.mesh_shape());
        let width = plan.precision.spline_width;
        let on_mesh = shape[0] * shape[1] * (shape[2] + width);
        let bytes = 16 * on_mesh as u64 + (64 * count * (images + 1)) as u64;
        require_memory(|| format!("the mesh for {count} sinks"), bytes)?;
        let space = Space::periodic(axes.each_ref().map(|axis| axis.period() as f64));
        let spectrum = |value| plan.mesh_response(value);
        let mesh = Mesh::new(space, shape, width, eigenvalue, &spectrum);
        // It keeps neighbours close in memory.
        let order = sorting::order(count, &|a, b| sites[a].cmp(&sites[b]));
        let image = |at: usize| point(mirrored(axes, sites[order[at % count]], at / count));
        // Each with the index of the site at each rank.
        let ranked = |images: usize| {
            let (stencils, places) = mesh.ranked_stencils(images * count, &image);
            (
                stencils,
                Vec::from_iter(
                    places
                        .into_iter()
                        .map(|place| order[place as usize % count] as u32),
                ),
            )
        };
        Ok(Some(Self {
            near,
            sources: ranked(images),
            targets: (images > 1).then(|| ranked(1)),
            mesh,
            near_mean: plan.near_response(0.0) / grid.volume() as f64,
            scratch: MeshScratch::default(),
        }))
    }

    pub(super) fn times(&mut self, charges: &[f64], potentials: &mut [f64]) {
        let (targets, indices) = self.targets.as_ref().unwrap_or(&self.sources);
        let (mean, mut values) = (self.near_mean * charges.iter().sum::<f64>(), Vec::new());
        chunks::pick(charges, &self.sources.1, &mut values);
        self.mesh.solve(&self.sources.0, &values, &mut self.scratch);
        values.truncate(indices.len());
        chunks::for_pieces(&mut values, &|first, values| {
            self.mesh.read(&self.scratch, targets, first, values)
        });
        for (&index, value) in indices.iter().zip(values) {
            potentials[index as usize] = value - mean;
        }
        self.near.add_product(charges, potentials);
    }
}

impl<const D: usize> Plan<'_, D> {
    /// `c √(1 - λ/λ₀)` squared, which is negative beyond the cut-off.
    fn squared_argument(&self, value: f64) -> f64 {
        self.precision.sharpness.powi(2) * (1.0 - value / eigenvalue(self.wave_number))
    }

    fn mesh_response(&self, value: f64) -> f64 {
        match self.squared_argument(value) {
            squared if value == 0.0 || squared <= 0.0 => 0.0,
            squared => squared.sqrt().cosh() / self.precision.sharpness.cosh() / value,
        }
    }

    fn near_response(&self, value: f64) -> f64 {
        let (c, squared) = (self.precision.sharpness, self.squared_argument(value));
        let squared_time = c * c / eigenvalue(self.wave_number);
        if value == 0.0 {
            return squared_time * c.tanh() / (2.0 * c);
        } else if squared <= 0.0 {
            return value.recip();
        }
        // The difference of two `cosh`, as a product that keeps the digits of long waves.
        let half_sum = c.midpoint(squared.sqrt());
        let half_difference = squared_time * value / (4.0 * half_sum);
        2.0 * half_sum.sinh() * half_difference.sinh() / c.cosh() / value
    }

    /// On a lattice some of a wave runs ahead. A wave that decays at any `rate` bounds how much.
    fn reach(&self) -> usize {
        let c = self.precision.sharpness;
        let time = c / eigenvalue(self.wave_number).sqrt();
        let bound = |rate: f64| c.hypot(2.0 * time * (rate / 2.0).sinh()) / rate;
        let rates = (0..24).map(|step| 2.0 * 0.7_f64.powi(step));
        rates.map(bound).fold(f64::INFINITY, f64::min).ceil() as usize
    }

    /// The lattice, with every axis cut down to what holds the near part.
    fn table_grid(&self) -> Result<Grid<D>> {
        let (grid, length) = (self.green.grid(), quick_length(2 * self.reach() + 2));
        let (mut shape, mut boundaries) = (grid.shape(), grid.boundaries());
        for axis in (0..D).filter(|&axis| length < self.green.axes()[axis].period()) {
            (shape[axis], boundaries[axis]) = (length, Boundary::Periodic);
        }
        Ok(Grid::new(shape)?.with_boundaries(boundaries))
    }

    fn mesh_shape(&self) -> [usize; 3] {
        let along = |axis: &Axis| match self.wave_number * axis.period() as f64 / TAU {
            ..1.0 => 1,
            waves => quick_length((waves * self.precision.points_per_wave).ceil() as usize),
        };
        let lengths = self.green.axes().each_ref().map(along);
        let middle = if D == 3 { lengths[1] } else { 1 };
        [lengths[0], middle, lengths[D - 1]]
    }

    /// Of each site, with itself.
    fn images(&self) -> usize {
        let axes = self.green.axes().iter();
        1 << axes.filter(|axis| axis.is_walled()).count()
    }

    /// All that a product costs but for the pairs.
    fn cost_of_mesh(&self, sites: usize) -> f64 {
        let (shape, reach) = (self.mesh_shape(), self.reach());
        let spline_points = self.precision.spline_width.pow(D as u32) as f64;
        let axes = self.green.axes().iter();
        let entries: usize = axes.map(|axis| axis.distances().min(reach)).product();
        (sites * (self.images() + 1)) as f64 * (PER_SITE + PER_SPLINE_POINT * spline_points)
            + PER_MESH_POINT * shape.iter().product::<usize>() as f64
            + PER_PLANE * shape[0] as f64
            + PER_TABLE_ENTRY * entries as f64
    }
}

/// Of the Laplacian along one axis. The mesh may hold waves that the lattice has not.
fn eigenvalue(wave_number: f64) -> f64 {
    (2.0 * (wave_number.min(PI) / 2.0).sin()).powi(2)
}

/// The bits of `image` say in which of the walls to mirror.
fn mirrored<const D: usize>(axes: &[Axis; D], mut site: [usize; D], image: usize) -> [f64; D] {
    let walled = site
        .iter_mut()
        .zip(axes)
        .filter(|(_, axis)| axis.is_walled());
    for (wall, (position, axis)) in walled.enumerate() {
        if image >> wall & 1 == 1 {
            *position = axis.period() - 1 - *position;
        }
    }
    site.map(|position| position as f64)
}

/// The pairs within each of the rising `reaches`, from the neighbours of a few sites. So clusters count in full.
fn estimated_pairs<const D: usize>(
    axes: &[Axis; D],
    sites: &[[usize; D]],
    reaches: &[usize],
) -> Vec<f64> {
    const SAMPLES: usize = 24;
    let samples = sites.iter().step_by(sites.len().div_ceil(SAMPLES));
    let weight = 0.5 * sites.len() as f64 / samples.len() as f64;
    let squares: Vec<u64> = reaches.iter().map(|&reach| (reach as u64).pow(2)).collect();
    let mut pairs = vec![0.0; reaches.len() + 1];
    for sample in samples {
        for site in sites {
            let along = |axis: usize| axes[axis].distances_to_images(sample[axis], site[axis]).0;
            let squared: u64 = (0..D).map(|axis| (along(axis) as u64).pow(2)).sum();
            pairs[squares.partition_point(|&square| square < squared)] += weight;
        }
    }
    pairs.pop();
    for wider in 1..pairs.len() {
        pairs[wider] += pairs[wider - 1];
    }
    pairs
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::seeds::Seeds;

    /// Against the plain sum over all pairs, with every choice of walls.
    fn check<const D: usize>(shape: [usize; D], count: usize, wave_number: f64) {
        for walls in 0..1_usize << D {
            let boundary = |axis: usize| [Boundary::Periodic, Boundary::Wall][walls >> axis & 1];
            let grid = Grid::new(shape).unwrap();
            let grid = grid.with_boundaries(std::array::from_fn(boundary));
            let seeds = Seeds::random(grid, count, 1).unwrap();
            let (green, sites) = (&Green::of(grid).unwrap(), seeds.sites());
            let charges: Vec<f64> = (0..count).map(|at| (at as f64).sin() + 0.2).collect();
            for (precision, bound) in [(Precision::FULL, 1e-13), (Precision::ROUGH, 1e-4)] {
                let plan = Plan {
                    green,
                    precision,
                    wave_number,
                };
                let (mut split, mut found) = (Split::new(plan, sites).unwrap(), charges.clone());
                split.as_mut().unwrap().times(&charges, &mut found);
                for (&site, found) in sites.iter().zip(found) {
                    let both = sites.iter().zip(&charges);
                    let terms = both.map(|(&other, charge)| green.between(site, other) * charge);
                    let size: f64 = terms.clone().map(f64::abs).sum();
                    let error = (found - terms.sum::<f64>()).abs() / size;
                    assert!(error < bound, "{error:e} on {grid:?} at {wave_number}");
                }
            }
        }
    }

    #[test]
    fn near_pairs_and_the_mesh_add_up_to_the_greens_function() {
        check([301, 400], 200, PI / 2.0);
        check([301, 400], 200, 0.5);
        check([600, 333], 200, 0.2);
        check([90, 100], 50, 0.3);
        check([3, 2000], 70, 0.4);
        check([2000, 5], 90, 1.4);
        check([20, 140, 151], 150, 0.7);
        check([70, 80, 6], 150, 1.0);
    }

    #[test]
    fn a_cluster_is_split_at_a_shorter_reach_than_a_scatter() {
        let green = Green::of(Grid::new([1000, 1000]).unwrap()).unwrap();
        let is_split = |covered| {
            let seeds = Seeds::random([covered; 2], 4000, 1).unwrap();
            let split = Split::if_quicker(&green, seeds.sites(), Precision::FULL, 1e6);
            split.unwrap().is_some()
        };
        // At the scatter's reach the cluster would have too many pairs, and the heap has them at any.
        assert_eq!([1000, 400, 70].map(is_split), [true, true, false]);
    }
}
