//! The potential of many charges in about `N log N` operations: near pairs, and a mesh for the rest.
//!
//! Where the charges crowd together, there would be too many near pairs. Their near part is then split again, on a finer mesh in a
//! [smaller box](super::squeeze), and so on. Each such box is a *level*.

use std::f64::consts::TAU;
use std::fmt;
use std::ops::Range;

use super::cloud::{self, Cloud};
use super::near::{CLOSE, Near, Rows};
use super::plan::{GRADES, Grade, Plan};
use super::squeeze::Squeeze;
use crate::algebra::fourier::quick_length;
use crate::algebra::mesh::{Mesh, MeshScratch, Stencils};
use crate::geometry::neighbours::cells::Cells;
use crate::geometry::space::{Point, Space};
use crate::support::chunks;
use crate::support::error::Result;

/// The reach in spacings of the rough mesh: where that is the only one, and where it stands beside a finer one.
const ROUGH_REACHES: [f64; 2] = [2.5, 1.9];
/// The [error](Grade::error) where all sums are rough. Beside full ones they err three times as much. A test holds them to this.
pub(crate) const ROUGH_ERROR: f64 = 0.02;

/// How closely a sum follows the Green's function.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Care {
    /// Within the tolerance.
    Full,
    /// In 3D, [less closely](ROUGH_ERROR), and in under half of the time. In 2D it is the same as `Full`.
    Rough,
}

/// Memory that one product leaves for the next, since fresh pages are slow.
#[derive(Debug, Default)]
pub(crate) struct Scratch {
    meshes: [MeshScratch; 2],

    inner: Option<Box<InnerScratch>>,
}

/// For the next level: its charges, its potentials, and its own scratch.
type InnerScratch = (Vec<f64>, Vec<f64>, Scratch);

/// The periodic Green's function between fixed points. It depends on their places and the tolerance alone.
///
/// It has an order of its own, which keeps neighbours close in memory. Charges and potentials are listed by their *rank* in that.
pub(crate) struct Ewald {
    pub(super) space: Space,
    /// By rank.
    pub(crate) points: Vec<Point>,
    /// The caller's index of each rank.
    pub(crate) order: Vec<u32>,
    cloud: Cloud,
    reach: f64,
    core: f64,
    /// What the sums count too much of a charge at its own place, and of each charge everywhere.
    own: f64,
    mean: f64,
    /// Without the faint pairs and the finer mesh, all sums are rough.
    has_faint: bool,
    /// Their `order` has the ranks.
    pub(crate) cells: Cells,
    /// The first is for full care, and the last for rough sums.
    meshes: Vec<(Stencils, Mesh)>,
    rows: Vec<[Rows; 2]>,
    crowd: Option<Box<Crowd>>,
}

struct Crowd {
    squeeze: Squeeze,
    /// It gives the near part between its charges. Its `order` has their ranks in the level around it.
    level: Ewald,
    /// The other charges.
    loose: Cells,
}

impl Ewald {
    /// Takes the cheapest [`Grade`] whose error is within `tolerance`, or else the finest.
    ///
    /// With rough `care` it may prepare for rough sums alone, which takes less than half as long.
    pub(crate) fn new(space: Space, points: &[Point], tolerance: f64, care: Care) -> Result<Self> {
        let sufficient = GRADES.into_iter().find(|grade| grade.error <= tolerance);
        Self::of_grade(
            space,
            points,
            sufficient.unwrap_or(GRADES[GRADES.len() - 1]),
            care,
        )
    }

    pub(super) fn of_grade(
        space: Space,
        points: &[Point],
        grade: Grade,
        care: Care,
    ) -> Result<Self> {
        Self::level(space, points, (grade, care), None)
    }

