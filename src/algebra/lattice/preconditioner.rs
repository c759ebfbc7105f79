//! A sparse approximation to the inverse of `own + coupled G` among the sinks, on vectors that sum to 0.
//!
//! Near sinks screen far ones. So with the sinks ordered from coarse to fine, the potential at one is
//! predicted well by a few earlier ones nearby, and the errors of those predictions are nearly
//! independent (Vecchia's approximation). Weak sinks screen only in numbers, so they are first
//! gathered into groups that are about one screening length wide.

use super::operator::Green;
use crate::geometry::neighbours::tree::{Node, Point, Tree};
use crate::support::error::{Result, require_memory};
use crate::support::parallel;

// Beyond these two, the iterations that are saved no longer pay for the set-up.
/// The earlier groups that predict each one.
const PREDICTORS: usize = 32;
/// A group is halved while its sinks affect each other by more than this share of their excess.
const COUPLING_WITHIN_GROUP: f64 = 0.25;

/// The size of leaf that makes the search for predictors quickest.
const GROUPS_PER_LEAF: usize = 8;
/// Fewer predictions are not worth waking a thread for.
const PREDICTIONS_PER_TASK: usize = 256;

/// The matrix `own + coupled G`.
#[derive(Clone, Copy)]
pub(crate) struct Matrix<'a, const D: usize> {
    pub(crate) green: &'a Green<D>,
    pub(crate) own: f64,
    pub(crate) coupled: f64,
}

pub(super) struct Preconditioner<const D: usize> {
    groups: Vec<Group<D>>,
    /// Each a prediction's error over its standard deviation, as weights of groups that sum to 0.
    errors: Vec<Vec<(usize, f64)>>,
}

struct Group<const D: usize> {
    sinks: Vec<usize>,
    centre: [usize; D],
    /// See [`Matrix::excess`].
    excess: f64,
    /// The mean of the matrix over the group.
    diagonal: f64,
}

impl<const D: usize> Preconditioner<D> {
    /// `None` if rounding shows the matrix as indefinite, as at the limit of stability.
    pub(super) fn new(matrix: Matrix<'_, D>, sinks: &[[usize; D]]) -> Result<Option<Self>> {
        /// Upper estimates, which take in the vectors of the solve itself.
        const BYTES_PER_SINK: usize = 384;
        const BYTES_PER_GROUP: usize = (PREDICTORS + 16) * size_of::<(usize, f64)>();
        let name = || format!("solving for {} sinks", sinks.len());
        let for_sinks = sinks.len() as u64 * BYTES_PER_SINK as u64;
        require_memory(name, for_sinks)?;
        let groups = matrix.groups(sinks);
        require_memory(
            name,
            for_sinks + groups.len() as u64 * BYTES_PER_GROUP as u64,
        )?;
        let centres: Vec<_> = groups.iter().map(|group| group.centre).collect();
        let (grid, tree) = (matrix.green.grid(), Tree::new(&centres, GROUPS_PER_LEAF));
        // The tree's order with its bits reversed spreads every first few evenly.
        let turn = usize::reverse_bits;
        let error_at = |place: usize| {
            let is_earlier = |other| turn(other) < turn(place);
            let mut places = tree.nearest(grid, tree.sites[place].0, PREDICTORS, is_earlier);
            places.push(place);
            let chosen: Vec<usize> = places.into_iter().map(|at| tree.sites[at].1).collect();
            let group = |at: usize| &groups[chosen[at]];
            let sink = |at: usize| sinks[group(at).sinks[0]];
            // Groups that lie in one another can make their matrix indefinite. A sink of each then stands in.
            let weights = error_of_last(chosen.len(), |a, b| matrix.between(group(a), group(b)))
                .or_else(|| error_of_last(chosen.len(), |a, b| matrix.entry(sink(a), sink(b))))?;
            Some(chosen.into_iter().zip(weights).collect())
        };
        let errors = parallel::map(groups.len() - 1, PREDICTIONS_PER_TASK, &|place| {
            error_at(place + 1)
        });
        let errors = errors.into_iter().collect::<Option<_>>();
        Ok(errors.map(|errors| Self { groups, errors }))
    }

    pub(super) fn times(&self, potentials: &[f64], gains: &mut [f64]) {
        let mean_over = |group: &Group<D>| {
            let total: f64 = group.sinks.iter().map(|&sink| potentials[sink]).sum();
            total / group.sinks.len() as f64
        };
        let means: Vec<f64> = self.groups.iter().map(mean_over).collect();
        let mut totals = vec![0.0; means.len()];
        for weights in &self.errors {
            let error: f64 = weights.iter().map(|&(at, weight)| weight * means[at]).sum();
            for &(at, weight) in weights {
                totals[at] += weight * error;
            }
        }
        for ((group, mean), total) in self.groups.iter().zip(means).zip(totals) {
            let even_share = total / group.sinks.len() as f64;
            for &sink in &group.sinks {
                gains[sink] = even_share;
                if group.sinks.len() > 1 {
                    gains[sink] += (potentials[sink] - mean) / group.excess;
                }
            }
        }
    }
}

