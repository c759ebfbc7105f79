//! Cuts a cell by the seeds that can reach it, nearest first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::polyhedron::Polyhedron;
use crate::geometry::neighbours::tree::{Node, Point, Tree};

/// Boxes still to visit, as squared distance, node and image.
pub(super) type Queue = BinaryHeap<Reverse<(i64, u32, u8)>>;

/// Cuts the cell of the seed at `centre` by all other seeds, in all `images` of the box. Returns how many
/// boxes and seeds it had to try.
pub(super) fn carve<const D: usize>(
    cell: &mut Polyhedron<D>,
    centre: Point,
    seeds: &Tree,
    images: &[Point],
    queue: &mut Queue,
) -> usize {
    let offset = |point: Point, image: u8| -> Point {
        std::array::from_fn(|axis| point[axis] + images[usize::from(image)][axis] - centre[axis])
    };
    let bounds = |node: &Node, image| (offset(node.low, image), offset(node.high, image));
    let entry = |index: usize, image| {
        let (low, high) = bounds(seeds.node(index), image);
        let gap = |axis: usize| low[axis].max(-high[axis]).max(0);
        let squared_distance = (0..D).map(|axis| gap(axis).pow(2)).sum();
        Reverse((squared_distance, index as u32, image))
    };
    queue.clear();
    queue.extend((0..images.len()).map(|image| entry(Tree::ROOT, image as u8)));

    let (mut squared_reach, mut tried) = (f64::INFINITY, 0);
    while let Some(Reverse((squared_distance, index, image))) = queue.pop()
        && (squared_distance as f64) < squared_reach
    {
        let node = seeds.node(index as usize);
        let (low, high) = bounds(node, image);
        tried += 1;
        if squared_distance > 0 && !cell.can_be_cut_from(low, high) {
            continue;
        }
        if let Some(children) = seeds.children(index as usize) {
            queue.extend(children.map(|child| entry(child, image)));
            continue;
        }
        for &(site, _) in &seeds.sites[node.sites.clone()] {
            if site != centre {
                cell.cut(offset(site, image));
            }
        }
        tried += node.sites.len();
        squared_reach = cell.squared_reach();
    }
    tried
}
