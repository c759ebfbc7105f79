//! The crystals' centres, made ready for sums and searches.

use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::contacts::{self, Pair};
use super::lone::Lone;
use super::setup::Setup;
use crate::algebra::continuum::{Care, Ewald, ROUGH_ERROR, Scratch};
use crate::geometry::ball;
use crate::geometry::neighbours::cells::Cells;
use crate::geometry::space::{Point, Space, squared_length};
use crate::models::round::physics::Particle;
use crate::support::chunks;
use crate::support::error::{Result, require_memory};
use crate::support::memo::Memo;

/// The error allowed in the potential, over the accuracy. It is random, and so adds little to the others.
const MESH_TOLERANCE: f64 = 0.5;

/// All that follows from the centres alone. Time steps share it until crystals are born, or many have dissolved.
#[derive(Debug)]
pub(crate) struct Layout {
    pub(super) space: Space,
    pub(super) ewald: Ewald,
    /// Each member's rank in the order of the `ewald` sum, by which all else here is listed.
    ranks: Vec<u32>,
    /// They are made when a search needs them.
    cells: Memo<Cells>,
    /// Time steps leave these for the next, and no result depends on them: memory for sums, and all pairs within some distance.
    scratch: Mutex<Scratch>,
    close: Mutex<(f64, Arc<Vec<Pair>>)>,
    /// For discs, the distance from each to the nearest other, up to their mean spacing.
    nearest: Vec<f64>,
}

impl Layout {
    pub(crate) fn new(setup: &Setup, points: Vec<Point>, care: Care) -> Result<Self> {
        let space = setup.space;
        let ewald = Ewald::new(space, &points, MESH_TOLERANCE * setup.accuracy, care)?;
        let mut layout = Self {
            space,
            ranks: chunks::inverse(&ewald.order),
            ewald,
            cells: Memo::default(),
            scratch: Mutex::default(),
            close: Mutex::default(),
            nearest: Vec::new(),
        };
        if space.dimensions == 2 {
            let cells = layout.cells();
            layout.nearest = chunks::map(points.len(), |rank| layout.nearest_to(cells, rank));
        }
        Ok(layout)
    }

    /// How a layout may be made that serves one time step, among nuclei that fall at random. `solid` is that of all crystals.
    pub(crate) fn care_among_nuclei(setup: &Setup, solid: f64) -> Care {
        // A sphere's rate errs by that of the potential at most, times its radius over the spacing.
        let error = ROUGH_ERROR * ball::radius(3, solid / setup.space.volume());
        if error <= MESH_TOLERANCE * setup.accuracy {
            Care::Rough
        } else {
            Care::Full
        }
    }

    fn cells(&self) -> &Cells {
        self.cells
            .get_or(|| Cells::new(self.space, &self.ewald.points))
    }

    fn nearest_to(&self, cells: &Cells, rank: usize) -> f64 {
        let (farthest, mut reach) = (self.space.spacing(self.ranks.len()), cells.width());
        let mut nearest = farthest.powi(2);
        loop {
            cells.visit_within(
                self.ewald.points[rank],
                reach.min(farthest),
                |other, squared| {
                    if other != rank {
                        nearest = nearest.min(squared);
                    }
                },
            );
            if nearest <= reach * reach {
                return nearest.sqrt();
            }
            reach *= 2.0;
        }
    }

    /// Visits the rank and the squared distance of each crystal within `reach` of a point.
    fn visit_within(&self, point: Point, reach: f64, visit: &mut dyn FnMut(usize, f64)) {
        let cells = if self.ewald.is_even() {
            &self.ewald.cells
        } else {
            self.cells()
        };
        cells.visit_within(point, reach, visit);
    }

    /// The pairs of a member and one of these `others` that overlap. The others' radii follow the members', as their indices do.
    pub(super) fn overlapping_with(&self, others: &[Point], radii: &[f64]) -> Vec<Pair> {
        let (mut pairs, largest) = (Vec::new(), chunks::largest(&radii[..self.ranks.len()]));
        for (index, &point) in (self.ranks.len()..).zip(others) {
            self.visit_within(point, radii[index] + largest, &mut |rank, squared| {
                let pair = Pair {
                    indices: [self.ewald.order[rank], index as u32],
                    distance: squared.sqrt(),
                };
                pairs.extend(pair.overlaps(|index| radii[index]).then_some(pair));
            });
        }
        pairs
    }

    /// How many times larger an error in the rates can be than its residual suggests, as a root mean square over the discs.
    ///
    /// A disc's own resistance reaches out to the mean spacing, but only the part up to its nearest neighbour keeps it from
    /// taking that neighbour's share.
    pub(crate) fn magnification(&self, lone: &Lone, particles: &[Particle]) -> f64 {
        let [living, squares] = chunks::totals(self.nearest.len(), |index| {
            let particle = &particles[self.ewald.order[index] as usize];
            if particle.size == 0.0 {
                return [0.0; 2];
            }
            let up_to_neighbour =
                lone.law
                    .particle(particle.size, 1.0, self.nearest[index].max(particle.radius));
            let near = Particle {
                diffusion_resistance: up_to_neighbour.diffusion_resistance,
                ..*particle
            };
            let [near, own] = [&near, particle].map(|each| lone.law.conductance(each, each.radius));
            [1.0, (near / own).powi(2)]
        });
        (squares / living).sqrt().max(1.0)
    }