impl<const D: usize> Matrix<'_, D> {
    fn groups(&self, sinks: &[[usize; D]]) -> Vec<Group<D>> {
        let tree = Tree::new(sinks, 1);
        let (mut groups, mut to_visit) = (Vec::new(), vec![Tree::ROOT]);
        while let Some(index) = to_visit.pop() {
            let node = tree.node(index);
            match tree.children(index) {
                Some(halves) if self.is_too_wide(node) => to_visit.extend(halves),
                _ => groups.push(self.group(node, &tree.sites[node.sites.clone()])),
            }
        }
        groups
    }

    fn is_too_wide(&self, node: &Node) -> bool {
        let [corner, inner, centre, far_corner] =
            [0, 1, 2, 4].map(|quarters| on_diagonal(node, quarters));
        let resistance_to = |site| {
            let between = |a, b| self.green.between(a, b);
            between(corner, corner) + between(site, site) - 2.0 * between(corner, site)
        };
        // Unlike a resistance itself, a difference leaves out the part that lies right at a sink. Round a
        // periodic axis, either of the two can be 0 by accident.
        let [inner, centre, far_corner] = [inner, centre, far_corner].map(resistance_to);
        let across = (far_corner - centre).abs().max(0.5 * (centre - inner));
        let coupling = self.coupled * across * node.sites.len() as f64;
        coupling >= COUPLING_WITHIN_GROUP * self.excess(node)
    }

    fn group(&self, node: &Node, sinks: &[(Point, usize)]) -> Group<D> {
        let (centre, excess) = (on_diagonal(node, 2), self.excess(node));
        let at_sink = self.entry(centre, centre);
        Group {
            sinks: sinks.iter().map(|&(_, sink)| sink).collect(),
            centre,
            excess,
            diagonal: at_sink - excess + excess / sinks.len() as f64,
        }
    }

    /// What a sink's diagonal entry has over its entries with the others of the node.
    fn excess(&self, node: &Node) -> f64 {
        let [inner, centre] = [1, 2].map(|quarters| on_diagonal(node, quarters));
        let [nearby, at_sink] = [inner, centre].map(|site| self.green.between(centre, site));
        self.own + self.coupled * (at_sink - nearby).max(0.0)
    }

    fn entry(&self, a: [usize; D], b: [usize; D]) -> f64 {
        f64::from(a == b) * self.own + self.coupled * self.green.between(a, b)
    }

    fn between(&self, a: &Group<D>, b: &Group<D>) -> f64 {
        if std::ptr::eq(a, b) {
            a.diagonal
        } else {
            self.coupled * self.green.between(a.centre, b.centre)
        }
    }
}

/// The site so many quarters of the way from a box's lowest corner to its highest.
fn on_diagonal<const D: usize>(node: &Node, quarters: i64) -> [usize; D] {
    let along = |axis: usize| node.low[axis] + (node.high[axis] - node.low[axis]) * quarters / 4;
    std::array::from_fn(|axis| along(axis) as usize)
}

/// The weights, which sum to 0, of the error in predicting the last of `count` values from the others,
/// over its standard deviation. `entry` is their covariance.
fn error_of_last(count: usize, entry: impl Fn(usize, usize) -> f64) -> Option<Vec<f64>> {
    // Cholesky's factor for the differences from value 0. Row and column 0 stay empty.
    let mut factor = [[0.0; PREDICTORS + 1]; PREDICTORS + 1];
    let with_first: Vec<f64> = (0..count).map(|row| entry(row, 0)).collect();
    for row in 1..count {
        for column in 1..=row {
            let pairs = factor[row][..column].iter().zip(&factor[column]);
            let explained: f64 = pairs.map(|(a, b)| a * b).sum();
            let covariance =
                entry(row, column) - with_first[row] - with_first[column] + with_first[0];
            let rest = covariance - explained;
            factor[row][column] = if column < row {
                rest / factor[column][column]
            } else if rest > 0.0 {
                rest.sqrt()
            } else {
                return None;
            };
        }
    }
    // The last row of its inverse.
    let mut weights = vec![0.0; count];
    weights[count - 1] = 1.0;
    for row in (1..count).rev() {
        weights[row] /= factor[row][row];
        for column in 1..row {
            weights[column] -= weights[row] * factor[row][column];
        }
    }
    weights[0] = -weights.iter().sum::<f64>();
    Some(weights)
}
