//! Two slips of bookkeeping that would pass for clustering.

use super::crystals::Pattern;
use super::functions::require_affordable;
use super::permutation::shuffled;
use crate::geometry::neighbours::pairs::Pairs;
use crate::geometry::space::AXIS_NAMES;
use crate::statistics::{SizeDistribution, rounded};
use crate::support::error::{Error, Result};
use crate::support::random;

/// Random points leave so much of their window empty with at most this chance.
const BY_CHANCE: f64 = 1e-3;

/// A crystal's double lies within this share of the mean distance. By chance, 18% of all crystals have a
/// neighbour so near in 2D, and 6% in 3D.
const DOUBLE_REACH: f64 = 0.25;

/// Among fewer crystals, half could have such a neighbour by chance.
const FEWEST_FOR_DOUBLES: usize = 16;

impl<const D: usize> Pattern<D> {
    /// Checks that this looks like one picture of its whole window. Call it before you trust a verdict on
    /// measured crystals, since either slip below makes random crystals seem to cluster.
    ///
    /// A true pattern can fail, such as a single colony in a wide field, or one of equal twins. The
    /// other methods therefore do not check this themselves.
    ///
    /// ```
    /// use polynuclear::Seeds;
    /// use polynuclear::pattern::{Pattern, Window};
    ///
    /// let pixels = Seeds::random([1000, 1000], 50, 1)?;
    /// let microns = pixels.sites().iter().map(|pixel| pixel.map(|index| 0.44 * index as f64));
    /// let within = |side| Pattern::new(Window::new([0.0..=side, 0.0..=side])?, microns.clone(), [1.0; 50]);
    /// assert!(within(440.0)?.require_plausible().is_ok());
    /// assert!(within(1000.0)?.require_plausible().is_err());
    /// # Ok::<(), polynuclear::Error>(())
    /// ```
    ///
    /// # Errors
    /// - The crystals leave margins that are wider than their mean distance, and that random points leave
    ///   less than once in 1,000 times. The window may be in another unit.
    /// - Over half of 16 or more crystals have a neighbour of nearly their own size, within a quarter of
    ///   the mean distance. Several frames of a film may have been pooled.
    pub fn require_plausible(&self) -> Result<()> {
        self.require_filled_window()?;
        self.require_no_doubles()
    }

    fn require_filled_window(&self) -> Result<()> {
        let (window, count) = (self.window(), self.positions().len() as f64);
        let (mut surprise, mut wide_margin, mut extents) = (0.0, false, Vec::new());
        for (axis, side) in window.sides().into_iter().enumerate() {
            let along = self.positions().iter().map(|point| point[axis]);
            let low = along.clone().fold(f64::INFINITY, f64::min);
            let high = along.fold(f64::NEG_INFINITY, f64::max);
            // The chance that random points span no more than this share of the side.
            let share = ((high - low) / side).max(f64::MIN_POSITIVE);
            surprise -= (count - 1.0) * share.ln() + (count - (count - 1.0) * share).ln();
            // Leaving out the crystals that touch the edge empties a narrower margin.
            wide_margin |= side - (high - low) > self.mean_distance();
            let (start, end) = window.ranges()[axis].clone().into_inner();
            let [low, high, start, end] = [low, high, start, end].map(|end| rounded(end, None));
            let name = AXIS_NAMES[axis];
            extents.push(format!("{name} from {low} to {high} of {start} to {end}"));
        }
        // Fisher's way to join the chances of the axes.
        let terms = [1.0, surprise, surprise * surprise / 2.0];
        let chance = (-surprise).exp() * terms[..D].iter().sum::<f64>();
        if wide_margin && chance < BY_CHANCE {
            return Err(implausible(format!(
                "the points fill only part of the window ({}); \
                 give the region that was observed, in the unit of the positions",
                extents.join(", ")
            )));
        }
        Ok(())
    }

    fn require_no_doubles(&self) -> Result<()> {
        let (window, sizes) = (self.window(), self.sizes());
        if sizes.len() < FEWEST_FOR_DOUBLES {
            return Ok(());
        }
        let halves = window.sides().map(|side| side / 2.0).into_iter();
        let reach = halves.fold(DOUBLE_REACH * self.mean_distance(), f64::min);
        let pairs = Pairs::new(window, self.positions(), reach);
        require_affordable(pairs.candidates())?;
        let mut nearest = vec![(f64::INFINITY, 0.0); sizes.len()];
        pairs.for_each(|pair| {
            let difference = (sizes[pair.indices[0]] - sizes[pair.indices[1]]).abs();
            for index in pair.indices {
                if pair.distance < nearest[index].0 {
                    nearest[index] = (pair.distance, difference);
                }
            }
        });
        // In a true cluster, neighbours differ as much as any two crystals do.
        let others = shuffled(sizes, &mut random::generator(0));
        let differences = others.windows(2).map(|two| (two[0] - two[1]).abs());
        let alike = SizeDistribution::new(differences)?.median() / 2.0;
        let is_double =
            |(distance, difference): &&(f64, f64)| *distance <= reach && *difference < alike;
        let doubles = nearest.iter().filter(is_double).count();
        if 2 * doubles > sizes.len() {
            return Err(implausible(format!(
                "{doubles} of the {} crystals have another of nearly their size within {}, \
                 as if several frames were pooled; take one frame",
                sizes.len(),
                rounded(reach, None)
            )));
        }
        Ok(())
    }
}

fn implausible(reason: String) -> Error {
    Error::undefined("a verdict on this pattern", reason)
}
