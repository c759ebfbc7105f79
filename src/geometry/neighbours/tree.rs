//! A k-d tree of sites. Buckets of one size would not do, since each could hold a whole cluster.

use std::ops::Range;

use crate::geometry::grid::{Boundary, Grid};

/// A site or an offset. In 2D the last coordinate is 0.
pub(crate) type Point = [i64; 3];

pub(crate) fn point<const D: usize>(site: [usize; D]) -> Point {
    std::array::from_fn(|axis| site.get(axis).map_or(0, |&position| position as i64))
}

pub(crate) struct Tree {
    /// Each site with its place in the caller's list. Those of one node lie side by side.
    pub(crate) sites: Vec<(Point, usize)>,
    nodes: Vec<Node>,
    sites_per_leaf: usize,
}

/// Some sites, and the smallest box around them.
#[derive(Clone, Default)]
pub(crate) struct Node {
    pub(crate) low: Point,
    pub(crate) high: Point,
    pub(crate) sites: Range<usize>,
}

impl Tree {
    pub(crate) const ROOT: usize = 0;

    /// There is at least one site.
    pub(crate) fn new<const D: usize>(sites: &[[usize; D]], sites_per_leaf: usize) -> Self {
        let leaves = sites.len().div_ceil(sites_per_leaf).next_power_of_two();
        let mut tree = Self {
            sites: sites.iter().copied().map(point).zip(0..).collect(),
            nodes: vec![Node::default(); 2 * leaves - 1],
            sites_per_leaf,
        };
        tree.split(Self::ROOT, 0..sites.len());
        tree
    }

    pub(crate) fn node(&self, index: usize) -> &Node {
        &self.nodes[index]
    }

    /// The two halves of a node, unless it is a leaf.
    pub(crate) fn children(&self, index: usize) -> Option<[usize; 2]> {
        let is_leaf = self.nodes[index].sites.len() <= self.sites_per_leaf;
        (!is_leaf).then_some([2 * index + 1, 2 * index + 2])
    }

    /// The `count` sites that are nearest to `centre` and `qualify`, nearest first. Both closure and
    /// result go by their places in [`sites`](Self::sites).
    pub(crate) fn nearest<const D: usize>(
        &self,
        grid: Grid<D>,
        centre: Point,
        count: usize,
        qualifies: impl Fn(usize) -> bool,
    ) -> Vec<usize> {
        let distance = |low, high| squared_distance(grid, centre, [low, high]);
        let mut found: Vec<(i64, usize)> = Vec::with_capacity(count + 1);
        let mut to_visit = vec![(0, Self::ROOT)];
        while let Some((least, index)) = to_visit.pop() {
            if found.len() == count && least >= found[count - 1].0 {
                continue;
            }
            if let Some(children) = self.children(index) {
                let entry = |child| (distance(self.node(child).low, self.node(child).high), child);
                let [first, second] = children.map(entry);
                to_visit.extend([first.max(second), first.min(second)]);
                continue;
            }
            for place in self.nodes[index].sites.clone().filter(|&at| qualifies(at)) {
                let site = self.sites[place].0;
                let entry = (distance(site, site), place);
                found.insert(found.partition_point(|&nearer| nearer < entry), entry);
                found.truncate(count);
            }
        }
        found.into_iter().map(|(_, place)| place).collect()
    }

    /// Visits runs of places before `place` in [`sites`](Self::sites). They hold all within `reach` of it, and some beyond.
    pub(crate) fn visit_earlier<const D: usize>(
        &self,
        grid: Grid<D>,
        place: usize,
        reach: usize,
        mut visit: impl FnMut(Range<usize>),
    ) {
        let centre = self.sites[place].0;
        let is_near = |corners| squared_distance(grid, centre, corners) <= (reach as i64).pow(2);
        let mut to_visit = vec![Self::ROOT];
        while let Some(index) = to_visit.pop() {
            let Node { low, high, sites } = self.node(index);
            if sites.start >= place || !is_near([*low, *high]) {
                continue;
            }
            match self.children(index) {
                Some([first, second]) => to_visit.extend([second, first]),
                None => visit(sites.start..sites.end.min(place)),
            }
        }
    }

    fn split(&mut self, index: usize, range: Range<usize>) {
        let (mut low, mut high) = ([i64::MAX; 3], [i64::MIN; 3]);
        for (site, _) in &self.sites[range.clone()] {
            low = std::array::from_fn(|axis| low[axis].min(site[axis]));
            high = std::array::from_fn(|axis| high[axis].max(site[axis]));
        }
        self.nodes[index] = Node {
            low,
            high,
            sites: range.clone(),
        };
        let Some([first, second]) = self.children(index) else {
            // Their order decides the last bit of a result, so it must not be left to chance.
            return self.sites[range].sort_unstable();
        };
        let longest = (0..3).max_by_key(|&axis| high[axis] - low[axis]);
        let (axis, half) = (longest.unwrap_or(0), range.len() / 2);
        self.sites[range.clone()].select_nth_unstable_by_key(half, |(site, _)| (site[axis], *site));
        self.split(first, range.start..range.start + half);
        self.split(second, range.start + half..range.end);
    }
}

/// From `centre` to the nearest point of a box, the short way round periodic axes.
fn squared_distance<const D: usize>(grid: Grid<D>, centre: Point, [low, high]: [Point; 2]) -> i64 {
    let (shape, boundaries) = (grid.shape(), grid.boundaries());
    let along = |axis: usize| {
        let (up, down) = (low[axis] - centre[axis], centre[axis] - high[axis]);
        let direct = up.max(down).max(0);
        match boundaries[axis] {
            Boundary::Periodic => direct.min(shape[axis] as i64 + up.min(down)),
            Boundary::Wall => direct,
        }
    };
    (0..D).map(|axis| along(axis).pow(2)).sum()
}
