//! Confidence intervals from resampling whole runs. [`Estimate`] gives the method.

use statrs::distribution::{ContinuousCDF, StudentsT};

use super::estimate::Estimate;
use crate::statistics::SizeDistribution;
use crate::support::error::{Error, Result, require_within};
use crate::support::random;
use crate::support::summation::sum;

/// They fix the scatter to 1/sqrt(2 * 2000), or 1.6%.
const RESAMPLES: usize = 2000;

/// An interval this many times its value says nothing any more, and the exponential would soon overflow.
const LARGEST_EXPONENTIAL: f64 = 1e6;

#[derive(Clone, Copy, Debug)]
pub(super) enum Statistic {
    Width(Centre),
    CoefficientOfVariation(Centre),
}

/// The mean from which a size's distance is taken.
#[derive(Clone, Copy, Debug)]
pub(super) enum Centre {
    Ensemble,
    OwnRun,
}

/// Sums over sizes that are measured from the pooled mean in pooled widths, so that nothing cancels.
#[derive(Clone, Copy, Default)]
struct Sums {
    count: f64,
    first: f64,
    second: f64,
    /// Of the squared distances from the run's own mean, in widths within runs.
    within: f64,
}

impl Sums {
    fn of(sizes: &[f64], mean: f64, width: f64) -> Self {
        let scores = || sizes.iter().map(|size| (size - mean) / width);
        Self {
            count: sizes.len() as f64,
            first: sum(scores()),
            second: sum(scores().map(|z| z * z)),
            within: 0.0,
        }
    }

    fn plus(self, other: Self) -> Self {
        Self {
            count: self.count + other.count,
            first: self.first + other.first,
            second: self.second + other.second,
            within: self.within + other.within,
        }
    }

    fn mean(self) -> f64 {
        self.first / self.count
    }

    /// As a share of the whole ensemble's.
    fn width(self, centre: Centre) -> f64 {
        let variance = match centre {
            Centre::Ensemble => self.second / self.count - self.mean().powi(2),
            Centre::OwnRun => self.within / self.count,
        };
        variance.max(0.0).sqrt()
    }
}

pub(crate) fn require_confidence(confidence: f64) -> Result<f64> {
    require_within("the confidence", confidence, 0.5..=0.9999)
}

/// `counts` says how many of the `pooled` sizes each run gave, in order.
pub(super) fn estimate(
    statistic: Statistic,
    pooled: &SizeDistribution,
    counts: &[usize],
    confidence: f64,
) -> Result<Estimate> {
    require_confidence(confidence)?;
    let runs = split(pooled.sizes(), counts)?;
    let (mean, pooled_width) = (pooled.mean(), pooled.width());
    let mut sums: Vec<Sums> = runs
        .iter()
        .map(|sizes| Sums::of(sizes, mean, pooled_width))
        .collect();

    let (Statistic::Width(centre) | Statistic::CoefficientOfVariation(centre)) = statistic;
    let width = match centre {
        Centre::Ensemble => pooled_width,
        Centre::OwnRun => measure_within(&runs, &mut sums)?,
    };
    let value = match statistic {
        Statistic::Width(_) => width,
        Statistic::CoefficientOfVariation(_) if mean > 0.0 => width / mean,
        Statistic::CoefficientOfVariation(_) => {
            let reason = format!("the mean size is {mean}");
            return Err(Error::undefined("the coefficient of variation", reason));
        }
    };

    let share_of_value = |resample: Sums| match statistic {
        Statistic::Width(_) => resample.width(centre),
        Statistic::CoefficientOfVariation(_) => {
            resample.width(centre) / (1.0 + pooled_width / mean * resample.mean())
        }
    };
    let factor = if width == 0.0 {
        1.0
    } else {
        reach(scatter(&sums, share_of_value)?, runs.len(), confidence)
    };
    Ok(Estimate {
        value,
        low: value / factor,
        high: (value * factor).min(f64::MAX),
    })
}

/// The sizes of each run that has any.
fn split<'a>(mut sizes: &'a [f64], counts: &[usize]) -> Result<Vec<&'a [f64]>> {
    let counts = counts.iter().filter(|&&count| count > 0);
    let runs: Vec<_> = counts
        .filter_map(|&count| sizes.split_off(..count))
        .collect();
    if runs.len() < 2 {
        let reason = "it takes two runs with crystals to measure, and there is only one";
        return Err(Error::undefined("the confidence interval", reason));
    }
    Ok(runs)
}

/// Returns the width within runs, and enters each run's part of it in its `sums`.
fn measure_within(runs: &[&[f64]], sums: &mut [Sums]) -> Result<f64> {
    let mut widths = Vec::new();
    for sizes in runs {
        widths.push(SizeDistribution::new(sizes.iter().copied())?.width());
    }
    // Squared as shares of the widest, so that nothing overflows.
    let widest = widths.iter().copied().fold(0.0, f64::max);
    if widest == 0.0 {
        return Ok(0.0);
    }
    for (run, width) in sums.iter_mut().zip(widths) {
        run.within = run.count * (width / widest).powi(2);
    }
    let variance = sum(sums.iter().map(|run| run.within)) / sum(sums.iter().map(|run| run.count));
    for run in sums {
        run.within /= variance;
    }
    Ok(widest * variance.sqrt())
}

/// The standard deviation of `statistic` over resamples of the runs.
fn scatter(runs: &[Sums], statistic: impl Fn(Sums) -> f64) -> Result<f64> {
    let mut rng = random::generator(0);
    let resamples = (0..RESAMPLES).map(|_| {
        let drawn = (0..runs.len()).map(|_| runs[random::below(&mut rng, runs.len())]);
        statistic(drawn.fold(Sums::default(), Sums::plus))
    });
    let resamples = SizeDistribution::new(resamples).map_err(|_| {
        let reason = "a resampled statistic is not finite";
        Error::undefined("the confidence interval", reason)
    })?;
    Ok(resamples.width())
}

/// The factor between the value and either end of its interval.
fn reach(scatter: f64, runs: usize, confidence: f64) -> f64 {
    let n = runs as f64;
    let student = StudentsT::new(0.0, 1.0, n - 1.0).expect("there are at least two runs");
    let exponent = student.inverse_cdf(0.5 + confidence / 2.0) * scatter * (n / (n - 1.0)).sqrt();
    let excess = exponent - LARGEST_EXPONENTIAL.ln();
    if excess > 0.0 {
        LARGEST_EXPONENTIAL * (1.0 + excess)
    } else {
        exponent.exp()
    }
}
