//! Where the crystals start.

mod layouts;
#[cfg(feature = "serde")]
mod stored;

use std::sync::Arc;

use crate::geometry::grid::{Boundary, Grid, IntoGrid, unravel};
use crate::geometry::neighbours::spacing::Spacing;
use crate::geometry::space::{Point, Space, place_of};
use crate::geometry::tiling::Tiling;
use crate::support::error::{Error, Result, require_room_for};

/// A lattice and the seeds on it. Crystal `k` grows from seed `k`.
///
/// Seeds never overlap, and never cross a wall. There are at most 2<sup>26</sup>.
///
/// ```
/// use polynuclear::Seeds;
///
/// let seeds = Seeds::random([400, 400], 180, 7)?;
/// assert_eq!(seeds, Seeds::random([400, 400], 180, 7)?);
///
/// let chosen = Seeds::at([20, 24, 28], [[2, 3, 4], [12, 15, 18]])?.with_sides([3, 1])?;
/// assert_eq!(chosen.sites()[1], [12, 15, 18]);
/// # Ok::<(), polynuclear::Error>(())
/// ```
///
/// With `serde`, the fields are `shape`, `boundaries` (`periodic` or `wall`), `sites` and `sides`. Reading
/// checks them as [`at`](Self::at) and [`with_sides`](Self::with_sides) do, and needs only `shape` and `sites`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(into = "stored::Seeds", try_from = "stored::Seeds")
)]
pub struct Seeds<const D: usize> {
    grid: Grid<D>,
    /// Shared, so that a builder's copy needs no memory.
    sites: Arc<Vec<[usize; D]>>,
    sides: Arc<Vec<usize>>,
}

pub(crate) const MAX_SEEDS: usize = 1 << 26;
/// What an error calls the memory that goes by the number of seeds.
const PER_SEED: &str = "the list of seeds";

impl<const D: usize> Seeds<D> {
    /// One seed at each of `sites`.
    ///
    /// # Errors
    /// A site lies outside the lattice, or is given twice, or there are more than 2<sup>26</sup>.
    pub fn at(grid: impl IntoGrid<D>, sites: impl IntoIterator<Item = [usize; D]>) -> Result<Self> {
        let grid = grid.into_grid()?;
        let sites = collect_per_seed(sites)?.map_err(too_many_seeds)?;
        Self::on_distinct_sites(grid, sites)?.validated()
    }

    /// A lattice without seeds, for runs in which every crystal nucleates.
    pub fn none(grid: impl IntoGrid<D>) -> Result<Self> {
        Self::at(grid, [])
    }

    /// Makes each seed a centred square or cube of its own odd side.
    ///
    /// Only the lattice models use sides; the other two take each seed as a point. On the triangular lattice a seed is the
    /// hexagon within `(side - 1)/2` moves of its centre, but it is still the squares that must not overlap or cross a wall.
    ///
    /// # Errors
    /// There is not one side per seed, a side is even or longer than the lattice, or the seeds
    /// then overlap or cross a wall.
    pub fn with_sides(self, sides: impl IntoIterator<Item = usize>) -> Result<Self> {
        let count = match collect_per_seed(sides)? {
            Ok(sides) if sides.len() == self.len() => {
                let sides = sides.into();
                return Self { sides, ..self }.validated();
            }
            Ok(sides) => sides.len(),
            Err(count) => count,
        };
        let allowed = format!("[{}], one side per seed", self.len());
        Err(Error::shape("the list of sides", &[count], allowed))
    }

    /// The lattice.
    pub fn grid(&self) -> Grid<D> {
        self.grid
    }

    /// Each seed's centre.
    pub fn sites(&self) -> &[[usize; D]] {
        &self.sites
    }

    /// Each seed's side.
    pub fn sides(&self) -> &[usize] {
        &self.sides
    }

    /// The number of seeds, `N`.
    pub fn len(&self) -> usize {
        self.sites.len()
    }

    /// Whether there are no seeds.
    pub fn is_empty(&self) -> bool {
        self.sites.is_empty()
    }

    /// The sites that seed `index` covers: a square, a cube, or the hexagon within that square.
    pub(crate) fn covered_by(
        &self,
        index: usize,
        tiling: Tiling,
    ) -> impl Iterator<Item = [usize; D]> + use<D> {
        let (centre, side, shape) = (self.sites[index], self.sides[index], self.grid.shape());
        let is_covered = move |offset: &[usize; D]| {
            let steps = [0, 1].map(|axis| offset[axis] as isize - (side / 2) as isize);
            tiling != Tiling::Triangular || Tiling::triangular_moves(centre[0], steps) <= side / 2
        };
        let offsets = (0..side.pow(D as u32)).map(move |place| unravel(place, [side; D]));
        offsets.filter(is_covered).map(move |offset| {
            std::array::from_fn(|axis| {
                (centre[axis] + shape[axis] + offset[axis] - side / 2) % shape[axis]
            })
        })
    }

