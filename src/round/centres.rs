//! Where the crystals stand.

use rand::Rng;

use super::ball;
use super::material::{require_scale, require_scale_or_zero};
use crate::algebra::{Point, Space, coordinates, point};
use crate::error::{Error, Result, require, require_memory};
use crate::pattern::Pattern;
use crate::pattern::first_repeat;
use crate::pattern::window::AXIS_NAMES;
use crate::random;
use crate::statistics::limit::collect_at_most;

pub(super) const MOST_CRYSTALS: usize = 1 << 24;
/// The mesh of a flatter box would dwarf its crystals.
const MOST_ELONGATION: f64 = 1e5;
/// A spaced layout gives up after this many misses in a row.
const MOST_MISSES: usize = 3000;

/// A periodic box in 2D or 3D, and the centres of its crystals. A centre's place in the list is its crystal's label.
///
/// The box runs from 0 to its side along each axis. Sides are from 1e-30 to 1e30, and within a factor
/// of 100,000 of each other. There are at most 2<sup>24</sup> centres. An RNG seed gives the same
/// layout in every release, and in every unit of length.
///
/// ```
/// use polynuclear::round::Centres;
///
/// let centres = Centres::spaced([40.0, 30.0], 50, 3.0, 1)?;
/// assert_eq!((centres.len(), centres.sides()), (50, [40.0, 30.0]));
/// assert!(Centres::at([40.0, 30.0], [[10.0, 35.0]]).is_err());
/// # Ok::<(), polynuclear::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Centres<const D: usize> {
    sides: [f64; D],
    positions: Vec<[f64; D]>,
}

impl<const D: usize> Centres<D> {
    /// An empty box, for crystals to nucleate in.
    ///
    /// # Errors
    /// A side is out of range.
    pub fn none(sides: [f64; D]) -> Result<Self> {
        const { assert!(D == 2 || D == 3, "round crystals have 2 or 3 dimensions") };
        for (side, axis) in sides.into_iter().zip(AXIS_NAMES) {
            require_scale(&format!("the box's side along {axis}"), side)?;
        }
        let ratio = sides.into_iter().fold(0.0, f64::max) / Space::new(sides).shortest_side();
        let name = "the ratio of the box's longest side to its shortest";
        require(name, ratio, ratio <= MOST_ELONGATION, "at most 100000")?;
        Ok(Self {
            sides,
            positions: Vec::new(),
        })
    }

    /// The given centres. One on a far face of the box moves to the near face, which is the same place.
    ///
    /// # Errors
    /// A side is out of range, a coordinate is not finite, a centre lies outside the box or on another, or there are too many.
    pub fn at(sides: [f64; D], positions: impl IntoIterator<Item = [f64; D]>) -> Result<Self> {
        Self::none(sides)?;
        let mut positions = collect_at_most("centres", positions, MOST_CRYSTALS)?;
        for (index, position) in positions.iter_mut().enumerate() {
            require_finite("centre", index, *position)?;
            if (0..D).any(|axis| !(0.0..=sides[axis]).contains(&position[axis])) {
                let (position, sides) = (position.to_vec(), sides.to_vec());
                return Err(Error::CentreOutside {
                    index,
                    position,
                    sides,
                });
            }
            *position = coordinates(Space::new(sides).wrap(point(*position)));
        }
        let keys = positions.iter().map(|position| position.map(f64::to_bits));
        match first_repeat(keys.zip(0..)) {
            Some(indices) => Err(Error::PointsCoincide {
                indices,
                position: positions[indices[0]].to_vec(),
            }),
            None => Ok(Self { sides, positions }),
        }
    }

    /// `count` centres, each anywhere in the box with equal chance. Their crystals may overlap.
    ///
    /// # Errors
    /// A side is out of range, or there are too many.
    pub fn random(sides: [f64; D], count: usize, rng_seed: u64) -> Result<Self> {
        let (space, mut rng) = (Self::room_for(sides, count)?, random::generator(rng_seed));
        let positions = (0..count).map(|_| coordinates(anywhere(space, &mut rng)));
        Ok(Self {
            sides,
            positions: positions.collect(),
        })
    }

