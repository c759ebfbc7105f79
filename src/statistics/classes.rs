//! Classes of size with edges, as sieves and particle sizers give them.

use super::edges::{are_equal, part_way};
use super::quantiles::SHARE_ROUNDING;
use super::weighted::WeightedSizes;
use crate::support::error::{
    Error, Result, require, require_count, require_non_negative, require_positive,
};
use crate::support::limit::{MAX_VALUES, collect_at_most};
use crate::support::sorting::sort_by;

/// Printed cumulative weights may miss their total by this share of it.
const TOTAL_ROUNDING: f64 = 1e-3;

/// If a class without an upper edge held this share, D90 would lie in it.
const MOST_IN_OPEN_CLASS: f64 = 0.1;

/// What the one size that is listed for each class stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ClassSizes {
    /// All crystals of the class have this very size. The class has no edges.
    #[default]
    Exact,
    /// Its middle. The edges lie halfway between the sizes if those are evenly spaced, and otherwise at
    /// their geometric means. The two outer classes reach as far outward as inward.
    Middles,
    /// Its lower edge, as the mesh of the sieve that holds it. A sieve's pan has the size 0.
    ///
    /// The largest class has no upper edge, and is taken to continue the series of the others. It must
    /// hold less than a tenth of the weight, so that no percentile depends on that.
    LowerEdges,
    /// Its upper edge, as the mesh of the last sieve that it passed. The smallest class starts at 0.
    UpperEdges,
}

impl WeightedSizes {
    /// Takes `(size, weight)` pairs in any order, and what their sizes stand for.
    ///
    /// Classes with edges come out sorted by size. One that is given by an edge counts in means and widths
    /// as the size halfway between its edges.
    ///
    /// ```
    /// use polynuclear::statistics::{ClassSizes, WeightedSizes};
    ///
    /// // The mesh of each sieve, and the mass on it.
    /// let sieves = [(4.0, 0.0), (2.0, 20.0), (1.0, 60.0), (0.0, 20.0)];
    /// let sand = WeightedSizes::in_classes(sieves, ClassSizes::LowerEdges)?;
    /// assert!((sand.percentiles()?.d50 - 2.0_f64.sqrt()).abs() < 1e-12);
    /// # Ok::<(), polynuclear::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`new`](Self::new). For edges to be found, there must be two or more sizes, all different and
    /// none negative; and see [`ClassSizes::LowerEdges`].
    pub fn in_classes(
        classes: impl IntoIterator<Item = (f64, f64)>,
        listed: ClassSizes,
    ) -> Result<Self> {
        Self::with_classes(Self::new(classes)?, listed)
    }

    fn with_classes(given: Self, listed: ClassSizes) -> Result<Self> {
        if listed == ClassSizes::Exact {
            return Ok(given);
        }
        let shares = given.shares().iter().copied();
        let (sizes, shares) = rising(given.sizes().iter().copied().zip(shares).collect())?;
        let edges = match listed {
            ClassSizes::LowerEdges => with_open_class(&sizes, shares[shares.len() - 1])?,
            ClassSizes::UpperEdges => [&[0.0], &sizes[..]].concat(),
            _ => {
                let edges = around_middles(&sizes)?;
                let edges = edges.windows(2).map(|two| [two[0], two[1]]).collect();
                return Ok(Self::new(sizes.into_iter().zip(shares))?.with_edges(Some(edges)));
            }
        };
        let classes = edges.windows(2).zip(shares);
        // A table may list the edge 0 with nothing below it.
        let classes = classes.filter(|&(two, share)| two[1] > 0.0 || share > 0.0);
        Self::between_edges(classes.map(|(two, share)| ([two[0], two[1]], share)))
    }

    /// Takes each class as `([lower edge, upper edge], weight)`, in any order. They come out sorted by size.
    ///
    /// In means and widths, a class counts as the size halfway between its edges.
    ///
    /// # Errors
    /// As for [`new`](Self::new); or an edge is negative, a class has no width, or two overlap.
    pub fn between_edges(classes: impl IntoIterator<Item = ([f64; 2], f64)>) -> Result<Self> {
        Self::of_edges(collect_at_most("classes", classes, MAX_VALUES)?)
    }

    fn of_edges(mut classes: Vec<([f64; 2], f64)>) -> Result<Self> {
        sort_by(&mut classes, |a, b| a.0[0].total_cmp(&b.0[0]));
        let mut reached = 0.0;
        for &([low, high], _) in &classes {
            let name = "the lower edge of a class";
            require_non_negative(name, low)?;
            // Edges that were computed apart may differ in their last digits.
            if low < reached * (1.0 - SHARE_ROUNDING) {
                let allowed = format!("at least {reached:?}, where the class below it ends");
                return Err(Error::parameter(name, low, allowed));
            }
            if !(high > low && high.is_finite()) {
                let allowed = format!("finite and above its lower edge, {low:?}");
                return Err(Error::parameter("the upper edge of a class", high, allowed));
            }
            reached = high;
        }
        let middle = |&([low, high], weight): &([f64; 2], f64)| (low.midpoint(high), weight);
        let edges = classes.iter().map(|&(edges, _)| edges).collect();
        Ok(Self::new(classes.iter().map(middle))?.with_edges(Some(edges)))
    }

