//! Counts and densities in bins of size.

use super::distribution::SizeDistribution;
use super::quantiles::between;
use crate::support::error::{Error, Result, require_count, require_finite, require_positive};

const MAX_BINS: usize = 1_000_000;

/// Sizes closer than this, relative to the largest, differ by little more than rounding.
const RESOLUTION: f64 = 1e-12;

/// How a [`Histogram`] divides the sizes. There can be from one bin to a million.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Bins {
    /// [`Count`](Self::Count) with `2 n^(1/3)` bins, rounded up (Rice's rule), or one for equal sizes.
    #[default]
    Automatic,
    /// This many equal bins, from the smallest size to the largest.
    ///
    /// If those agree to 12 digits, the bins reach 1% beyond them, or 0.5 if they are 0.
    Count(usize),
    /// Equal bins over a range of your choice, so that histograms can share them.
    Range {
        /// The first edge.
        low: f64,
        /// The last edge.
        high: f64,
        /// The number of bins.
        count: usize,
    },
    /// The bins between these edges, which must rise.
    Edges(Vec<f64>),
}

impl Bins {
    fn edges(self, sizes: &SizeDistribution) -> Result<Vec<f64>> {
        /// Equal sizes get one narrow bin, which reaches this share of them to each side.
        const REACH_OF_EQUAL_SIZES: f64 = 0.01;
        let (min, max) = (sizes.min(), sizes.max());
        let magnitude = max.max(-min);
        let equal = max - min <= RESOLUTION * magnitude;
        let margin = if magnitude == 0.0 {
            0.5
        } else {
            REACH_OF_EQUAL_SIZES * magnitude
        };
        match self {
            Self::Automatic if equal => Self::Count(1).edges(sizes),
            Self::Automatic => equal_bins(
                min,
                max,
                (2.0 * (sizes.len() as f64).cbrt()).ceil() as usize,
            ),
            Self::Count(count) if equal => equal_bins(min - margin, max + margin, count),
            Self::Count(count) => equal_bins(min, max, count),
            Self::Range { low, high, count } => equal_bins(low, high, count),
            Self::Edges(edges) => {
                require_crystal_count(edges.len().saturating_sub(1)).map(|()| edges)
            }
        }
    }
}

fn equal_bins(low: f64, high: f64, count: usize) -> Result<Vec<f64>> {
    require_crystal_count(count)?;
    require_finite("the first bin edge", low)?;
    require_finite("the last bin edge", high)?;
    Ok((0..count)
        .map(|edge| between(low, high, edge as f64 / count as f64))
        .chain([high])
        .collect())
}

/// The edges, each moved by its rounding so that a size on it stays in its bin in any unit.
fn borders(edges: &[f64], scale: f64) -> Vec<f64> {
    /// However narrow a bin is, its border moves by at most this share of it.
    const AT_MOST: f64 = 1e-3;
    let rounding = |edge: f64, neighbour: f64| {
        (8.0 * f64::EPSILON * edge.abs().max(scale)).min(AT_MOST * (edge - neighbour).abs())
    };
    let last = edges.len() - 1;
    let border = |place: usize| match place {
        0 => edges[0] - rounding(edges[0], edges[1]),
        _ if place == last => edges[last] + rounding(edges[last], edges[last - 1]),
        _ => edges[place] - rounding(edges[place], edges[place - 1]),
    };
    (0..=last).map(border).collect()
}

fn require_crystal_count(count: usize) -> Result<()> {
    require_count("the number of bins", count, 1..=MAX_BINS).map(drop)
}

