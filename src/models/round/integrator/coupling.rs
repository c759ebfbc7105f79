//! How crystals deplete one another: the matrix `M`, without what each one's own [law](super::lone) holds.

use super::contacts::{self, Pair};
use super::lone::Lone;
use super::setup::Setup;
use crate::algebra::conjugate_gradients::{self, Goal, Solution, System, Unsolved};
use crate::algebra::continuum::{Ewald, Scratch, Screening};
use crate::geometry::neighbours::cells::Cells;
use crate::geometry::space::{Point, Space};
use crate::models::round::physics::Particle;
use crate::support::chunks;
use crate::support::error::{Result, require_memory};

/// A solve takes about ten. One that takes this many has a matrix that is not positive definite.
const MOST_ITERATIONS: usize = 300;
/// The error allowed in the potential, over the accuracy. It is random, and so adds little to the others.
const MESH_TOLERANCE: f64 = 0.5;
/// Pairs are sought with radii this much too large, so that one search serves a whole time step.
const MARGIN: f64 = 1.1;

/// All that follows from the centres alone. Time steps share it until crystals are born, or many have dissolved.
#[derive(Debug)]
pub(crate) struct Layout {
    space: Space,
    pub(crate) points: Vec<Point>,
    cells: Cells,
    ewald: Ewald,
    /// For discs, the distance from each to the nearest other, up to their mean spacing.
    nearest: Vec<f64>,
}

impl Layout {
    pub(crate) fn new(setup: &Setup, points: Vec<Point>) -> Result<Self> {
        let space = setup.space;
        let ewald = Ewald::new(space, &points, MESH_TOLERANCE * setup.accuracy)?;
        let cells = Cells::new(space, &points);
        let nearest = chunks::map(
            if space.dimensions == 2 {
                points.len()
            } else {
                0
            },
            |index| {
                let mut nearest = space.spacing(points.len()).powi(2);
                cells.visit_within(points[index], nearest.sqrt(), |other, squared| {
                    if other != index {
                        nearest = nearest.min(squared);
                    }
                });
                nearest.sqrt()
            },
        );
        Ok(Self {
            space,
            cells,
            points,
            ewald,
            nearest,
        })
    }

    /// How many times larger an error in the rates can be than its residual suggests, as a root mean square over the discs.
    ///
    /// A disc's own resistance reaches out to the mean spacing, but only the part up to its nearest neighbour keeps it from
    /// taking that neighbour's share.
    pub(crate) fn magnification(&self, lone: &Lone, particles: &[Particle]) -> f64 {
        let [living, squares] = chunks::totals(self.nearest.len(), |index| {
            let particle = &particles[index];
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
    ) -> Vec<(f64, bool)> {
        let (targets, core) = (Cells::new(self.space, points), self.ewald.core());
        let potentials = self.ewald.at_targets(rates, &targets).into_iter();
        let mut samples: Vec<_> = potentials.map(|potential| (potential, false)).collect();
        for index in (0..radii.len()).filter(|&index| radii[index] > 0.0) {
            targets.visit_within(
                self.points[index],
                radii[index].max(core),
                |sample, squared| {
                    let distance = squared.sqrt();
                    samples[sample].0 += rates[index] * self.levelling(distance, radii[index]);
                    samples[sample].1 |= distance < radii[index];
                },
            );
        }
        samples
    }

    /// Whether there is the memory to [`sample`](Self::sample) so many points.
    pub(crate) fn require_memory_to_sample(&self, points: usize) -> Result<()> {
        require_memory(
            || format!("the concentration at {points} points"),
            self.ewald.bytes_for_targets(points),
        )
    }

    pub(crate) fn overlapping(&self, radii: &[f64]) -> Vec<Pair> {
        contacts::overlapping(self.space, &self.cells, radii)
    }

    /// What to add to the Green's function so that `g` is level within `radius`, and only there.
    fn levelling(&self, distance: f64, radius: f64) -> f64 {
        self.ewald.free(distance.max(radius)) - self.ewald.free(distance.max(self.ewald.core()))
    }
}

/// The matrix at given radii.
pub(crate) struct Coupling<'a> {
    layout: &'a Layout,
    squared_radii: Vec<f64>,
    diagonal: Vec<f64>,
    /// The corrections for close pairs.
    close: Vec<([u32; 2], f64)>,
    /// The pairs that overlap at the radii `searched`.
    candidates: Vec<Pair>,
    searched: Vec<f64>,
    scratch: Scratch,
}

impl<'a> Coupling<'a> {
    pub(crate) fn new(layout: &'a Layout) -> Self {
        Self {
            layout,
            squared_radii: Vec::new(),
            diagonal: Vec::new(),
            close: Vec::new(),
            candidates: Vec::new(),
            searched: vec![0.0; layout.points.len()],
            scratch: Scratch::default(),
        }
    }

