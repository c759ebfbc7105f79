//! The potential of many charges in about `N log N` operations: near pairs, and a mesh for the rest.

use std::f64::consts::PI;
use std::fmt;

use super::cloud::{self, Cloud};
use super::near::{Near, Rows};
use crate::algebra::mesh::{Mesh, MeshScratch, Stencils, quick_length};
use crate::geometry::neighbours::cells::Cells;
use crate::geometry::space::{Point, Space};
use crate::support::chunks;
use crate::support::error::{Error, Result, require_memory};

/// These take 16 GiB and 10 GiB.
const MOST_PAIRS: u64 = 1 << 31;
const MOST_MESH_POINTS: u64 = 1 << 29;

/// One way to split the work.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grade {
    /// The root mean square error that it leaves in the potential of random charges of size 1, over
    /// `g` at their mean spacing in 3D, and over `1/(2π)` in 2D. A test holds it to this.
    pub(super) error: f64,
    pub(super) spline_width: usize,
    pub(super) sharpness: f64,
    /// The reach of near pairs, in spacings of the mesh.
    pub(super) reach: f64,
    /// The points of the mesh for each charge, in 3D and in 2D.
    pub(super) points: f64,
}

pub(super) const GRADES: [Grade; 3] = [
    Grade {
        error: 2e-3,
        spline_width: 6,
        sharpness: 8.5,
        reach: 3.5,
        points: 2.0,
    },
    Grade {
        error: 3e-5,
        spline_width: 10,
        sharpness: 12.5,
        reach: 5.0,
        points: 4.0,
    },
    Grade {
        error: 5e-7,
        spline_width: 10,
        sharpness: 17.0,
        reach: 7.5,
        points: 6.0,
    },
];

/// Memory that one product leaves for the next, since fresh pages are slow.
#[derive(Debug, Default)]
pub(crate) struct Scratch {
    charges: Vec<f64>,
    potentials: Vec<f64>,
    mesh: MeshScratch,
}

/// The periodic Green's function between fixed points. It depends on their places and the tolerance alone.
pub(crate) struct Ewald {
    space: Space,
    cloud: Cloud,
    reach: f64,
    cells: Cells,
    /// The inverse of the cells' order.
    places: Vec<u32>,
    mesh: Mesh,
    stencils: Stencils,
    rows: Vec<Rows>,
}

impl Ewald {
    pub(crate) const MESH_POINTS: &str = "points of the mesh";

    pub(crate) fn too_much_work(is_mesh: bool, count: f64, limit: u64) -> Error {
        Error::TooMuchWork {
            unit: if is_mesh {
                Self::MESH_POINTS
            } else {
                "pairs of near crystals"
            },
            count,
            limit,
            remedy: "take fewer crystals, a coarser accuracy, or a box that they fill more evenly",
        }
    }

    /// Takes the cheapest [`Grade`] whose error is within `tolerance`, or else the finest.
    pub(crate) fn new(space: Space, points: &[Point], tolerance: f64) -> Result<Self> {
        let sufficient = GRADES.into_iter().find(|grade| grade.error <= tolerance);
        Self::of_grade(
            space,
            points,
            sufficient.unwrap_or(GRADES[GRADES.len() - 1]),
        )
    }

    pub(super) fn of_grade(space: Space, points: &[Point], grade: Grade) -> Result<Self> {
        let (shape, reach, cells) = lay_out(space, points, grade)?;
        let cloud = Cloud::new(space.dimensions, grade.sharpness);
        let spectrum = |squared: f64| reach * reach * cloud.spectrum(squared * reach * reach);
        let mesh = Mesh::new(
            space,
            shape,
            grade.spline_width,
            |number| number * number,
            &spectrum,
        );
        let (places, stencils) = (chunks::inverse(&cells.order), stencils(&mesh, &cells));
        let mut ewald = Self {
            space,
            cloud,
            reach,
            cells,
            places,
            mesh,
            stencils,
            rows: Vec::new(),
        };
        ewald.rows = ewald.near().rows(&ewald.cells);
        Ok(ewald)
    }

    /// The free-space part `g`. In 2D its zero is arbitrary, and `H` makes up for it.
    pub(crate) fn free(&self, distance: f64) -> f64 {
        self.unit() * cloud::free(self.space.dimensions, distance / self.reach)
    }

    /// Within this distance `g` is held level, so that points may lie as close as they like.
    pub(crate) fn core(&self) -> f64 {
        (self.reach / 64.0).min(self.space.shortest_side() / 4.0)
    }

    /// At each point, `g + H` of all other charges, and `H` of its own.
    pub(crate) fn at_charges(
        &self,
        charges: &[f64],
        potentials: &mut [f64],
        scratch: &mut Scratch,
    ) {
        let by_place = self.potentials(charges, &self.stencils, &self.rows, scratch);
        let own = self.unit() * (self.near().own_weight() + self.cloud.central_potential());
        chunks::pick_into(by_place, &self.places, potentials);
        chunks::combine(potentials, charges, |potential, charge| {
            potential - own * charge
        });
    }

