//! From the diameters in a section back to those of spheres.

use ndarray::{Array1, Array2};

use super::cutting::require_bodies;
use crate::statistics::{SizeDistribution, WeightedSizes};
use crate::support::error::{Result, require_count};

const MAX_CLASSES: usize = 200;

/// The mean settles to 0.1% within a third of these.
const ITERATIONS: usize = 500;

/// Classes are emptied while the log-likelihood falls by less than this. Chance alone seldom gains as much.
const LIKELIHOOD_LOST: f64 = 3.0;

/// Diameters are rounded to this share of the largest, so that ties fall the same way in any unit.
const RESOLUTION: f64 = 1.0 / (1u64 << 32) as f64;

/// The spheres of a class are spread evenly over it, as this many diameters.
const DIAMETERS_PER_CLASS: usize = 32;

/// The diameters of the spheres whose sections have these `apparent` diameters, by number, in `classes`.
///
/// Expectation-maximisation finds the shares, so none is negative. Each class is given by its middle. The
/// classes reach from 0 to the largest diameter, and are narrower where sections are common: their edges
/// are even in the mean of a diameter's rank and its share of the largest.
///
/// Small spheres are seldom met, so noise in the lowest classes would widen the result a great deal. Those
/// classes are therefore left empty for as long as the log-likelihood falls by less than 3. The price is
/// that a true tail of small spheres is lost if few sections show it: the mean of a wide distribution is
/// then too high, and its width too low. `docs/internals/statistics.md` gives the errors at 200 and 1,000 sections.
///
/// A diameter of 0 is no section, and is left out. So is one below 10<sup>-10</sup> of the largest. Specks
/// of dust are taken for small spheres, so remove them first.
///
/// The spheres per volume are the sections per area, over the mean of the result. For a wide distribution
/// take more classes.
///
/// ```
/// use polynuclear::sections::{self, Habit};
/// use polynuclear::statistics::SizeDistribution;
///
/// let volumes = SizeDistribution::new([1.0, 2.0, 4.0, 8.0])?;
/// let apparent = sections::cut(&volumes, Habit::Sphere, 50_000, 7)?.equivalent_diameters(2)?;
/// let mean = volumes.equivalent_diameters(3)?.mean();
/// assert!((sections::unfold(&apparent, 20)?.mean() / mean - 1.0).abs() < 0.03);
/// # Ok::<(), polynuclear::Error>(())
/// ```
///
/// # Errors
/// A diameter is negative or all are 0, or `classes` is not from 2 to 200.
pub fn unfold(apparent: &SizeDistribution, classes: usize) -> Result<WeightedSizes> {
    require_count("the number of classes", classes, 2..=MAX_CLASSES)?;
    require_bodies(apparent)?;
    let largest = apparent.max();
    let relative = |size: &f64| (size / largest / RESOLUTION).round() * RESOLUTION;
    let mut sorted: Vec<f64> = apparent.sizes().iter().map(relative).collect();
    sorted.retain(|&diameter| diameter > 0.0);
    sorted.sort_unstable_by(f64::total_cmp);
    let edges = edges(&sorted, classes);
    let mut counts = Array1::<f64>::zeros(edges.len() - 1);
    for diameter in &sorted {
        counts[edges[1..].partition_point(|edge| edge < diameter)] += 1.0;
    }

    let met = without_needless_classes(&chances(&edges), &counts);
    let middles = edges.windows(2).map(|class| class[0].midpoint(class[1]));
    let spheres = |(middle, met): (f64, f64)| (middle * largest, met / middle);
    WeightedSizes::new(middles.zip(met).map(spheres))
}

/// The [`fit`] with as many of the lowest classes empty as the sections allow.
///
/// A few small sections too many, by chance, would otherwise be put down to small spheres. Since those are
/// seldom met, each would stand for a great number.
fn without_needless_classes(chances: &Array2<f64>, counts: &Array1<f64>) -> Array1<f64> {
    let (mut met, best) = fit(chances, counts, 0);
    // Each class that is emptied lowers the likelihood further, so bisection finds the last that may be.
    let (mut allowed, mut refused) = (0, counts.len());
    while refused - allowed > 1 {
        let empty = allowed.midpoint(refused);
        let (trial, log_likelihood) = fit(chances, counts, empty);
        if best - log_likelihood < LIKELIHOOD_LOST {
            (allowed, met) = (empty, trial);
        } else {
            refused = empty;
        }
    }
    met
}

/// How many of the sections come from each class of spheres, if the lowest so many are `empty`, and the
/// log-likelihood of that.
fn fit(chances: &Array2<f64>, counts: &Array1<f64>, empty: usize) -> (Array1<f64>, f64) {
    let expected = |met: &Array1<f64>| chances.dot(met).mapv(|count| count.max(f64::MIN_POSITIVE));
    let mut met = Array1::from_shape_fn(counts.len(), |class| f64::from(class >= empty));
    for _ in 0..ITERATIONS {
        met *= &chances.t().dot(&(counts / &expected(&met)));
    }
    let log_likelihood = counts.dot(&expected(&met).ln());
    (met, log_likelihood)
}

/// The classes' edges from 0 to 1, for rising diameters that end at 1.
fn edges(sorted: &[f64], classes: usize) -> Vec<f64> {
    let count = sorted.len() as f64;
    let mut edges = vec![0.0];
    let mut rank = 0;
    for class in 1..classes {
        // The edge and the share of the sections below it sum to this.
        let target = 2.0 * class as f64 / classes as f64;
        while sorted[rank] + (rank + 1) as f64 / count < target {
            rank += 1;
        }
        let edge = sorted[rank].min(target - rank as f64 / count);
        // Equal diameters, as from counting pixels, can fill more than a class.
        if edge > edges[edges.len() - 1] + f64::EPSILON && edge < 1.0 {
            edges.push(edge);
        }
    }
    edges.push(1.0);
    edges
}

/// For a sphere of each class (column) that a plane has met, the chance of a section in each class (row).
fn chances(edges: &[f64]) -> Array2<f64> {
    // The range of planes that give a section wider than `edge`, averaged over the spheres of a class.
    let wider = |edge: f64, class: usize| {
        let (low, width) = (edges[class], edges[class + 1] - edges[class]);
        let range = |step: usize| {
            let diameter = low + width * (step as f64 + 0.5) / DIAMETERS_PER_CLASS as f64;
            (diameter * diameter - edge * edge).max(0.0).sqrt()
        };
        (0..DIAMETERS_PER_CLASS).map(range).sum::<f64>()
    };
    let classes = edges.len() - 1;
    Array2::from_shape_fn((classes, classes), |(section, sphere)| {
        (wider(edges[section], sphere) - wider(edges[section + 1], sphere)) / wider(0.0, sphere)
    })
}