    /// Takes each radius halfway between its particle's and its `end`.
    pub(crate) fn set_radii(
        &mut self,
        lone: &Lone,
        particles: &[Particle],
        end: impl Fn(usize) -> f64 + Sync,
    ) {
        let (layout, count) = (self.layout, particles.len());
        self.search(|index| particles[index].radius.max(end(index)));
        let radius = |index: usize| particles[index].mid_radius(end(index));
        self.squared_radii = chunks::map(count, |index| radius(index).powi(2));
        if layout.space.dimensions == 2 {
            self.diagonal = chunks::map(count, |index| match radius(index) {
                0.0 => 0.0,
                radius => layout.ewald.free(radius) - lone.law.own_potential(&particles[index]),
            });
        }
        let correction = |pair: &Pair| {
            let contact: f64 = pair
                .indices
                .iter()
                .map(|&index| radius(index as usize))
                .sum();
            let is_close = pair.distance < contact.max(layout.ewald.core());
            is_close.then(|| (pair.indices, layout.levelling(pair.distance, contact)))
        };
        self.close = self.candidates.iter().filter_map(correction).collect();
    }

    /// The pairs that overlap at these radii.
    pub(crate) fn overlapping(&mut self, radii: &[f64]) -> Vec<Pair> {
        self.search(|index| radii[index]);
        let candidates = self.candidates.iter().copied();
        candidates
            .filter(|pair| pair.overlaps(|index| radii[index]))
            .collect()
    }

    /// `D` times the depletion at each crystal, for these rates of growth.
    pub(crate) fn times(&mut self, rates: &[f64], image: &mut [f64]) {
        let (space, squares) = (self.layout.space, &self.squared_radii);
        self.layout
            .ewald
            .at_charges(rates, image, &mut self.scratch);
        let [total, moment] = chunks::totals(rates.len(), |index| {
            [rates[index], squares[index] * rates[index]]
        });
        let scale = 1.0 / (2.0 * space.dimensions as f64 * space.volume());
        chunks::combine(image, squares, |value, square| {
            value + (square * total + moment) * scale
        });
        if !self.diagonal.is_empty() {
            chunks::update(image, |index, value| {
                *value += self.diagonal[index] * rates[index]
            });
        }
        for &(indices, weight) in &self.close {
            let [first, second] = indices.map(|index| index as usize);
            image[first] += weight * rates[second];
            image[second] += weight * rates[first];
        }
    }

    /// Solves `(1 + v (K + uniform) v) y = target`, where `K` is this matrix and `v` holds the `roots`.
    pub(crate) fn solve(
        &mut self,
        roots: &[f64],
        uniform: f64,
        target: Vec<f64>,
        goal: Goal,
    ) -> Result<Solution, Unsolved> {
        let mut system = Screened {
            screening: Screening::new(self.layout.space, &self.layout.points, roots, uniform),
            coupling: self,
            roots,
            uniform,
            rates: vec![0.0; roots.len()],
        };
        conjugate_gradients::solve(&mut system, target, goal, MOST_ITERATIONS)
    }

    /// What these crystals take from an even excess together, over the sum of what their own laws say.
    pub(crate) fn enhancement(
        &mut self,
        lone: &Lone,
        particles: &[Particle],
    ) -> Result<f64, Unsolved> {
        /// The result errs by the square of this, and only steers the integration.
        const TOLERANCE: f64 = 0.03;
        self.set_radii(lone, particles, |index| particles[index].radius);
        let roots = chunks::map(particles.len(), |index| {
            (lone
                .law
                .conductance(&particles[index], particles[index].radius)
                / lone.law.diffusivity)
                .sqrt()
        });
        let solution = self.solve(&roots, 0.0, roots.clone(), Goal::Residual(TOLERANCE))?;
        Ok(chunks::dot(&roots, &solution.values) / chunks::dot(&roots, &roots))
    }

    /// Makes sure that the candidates hold all pairs that overlap at these radii.
    fn search(&mut self, radius: impl Fn(usize) -> f64 + Sync) {
        let (layout, count) = (self.layout, self.searched.len());
        let is_outgrown = |index: usize| radius(index) > self.searched[index];
        if !chunks::pieces(count, &|mut range| range.any(is_outgrown)).contains(&true) {
            return;
        }
        let least = layout.ewald.core() / 2.0;
        self.searched = chunks::map(count, |index| match radius(index) {
            0.0 => 0.0,
            radius => (MARGIN * radius).max(least),
        });
        self.candidates = layout.overlapping(&self.searched);
    }
}

struct Screened<'a, 'b> {
    coupling: &'a mut Coupling<'b>,
    screening: Screening<'a>,
    roots: &'a [f64],
    uniform: f64,
    rates: Vec<f64>,
}

impl System for Screened<'_, '_> {
    fn times(&mut self, vector: &[f64], image: &mut [f64]) {
        let roots = self.roots;
        chunks::update(&mut self.rates, |index, rate| {
            *rate = roots[index] * vector[index]
        });
        self.coupling.times(&self.rates, image);
        let shared = self.uniform * chunks::dot(roots, vector);
        chunks::update(image, |index, value| {
            *value = vector[index] + roots[index] * (*value + shared)
        });
    }

    fn rough_inverse(&mut self, vector: &[f64], image: &mut [f64]) {
        self.screening.apply(vector, image);
    }
}
