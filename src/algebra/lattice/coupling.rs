//! An operator's matrix among some of the sites. A site may be listed more than once.

use super::operator::{Green, Operator, filled};
use super::split::{Precision, Split};
use super::triangle::Triangle;
use crate::geometry::grid::Grid;
use crate::support::error::Result;

/// Each form takes memory in proportion to the lattice.
pub(crate) enum Coupling<'a, const D: usize, F = fn(f64) -> f64> {
    /// For few sites, the matrix itself.
    Dense(Triangle),
    /// For many that are scattered thinly.
    Split { split: Box<Split>, cost: f64 },
    /// For more, a transform of the whole lattice in each product.
    Transformed {
        operator: &'a Operator<D, F>,
        indices: Vec<usize>,
        field: Vec<f64>,
    },
}

impl<'a, const D: usize> Coupling<'a, D> {
    /// The Green's function can also be split.
    pub(crate) fn of_green(
        green: &'a Green<D>,
        sites: &[[usize; D]],
        precision: Precision,
    ) -> Result<Self> {
        let rival = unsplit_cost(green.grid(), sites.len());
        match Split::if_quicker(green, sites, precision, rival)? {
            Some((split, cost)) => Ok(Self::Split {
                split: Box::new(split),
                cost,
            }),
            None => Self::new(green, sites),
        }
    }

    /// A rough product that is far quicker than this one, which was made from the same arguments.
    pub(super) fn rough_one(
        &self,
        green: &Green<D>,
        sites: &[[usize; D]],
    ) -> Result<Option<Split>> {
        /// A solve with both takes a third more products, and a sixth of them are exact.
        const WORTHWHILE: f64 = 0.4;
        let cost = match self {
            Self::Split { cost, .. } => *cost,
            _ => unsplit_cost(green.grid(), sites.len()),
        };
        let rough = Split::if_quicker(green, sites, Precision::ROUGH, WORTHWHILE * cost)?;
        Ok(rough.map(|(split, _)| split))
    }
}

impl<'a, const D: usize, F: Fn(f64) -> f64 + Sync> Coupling<'a, D, F> {
    pub(crate) fn new(operator: &'a Operator<D, F>, sites: &[[usize; D]]) -> Result<Self> {
        let (grid, count) = (operator.grid(), sites.len());
        if is_dense(grid, count) {
            let entry = |a, b| operator.between(sites[a], sites[b]);
            return Triangle::new(count, entry).map(Self::Dense);
        }
        Ok(Self::Transformed {
            operator,
            indices: sites.iter().map(|&site| grid.index(site)).collect(),
            field: filled(grid, grid.volume(), 0.0)?,
        })
    }

    pub(crate) fn times(&mut self, values: &[f64], product: &mut [f64]) {
        match self {
            Self::Dense(matrix) => matrix.times(values, product),
            Self::Split { split, .. } => split.times(values, product),
            Self::Transformed {
                operator,
                indices,
                field,
            } => {
                field.fill(0.0);
                indices
                    .iter()
                    .zip(values)
                    .for_each(|(&index, &value)| field[index] += value);
                operator.apply(field);
                for (value, &index) in product.iter_mut().zip(&*indices) {
                    *value = field[index];
                }
            }
        }
    }
}

/// Of a product, in sites of a transform.
fn unsplit_cost<const D: usize>(grid: Grid<D>, sites: usize) -> f64 {
    const PER_ENTRY: f64 = 0.03;
    match is_dense(grid, sites) {
        true => PER_ENTRY * (sites as f64).powi(2),
        false => grid.volume() as f64,
    }
}

fn is_dense<const D: usize>(grid: Grid<D>, sites: usize) -> bool {
    /// Up to here the matrix is quicker than a transform, and no larger than two fields.
    const ENTRIES_PER_SITE: usize = 4;
    sites.saturating_mul(sites) / ENTRIES_PER_SITE <= grid.volume()
}
