//! Ripley's L and the size correlation: sums over the pairs within each radius.

use std::f64::consts::PI;

use super::crystals::Pattern;
use crate::geometry::neighbours::pairs::{Pair, Pairs};
use crate::geometry::window::Window;
use crate::support::error::{Error, Result, require};

const MAX_RADII: usize = 1000;

/// The pairs that one call may examine, over all its simulations: a few minutes of one core.
const MAX_CANDIDATES: u64 = 1 << 34;

/// How many radii are suggested, and how far they reach in mean distances. Competition is mostly with
/// the nearest two shells of neighbours.
const USUAL_RADII: usize = 40;
const USUAL_REACH: f64 = 2.0;

impl<const D: usize> Pattern<D> {
    /// Forty evenly spaced radii that suit this pattern: up to twice the mean distance `(V/n)^(1/d)`, but
    /// no further than a quarter of the shortest side.
    pub fn radii(&self) -> Vec<f64> {
        let reach =
            (USUAL_REACH * self.mean_distance()).min(self.window().space().shortest_side() / 4.0);
        let radius = |step: usize| reach * (step as f64 / USUAL_RADII as f64);
        (1..=USUAL_RADII).map(radius).collect()
    }

    /// Ripley's `L` at each radius. It equals the radius for random positions, is lower if crystals keep
    /// apart, and higher if they cluster.
    ///
    /// `L` is the radius of the disc or ball of size `K = V / (n (n - 1)) Σ w`, summed over the ordered
    /// pairs at most that far apart. The weight `w = V / Π (side - |offset|)` is the translation
    /// correction; a periodic axis needs none. A distance that equals a radius but for rounding counts as
    /// within it, so the result does not depend on the unit.
    ///
    /// The time grows with the number of pairs within the largest radius.
    ///
    /// # Errors
    /// There are fewer than 2 crystals; there are no radii or over 1,000; one is not positive, or exceeds
    /// half of the shortest side; or over 2<sup>34</sup> pairs would have to be examined.
    pub fn ripley_l(&self, radii: &[f64]) -> Result<Vec<f64>> {
        let (radii, pairs) = self.pairs_within("Ripley's L", radii, 1)?;
        Ok(radii.ripley_l(self.window(), &pairs, self.positions().len()))
    }

    /// The mean product of the sizes of two crystals within each radius, over the squared mean size.
    ///
    /// It is 1 if sizes have nothing to do with positions, and below 1 if close neighbours are small.
    /// Pairs are weighted as in [`ripley_l`](Self::ripley_l).
    ///
    /// # Errors
    /// As for [`ripley_l`](Self::ripley_l); or all sizes are 0; or a radius holds no pair, which
    /// [`size_correlation_where_defined`](Self::size_correlation_where_defined) allows.
    pub fn size_correlation(&self, radii: &[f64]) -> Result<Vec<f64>> {
        let (sorted, pairs) = self.pairs_within("the size correlation", radii, 1)?;
        let weights = sorted.sums(&pairs, |pair| pair.weight);
        if let Some(empty) = weights.iter().position(|&weight| weight == 0.0) {
            let radius = radii[empty];
            return Err(Error::NoPairs { radius });
        }
        Ok(sorted.size_correlation(&pairs, &self.relative_sizes()?, &weights))
    }

    /// The [size correlation](Self::size_correlation) at each radius, or `None` where the radius holds no pair, as the small
    /// ones do in an ordered pattern.
    ///
    /// # Errors
    /// As for [`ripley_l`](Self::ripley_l); or all sizes are 0.
    pub fn size_correlation_where_defined(&self, radii: &[f64]) -> Result<Vec<Option<f64>>> {
        let (sorted, pairs) = self.pairs_within("the size correlation", radii, 1)?;
        let weights = sorted.sums(&pairs, |pair| pair.weight);
        let values = sorted.size_correlation(&pairs, &self.relative_sizes()?, &weights);
        let defined = |(value, weight): (f64, f64)| (weight > 0.0).then_some(value);
        Ok(values.into_iter().zip(weights).map(defined).collect())
    }

