//! The connected clusters of a mask.

use ndarray::{ArrayRef, Dim, Dimension};

use super::owners::Label;
use crate::geometry::grid::{Field, IntoGrid};
use crate::support::error::{Result, require};

/// The connected clusters of a boolean array.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Clusters<I: Dimension> {
    /// Each site's cluster. Clusters are numbered by their first site in row-major order.
    pub labels: ndarray::Array<Option<Label>, I>,
    /// The number of sites in each cluster.
    pub sizes: Vec<usize>,
}

/// Joins the `true` sites of `mask` through nearest neighbours, across periodic edges but not walls.
///
/// A bare shape such as `[512, 512]` is a periodic lattice, which a micrograph is not: grains at its opposite edges would
/// be joined. For an image, pass a [`Grid`](crate::Grid) with walls.
///
/// ```
/// use polynuclear::{Boundary, Grid, labelling, ndarray::array};
///
/// let mask = array![[true, false, true], [false, false, true], [false, false, false]];
/// let grid = Grid::new([3, 3])?;
/// assert_eq!(labelling::clusters(grid, &mask)?.sizes, [3]);
/// assert_eq!(labelling::clusters(grid.with_boundaries([Boundary::Wall; 2]), &mask)?.sizes, [1, 2]);
/// # Ok::<(), polynuclear::Error>(())
/// ```
///
/// # Errors
/// `mask` does not have the lattice's shape, or has more than 2<sup>32</sup> clusters.
pub fn clusters<const D: usize>(
    grid: impl IntoGrid<D>,
    mask: &ArrayRef<bool, Dim<[usize; D]>>,
) -> Result<Clusters<Dim<[usize; D]>>>
where
    Dim<[usize; D]>: Dimension,
{
    let grid = grid.into_grid()?;
    grid.require_shape("the mask", mask.shape())?;
    let mut unlabelled: Vec<bool> = mask.iter().copied().collect();
    let mut labels = vec![None; grid.volume()];
    let (mut sizes, mut frontier) = (Vec::new(), Vec::new());
    for first in 0..grid.volume() {
        if !std::mem::take(&mut unlabelled[first]) {
            continue;
        }
        let label = Label::try_from(sizes.len());
        require(
            "the highest cluster label",
            sizes.len() as f64,
            label.is_ok(),
            "below 2^32",
        )?;
        let mut size = 0;
        frontier.push(first);
        while let Some(index) = frontier.pop() {
            labels[index] = label.ok();
            size += 1;
            let neighbours = grid
                .neighbours(grid.site(index))
                .map(|site| grid.index(site));
            frontier
                .extend(neighbours.filter(|&neighbour| std::mem::take(&mut unlabelled[neighbour])));
        }
        sizes.push(size);
    }
    let labels: Field<_, D> = grid.field(labels);
    Ok(Clusters { labels, sizes })
}
