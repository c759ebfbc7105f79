//! How to split the work between the near pairs and the mesh.

use std::f64::consts::PI;

use super::near::CLOSE;
use super::squeeze::Squeeze;
use crate::algebra::fourier::quick_length;
use crate::geometry::neighbours::cells::Cells;
use crate::geometry::space::{Point, Space};
use crate::support::error::{Error, Result, require_memory};

/// These take 16 GiB and 5 GiB.
const MOST_PAIRS: u64 = 1 << 31;
const MOST_MESH_POINTS: u64 = 1 << 29;
/// From this crowding and this many pairs on, a crowd is worth a level of its own, if its box is this much smaller.
const LEAST_CROWDING: f64 = 12.0;
const FEWEST_PAIRS: f64 = 1e5;
const LEAST_SHRINKING: f64 = 3.0;

pub(crate) const MESH_POINTS: &str = "points of the mesh";

pub(crate) fn too_much_work(is_mesh: bool, count: f64, limit: u64) -> Error {
    Error::TooMuchWork {
        unit: if is_mesh {
            MESH_POINTS
        } else {
            "pairs of near crystals"
        },
        count,
        limit,
        remedy: "take fewer crystals, a coarser accuracy, or a box that they fill more evenly",
    }
}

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
    /// Each resolves lengths some ten times smaller than the one before.
    pub(super) most_levels: usize,
}

pub(super) const GRADES: [Grade; 3] = [
    Grade {
        error: 2e-3,
        spline_width: 6,
        sharpness: 8.5,
        reach: 3.5,
        points: 5.0,
        most_levels: 8,
    },
    Grade {
        error: 3e-5,
        spline_width: 10,
        sharpness: 12.5,
        reach: 5.0,
        points: 8.0,
        most_levels: 8,
    },
    Grade {
        error: 5e-7,
        spline_width: 10,
        sharpness: 17.0,
        reach: 7.5,
        points: 12.0,
        most_levels: 8,
    },
];

pub(super) struct Plan {
    /// Of the mesh.
    pub(super) shape: [usize; 3],
    /// Of the near pairs, and the cells in which to find them.
    pub(super) reach: f64,
    pub(super) cells: Cells,
    /// Where some points are left to a finer level.
    pub(super) squeeze: Option<Squeeze>,
    /// Whether to find the faint pairs too.
    pub(super) has_faint: bool,
}

impl Plan {
    /// Where the points crowd together, a finer level takes over from the pairs. Failing that, a finer mesh does until both have grown alike.
    pub(super) fn new(
        space: Space,
        points: &[Point],
        grade: Grade,
        needs_faint: bool,
    ) -> Result<Self> {
        let (count, dimensions) = (points.len().max(1), space.dimensions as i32);
        let mut refinement = 1.0_f64;
        loop {
            let spacing = space.spacing((count as f64 * grade.points * refinement) as usize);
            let shape = [0, 1, 2].map(|axis| match space.has_axis(axis) {
                true => quick_length((space.sides[axis] / spacing + 0.863) as usize),
                false => 1,
            });
            let mesh_points = shape.iter().product::<usize>() as f64;
            if mesh_points > MOST_MESH_POINTS as f64 {
                return Err(too_much_work(true, mesh_points, MOST_MESH_POINTS));
            }
            let reach = grade.reach
                * space
                    .axes()
                    .map(|axis| space.sides[axis] / shape[axis] as f64)
                    .fold(0.0, f64::max);

            let has_faint = needs_faint || dimensions == 2;
            let mut cell_shape =
                space.cells(if has_faint { reach } else { CLOSE * reach }, 4 * count);
            // Cells along a row lie side by side in memory, so thin ones cost nothing to visit.
            cell_shape[2] *= 4;
            let cells = Cells::of_shape(space, points, cell_shape);
            let (crowding, ball) = (
                cells.crowding().max(1.0),
                PI * f64::from(dimensions + 1) / 3.0 * reach.powi(dimensions),
            );
            let mut pairs = (count as f64).powi(2) * crowding * ball / space.volume();

            let is_crowded =
                grade.most_levels > 1 && crowding > LEAST_CROWDING && pairs > FEWEST_PAIRS;
            let squeeze = is_crowded
                .then(|| Squeeze::new(space, points, reach))
                .flatten();
            let squeeze =
                squeeze.filter(|squeeze| LEAST_SHRINKING * squeeze.space.volume() < space.volume());
            if squeeze.is_some() {
                // An upper estimate for those that are left.
                pairs *= LEAST_CROWDING / crowding;
            } else if crowding > 2.0 * refinement * refinement
                && 8.0 * mesh_points < MOST_MESH_POINTS as f64
            {
                refinement = crowding.sqrt().min(4.0 * refinement);
                continue;
            }
            if pairs > MOST_PAIRS as f64 {
                return Err(too_much_work(false, pairs, MOST_PAIRS));
            }
            // Rows of the mesh run on beyond the box.
            let bytes = 8.0 * pairs
                + 10.0 * mesh_points * (1.0 + 16.0 / shape[2] as f64)
                + 100.0 * count as f64;
            require_memory(
                || format!("the diffusion field of {count} crystals"),
                bytes as u64,
            )?;
            return Ok(Self {
                shape,
                reach,
                cells,
                squeeze,
                has_faint: has_faint || crowding > 2.0,
            });
        }
    }
}
