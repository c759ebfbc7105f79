//! The cells of points in real coordinates, by way of a very fine lattice.

use super::sizes::cells_of_sites;
use crate::geometry::grid::Boundary;

/// The sites along the longest side in 2D and in 3D: as many as the cells' integers can take.
const FINEST: [f64; 2] = [(1 << 24) as f64, (1 << 18) as f64];

pub(crate) struct RealCells {
    /// Each point's share of the box. Points that fall on one site share its cell equally.
    pub shares: Vec<f64>,
    /// About how far rounding to sites moves a typical share, relative to itself.
    pub resolution: f64,
}

impl RealCells {
    /// For at least one point. Each coordinate is a share of its side, from 0 to 1.
    pub fn new<const D: usize>(
        sides: [f64; D],
        boundaries: [Boundary; D],
        points: impl Iterator<Item = [f64; D]>,
    ) -> Self {
        let longest = sides.into_iter().fold(0.0, f64::max);
        let shape = sides.map(|side| ((side / longest * FINEST[D - 2]).round() as usize).max(1));
        let site_of = |point: [f64; D]| -> [usize; D] {
            std::array::from_fn(|axis| {
                ((point[axis] * shape[axis] as f64) as usize).min(shape[axis] - 1)
            })
        };
        let mut placed: Vec<([usize; D], usize)> = points.map(site_of).zip(0..).collect();
        placed.sort_unstable();
        let groups = || placed.chunk_by(|a, b| a.0 == b.0);
        let sites: Vec<[usize; D]> = groups().map(|group| group[0].0).collect();

        let volume: f64 = shape.iter().map(|&side| side as f64).product();
        let mut shares = vec![0.0; placed.len()];
        for (group, cell) in groups().zip(cells_of_sites(shape, boundaries, &sites)) {
            for &(_, index) in group {
                shares[index] = cell / volume / group.len() as f64;
            }
        }
        let sites_between_points = (volume / placed.len() as f64).powf(1.0 / D as f64);
        Self {
            shares,
            resolution: D as f64 / sites_between_points,
        }
    }
}
