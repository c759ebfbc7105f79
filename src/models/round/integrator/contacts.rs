//! Which crystals overlap.

use crate::geometry::neighbours::cells::Cells;
use crate::geometry::space::Space;
use crate::support::chunks;
use crate::support::sorting::sort_by;

/// Two crystals by their indices, and the distance of their centres.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Pair {
    pub(crate) indices: [u32; 2],
    pub(crate) distance: f64,
}

impl Pair {
    pub(crate) fn overlaps(&self, radius: impl Fn(usize) -> f64) -> bool {
        let [first, second] = self.indices.map(|index| radius(index as usize));
        first > 0.0 && second > 0.0 && self.distance < first + second
    }
}

/// The pairs whose balls overlap, each once. A ball of radius 0 is in none.
pub(crate) fn overlapping(space: Space, cells: &Cells, radii: &[f64]) -> Vec<Pair> {
    let longest = space.longest_side();
    let by_place = chunks::map(radii.len(), |place| radii[cells.order[place] as usize]);
    let pieces = chunks::pieces(radii.len(), &|places| {
        let mut pairs: Vec<Pair> = Vec::new();
        for place in places {
            let (index, radius) = (cells.order[place] as usize, by_place[place]);
            if radius == 0.0 {
                continue;
            }
            // The larger of the two finds the other, so one giant does not widen every search.
            cells.visit_within(
                cells.point(place),
                (2.0 * radius).min(longest),
                |other, squared| {
                    let pair = Pair {
                        indices: [index as u32, other as u32],
                        distance: squared.sqrt(),
                    };
                    if other != index
                        && (radii[other], other) < (radius, index)
                        && pair.overlaps(|index| radii[index])
                    {
                        pairs.push(pair);
                    }
                },
            );
        }
        // Of several images, the nearest counts.
        let key = |pair: &Pair| (pair.indices, pair.distance.to_bits());
        sort_by(&mut pairs, |a, b| key(a).cmp(&key(b)));
        pairs.dedup_by_key(|pair| pair.indices);
        pairs
    });
    pieces.concat()
}
