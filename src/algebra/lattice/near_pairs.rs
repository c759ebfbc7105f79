//! A symmetric matrix among some of the sites, without the pairs that lie far apart.

use std::ops::Range;

use crate::geometry::grid::{Boundary, Grid};
use crate::geometry::neighbours::tree::Tree;
use crate::support::chunks::vectorised;
use crate::support::error::{Result, require_memory, require_room_for};

/// Fewer pairs than half the sites take less memory than one field.
const SITES_PER_PAIR: usize = 2;
/// Well below the number of sites within a reach, so that few are tested in vain.
const SITES_PER_LEAF: usize = 32;

/// The lower half, row by row, in an order that keeps neighbours close in memory.
pub(crate) struct NearPairs {
    rows: Vec<Row>,
    columns: Vec<u32>,
    entries: Vec<f64>,
}

struct Row {
    /// Its place in the caller's list.
    site: usize,
    diagonal: f64,
    /// Where its columns and entries end.
    end: usize,
}

impl NearPairs {
    /// How many pairs a solve on this lattice may keep.
    pub(crate) fn most_on<const D: usize>(grid: Grid<D>) -> usize {
        grid.volume() / SITES_PER_PAIR
    }

    /// The pairs within `reach`, or `None` if they are more than `most`. There is at least one site.
    ///
    /// `entry` goes by places in the list of sites.
    pub(crate) fn new<const D: usize>(
        grid: Grid<D>,
        sites: &[[usize; D]],
        reach: usize,
        most: usize,
        entry: impl Fn(usize, usize) -> f64,
    ) -> Result<Option<Self>> {
        /// An upper estimate for the tree, the rows and a product.
        const BYTES_PER_SITE: u64 = 128;
        const NAME: &str = "the list of near pairs";
        require_memory(|| NAME.into(), BYTES_PER_SITE * sites.len() as u64)?;
        let tree = Tree::new(sites, SITES_PER_LEAF);
        let positions = Positions::new(grid, &tree);
        let mut pairs = Self {
            rows: Vec::with_capacity(sites.len()),
            columns: Vec::new(),
            entries: Vec::new(),
        };
        for (row, &(_, site)) in tree.sites.iter().enumerate() {
            require_room_for(NAME, &mut pairs.columns, row)?;
            require_room_for(NAME, &mut pairs.entries, row)?;
            let entry = |column: usize| entry(site, tree.sites[column].1);
            tree.visit_earlier(grid, row, reach, |run| {
                positions.push_near(row, run, reach, &mut pairs.columns)
            });
            // In a loop of their own, many reads of entries are under way at once.
            let columns = pairs.columns[pairs.entries.len()..].iter();
            pairs
                .entries
                .extend(columns.map(|&column| entry(column as usize)));
            let (diagonal, end) = (entry(row), pairs.entries.len());
            if end > most {
                return Ok(None);
            }
            pairs.rows.push(Row {
                site,
                diagonal,
                end,
            });
        }
        Ok(Some(pairs))
    }

    pub(crate) fn add_product(&self, values: &[f64], product: &mut [f64]) {
        // Each row's value beside its sum, so that one read from memory brings both.
        let mut both: Vec<_> = self
            .rows
            .iter()
            .map(|row| [values[row.site], 0.0])
            .collect();
        let mut start = 0;
        for (index, row) in self.rows.iter().enumerate() {
            let value = values[row.site];
            let (columns, entries) = (&self.columns[start..row.end], &self.entries[start..row.end]);
            // Several sums side by side hide their latency.
            let mut lanes = [row.diagonal * value, 0.0, 0.0, 0.0];
            let mut add = |columns: &[u32], entries: &[f64]| {
                for ((lane, &column), entry) in lanes.iter_mut().zip(columns).zip(entries) {
                    let [other, sum] = &mut both[column as usize];
                    *lane += entry * *other;
                    *sum += entry * value;
                }
            };
            let ((columns, last_columns), (entries, last_entries)) =
                (columns.as_chunks::<4>(), entries.as_chunks::<4>());
            for (columns, entries) in columns.iter().zip(entries) {
                add(columns, entries);
            }
            add(last_columns, last_entries);
            both[index][1] = lanes.iter().sum();
            start = row.end;
        }
        for (row, [_, sum]) in self.rows.iter().zip(both) {
            product[row.site] += sum;
        }
    }
}

/// The sites in the tree's order, with one list for each axis so that distances are vectorised.
struct Positions<const D: usize> {
    along: [Vec<f64>; D],
    /// Infinite between walls.
    periods: [f64; D],
}

impl<const D: usize> Positions<D> {
    fn new(grid: Grid<D>, tree: &Tree) -> Self {
        let along = |axis: usize| {
            tree.sites
                .iter()
                .map(|(site, _)| site[axis] as f64)
                .collect()
        };
        let period = |axis: usize| match grid.boundaries()[axis] {
            Boundary::Periodic => grid.shape()[axis] as f64,
            Boundary::Wall => f64::INFINITY,
        };
        Self {
            along: std::array::from_fn(along),
            periods: std::array::from_fn(period),
        }
    }

    /// Adds the places of one leaf's `run` that lie within `reach` of `place`.
    fn push_near(&self, place: usize, run: Range<usize>, reach: usize, near: &mut Vec<u32>) {
        let mut squares = [0.0; SITES_PER_LEAF];
        vectorised(
            #[inline(always)]
            || {
                for (along, period) in self.along.iter().zip(self.periods) {
                    let centre = along[place];
                    for (square, other) in squares.iter_mut().zip(&along[run.clone()]) {
                        let direct = (other - centre).abs();
                        *square += direct.min(period - direct).powi(2);
                    }
                }
            },
        );
        let (mut places, mut found) = ([0; SITES_PER_LEAF], 0);
        for (other, square) in run.zip(squares) {
            // Written in any case, since a branch could not be predicted.
            places[found] = other as u32;
            found += usize::from(square <= (reach as f64).powi(2));
        }
        near.extend_from_slice(&places[..found]);
    }
}