    /// `count` random centres, of which no two are closer than `distance`.
    ///
    /// They are placed one by one, each where there is still room. That succeeds while balls of diameter
    /// `distance` fill up to about 0.28 of the box in 3D, and 0.47 in 2D.
    ///
    /// # Errors
    /// A side or the distance is out of range, or there is no room for so many.
    pub fn spaced(sides: [f64; D], count: usize, distance: f64, rng_seed: u64) -> Result<Self> {
        let (space, mut rng) = (Self::room_for(sides, count)?, random::generator(rng_seed));
        require_scale_or_zero("the distance between centres", distance)?;
        let no_room = || {
            let allowed = format!("small enough to place {count} centres at random in the box");
            Error::parameter("the distance between centres", distance, allowed)
        };
        let filling = count as f64 * ball::size(D, distance / 2.0) / space.volume();
        if count > 1 && filling > 1.0 && distance < space.shortest_side() {
            return Err(no_room());
        }
        let mut placed = Placed::new(space, count, distance);
        for _ in 0..count {
            let mut tries = (0..MOST_MISSES).map(|_| anywhere(space, &mut rng));
            let free = tries.find(|&point| placed.has_room(point));
            placed.add(free.ok_or_else(no_room)?);
        }
        let positions = placed
            .points
            .into_iter()
            .map(|(point, _)| coordinates(point));
        Ok(Self {
            sides,
            positions: positions.collect(),
        })
    }

    /// The positions of measured crystals, from the near corner of their window, which becomes the box.
    ///
    /// Give their sizes to the builder's [`sizes`](super::RoundBuilder::sizes). The box is periodic, so
    /// crystals near an edge get other neighbours than they had.
    ///
    /// # Errors
    /// A side of the window is out of range, or two crystals face each other exactly on opposite edges.
    pub fn of_pattern(pattern: &Pattern<D>) -> Result<Self> {
        let (window, positions) = (pattern.window(), pattern.positions().iter());
        let corner = window.ranges().map(|range| *range.start());
        let shifted =
            |position: &[f64; D]| std::array::from_fn(|axis| position[axis] - corner[axis]);
        Self::at(window.sides(), positions.map(shifted))
    }

    /// The sides of the box.
    pub fn sides(&self) -> [f64; D] {
        self.sides
    }

    /// The centres, by label.
    pub fn positions(&self) -> &[[f64; D]] {
        &self.positions
    }

    /// How many centres there are.
    pub fn len(&self) -> usize {
        self.positions.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.positions.is_empty()
    }

    fn room_for(sides: [f64; D], count: usize) -> Result<Space> {
        Self::none(sides)?;
        require(
            "the number of centres",
            count as f64,
            count <= MOST_CRYSTALS,
            "at most 2^24",
        )?;
        require_memory(|| format!("a layout of {count} centres"), 64 * count as u64)?;
        Ok(Space::new(sides))
    }
}

pub(super) fn require_finite<const D: usize>(
    kind: &str,
    index: usize,
    position: [f64; D],
) -> Result<()> {
    match position.iter().position(|along| !along.is_finite()) {
        Some(axis) => Err(Error::parameter(
            format!("{} of {kind} {index}", AXIS_NAMES[axis]),
            position[axis],
            "finite",
        )),
        None => Ok(()),
    }
}

/// A point of the box, with equal chance.
pub(super) fn anywhere(space: Space, rng: &mut impl Rng) -> Point {
    let mut point = [0.0; 3];
    for axis in space.axes() {
        point[axis] = (1.0 - random::unit(rng)) * space.sides[axis];
    }
    space.wrap(point)
}

/// The centres so far, in one chain for each cell. Cells are at least as wide as the distance to keep.
struct Placed {
    space: Space,
    shape: [usize; 3],
    distance: f64,
    latest: Vec<Option<u32>>,
    /// Each with the one before it in its cell.
    points: Vec<(Point, Option<u32>)>,
}

impl Placed {
    fn new(space: Space, count: usize, distance: f64) -> Self {
        let shape = space.cells(distance.max(space.spacing(count)), count);
        let latest = vec![None; shape.iter().product()];
        Self {
            space,
            shape,
            distance,
            latest,
            points: Vec::with_capacity(count),
        }
    }

    fn add(&mut self, point: Point) {
        let index = self.points.len() as u32;
        let before = self.latest[self.space.cell_of(point, self.shape)].replace(index);
        self.points.push((point, before));
    }

    fn has_room(&self, point: Point) -> bool {
        let [_, rows, length] = self.shape;
        let own = self.space.cell_of(point, self.shape);
        let own = [own / length / rows, own / length % rows, own % length];
        let around = |axis: usize| {
            let count = self.shape[axis];
            [0, 1, count - 1]
                .into_iter()
                .take(count)
                .map(move |step| (own[axis] + step) % count)
        };
        let is_clear = |cell: usize| {
            let chain =
                std::iter::successors(self.latest[cell], |&index| self.points[index as usize].1);
            let mut others = chain.map(|index| self.points[index as usize].0);
            others.all(|other| self.space.squared_distance(point, other) >= self.distance.powi(2))
        };
        around(0)
            .all(|a| around(1).all(|b| around(2).all(|c| is_clear((a * rows + b) * length + c))))
    }
}
