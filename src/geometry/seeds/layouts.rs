//! Random layouts.

use std::collections::{HashMap, HashSet};

use rand::Rng;
use rand_distr::{Distribution, StandardNormal};

use super::{
    PER_SEED, Seeds, closer_than, list_for, place_of, require_at_most_max_seeds, spacing_on,
};
use crate::geometry::grid::{Boundary, Grid, IntoGrid, unravel};
use crate::support::error::{Error, Result, out_of_memory, require_within};
use crate::support::random;

impl<const D: usize> Seeds<D> {
    /// `count` seeds on distinct, uniformly random sites.
    ///
    /// An RNG seed gives the same layout on every machine and in every release.
    ///
    /// # Errors
    /// There are more seeds than sites, or than there is memory for.
    pub fn random(grid: impl IntoGrid<D>, count: usize, rng_seed: u64) -> Result<Self> {
        Self::random_with_rng(grid, count, &mut random::generator(rng_seed))
    }

    /// Like [`Seeds::random`], drawing from your generator.
    pub fn random_with_rng<R: Rng + ?Sized>(
        grid: impl IntoGrid<D>,
        count: usize,
        rng: &mut R,
    ) -> Result<Self> {
        let grid = grid.into_grid()?;
        require_room(grid, count, 1)?;
        // A Fisher-Yates shuffle that stores only the places it has changed.
        let (mut moved, mut sites) = (HashMap::new(), list_for(count)?);
        let no_room = |_| out_of_memory::<[usize; 4]>("shuffling the sites", count);
        // About the most that it holds at once.
        moved
            .try_reserve(count.min(grid.volume() / 4))
            .map_err(no_room)?;
        for drawn in 0..count {
            let place = drawn + random::below(rng, grid.volume() - drawn);
            let displaced = moved.remove(&drawn).unwrap_or(drawn);
            moved.try_reserve(1).map_err(no_room)?;
            sites.push(grid.site(if place == drawn {
                displaced
            } else {
                moved.insert(place, displaced).unwrap_or(place)
            }));
        }
        drop(moved);
        Self::on_distinct_sites(grid, sites)
    }

    /// `count` random seeds, every two at least `gap` apart along some axis.
    ///
    /// Seeds are thrown one by one and kept where they fit. That jams once `count` squares of side
    /// `gap` cover about half the lattice (a third in 3D); [`Seeds::jittered`] packs more tightly.
    ///
    /// # Errors
    /// The seeds cannot fit, or the layout jams before all are placed.
    pub fn spaced(grid: impl IntoGrid<D>, count: usize, gap: usize, rng_seed: u64) -> Result<Self> {
        Self::spaced_with_rng(grid, count, gap, &mut random::generator(rng_seed))
    }

    /// Like [`Seeds::spaced`], drawing from your generator.
    pub fn spaced_with_rng<R: Rng + ?Sized>(
        grid: impl IntoGrid<D>,
        count: usize,
        gap: usize,
        rng: &mut R,
    ) -> Result<Self> {
        let grid = grid.into_grid()?;
        if gap <= 1 {
            return Self::random_with_rng(grid, count, rng);
        }
        require_room(grid, count, gap)?;
        let mut placed = spacing_on(grid, gap, count)?;
        let mut sites = list_for(count)?;
        /// Enough to come close to jamming, and few enough to refuse quickly. They decide which
        /// layouts exist, so they must not fall.
        const SPARE_THROWS: usize = 200_000;
        const THROWS_PER_SEED: usize = 30;
        let mut throws_left = SPARE_THROWS + THROWS_PER_SEED * count;
        while sites.len() < count {
            if throws_left == 0 {
                let allowed = format!(
                    "about {} at most, where random seeds with a gap of {gap} jam",
                    sites.len()
                );
                return Err(Error::parameter(
                    "the number of seeds",
                    count as f64,
                    allowed,
                ));
            }
            throws_left -= 1;
            let site = grid.site(random::below(rng, grid.volume()));
            if closer_than(&placed, place_of(site), gap).is_none() {
                placed.add(place_of(site), sites.len());
                sites.push(site);
            }
        }
        Self::on_distinct_sites(grid, sites)
    }

