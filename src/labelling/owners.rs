//! Which crystal a site belongs to, the crystals of a lattice, and which of them have collided.

use ndarray::{ArrayRef, Dim, Dimension};

use crate::geometry::grid::{Grid, IntoGrid};
use crate::geometry::tiling::Tiling;
use crate::growth::Crystal;
use crate::support::error::{Error, Result, require};

/// A crystal's or a cluster's number, counted from 0.
pub type Label = u32;

/// The state of a site in the lattice models.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Phase {
    /// It belongs to no crystal, and `x = 0`.
    Solution,
    /// It is growing: it lies beside a crystal site, or is a nucleus.
    Interface,
    /// It is full, `x = 1`.
    Crystal,
    /// Nothing ever grows on it, but solute diffuses through it.
    Blocked,
    /// It is blocked, and its `u` is held at the reservoir's value.
    Reservoir,
}

/// The owner of a solution site that two crystals reach in the same step: the lower label.
#[inline]
pub fn winner(a: Label, b: Label) -> Label {
    a.min(b)
}

/// The crystals of a lattice of your own, from each site's `owner` and its order parameter `x`.
///
/// Crystal `k` is made of the sites that `k` owns, and a site is full where `x` is 1. Sizes, full sites and collisions are
/// those that the built-in lattices would report. The arrays say nothing of seeds or births, so those fields stay empty.
/// A bare shape is a periodic lattice; pass a [`Grid`] for walls.
///
/// ```
/// use polynuclear::{labelling, ndarray::Array2};
///
/// let (mut owner, mut x) = (Array2::from_elem((6, 6), None), Array2::zeros((6, 6)));
/// for (site, label, filled) in [([1, 1], 0, 1.0), ([1, 2], 0, 0.25), ([4, 4], 1, 1.0)] {
///     (owner[site], x[site]) = (Some(label), filled);
/// }
/// let crystals = labelling::crystals([6, 6], &owner, &x)?;
/// assert_eq!((crystals[0].size, crystals[0].crystal_sites, crystals[0].collided), (1.25, 1, false));
/// # Ok::<(), polynuclear::Error>(())
/// ```
///
/// # Errors
/// An array does not have the lattice's shape, an owner is not below the number of sites, an `x` is not from 0 to 1, or a
/// site without an owner has an `x` above 0.
pub fn crystals<const D: usize>(
    grid: impl IntoGrid<D>,
    owner: &ArrayRef<Option<Label>, Dim<[usize; D]>>,
    x: &ArrayRef<f64, Dim<[usize; D]>>,
) -> Result<Vec<Crystal>>
where
    Dim<[usize; D]>: Dimension,
{
    let grid = grid.into_grid()?;
    grid.require_shape("the owner array", owner.shape())?;
    grid.require_shape("the array of x", x.shape())?;
    let owner: Vec<_> = owner.iter().copied().collect();
    for (index, (owner, &x)) in owner.iter().zip(x).enumerate() {
        let (is_valid, allowed) = match owner {
            Some(_) => ((0.0..=1.0).contains(&x), "from 0 to 1"),
            None => (x == 0.0, "0, since the site has no owner"),
        };
        if !is_valid {
            return Err(Error::parameter(
                format!("x at {:?}", grid.site(index)),
                x,
                allowed,
            ));
        }
    }
    let count = owner
        .iter()
        .flatten()
        .max()
        .map_or(0, |&highest| highest as usize + 1);
    let (is_valid, allowed) = (count <= grid.volume(), "below the number of sites");
    require("the highest owner", count as f64 - 1.0, is_valid, allowed)?;
    let mut crystals = vec![Crystal::default(); count];
    let sites = owner.iter().zip(x).enumerate();
    let owned = sites.filter_map(|(index, (&owner, &x))| Some((index, owner?, x)));
    add_up(grid, Tiling::rectangular(D), &mut crystals, owned, |site| {
        owner[grid.index(site)]
    });
    Ok(crystals)
}

/// Enters the `owned` sites, as index, owner and `x` in row-major order, in the records of their crystals.
pub(crate) fn add_up<const D: usize>(
    grid: Grid<D>,
    tiling: Tiling,
    crystals: &mut [Crystal],
    owned: impl Iterator<Item = (usize, Label, f64)>,
    owner_at: impl Fn([usize; D]) -> Option<Label>,
) {
    let count = crystals.len();
    // One pass adds up the sizes, and hands the full sites on to be checked for collisions.
    let crystal_sites = owned.filter_map(|(index, owner, x)| {
        let crystal = &mut crystals[owner as usize];
        if x == 1.0 {
            crystal.crystal_sites += 1;
            Some((grid.site(index), owner))
        } else {
            crystal.size += x;
            None
        }
    });
    let collided = flag_collisions(grid, tiling, count, crystal_sites, owner_at);
    for (crystal, collided) in crystals.iter_mut().zip(collided) {
        crystal.size += crystal.crystal_sites as f64;
        crystal.collided = collided;
    }
}

/// Flags each of `count` crystals that has collided.
///
/// Two crystals have collided when a crystal site of one lies beside any site of the other.
///
/// # Errors
/// An array does not have the lattice's shape, or an owner is not below `count`.
pub fn collisions<const D: usize>(
    grid: impl IntoGrid<D>,
    phase: &ArrayRef<Phase, Dim<[usize; D]>>,
    owner: &ArrayRef<Option<Label>, Dim<[usize; D]>>,
    count: usize,
) -> Result<Vec<bool>>
where
    Dim<[usize; D]>: Dimension,
{
    let grid = grid.into_grid()?;
    grid.require_shape("the phase array", phase.shape())?;
    grid.require_shape("the owner array", owner.shape())?;
    require(
        "the number of crystals",
        count as f64,
        count <= grid.volume(),
        "at most the number of sites",
    )?;
    let owner: Vec<_> = owner.iter().copied().collect();
    if let Some(&highest) = owner.iter().flatten().max() {
        let allowed = format!("below the number of crystals, {count}");
        require(
            "the highest owner",
            highest.into(),
            (highest as usize) < count,
            &allowed,
        )?;
    }
    let crystal_sites = phase
        .iter()
        .enumerate()
        .filter(|(_, phase)| **phase == Phase::Crystal);
    let crystal_sites =
        crystal_sites.filter_map(|(index, _)| Some((grid.site(index), owner[index]?)));
    Ok(flag_collisions(
        grid,
        Tiling::rectangular(D),
        count,
        crystal_sites,
        |site| owner[grid.index(site)],
    ))
}

/// The rule of [`collisions`], for a lattice in any storage.
fn flag_collisions<const D: usize>(
    grid: Grid<D>,
    tiling: Tiling,
    count: usize,
    crystal_sites: impl Iterator<Item = ([usize; D], Label)>,
    owner_at: impl Fn([usize; D]) -> Option<Label>,
) -> Vec<bool> {
    let mut collided = vec![false; count];
    crystal_sites.for_each(|(site, label)| {
        (tiling.around(grid, site))
            .filter_map(&owner_at)
            .filter(|&other| other != label)
            .for_each(|other| {
                collided[label as usize] = true;
                collided[other as usize] = true;
            });
    });
    collided
}
