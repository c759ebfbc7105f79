//! Builds all cells together, by adding one seed at a time.
//!
//! Where many seeds lie on one sphere, circle or slanted line, their cells reach far, and a search of the
//! tree cannot rule out the other seeds. Here a new seed meets only the cells that it cuts,
//! because those hang together by the corners that they lose. In a random order they are few on average.

use std::cmp::Reverse;
use std::collections::HashSet;

use rand::Rng;

use super::polyhedron::Polyhedron;
use crate::geometry::neighbours::tree::Point;
use crate::support::error::require_memory;
use crate::support::random;

/// Seeds on a sphere need about 30. Those on two skew lines would need as many as there are seeds.
const MOST_CUTS_PER_SEED: usize = 100;
const BYTES_PER_CUT: usize = 128;

/// A seed, and where it or one of its periodic images lies, seen from another.
type Neighbour = (usize, Point);

#[derive(Default)]
struct Cell<const D: usize> {
    shape: Polyhedron<D>,
    /// The seed behind each of the shape's planes. A wall has none.
    behind: Vec<Option<Neighbour>>,
}

impl<const D: usize> Cell<D> {
    fn cut(&mut self, neighbour: Neighbour) {
        if self.shape.cut(neighbour.1) {
            self.behind.push(Some(neighbour));
        }
    }

    /// The neighbours that share a corner which the new seed takes, some of them repeatedly. This cell's
    /// seed lies at `offset` from the new one, and their offsets are from the new one too.
    fn losing_with(&self, offset: Point) -> impl Iterator<Item = Neighbour> {
        let planes = self.shape.planes_cut_by(offset.map(|along| -along));
        planes.filter_map(move |plane| Some(shifted(self.behind[plane]?, offset)))
    }
}

fn shifted((seed, step): Neighbour, offset: Point) -> Neighbour {
    (seed, std::array::from_fn(|axis| offset[axis] + step[axis]))
}

/// The size of each seed's cell, or `None` if the cells would take too much memory.
///
/// `seeds` that are near in the list should be near in space. `periods` has the side of each periodic
/// axis, and `extent` gives the box that a seed's cell starts from.
pub(super) fn cell_sizes<const D: usize>(
    seeds: &[Point],
    periods: [Option<i64>; 3],
    extent: impl Fn(Point) -> [[i64; 2]; 3],
) -> Option<Vec<f64>> {
    let mut cuts_left = MOST_CUTS_PER_SEED * seeds.len();
    require_memory(String::new, cuts_left as u64 * BYTES_PER_CUT as u64).ok()?;
    let mut cells: Vec<Cell<D>> = seeds.iter().map(|_| Cell::default()).collect();
    let mut previous: Option<usize> = None;
    for new in order(seeds.len()) {
        let losers = previous.map_or_else(Vec::new, |start| {
            let offset = std::array::from_fn(|axis| seeds[start][axis] - seeds[new][axis]);
            losers(&cells, nearest(&cells, (start, offset)), periods)
        });
        cuts_left = cuts_left.checked_sub(2 * losers.len())?;
        cells[new].shape.reset(extent(seeds[new]));
        cells[new].behind = own_images(new, periods);
        for (old, offset) in losers {
            cells[new].cut((old, offset));
            cells[old].cut((new, offset.map(|along| -along)));
        }
        previous = Some(new);
    }
    Some(cells.iter().map(|cell| cell.shape.size()).collect())
}

/// Random rounds that double in size, each in the list's order, so that the next seed is seldom far.
fn order(count: usize) -> Vec<usize> {
    let mut rng = random::generator(0);
    let round = |seed| (Reverse(rng.next_u64().trailing_zeros()), seed);
    let mut rounds: Vec<_> = (0..count).map(round).collect();
    rounds.sort_unstable();
    rounds.into_iter().map(|(_, seed)| seed).collect()
}

/// What lies behind the six planes of a fresh cell.
fn own_images(seed: usize, periods: [Option<i64>; 3]) -> Vec<Option<Neighbour>> {
    let image = |axis: usize, sign: i64| {
        let mut offset = [0; 3];
        offset[axis] = sign * periods[axis]?;
        Some((seed, offset))
    };
    let both = |axis| [image(axis, -1), image(axis, 1)];
    (0..3).flat_map(both).collect()
}

/// Walks to the seed whose cell holds the new one, from which all offsets are taken.
fn nearest<const D: usize>(cells: &[Cell<D>], mut at: Neighbour) -> Neighbour {
    let distance = |(_, offset): &Neighbour| offset.iter().map(|along| along * along).sum::<i64>();
    let around = |(seed, offset): Neighbour| {
        let behind = cells[seed].behind.iter().flatten();
        behind.map(move |&neighbour| shifted(neighbour, offset))
    };
    while let Some(next) = around(at).min_by_key(distance)
        && distance(&next) < distance(&at)
    {
        at = next;
    }
    at
}

/// The cells that lose some of their points to the new seed, starting from the one that holds it.
fn losers<const D: usize>(
    cells: &[Cell<D>],
    holder: Neighbour,
    periods: [Option<i64>; 3],
) -> Vec<Neighbour> {
    // The new cell reaches half a period at most, and so did each cell that it takes from.
    let in_reach = |offset: Point| {
        (0..3).all(|axis| periods[axis].is_none_or(|period| offset[axis].abs() <= period))
    };
    let (mut found, mut seen) = (vec![holder], HashSet::from([holder.1]));
    let mut visited = 0;
    while let Some(&(seed, offset)) = found.get(visited) {
        let is_new = |&(_, offset): &Neighbour| in_reach(offset) && seen.insert(offset);
        found.extend(cells[seed].losing_with(offset).filter(is_new));
        visited += 1;
    }
    found
}