/// How many sizes fall in each bin. A bin holds its lower edge, and the last one its upper edge too.
///
/// A size that misses an edge only by rounding counts as on it, so the counts do not depend on the unit.
///
/// ```
/// use polynuclear::statistics::{Bins, SizeDistribution};
///
/// let histogram = SizeDistribution::new([1.0, 2.0, 2.5, 5.0])?.histogram(Bins::Count(2))?;
/// assert_eq!(histogram.edges(), [1.0, 3.0, 5.0]);
/// assert_eq!(histogram.counts(), [3, 1]);
/// assert_eq!(histogram.densities(), [0.375, 0.125]);
/// # Ok::<(), polynuclear::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Histogram {
    edges: Vec<f64>,
    counts: Vec<usize>,
    total: usize,
}

impl SizeDistribution {
    /// Counts the sizes in bins.
    ///
    /// # Errors
    /// There are no bins or over a million, or a bin's width is not positive and finite.
    pub fn histogram(&self, bins: Bins) -> Result<Histogram> {
        let computed = !matches!(bins, Bins::Edges(_));
        let edges = bins.edges(self)?;
        // An edge that was computed from the outer ones has their rounding.
        let outer = edges[0].abs().max(edges[edges.len() - 1].abs());
        let scale = if computed { outer } else { 0.0 };
        let mut histogram = Histogram {
            counts: vec![0; edges.len() - 1],
            edges,
            total: self.len(),
        };
        let unusable = |(_, width): &(usize, f64)| !(f64::MIN_POSITIVE..=f64::MAX).contains(width);
        if let Some((bin, width)) = histogram.widths().enumerate().find(unusable) {
            return Err(Error::parameter(
                format!("the width of bin {bin}"),
                width,
                "finite and above 2.3e-308",
            ));
        }
        let borders = borders(&histogram.edges, scale);
        let (lower_edges, end) = borders.split_at(histogram.counts.len());
        for size in self
            .sizes()
            .iter()
            .filter(|size| (lower_edges[0]..=end[0]).contains(size))
        {
            histogram.counts[lower_edges.partition_point(|edge| edge <= size) - 1] += 1;
        }
        Ok(histogram)
    }
}

impl Histogram {
    /// The bins' edges, rising. There is one more than there are bins.
    pub fn edges(&self) -> &[f64] {
        &self.edges
    }

    /// The middle of each bin.
    pub fn centres(&self) -> Vec<f64> {
        self.edges
            .windows(2)
            .map(|bin| bin[0].midpoint(bin[1]))
            .collect()
    }

    /// The number of sizes in each bin.
    pub fn counts(&self) -> &[usize] {
        &self.counts
    }

    /// The number of sizes that fall in no bin.
    pub fn outside(&self) -> usize {
        self.total - self.counts.iter().sum::<usize>()
    }

    /// The probability density in each bin, `count / (n width)`.
    ///
    /// `n` includes the sizes [outside](Self::outside), so the result compares with a fitted density
    /// whatever the range.
    pub fn densities(&self) -> Vec<f64> {
        let shares = self
            .counts
            .iter()
            .map(|&count| count as f64 / self.total as f64);
        shares
            .zip(self.widths())
            .map(|(share, width)| share / width)
            .collect()
    }

    /// The geologists' plot: the centre of each bin that is not empty, and `ln(count / (width volume))`.
    ///
    /// `volume` is that of the sample, or its area in 2D, and the sizes are usually
    /// [diameters](SizeDistribution::equivalent_diameters). There is no stereological correction from
    /// sections to volumes.
    ///
    /// # Errors
    /// `volume` is not positive and finite.
    pub fn log_population_density(&self, volume: f64) -> Result<Vec<(f64, f64)>> {
        require_positive("the sample's volume", volume)?;
        let bins = self
            .centres()
            .into_iter()
            .zip(self.widths())
            .zip(&self.counts);
        Ok(bins
            .filter(|(_, count)| **count > 0)
            .map(|((centre, width), &count)| {
                (centre, (count as f64).ln() - width.ln() - volume.ln())
            })
            .collect())
    }

    fn widths(&self) -> impl Iterator<Item = f64> {
        self.edges.windows(2).map(|bin| bin[1] - bin[0])
    }
}