    /// An upper estimate of the memory that [`at_targets`](Self::at_targets) needs for so many that are spread evenly.
    pub(crate) fn bytes_for_targets(&self, targets: usize) -> u64 {
        /// Their cells, splines and potentials, and a second mesh.
        const BYTES_EACH: f64 = 400.0;
        let (charges, dimensions) = (self.places.len() as f64, self.space.dimensions as i32);
        let near = charges * (2.0 * self.reach).powi(dimensions) / self.space.volume();
        (targets as f64 * (BYTES_EACH + 8.0 * near) + BYTES_EACH * charges) as u64
    }

    /// `g + H` of all charges, at other points of the box.
    pub(crate) fn at_targets(&self, charges: &[f64], targets: &Cells) -> Vec<f64> {
        let (stencils, rows) = (stencils(&self.mesh, targets), self.near().rows(targets));
        let mut scratch = Scratch::default();
        let by_place = self.potentials(charges, &stencils, &rows, &mut scratch);
        chunks::inverse(&targets.order)
            .into_iter()
            .map(|place| by_place[place as usize])
            .collect()
    }

    /// At the targets that `stencils` and `rows` were made for, in the order of their cells.
    fn potentials<'a>(
        &self,
        charges: &[f64],
        stencils: &Stencils,
        rows: &[Rows],
        scratch: &'a mut Scratch,
    ) -> &'a [f64] {
        chunks::pick(charges, &self.cells.order, &mut scratch.charges);
        let Scratch {
            charges,
            potentials,
            mesh,
        } = scratch;
        let [total] = chunks::totals(charges.len(), |place| [charges[place]]);
        let near_mean =
            total * self.cloud.near_integral() * self.reach.powi(2) / self.space.volume();
        potentials.resize(stencils.len(), 0.0);
        self.mesh
            .potentials([&self.stencils, stencils], charges, potentials, mesh);
        chunks::for_pieces(potentials, &|first, potentials| {
            rows[first / chunks::LENGTH].add_products(charges, self.unit(), potentials);
            potentials
                .iter_mut()
                .for_each(|potential| *potential -= near_mean);
        });
        potentials
    }

    /// Of potentials, where lengths are in units of the reach.
    fn unit(&self) -> f64 {
        self.reach.powi(2 - self.space.dimensions as i32)
    }

    fn near(&self) -> Near<'_> {
        Near {
            cells: &self.cells,
            cloud: &self.cloud,
            reach: self.reach,
            core: self.core(),
        }
    }
}

impl fmt::Debug for Ewald {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ewald")
            .field("reach", &self.reach)
            .finish_non_exhaustive()
    }
}

fn stencils(mesh: &Mesh, cells: &Cells) -> Stencils {
    mesh.stencils(cells.order.len(), &|place| cells.point(place))
}

/// The shape of the mesh, the reach of near pairs, and the cells in which to find them.
///
/// Where the points crowd together, a finer mesh takes over from the pairs until both have grown alike.
fn lay_out(space: Space, points: &[Point], grade: Grade) -> Result<([usize; 3], f64, Cells)> {
    let (count, dimensions) = (points.len().max(1), space.dimensions as i32);
    let mut refinement = 1.0;
    loop {
        let spacing = space.spacing((count as f64 * grade.points * refinement) as usize);
        let shape = [0, 1, 2].map(|axis| match space.has_axis(axis) {
            true => quick_length((space.sides[axis] / spacing + 0.863) as usize),
            false => 1,
        });
        let mesh_points = shape.iter().product::<usize>() as f64;
        if mesh_points > MOST_MESH_POINTS as f64 {
            return Err(Ewald::too_much_work(true, mesh_points, MOST_MESH_POINTS));
        }
        let spacings = space
            .axes()
            .map(|axis| space.sides[axis] / shape[axis] as f64);
        let reach = grade.reach * spacings.fold(0.0, f64::max);

        let mut cell_shape = space.cells(reach, 4 * count);
        // Cells along a row lie side by side in memory, so thin ones cost nothing to visit.
        cell_shape[2] *= 4;
        let cells = Cells::of_shape(space, points, cell_shape);
        let crowding = cells.crowding().max(1.0);
        if crowding > 4.0 * refinement * refinement
            && 2.0 * mesh_points < (MOST_MESH_POINTS / 4) as f64
        {
            refinement *= 2.0;
            continue;
        }
        let ball = PI * f64::from(dimensions + 1) / 3.0 * reach.powi(dimensions);
        let pairs = (count as f64).powi(2) * crowding * ball / space.volume();
        if pairs > MOST_PAIRS as f64 {
            return Err(Ewald::too_much_work(false, pairs, MOST_PAIRS));
        }
        let bytes = 8.0 * pairs + 24.0 * (mesh_points + (count * (grade.spline_width + 3)) as f64);
        require_memory(
            || format!("the diffusion field of {count} crystals"),
            bytes as u64,
        )?;
        return Ok((shape, reach, cells));
    }
}
