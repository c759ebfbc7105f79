//! Sizes in classes, each with its weight.

use std::fmt;

use super::distribution::{SizeDistribution, representable, rounded};
use super::edges::interpolated_percentiles;
use super::fitting::log_ratio;
use super::moments::unit_of;
use super::quantiles::{Percentiles, SHARE_ROUNDING};
use crate::support::error::{Error, Result, require};
use crate::support::limit::{MAX_VALUES, collect_at_most};
use crate::support::sorting::sort_by;
use crate::support::summation::sum;

/// Sizes with weights, as sieves and instruments give them: each class with its count, volume or share.
///
/// Every statistic counts a size by its weight, so volumes as weights give statistics by volume.
/// In means and widths a class stands for its one size, however wide it is. Percentiles are interpolated
/// if the classes have edges: see [`in_classes`](Self::in_classes).
///
/// ```
/// use polynuclear::statistics::WeightedSizes;
///
/// let by_volume = WeightedSizes::new([(1.0, 50.0), (2.0, 50.0)])?;
/// assert_eq!(by_volume.mean(), 1.5);
///
/// // Eight small spheres hold as much as one large one.
/// let by_number = by_volume.reweighted(-3)?;
/// assert!((by_number.mean() - 10.0 / 9.0).abs() < 1e-12);
/// # Ok::<(), polynuclear::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct WeightedSizes {
    sizes: Vec<f64>,
    shares: Vec<f64>,
    edges: Option<Vec<[f64; 2]>>,
}

impl WeightedSizes {
    /// Takes `(size, weight)` pairs, in any order and any units.
    ///
    /// # Errors
    /// There are more than 2<sup>27</sup>, a number is not finite, a weight is negative, or none is above 0.
    pub fn new(classes: impl IntoIterator<Item = (f64, f64)>) -> Result<Self> {
        Self::of_list(collect_at_most("classes", classes, MAX_VALUES)?)
    }

    pub(crate) fn of_list(classes: Vec<(f64, f64)>) -> Result<Self> {
        for (index, &(size, weight)) in classes.iter().enumerate() {
            if !size.is_finite() {
                return Err(Error::parameter(format!("size {index}"), size, "finite"));
            }
            if !(0.0..f64::INFINITY).contains(&weight) {
                let name = format!("weight {index}");
                return Err(Error::parameter(name, weight, "finite and not negative"));
            }
        }
        let (sizes, weights): (Vec<f64>, Vec<f64>) = classes.into_iter().unzip();
        if weights.iter().all(|&weight| weight == 0.0) {
            return Err(Error::NoWeight);
        }
        Ok(Self::normalised(sizes, weights))
    }

    /// The sizes, in the order given.
    pub fn sizes(&self) -> &[f64] {
        &self.sizes
    }

    /// Each size's share of the whole weight. They sum to 1.
    pub fn shares(&self) -> &[f64] {
        &self.shares
    }

    /// The lower and upper edge of each class, if it has them.
    pub fn edges(&self) -> Option<&[[f64; 2]]> {
        self.edges.as_deref()
    }

    /// The weighted mean.
    pub fn mean(&self) -> f64 {
        let (unit, centre) = self.unit_and_centre();
        centre * unit
    }

    /// The width `W`: the root of the weighted mean of the squared distances from the mean.
    pub fn width(&self) -> f64 {
        let (unit, _) = self.unit_and_centre();
        (self.central_moment(2).sqrt() * unit).min(f64::MAX)
    }

    /// The relative width, `W / mean`.
    ///
    /// # Errors
    /// The mean is not positive, or the result overflows.
    pub fn coefficient_of_variation(&self) -> Result<f64> {
        let mean = self.mean();
        let allowed = "positive to have a coefficient of variation";
        require("the mean size", mean, mean > 0.0, allowed)?;
        representable("the coefficient of variation", self.width() / mean)
    }

    /// The third central moment over `W³`.
    ///
    /// # Errors
    /// All the weight lies on one size.
    pub fn skewness(&self) -> Result<f64> {
        let skewness = self.central_moment(3) / self.central_moment(2).powf(1.5);
        if skewness.is_finite() {
            Ok(skewness)
        } else {
            Err(Error::NoSpread { name: "sizes" })
        }
    }

    /// D10, D50, D90 and span.
    ///
    /// If the classes have [edges](Self::edges), the cumulative weight is interpolated between those, as
    /// particle sizers do: against the size if all classes are equally wide, and otherwise against its
    /// logarithm. Without edges, each percentile is the smallest size at which the cumulative weight reaches
    /// its share, as in [`SizeDistribution::percentiles_by_mass`], so it is one of the classes.
    ///
    /// # Errors
    /// The median is not positive, or the span overflows.
    pub fn percentiles(&self) -> Result<Percentiles> {
        if let Some(edges) = &self.edges {
            return interpolated_percentiles(edges, &self.shares);
        }
        let mut sorted: Vec<(f64, f64)> = self.occupied().collect();
        sort_by(&mut sorted, |a, b| a.0.total_cmp(&b.0));
        let mut total = 0.0;
        for (_, share) in &mut sorted {
            total += *share;
            *share = total;
        }
        Percentiles::from_quantiles(|share| {
            let reached = (share - SHARE_ROUNDING) * total;
            sorted[sorted.partition_point(|&(_, below)| below < reached)].0
        })
    }