    /// Within a level whose pairs have the reach `outer`, it gives only the near part of that.
    fn level(
        space: Space,
        points: &[Point],
        (grade, care): (Grade, Care),
        outer: Option<f64>,
    ) -> Result<Self> {
        let Plan {
            shape,
            reach,
            mut cells,
            squeeze,
            has_faint,
        } = Plan::new(space, points, grade, care == Care::Full)?;
        let cloud = Cloud::new(space.dimensions, grade.sharpness);
        let smooth =
            |reach: f64, squared: f64| reach * reach * cloud.spectrum(squared * reach * reach);
        let spectrum = |squared: f64| match outer {
            None => smooth(reach, squared),
            Some(outer) if squared == 0.0 => {
                (outer * outer - reach * reach) * cloud.near_integral()
            }
            Some(outer) => smooth(reach, squared) - smooth(outer, squared),
        };
        let square: fn(f64) -> f64 = |number| number * number;
        let mut meshes = Vec::from_iter(
            has_faint.then(|| Mesh::new(space, shape, grade.spline_width, square, &spectrum)),
        );
        if space.dimensions == 3 {
            // In place of the faint pairs, it has a thin shell of their weight.
            let ([faint, radius], spacings) = (
                cloud.faint_shell(CLOSE),
                ROUGH_REACHES[usize::from(has_faint)]
                    * (grade.sharpness / GRADES[0].sharpness).sqrt(),
            );
            let with_shell = |squared: f64| {
                let angle = (reach * (squared * radius).sqrt()).max(f64::MIN_POSITIVE);
                spectrum(squared) + faint * reach * reach * (angle.sin() / angle)
            };
            let shape = space
                .sides
                .map(|side| quick_length((spacings * side / reach + 0.863) as usize));
            meshes.push(Mesh::new(space, shape, 4, square, &with_shell));
        }
        let places = Mesh::ranking(&meshes, points.len(), &|place| cells.point(place));
        let order = chunks::map(places.len(), |rank| cells.order[places[rank] as usize]);
        let points = chunks::map(places.len(), |rank| cells.point(places[rank] as usize));
        cells.order = chunks::inverse(&places);
        let meshes = meshes
            .into_iter()
            .map(|mesh| (mesh.stencils(&points), mesh))
            .collect();

        let crowd = squeeze.map(|squeeze| {
            Crowd::new(squeeze, &points, &cells, &|space, points| {
                Self::level(
                    space,
                    points,
                    (
                        Grade {
                            most_levels: grade.most_levels - 1,
                            ..grade
                        },
                        Care::Full,
                    ),
                    Some(reach),
                )
            })
        });
        let crowd = crowd.transpose()?.map(Box::new);
        let core = crowd
            .as_ref()
            .map_or((reach / 40.0).min(space.shortest_side() / 4.0), |crowd| {
                crowd.level.core
            });
        let mean = outer.map_or(
            cloud.near_integral() * reach * reach / space.volume(),
            |_| 0.0,
        );
        let mut ewald = Self {
            space,
            points,
            order,
            cloud,
            reach,
            core,
            own: 0.0,
            mean,
            has_faint,
            cells,
            meshes,
            rows: Vec::new(),
            crowd,
        };
        ewald.rows = chunks::pieces(places.len(), &|range| {
            ewald
                .near(has_faint)
                .rows(range, &|rank| ewald.seen_from(ewald.points[rank]))
        });

        let (central, in_row) = (
            ewald.cloud.central_potential(),
            ewald.unit() * ewald.near(false).weight(0.0),
        );
        ewald.own = in_row
            + match (outer, space.dimensions) {
                (None, _) => ewald.unit() * central,
                (Some(outer), 3) => central / reach - central / outer,
                (Some(outer), _) => (outer / reach).ln() / TAU,
            };
        // The crowd's charges are not in their own rows here, so their level makes up for that.
        ewald
            .crowd
            .iter_mut()
            .for_each(|crowd| crowd.level.own -= in_row);
        Ok(ewald)
    }

    /// Whether the points are spread so evenly that one level does.
    pub(crate) fn is_even(&self) -> bool {
        self.crowd.is_none()
    }

    /// The level within this one.
    pub(super) fn inner(&self) -> Option<&Self> {
        self.crowd.as_ref().map(|crowd| &crowd.level)
    }

    /// The free-space part `g`. In 2D its zero is arbitrary, and `H` makes up for it.
    pub(crate) fn free(&self, distance: f64) -> f64 {
        self.unit() * cloud::free(self.space.dimensions, distance / self.reach)
    }

    /// Within this distance `g` is held level, so that points may lie as close as they like.
    pub(crate) fn core(&self) -> f64 {
        self.core
    }

    /// At each point, `g + H` of all other charges, and `H` of its own.
    pub(crate) fn at_charges(
        &self,
        charges: &[f64],
        potentials: &mut [f64],
        care: Care,
        scratch: &mut Scratch,
    ) {
        let (choice, has_faint, mean) = self.solve(charges, care, scratch);
        let (stencils, mesh) = &self.meshes[choice];
        chunks::for_pieces(potentials, &|first, potentials| {
            mesh.read(&scratch.meshes[choice], stencils, first, potentials);
            for rows in &self.rows[first / chunks::LENGTH][..1 + usize::from(has_faint)] {
                rows.add_products(charges, self.unit(), potentials);
            }
            potentials
                .iter_mut()
                .zip(&charges[first..])
                .for_each(|(potential, charge)| *potential -= mean + self.own * charge);
        });
        if let Some(level) = self.inner() {
            let (own_charges, near_parts, scratch) = &mut **scratch.inner.get_or_insert_default();
            chunks::pick(charges, &level.order, own_charges);
            near_parts.resize(own_charges.len(), 0.0);
            level.at_charges(own_charges, near_parts, care, scratch);
            level
                .order
                .iter()
                .zip(near_parts)
                .for_each(|(&rank, near_part)| potentials[rank as usize] += *near_part);
        }
    }

    /// An upper estimate of the memory that [`at_targets`](Self::at_targets) needs for so many.
    pub(crate) fn bytes_for_targets(&self, targets: usize) -> u64 {
        /// Their cells, stencils and potentials, and a second mesh.
        const BYTES_EACH: u64 = 300;
        BYTES_EACH * (targets + self.points.len()) as u64
    }