    /// Takes `(size, cumulative weight)` pairs in any order, out of a `total` such as 100 for percentages.
    ///
    /// Weights that rise with the size are those below it ("passing"), and weights that fall are those
    /// above it ("retained"). If the sizes are `listed` as edges of either kind, the classes lie between
    /// them, and any rest of the total lies beyond the last. That is the usual meaning of such a table.
    /// Otherwise each step of the weight belongs to the size in its own row.
    ///
    /// ```
    /// use polynuclear::statistics::{ClassSizes, WeightedSizes};
    ///
    /// let passing = [(10.0, 25.0), (20.0, 75.0), (30.0, 100.0)];
    /// let powder = WeightedSizes::from_cumulative(passing, 100.0, ClassSizes::UpperEdges)?;
    /// assert_eq!((powder.mean(), powder.percentiles()?.d50), (15.0, 15.0));
    /// # Ok::<(), polynuclear::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`in_classes`](Self::in_classes); or the weights do not steadily rise or fall, or exceed the
    /// total; or they fall short of it, and the sizes are not edges.
    pub fn from_cumulative(
        curve: impl IntoIterator<Item = (f64, f64)>,
        total: f64,
        listed: ClassSizes,
    ) -> Result<Self> {
        require_positive("the total of the cumulative weights", total)?;
        Self::of_curve(
            collect_at_most("classes", curve, MAX_VALUES)?,
            total,
            listed,
        )
    }

    fn of_curve(curve: Vec<(f64, f64)>, total: f64, listed: ClassSizes) -> Result<Self> {
        let (sizes, mut weights) = rising(curve)?;
        let passing = require_steady(&sizes, &weights, total)?;
        let most = weights.iter().copied().fold(0.0, f64::max);
        let complete = most >= total * (1.0 - TOTAL_ROUNDING);
        let total = if complete { most } else { total };
        if matches!(listed, ClassSizes::LowerEdges | ClassSizes::UpperEdges) {
            let below = |weight: &f64| if passing { *weight } else { total - weight };
            let below: Vec<f64> = weights.iter().map(below).chain([total]).collect();
            let steps = below.windows(2).map(|two| two[1] - two[0]);
            let from_zero = (below[0] > 0.0).then_some((0.0, below[0]));
            let classes = from_zero.into_iter().chain(sizes.into_iter().zip(steps));
            return Self::in_classes(classes, ClassSizes::LowerEdges);
        }
        let allowed = format!("the total, {total:?}, unless the sizes are listed as edges");
        require("the largest cumulative weight", most, complete, &allowed)?;
        weights.insert(if passing { 0 } else { weights.len() }, 0.0);
        let steps = weights.windows(2).map(|two| (two[1] - two[0]).abs());
        Self::in_classes(sizes.into_iter().zip(steps), listed)
    }
}

/// The sizes in rising order, and their weights.
fn rising(mut classes: Vec<(f64, f64)>) -> Result<(Vec<f64>, Vec<f64>)> {
    let count = classes.len();
    require_count("the number of classes", count, 2..=usize::MAX)?;
    sort_by(&mut classes, |a, b| a.0.total_cmp(&b.0));
    let mut previous = f64::NAN;
    for &(size, _) in &classes {
        let name = "the size of a class";
        require_non_negative(name, size)?;
        require(name, size, size != previous, "listed only once")?;
        previous = size;
    }
    Ok(classes.into_iter().unzip())
}

/// Whether cumulative `weights` rise with the sizes. They must either rise or fall.
fn require_steady(sizes: &[f64], weights: &[f64], total: f64) -> Result<bool> {
    let (first, last) = (weights[0], weights[weights.len() - 1]);
    let mut previous = first;
    for (size, &weight) in sizes.iter().zip(weights) {
        let allowed = if !(0.0..=total * (1.0 + TOTAL_ROUNDING)).contains(&weight) {
            format!("from 0 to the total, {total:?}")
        } else if last > first && weight < previous {
            format!("at least {previous:?}, since the weights rise with the size")
        } else if last <= first && weight > previous {
            format!("at most {previous:?}, since the weights fall with the size")
        } else {
            previous = weight;
            continue;
        };
        let name = format!("the cumulative weight at the size {size:?}");
        return Err(Error::parameter(name, weight, allowed));
    }
    let allowed = "different from the first, to show whether it is of smaller or of larger sizes";
    require("the last cumulative weight", last, last != first, allowed)?;
    Ok(last > first)
}

fn are_evenly_spaced(sizes: &[f64]) -> bool {
    are_equal(sizes.windows(2).map(|two| two[1] - two[0]))
}

/// The `lower` edges, and one more for the largest class, which holds this `share`.
fn with_open_class(lower: &[f64], share: f64) -> Result<Vec<f64>> {
    let (before, last) = (lower[lower.len() - 2], lower[lower.len() - 1]);
    require(
        &format!("the share above the largest edge, {last:?},"),
        share,
        share < MOST_IN_OPEN_CLASS,
        "below 0.1, or D90 would be a guess; add a size that no crystal exceeds",
    )?;
    let next = if are_evenly_spaced(lower) {
        last + (last - before)
    } else {
        last * (last / before)
    };
    Ok([lower, &[next]].concat())
}

fn around_middles(middles: &[f64]) -> Result<Vec<f64>> {
    let even = are_evenly_spaced(middles);
    let allowed = "positive, unless the middles are evenly spaced";
    require(
        "the middle of a class",
        middles[0],
        even || middles[0] > 0.0,
        allowed,
    )?;
    let last = middles.len() - 1;
    let edge = |place: usize, share| part_way(middles[place], middles[place + 1], share, even);
    let mut edges = vec![edge(0, -0.5).max(0.0)];
    edges.extend((0..last).map(|place| edge(place, 0.5)));
    edges.push(require_positive("the largest edge", edge(last - 1, 1.5))?);
    Ok(edges)
}