    /// Checks the input of a statistic that goes through the pairs so many times.
    pub(super) fn pairs_within(
        &self,
        name: &'static str,
        radii: &[f64],
        passes: usize,
    ) -> Result<(Radii, Pairs<D>)> {
        self.require_crystals(name, 2)?;
        let radii = Radii::new(radii, self.window())?;
        let pairs = Pairs::new(self.window(), self.positions(), radii.largest());
        require_affordable(pairs.candidates() * passes as f64)?;
        Ok((radii, pairs))
    }
}

pub(super) fn require_affordable(candidates: f64) -> Result<()> {
    if candidates > MAX_CANDIDATES as f64 {
        return Err(Error::TooMuchWork {
            unit: "pairs of crystals",
            count: candidates,
            limit: MAX_CANDIDATES,
            remedy: "take smaller radii, or crop the window",
        });
    }
    Ok(())
}

/// The caller's radii, which may come in any order.
pub(super) struct Radii {
    rising: Vec<f64>,
    /// Where each of the caller's stands in `rising`.
    places: Vec<usize>,
}

impl Radii {
    fn new<const D: usize>(radii: &[f64], window: Window<D>) -> Result<Self> {
        let limit = window.space().shortest_side() / 2.0;
        let (count, allowed) = (radii.len(), format!("from 1 to {MAX_RADII}"));
        let valid = (1..=MAX_RADII).contains(&count);
        require("the number of radii", count as f64, valid, &allowed)?;
        let allowed = format!("positive and at most {limit:?}, half of the window's shortest side");
        for &radius in radii {
            require(
                "the radius",
                radius,
                radius > 0.0 && radius <= limit + window.distance_rounding(limit),
                &allowed,
            )?;
        }
        let mut rising = radii.to_vec();
        rising.sort_unstable_by(f64::total_cmp);
        let place = |radius: &f64| rising.partition_point(|other| other < radius);
        let places = radii.iter().map(place).collect();
        Ok(Self { rising, places })
    }

    pub fn largest(&self) -> f64 {
        self.rising[self.rising.len() - 1]
    }

    /// For each radius, the sum of `term` over the pairs within it.
    pub fn sums<const D: usize>(&self, pairs: &Pairs<D>, term: impl Fn(&Pair) -> f64) -> Vec<f64> {
        let mut sums = vec![0.0; self.rising.len()];
        pairs.for_each(|pair| {
            let ring = self.rising.partition_point(|&edge| edge < pair.distance);
            sums[ring] += term(&pair);
        });
        for ring in 1..sums.len() {
            sums[ring] += sums[ring - 1];
        }
        self.places.iter().map(|&place| sums[place]).collect()
    }

    pub fn ripley_l<const D: usize>(
        &self,
        window: Window<D>,
        pairs: &Pairs<D>,
        count: usize,
    ) -> Vec<f64> {
        let unit_ball = if D == 2 { PI } else { 4.0 / 3.0 * PI };
        let all_pairs = count as f64 * (count as f64 - 1.0) / 2.0;
        let radius = |weight: f64| {
            (weight / all_pairs / unit_ball).powf(1.0 / D as f64) * window.mean_side()
        };
        let weights = self.sums(pairs, |pair| pair.weight);
        weights.into_iter().map(radius).collect()
    }

    /// `sizes` have the mean 1, and `weights` are the sums of the pairs' weights.
    pub fn size_correlation<const D: usize>(
        &self,
        pairs: &Pairs<D>,
        sizes: &[f64],
        weights: &[f64],
    ) -> Vec<f64> {
        // The sizes' product comes first, so that a pair has the same bits in either order.
        let product = |pair: &Pair| sizes[pair.indices[0]] * sizes[pair.indices[1]] * pair.weight;
        let sums = self.sums(pairs, product);
        sums.iter()
            .zip(weights)
            .map(|(sum, all)| sum / all)
            .collect()
    }
}
