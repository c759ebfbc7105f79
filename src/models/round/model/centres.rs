//! Where the crystals stand.

use crate::geometry::ball;
use crate::geometry::neighbours::spacing::Spacing;
use crate::geometry::space::{
    AXIS_NAMES, Space, coordinates, point, require_distinct, require_finite_point, squared_length,
};
use crate::models::round::physics::{MOST_CRYSTALS, require_scale, require_scale_or_zero};
use crate::support::error::{Error, Result, require, require_count, require_memory};
use crate::support::limit::collect_at_most;
use crate::support::random;

/// The mesh of a flatter box would dwarf its crystals.
const MOST_ELONGATION: f64 = 1e5;
/// A spaced layout gives up after this many misses in a row. It decides which layouts exist, so it must not fall.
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
        let space = Space::periodic(sides);
        let ratio = space.longest_side() / space.shortest_side();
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
            require_finite_point("centre", index, position)?;
            if (0..D).any(|axis| !(0.0..=sides[axis]).contains(&position[axis])) {
                let (position, sides) = (position.to_vec(), sides.to_vec());
                return Err(Error::CentreOutside {
                    index,
                    position,
                    sides,
                });
            }
            *position = coordinates(Space::periodic(sides).wrap(point(*position)));
        }
        require_distinct(&positions, 0..positions.len())?;
        Ok(Self { sides, positions })
    }

    /// `count` centres, each anywhere in the box with equal chance. Their crystals may overlap.
    ///
    /// # Errors
    /// A side is out of range, or there are too many.
    pub fn random(sides: [f64; D], count: usize, rng_seed: u64) -> Result<Self> {
        let (space, mut rng) = (Self::room_for(sides, count)?, random::generator(rng_seed));
        let positions = (0..count).map(|_| coordinates(space.anywhere(&mut rng)));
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
        let mut placed = Spacing::new(space, distance.max(space.spacing(count)), count)?;
        let too_close = |offset| squared_length(offset) < distance.powi(2);
        let mut positions = Vec::with_capacity(count);
        for label in 0..count {
            let mut tries = (0..MOST_MISSES).map(|_| space.anywhere(&mut rng));
            let free = tries.find(|&point| placed.find(point, distance, too_close).is_none());
            let free = free.ok_or_else(no_room)?;
            placed.add(free, label);
            positions.push(coordinates(free));
        }
        Ok(Self { sides, positions })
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
        require_count("the number of centres", count, 0..=MOST_CRYSTALS)?;
        require_memory(|| format!("a layout of {count} centres"), 64 * count as u64)?;
        Ok(Space::periodic(sides))
    }
}
