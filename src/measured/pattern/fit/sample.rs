//! The measured crystals on a lattice, and random crystals around them.

use std::collections::HashSet;

use rand::Rng;

use crate::geometry::grid::Boundary;
use crate::geometry::space::{first_repeat, place_of};
use crate::measured::pattern::crystals::Pattern;
use crate::support::error::{Error, Result, require, require_positive};
use crate::support::random;

/// The predictions for a window with this many take about 200 MiB.
const MAX_SINKS: u64 = 1 << 13;

/// Coordinates stay exact in `f64`, with room for the surroundings.
const MAX_SIDE: f64 = 1e12;

/// Opposite edges of a small window lie at least this many mean distances apart, through the surroundings.
const LEAST_MARGIN: f64 = 6.0;

/// Random sites are drawn until a free one is found, so the lattice must be far from full.
const MAX_FILLING: f64 = 0.25;

/// A box that holds the window in its lowest corner. If the sample goes on beyond the window, the box is
/// periodic and about twice as long each way.
pub(super) struct Sample<const D: usize> {
    pub shape: [usize; D],
    pub boundaries: [Boundary; D],
    window_shape: [usize; D],
    measured: Vec<[usize; D]>,
    /// How many crystals lie around the window, at its density.
    around: f64,
}

impl<const D: usize> Sample<D> {
    pub fn new(pattern: &Pattern<D>, spacing: f64) -> Result<Self> {
        require_positive("the spacing", spacing)?;
        let window = pattern.window();
        let sides = window.sides().map(|side| (side / spacing).round());
        let fitting = sides.iter().all(|side| (3.0..=MAX_SIDE).contains(side));
        let allowed = "from 1e-12 to 1/3 of each of the window's sides";
        require("the spacing", spacing, fitting, allowed)?;

        let margin = match window.boundaries {
            Some(_) => 0.0,
            None => {
                window
                    .mean_side()
                    .max(LEAST_MARGIN * pattern.mean_distance())
                    / spacing
            }
        };
        let box_sides = sides.map(|side| side + margin.round());
        let count = pattern.positions().len() as f64;
        let filling = count / sides.iter().product::<f64>();
        let sinks = (filling * box_sides.iter().product::<f64>()).round();
        if sinks > MAX_SINKS as f64 {
            return Err(Error::TooMuchWork {
                unit: "crystals, with those around the window",
                count: sinks,
                limit: MAX_SINKS,
                remedy: "crop the window to about 2,000 crystals, or 1,000 in 3D",
            });
        }

        let window_shape = sides.map(|side| side as usize);
        let site = |&point: &[f64; D]| window.site(point, window_shape);
        let measured: Vec<_> = pattern.positions().iter().map(site).collect();
        if let Some(indices) = first_repeat(&mut measured.iter().copied().map(place_of).zip(0..)) {
            return Err(Error::SpacingTooCoarse { indices, spacing });
        }
        let allowed = "fine enough to give each crystal four sites";
        require("the spacing", spacing, filling <= MAX_FILLING, allowed)?;
        Ok(Self {
            shape: box_sides.map(|side| side as usize),
            boundaries: window.boundaries.unwrap_or([Boundary::Periodic; D]),
            window_shape,
            measured,
            around: sinks - count,
        })
    }

    /// How many crystals were measured.
    pub fn measured(&self) -> usize {
        self.measured.len()
    }

    /// How many there are in the whole box, on average.
    pub fn sinks(&self) -> usize {
        self.measured() + self.around as usize
    }

    /// The measured crystals' sites, and then those of one random surrounding.
    ///
    /// The window's count tells the density around it only roughly. `deviate` says by how many standard
    /// errors this surrounding is denser.
    pub fn surrounded(&self, deviate: f64, rng: &mut impl Rng) -> Vec<[usize; D]> {
        let mut sites = self.measured.clone();
        if self.around == 0.0 {
            return sites;
        }
        let relative_error = (1.0 / self.measured() as f64 + 1.0 / self.around).sqrt();
        let wanted = (self.around * (deviate * relative_error).exp()).round() as usize;
        let mut taken = HashSet::new();
        while taken.len() < wanted {
            let site = self.shape.map(|side| random::below(rng, side));
            let outside = (0..D).any(|axis| site[axis] >= self.window_shape[axis]);
            if outside && taken.insert(site) {
                sites.push(site);
            }
        }
        sites
    }
}