    /// `g + H` of all charges, at other points of the box. It is quickest if neighbours are close in their list.
    pub(crate) fn at_targets(
        &self,
        charges: &[f64],
        targets: &[Point],
        care: Care,
        scratch: &mut Scratch,
    ) -> Vec<f64> {
        /// Bounds the memory of their near pairs.
        const AT_ONCE: usize = 256;
        let (choice, has_faint, mean) = self.solve(charges, care, scratch);
        let (mesh, mut by_rank) = (&self.meshes[choice].1, vec![0.0; targets.len()]);
        let (stencils, places) = mesh.ranked_stencils(targets.len(), &|place| targets[place]);
        chunks::for_pieces(&mut by_rank, &|first, potentials| {
            mesh.read(&scratch.meshes[choice], &stencils, first, potentials);
            for (start, potentials) in (first..)
                .step_by(AT_ONCE)
                .zip(potentials.chunks_mut(AT_ONCE))
            {
                let rows = self
                    .near(has_faint)
                    .rows(start..start + potentials.len(), &|rank| {
                        self.seen_from(targets[places[rank] as usize])
                    });
                rows.iter()
                    .for_each(|rows| rows.add_products(charges, self.unit(), potentials));
            }
        });
        let mut potentials = vec![0.0; targets.len()];
        places
            .iter()
            .zip(by_rank)
            .for_each(|(&place, potential)| potentials[place as usize] = potential - mean);
        if let Some(Crowd { squeeze, level, .. }) = self.crowd.as_deref() {
            let (own_charges, _, scratch) = &mut **scratch.inner.get_or_insert_default();
            chunks::pick(charges, &level.order, own_charges);
            let (places, within) = squeeze.members(targets);
            places
                .into_iter()
                .zip(level.at_targets(own_charges, &within, care, scratch))
                .for_each(|(place, near_part)| potentials[place as usize] += near_part);
        }
        potentials
    }

    pub(crate) fn holds_pairs_within(&self, distance: f64) -> bool {
        self.is_even() && distance < CLOSE * self.reach
    }

    /// The pairs of ranks that may lie within this `distance`, in rising order, if it [holds](Self::holds_pairs_within) them.
    pub(crate) fn pairs_within(&self, distance: f64) -> Vec<[u32; 2]> {
        let least = (0.9999 * self.near(false).weight(distance)) as f32;
        let among = |range: Range<usize>| {
            let mut pairs = Vec::new();
            self.rows[range.start / chunks::LENGTH][0].visit_above(least, &mut |row, other| {
                let rank = (range.start + row) as u32;
                pairs.extend((rank < other).then_some([rank, other]));
            });
            // A pair may be near by several images.
            pairs.sort_unstable();
            pairs.dedup();
            pairs
        };
        chunks::pieces(self.points.len(), &among).concat()
    }

    /// Solves the mesh for this `care`. It returns which that is, whether it needs the faint pairs, and the mean of the near parts.
    fn solve(&self, charges: &[f64], care: Care, scratch: &mut Scratch) -> (usize, bool, f64) {
        let choice = if care == Care::Rough {
            self.meshes.len() - 1
        } else {
            0
        };
        let (stencils, mesh) = &self.meshes[choice];
        mesh.solve(stencils, charges, &mut scratch.meshes[choice]);
        (
            choice,
            self.has_faint && choice == 0,
            self.mean * chunks::total(charges),
        )
    }

    /// With the charges whose near parts this level must add there.
    fn seen_from(&self, point: Point) -> (Point, &Cells) {
        match &self.crowd {
            Some(crowd) if crowd.squeeze.place_of(point).is_some() => (point, &crowd.loose),
            _ => (point, &self.cells),
        }
    }

    /// Of potentials, where lengths are in units of the reach.
    fn unit(&self) -> f64 {
        self.reach.powi(2 - self.space.dimensions as i32)
    }

    fn near(&self, has_faint: bool) -> Near<'_> {
        Near {
            cloud: &self.cloud,
            reach: self.reach,
            core: self.core,
            has_faint,
        }
    }
}

impl Crowd {
    /// `points` and `cells` are those of the level around it.
    fn new(
        squeeze: Squeeze,
        points: &[Point],
        cells: &Cells,
        level: &dyn Fn(Space, &[Point]) -> Result<Ewald>,
    ) -> Result<Self> {
        let (ranks, within) = squeeze.members(points);
        let mut level = level(squeeze.space, &within)?;
        level
            .order
            .iter_mut()
            .for_each(|index| *index = ranks[*index as usize]);
        let loose = cells.filtered(&|rank| squeeze.place_of(points[rank as usize]).is_none());
        Ok(Self {
            squeeze,
            level,
            loose,
        })
    }
}

impl fmt::Debug for Ewald {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ewald")
            .field("reach", &self.reach)
            .finish_non_exhaustive()
    }
}