    /// The same sizes, with each weight multiplied by `size^exponent`.
    ///
    /// For diameters of spheres, 3 turns counts into volumes and -3 turns volumes into counts.
    ///
    /// # Errors
    /// A size with weight is negative, or is 0 under a negative exponent; or no weight is left.
    pub fn reweighted(&self, exponent: i32) -> Result<Self> {
        let (weights, _) = self.times_power(exponent, self.reference())?;
        Ok(Self::normalised(self.sizes.clone(), weights).with_edges(self.edges.clone()))
    }

    /// The mean diameter `D[p, q] = (Σ w d^p / Σ w d^q)^(1 / (p - q))`, for weights that are counts.
    ///
    /// `D[1, 0]` is the mean by number, `D[3, 2]` Sauter's mean and `D[4, 3]` the mean by volume. For
    /// `p = q` it is the limit, a geometric mean. Turn volumes into counts first, with
    /// [`reweighted`](Self::reweighted).
    ///
    /// # Errors
    /// As for [`reweighted`](Self::reweighted), with either exponent.
    pub fn mean_diameter(&self, p: i32, q: i32) -> Result<f64> {
        let reference = self.reference();
        let logarithm = if p == q {
            let weighted = self.reweighted(p)?;
            let term = |(size, share)| share * log_ratio(size, reference);
            sum(weighted.occupied().map(term))
        } else {
            let log_moment = |exponent| -> Result<f64> {
                let (weights, log_unit) = self.times_power(exponent, reference)?;
                Ok(sum(weights).ln() + log_unit)
            };
            (log_moment(p)? - log_moment(q)?) / (f64::from(p) - f64::from(q))
        };
        representable("the mean diameter", reference * logarithm.exp())
    }

    /// There is a pair for each class, and the classes do not overlap.
    pub(super) fn with_edges(self, edges: Option<Vec<[f64; 2]>>) -> Self {
        Self { edges, ..self }
    }

    /// At least one weight is positive.
    fn normalised(sizes: Vec<f64>, mut weights: Vec<f64>) -> Self {
        let unit = unit_of(&weights);
        let total = sum(weights.iter().map(|weight| weight / unit));
        for weight in &mut weights {
            *weight = *weight / unit / total;
        }
        Self {
            sizes,
            shares: weights,
            edges: None,
        }
    }

    /// Every size with its share.
    fn classes(&self) -> impl Iterator<Item = (f64, f64)> {
        self.sizes.iter().copied().zip(self.shares.iter().copied())
    }

    /// The classes that have weight.
    fn occupied(&self) -> impl Iterator<Item = (f64, f64)> {
        self.classes().filter(|&(_, share)| share > 0.0)
    }

    /// The largest magnitude that has weight, to take powers relative to.
    fn reference(&self) -> f64 {
        let magnitudes = self.occupied().map(|(size, _)| size.abs());
        magnitudes.fold(f64::MIN_POSITIVE, f64::max)
    }

    /// A power of two near the largest size, and the mean in that unit.
    fn unit_and_centre(&self) -> (f64, f64) {
        let unit = unit_of(&[self.reference()]);
        let mean_from = |origin: f64| {
            let term = |(size, share): (f64, f64)| share * (size / unit - origin);
            origin + sum(self.occupied().map(term))
        };
        // The second pass makes up for shares that sum to 1 only within rounding.
        (unit, mean_from(mean_from(0.0)))
    }

    fn central_moment(&self, order: i32) -> f64 {
        let (unit, centre) = self.unit_and_centre();
        let term = |(size, share): (f64, f64)| share * (size / unit - centre).powi(order);
        sum(self.occupied().map(term))
    }

    /// Each `share (size / reference)^exponent` over the largest of them, and the logarithm of that largest.
    fn times_power(&self, exponent: i32, reference: f64) -> Result<(Vec<f64>, f64)> {
        let mut logarithms = Vec::with_capacity(self.sizes.len());
        for (index, (size, share)) in self.classes().enumerate() {
            if share > 0.0 && (size < 0.0 || (size == 0.0 && exponent < 0)) {
                let allowed = format!("positive to be raised to the power {exponent}");
                return Err(Error::parameter(format!("size {index}"), size, allowed));
            }
            logarithms.push(if share == 0.0 || exponent == 0 {
                share.ln()
            } else {
                share.ln() + f64::from(exponent) * log_ratio(size, reference)
            });
        }
        let largest = logarithms.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        if largest == f64::NEG_INFINITY {
            return Err(Error::NoWeight);
        }
        let weights = logarithms.iter().map(|value| (value - largest).exp());
        Ok((weights.collect(), largest))
    }
}

/// Every size with the same weight.
impl From<&SizeDistribution> for WeightedSizes {
    fn from(sizes: &SizeDistribution) -> Self {
        Self::normalised(sizes.sizes().to_vec(), vec![1.0; sizes.len()])
    }
}

/// One line, with four significant digits or the decimals asked for.
impl fmt::Display for WeightedSizes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [mean, width] = [self.mean(), self.width()].map(|value| rounded(value, f.precision()));
        match self.sizes.len() {
            1 => write!(f, "1 class of {mean}"),
            count => write!(f, "{count} classes, mean {mean}, W {width}"),
        }
    }
}

impl SizeDistribution {
    /// The mean diameter `D[p, q]` of sizes that are diameters. See [`WeightedSizes::mean_diameter`].
    ///
    /// # Errors
    /// A size is negative, one is 0 under a negative exponent, or all are 0.
    pub fn mean_diameter(&self, p: i32, q: i32) -> Result<f64> {
        WeightedSizes::from(self).mean_diameter(p, q)
    }
}
