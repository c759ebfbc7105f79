//! Seeds as serde writes and reads them.

use serde::{Deserialize, Serialize};

use crate::geometry::grid::stored::{self, per_axis};
use crate::geometry::grid::{Boundary, Grid};
use crate::support::error::{Error, Result};

/// Lists stand for arrays, which serde does not take at a generic length.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Seeds {
    shape: Vec<usize>,
    boundaries: Option<Vec<Boundary>>,
    sites: Vec<Vec<usize>>,
    sides: Option<Vec<usize>>,
}

impl<const D: usize> From<super::Seeds<D>> for Seeds {
    fn from(seeds: super::Seeds<D>) -> Self {
        let stored::Grid { shape, boundaries } = seeds.grid.into();
        Self {
            shape,
            boundaries,
            sites: seeds.sites.iter().map(Vec::from).collect(),
            sides: Some(seeds.sides.to_vec()),
        }
    }
}

impl<const D: usize> TryFrom<Seeds> for super::Seeds<D> {
    type Error = Error;

    fn try_from(read: Seeds) -> Result<Self> {
        let (shape, boundaries) = (read.shape, read.boundaries);
        let grid = Grid::try_from(stored::Grid { shape, boundaries })?;
        let mut sites = Vec::new();
        for (index, site) in read.sites.into_iter().enumerate() {
            sites.push(per_axis(site, || format!("the site of seed {index}"))?);
        }
        let seeds = Self::at(grid, sites)?;
        match read.sides {
            Some(sides) => seeds.with_sides(sides),
            None => Ok(seeds),
        }
    }
}