    fn on_distinct_sites(grid: Grid<D>, sites: Vec<[usize; D]>) -> Result<Self> {
        let mut sides = list_for(sites.len())?;
        sides.resize(sites.len(), 1);
        Ok(Self {
            grid,
            sites: sites.into(),
            sides: sides.into(),
        })
    }

    #[inline(never)]
    fn validated(self) -> Result<Self> {
        (0..self.len()).try_for_each(|index| self.require_inside(index))?;
        match self.overlap()? {
            Some(indices) => Err(Error::SeedsOverlap {
                indices,
                sites: indices.map(|i| self.sites[i].to_vec()),
            }),
            None => Ok(self),
        }
    }

    fn require_inside(&self, index: usize) -> Result<()> {
        let (site, side, shape) = (self.sites[index], self.sides[index], self.grid.shape());
        let shortest = shape.into_iter().fold(usize::MAX, usize::min);
        if side.is_multiple_of(2) || side > shortest {
            let allowed = format!("odd and at most {shortest}");
            return Err(Error::parameter(
                format!("the side of seed {index}"),
                side as f64,
                allowed,
            ));
        }
        let crosses_wall = |axis: usize| {
            self.grid.boundaries()[axis] == Boundary::Wall
                && (site[axis] < side / 2 || site[axis] + side / 2 >= shape[axis])
        };
        if !self.grid.contains(site) || (0..D).any(crosses_wall) {
            return Err(Error::SeedOutside {
                index,
                site: site.to_vec(),
                side,
                shape: shape.to_vec(),
            });
        }
        Ok(())
    }

    /// Two seeds that share a site. Each side has its own cells, so one large seed slows nothing.
    fn overlap(&self) -> Result<Option<[usize; 2]>> {
        let next = |&side: &usize| {
            self.sides
                .iter()
                .copied()
                .filter(|&other| other > side)
                .min()
        };
        for side in std::iter::successors(next(&0), next) {
            let of_this_side = (0..self.len()).filter(|&index| self.sides[index] == side);
            let mut placed = spacing_on(self.grid, side, of_this_side.clone().count())?;
            let smaller = (0..self.len()).filter(|&index| self.sides[index] < side);
            for index in of_this_side.chain(smaller) {
                let (site, gap) = (place_of(self.sites[index]), (side + self.sides[index]) / 2);
                if let Some(other) = closer_than(&placed, site, gap) {
                    return Ok(Some([index.min(other), index.max(other)]));
                }
                if self.sides[index] == side {
                    placed.add(site, index);
                }
            }
        }
        Ok(None)
    }
}

/// Room for `count` seeds that keep this `gap`.
fn spacing_on<const D: usize>(grid: Grid<D>, gap: usize, count: usize) -> Result<Spacing> {
    let sides = grid.shape().map(|side| side as f64);
    Spacing::new(Space::new(sides, grid.boundaries()), gap as f64, count)
}

/// A seed that is less than `gap` from `site` along every axis.
fn closer_than(placed: &Spacing, site: Point, gap: usize) -> Option<usize> {
    let reach = (gap - 1) as f64;
    placed.find(site, reach, |offset| {
        offset.iter().all(|&along| along <= reach)
    })
}

/// Collects a list that has one entry for each seed, if there is the memory. If it is too long, the
/// inner error is a length that it reaches. One that is known to be endless is not read at all.
pub(crate) fn collect_per_seed<T>(
    list: impl IntoIterator<Item = T>,
) -> Result<Result<Vec<T>, usize>> {
    let list = list.into_iter().take(MAX_SEEDS + 1);
    if list.size_hint().0 > MAX_SEEDS {
        return Ok(Err(MAX_SEEDS + 1));
    }
    let mut items = list_for(list.size_hint().0)?;
    for item in list {
        if items.len() == MAX_SEEDS {
            return Ok(Err(MAX_SEEDS + 1));
        }
        require_room_for(PER_SEED, &mut items, 1)?;
        items.push(item);
    }
    Ok(Ok(items))
}

/// An empty list with room for `count` seeds.
fn list_for<T>(count: usize) -> Result<Vec<T>> {
    let mut list = Vec::new();
    require_room_for(PER_SEED, &mut list, count).map(|()| list)
}

fn require_at_most_max_seeds(count: usize) -> Result<()> {
    if count > MAX_SEEDS {
        return Err(too_many_seeds(count));
    }
    Ok(())
}

fn too_many_seeds(count: usize) -> Error {
    Error::parameter("the number of seeds", count as f64, "at most 2^26")
}