    /// `D` times the depletion at any points of the box, and whether each lies in a crystal.
    ///
    /// Inside a crystal, its own `g` is held at the value on its surface.
    pub(crate) fn sample(
        &self,
        rates: &[f64],
        radii: &[f64],
        points: &[Point],
        care: Care,
    ) -> Vec<(f64, bool)> {
        let (rates, radii, core) = (self.ranked(rates), self.ranked(radii), self.ewald.core());
        let targets = Cells::new(self.space, points);
        let sorted = chunks::map(points.len(), |place| targets.point(place));
        let mut samples = vec![(0.0, false); points.len()];
        for (&index, potential) in targets
            .order
            .iter()
            .zip(self.with_scratch(|scratch| self.ewald.at_targets(&rates, &sorted, care, scratch)))
        {
            samples[index as usize].0 = potential;
        }
        let mut level = |sample: usize, rank: usize, squared: f64| {
            if radii[rank] > 0.0 && squared < radii[rank].max(core).powi(2) {
                samples[sample].0 += rates[rank] * self.levelling(squared.sqrt(), radii[rank]);
                samples[sample].1 |= squared.sqrt() < radii[rank];
            }
        };
        // The points look for the usual crystals, which are more in number. A giant would widen every search, so it looks for them.
        let usual = self
            .space
            .spacing(radii.len())
            .max(core)
            .min(chunks::largest(&radii).max(core));
        for (&sample, &point) in targets.order.iter().zip(&sorted) {
            self.visit_within(point, usual, &mut |rank, squared| {
                if radii[rank] <= usual {
                    level(sample as usize, rank, squared)
                }
            });
        }
        for rank in (0..radii.len()).filter(|&rank| radii[rank] > usual) {
            targets.visit_within(self.ewald.points[rank], radii[rank], |sample, squared| {
                level(sample, rank, squared)
            });
        }
        samples
    }

    /// A list by member, by rank.
    pub(super) fn ranked(&self, values: &[f64]) -> Vec<f64> {
        let mut ranked = Vec::new();
        chunks::pick(values, &self.ewald.order, &mut ranked);
        ranked
    }

    /// The reverse.
    pub(super) fn unrank(&self, ranked: &[f64], values: &mut [f64]) {
        chunks::pick_into(ranked, &self.ranks, values);
    }

    /// Whether there is the memory to [`sample`](Self::sample) so many points.
    pub(crate) fn require_memory_to_sample(&self, points: usize) -> Result<()> {
        require_memory(
            || format!("the concentration at {points} points"),
            self.ewald.bytes_for_targets(points),
        )
    }

    /// The pairs of members that overlap at these radii.
    pub(crate) fn overlapping(&self, radii: &[f64]) -> Vec<Pair> {
        self.by_member(self.overlapping_ranks(&self.ranked(radii)))
    }

    pub(super) fn by_member(&self, mut pairs: Vec<Pair>) -> Vec<Pair> {
        pairs.iter_mut().for_each(|pair| {
            pair.indices = pair.indices.map(|rank| self.ewald.order[rank as usize])
        });
        pairs
    }

    pub(super) fn overlapping_ranks(&self, radii: &[f64]) -> Vec<Pair> {
        /// Radii grow by a few percent in a time step.
        const MARGIN: f64 = 1.2;
        let (farthest, (searched, mut close)) =
            (2.0 * chunks::largest(radii), lock(&self.close).clone());
        if !self.ewald.holds_pairs_within(MARGIN * farthest) {
            return contacts::overlapping(self.space, self.cells(), radii);
        }
        if searched < farthest {
            let pair = |indices: [u32; 2]| {
                let [first, second] = indices.map(|rank| self.ewald.points[rank as usize]);
                Pair {
                    indices,
                    distance: squared_length(self.space.offset(first, second)).sqrt(),
                }
            };
            let ranks = self.ewald.pairs_within(MARGIN * farthest);
            close = Arc::new(chunks::map(ranks.len(), |index| pair(ranks[index])));
            *lock(&self.close) = (MARGIN * farthest, close.clone());
        }
        let among = |range: Range<usize>| {
            Vec::from_iter(
                close[range]
                    .iter()
                    .copied()
                    .filter(|pair| pair.overlaps(|rank| radii[rank])),
            )
        };
        chunks::pieces(close.len(), &among).concat()
    }

    /// The potential of these `charges` at each of them, by rank.
    pub(super) fn sum(&self, charges: &[f64], potentials: &mut [f64], care: Care) {
        self.with_scratch(|scratch| self.ewald.at_charges(charges, potentials, care, scratch));
    }

    fn with_scratch<T>(&self, job: impl FnOnce(&mut Scratch) -> T) -> T {
        // No lock is held meanwhile, since a thread that waits for others may take on a clone of the model.
        let mut scratch = std::mem::take(&mut *lock(&self.scratch));
        let result = job(&mut scratch);
        *lock(&self.scratch) = scratch;
        result
    }

    /// What to add to the Green's function so that `g` is level within `radius`, and only there.
    pub(super) fn levelling(&self, distance: f64, radius: f64) -> f64 {
        self.ewald.free(distance.max(radius)) - self.ewald.free(distance.max(self.ewald.core()))
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
