//! How crystals deplete one another: the matrix `M`, without what each one's own [law](super::lone) holds.

use super::contacts::Pair;
use super::layout::Layout;
use super::lone::Lone;
use crate::algebra::conjugate_gradients::{self, Goal, Solution, System, Unsolved};
use crate::algebra::continuum::{Care, Screening};
use crate::models::round::physics::Particle;
use crate::support::chunks;

/// A solve takes about ten. One that takes this many has a matrix that is not positive definite.
const MOST_ITERATIONS: usize = 300;
/// Pairs are sought with radii this much too large, so that one search serves a whole time step.
const MARGIN: f64 = 1.1;

/// The matrix at given radii. It takes and gives lists by member, and keeps its own by rank.
pub(crate) struct Coupling<'a> {
    layout: &'a Layout,
    squared_radii: Vec<f64>,
    diagonal: Vec<f64>,
    /// The corrections for close pairs.
    close: Vec<([u32; 2], f64)>,
    /// The pairs that overlap at the radii `searched`.
    candidates: Vec<Pair>,
    searched: Vec<f64>,
    /// For sums that only correct others, or steer a solve.
    pub(super) care: Care,
    /// The last rates that were summed with full care, and their sums.
    base: Option<[Vec<f64>; 2]>,
}

impl<'a> Coupling<'a> {
    pub(crate) fn new(layout: &'a Layout) -> Self {
        Self {
            layout,
            squared_radii: Vec::new(),
            diagonal: Vec::new(),
            close: Vec::new(),
            candidates: Vec::new(),
            searched: vec![0.0; layout.ewald.order.len()],
            care: Care::Full,
            base: None,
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
        self.search(&layout.ranked(&chunks::map(count, |index| {
            particles[index].radius.max(end(index))
        })));
        let radii = layout.ranked(&chunks::map(count, |index| {
            particles[index].mid_radius(end(index))
        }));
        let radius = |rank: usize| radii[rank];
        self.squared_radii = chunks::map(count, |rank| radius(rank).powi(2));
        if layout.space.dimensions == 2 {
            self.diagonal = chunks::map(count, |rank| match radius(rank) {
                0.0 => 0.0,
                radius => {
                    layout.ewald.free(radius)
                        - lone
                            .law
                            .own_potential(&particles[layout.ewald.order[rank] as usize])
                }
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
        let radii = self.layout.ranked(radii);
        self.search(&radii);
        let overlapping = self
            .candidates
            .iter()
            .filter(|pair| pair.overlaps(|rank| radii[rank]));
        self.layout.by_member(overlapping.copied().collect())
    }

    /// `D` times the depletion at each crystal, for these rates of growth.
    pub(crate) fn times(&mut self, mut rates: Vec<f64>) -> Vec<f64> {
        /// The error of a rough sum falls with the change that it is taken of, to that of a full one.
        const SMALL_CHANGE: f64 = 0.3;
        let (layout, mut ranked, image) = (self.layout, self.layout.ranked(&rates), &mut rates);
        let change = (self.base.as_ref()).map(|[base, sums]| {
            (
                chunks::map(base.len(), |rank| ranked[rank] - base[rank]),
                sums,
            )
        });
        match change.filter(|(change, _)| {
            chunks::dot(change, change) <= SMALL_CHANGE.powi(2) * chunks::dot(&ranked, &ranked)
        }) {
            Some((change, sums)) => {
                layout.sum(&change, image, Care::Rough);
                chunks::combine(image, sums, |change, sum| sum + change);
            }
            None => {
                layout.sum(&ranked, image, Care::Full);
                self.base = (self.care == Care::Rough).then(|| [ranked.clone(), image.clone()]);
            }
        }
        self.add_sizes(&ranked, image);
        self.layout.unrank(image, &mut ranked);
        ranked
    }

    /// Adds to the sums of points what the crystals' radii change.
    fn add_sizes(&self, rates: &[f64], image: &mut [f64]) {
        let (space, squares) = (self.layout.space, &self.squared_radii);
        let (total, moment) = (chunks::total(rates), chunks::dot(squares, rates));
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
        let (layout, roots) = (self.layout, self.layout.ranked(roots));
        let ranked_target = layout.ranked(&target);
        let mut system = Screened {
            screening: Screening::new(&layout.ewald, &roots, uniform),
            coupling: self,
            roots: &roots,
            uniform,
            rates: target,
        };
        let solution =
            conjugate_gradients::solve(&mut system, ranked_target, goal, MOST_ITERATIONS)?;
        layout.unrank(&solution.values, &mut system.rates);
        Ok(Solution {
            values: system.rates,
            ..solution
        })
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
    fn search(&mut self, radii: &[f64]) {
        let radius = |rank: usize| radii[rank];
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
        self.candidates = layout.overlapping_ranks(&self.searched);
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
        chunks::combine_two(&mut self.rates, [roots, vector], |_, root, value| {
            root * value
        });
        self.coupling
            .layout
            .sum(&self.rates, image, self.coupling.care);
        self.coupling.add_sizes(&self.rates, image);
        let shared = self.uniform * chunks::dot(roots, vector);
        chunks::combine_two(image, [roots, vector], |sum, root, value| {
            value + root * (sum + shared)
        });
    }

    fn rough_inverse(&mut self, vector: &[f64], image: &mut [f64]) {
        self.screening.apply(vector, image);
    }
}
