//! Points that are added one by one, and the search for those in the way of the next.

use crate::geometry::space::{Point, Space};
use crate::support::error::{Result, require_room_for};

/// Ends a chain.
const NONE: u32 = u32::MAX;

/// The points in one chain for each cell. Cells share a table by their hash, so empty ones cost nothing.
pub(crate) struct Spacing {
    space: Space,
    shape: [usize; 3],
    /// The last point of each chain.
    latest: Vec<u32>,
    entries: Vec<Entry>,
}

struct Entry {
    point: Point,
    label: u32,
    /// The one before it in its chain.
    earlier: u32,
}

impl Spacing {
    /// With room for `count` points, in cells that are at least `width` wide.
    pub(crate) fn new(space: Space, width: f64, count: usize) -> Result<Self> {
        const NAME: &str = "keeping the crystals apart";
        let (mut latest, mut entries) = (Vec::new(), Vec::new());
        let chains = 2 * count.next_power_of_two();
        require_room_for(NAME, &mut entries, count)?;
        require_room_for(NAME, &mut latest, chains)?;
        latest.resize(chains, NONE);
        Ok(Self {
            space,
            shape: space.cells(width, usize::MAX / 2),
            latest,
            entries,
        })
    }

    pub(crate) fn add(&mut self, point: Point, label: usize) {
        let chain = self.chain_of(self.space.cell_of(point, self.shape));
        let earlier = std::mem::replace(&mut self.latest[chain], self.entries.len() as u32);
        self.entries.push(Entry {
            point,
            label: label as u32,
            earlier,
        });
    }

    /// The label of a point whose [offset](Space::offset) from `centre` is `too_close`, as none beyond `reach` along an axis is.
    pub(crate) fn find(
        &self,
        centre: Point,
        reach: f64,
        too_close: impl Fn(Point) -> bool,
    ) -> Option<usize> {
        let [planes, rows, columns] = [0, 1, 2].map(|axis| self.cells_along(axis, centre, reach));
        for plane in planes {
            for row in rows.clone() {
                for column in columns.clone() {
                    let cell = (plane * self.shape[1] + row) * self.shape[2] + column;
                    let mut next = self.latest[self.chain_of(cell)];
                    while let Some(entry) = self.entries.get(next as usize) {
                        if too_close(self.space.offset(centre, entry.point)) {
                            return Some(entry.label as usize);
                        }
                        next = entry.earlier;
                    }
                }
            }
        }
        None
    }

    fn cells_along(
        &self,
        axis: usize,
        centre: Point,
        reach: f64,
    ) -> impl Iterator<Item = usize> + Clone + use<> {
        let (side, count) = (self.space.sides[axis], self.shape[axis] as i64);
        let cell = |to: f64| {
            // `floor` would be a call on most x86 targets.
            let place = (centre[axis] + to) / side * count as f64;
            place as i64 - i64::from((place as i64) as f64 > place)
        };
        // A little more, so that rounding hides no point across a periodic edge.
        let reach = reach.min(side) + if reach > 0.0 { 1e-12 * side } else { 0.0 };
        let first = cell(-reach);
        (first..=cell(reach).min(first + count - 1)).map(move |cell| match cell {
            _ if (0..count).contains(&cell) => cell as usize,
            _ => cell.rem_euclid(count) as usize,
        })
    }

    /// Cells that are too many for the table take Fibonacci hashing, which scatters rows and columns of cells alike.
    fn chain_of(&self, cell: usize) -> usize {
        if self.shape.iter().product::<usize>() <= self.latest.len() {
            return cell;
        }
        let scattered = (cell as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (scattered >> (u64::BITS - self.latest.len().ilog2())) as usize
    }
}