    /// A regular array with `counts` seeds along the axes, each coordinate then moved by a Gaussian
    /// of standard deviation `jitter` sites.
    ///
    /// A seed wraps round periodic edges, bounces off walls, and is drawn again if its site is taken.
    ///
    /// # Errors
    /// An axis has more seeds than sites, `jitter` is not from 0 to 1e9, or a seed finds no free site.
    pub fn jittered(
        grid: impl IntoGrid<D>,
        counts: [usize; D],
        jitter: f64,
        rng_seed: u64,
    ) -> Result<Self> {
        Self::jittered_with_rng(grid, counts, jitter, &mut random::generator(rng_seed))
    }

    /// Like [`Seeds::jittered`], drawing from your generator.
    pub fn jittered_with_rng<R: Rng + ?Sized>(
        grid: impl IntoGrid<D>,
        counts: [usize; D],
        jitter: f64,
        rng: &mut R,
    ) -> Result<Self> {
        let grid = grid.into_grid()?;
        let shape = grid.shape();
        require_within("the jitter", jitter, 0.0..=1e9)?;
        if (0..D).any(|axis| counts[axis] > shape[axis]) {
            return Err(Error::shape(
                "the array of seeds",
                &counts,
                format!("at most the lattice's, {shape:?}"),
            ));
        }
        let count = counts.iter().product();
        require_room(grid, count, 1)?;

        let (mut taken, mut sites) = (HashSet::new(), list_for(count)?);
        (taken.try_reserve(count)).map_err(|_| out_of_memory::<[usize; D]>(PER_SEED, count))?;
        let mut place_seed = |index| {
            let cell = unravel(index, counts);
            let mut draw = |axis: usize| {
                let home =
                    (2 * cell[axis] as u64 + 1) * shape[axis] as u64 / (2 * counts[axis] as u64);
                let deviate: f64 = StandardNormal.sample(rng);
                fold(
                    home as i64 + (jitter * deviate).round() as i64,
                    shape[axis],
                    grid.boundaries()[axis],
                )
            };
            (0..1000)
                .map(|_| std::array::from_fn(&mut draw))
                .find(|&site| taken.insert(site))
                .ok_or_else(|| {
                    let allowed = format!(
                        "low enough for each seed to find a free site, which seed {index} did not"
                    );
                    Error::parameter("the number of seeds", count as f64, allowed)
                })
        };
        for index in 0..count {
            sites.push(place_seed(index)?);
        }
        Self::on_distinct_sites(grid, sites)
    }
}

/// Brings a position back onto an axis of `side` sites.
fn fold(position: i64, side: usize, boundary: Boundary) -> usize {
    let side = side as i64;
    let mirrored = position.rem_euclid(2 * side);
    match boundary {
        Boundary::Periodic => (mirrored % side) as usize,
        Boundary::Wall => mirrored.min(2 * side - 1 - mirrored) as usize,
    }
}

/// Refuses more seeds than any arrangement with this gap could hold.
fn require_room<const D: usize>(grid: Grid<D>, count: usize, gap: usize) -> Result<()> {
    let room = grid
        .shape()
        .into_iter()
        .zip(grid.boundaries())
        .fold(1, |room, (side, boundary)| match boundary {
            Boundary::Periodic if side < gap.saturating_mul(2) => room,
            Boundary::Periodic => room * side / gap,
            Boundary::Wall => room * side.div_ceil(gap),
        });
    if count > room {
        let spacing = if gap > 1 {
            format!(" with a gap of {gap}")
        } else {
            String::new()
        };
        let allowed = format!(
            "at most {room} on a lattice of shape {:?}{spacing}",
            grid.shape()
        );
        return Err(Error::parameter(
            "the number of seeds",
            count as f64,
            allowed,
        ));
    }
    require_at_most_max_seeds(count)
}
