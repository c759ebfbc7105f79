//! When and where nuclei form within one time step.
//!
//! The expected number of nuclei is a clock, on which they come as a Poisson process of rate 1. The wait on that
//! clock is carried from time step to time step, so a time step that is tried again meets the same random numbers, and its length
//! biases nothing. The rate is averaged over random sample points, which gives its integral over the box without bias.

use super::excess::ExcessCurve;
use crate::geometry::space::{Point, Space};
use crate::models::round::physics::BirthLaw;
use crate::support::error::{Result, require_memory};
use crate::support::{chunks, random};

/// The rate is taken at the ends of this many parts of a time step, over each of which it is nearly straight.
const PANELS: usize = 4;
/// With so many, one time step knows the mean rate to some ten percent, and the errors of many cancel.
const FEWEST_SAMPLES: usize = 256;
/// These take 40 MiB, and their near pairs some hundreds.
const MOST_SAMPLES: usize = 1 << 19;
/// A nucleus has about this many likely sample points to choose from, so that two seldom choose the same.
const SAMPLES_PER_NUCLEUS: f64 = 12.0;

/// How far the random numbers have been used.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct PoissonClock {
    /// How many waits have been drawn. Each has a stream of its own, so it does not depend on the time steps.
    pub(crate) waits: u64,
    /// The expected nuclei until the next one, or 0 if that is still to be drawn.
    pub(crate) wait: f64,
    /// How many time steps have drawn sample points.
    pub(crate) rounds: u64,
}

impl PoissonClock {
    /// Draws the next wait, and returns the rest of its stream.
    fn draw_wait(&mut self, rng_seed: u64) -> impl rand::Rng + use<> {
        self.waits = self.waits.wrapping_add(1);
        let mut rng = stream(rng_seed, self.waits.wrapping_mul(2));
        self.wait = (-random::unit(&mut rng).ln()).max(f64::MIN_POSITIVE);
        rng
    }

    fn next_round(&mut self, rng_seed: u64) -> impl rand::Rng + use<> {
        self.rounds = self.rounds.wrapping_add(1);
        stream(rng_seed, self.rounds.wrapping_mul(2) + 1)
    }
}

fn stream(rng_seed: u64, index: u64) -> impl rand::Rng + use<> {
    random::generator(random::derive_seed(rng_seed, index))
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Birth {
    /// The share of the time step that had passed.
    pub(crate) share: f64,
    pub(crate) centre: Point,
    pub(crate) depletion: f64,
    pub(crate) size: f64,
}

/// The depletion at each point, or `None` inside a crystal.
pub(crate) type Sampler<'a> = &'a dyn Fn(&[Point]) -> Result<Vec<Option<f64>>>;

/// The nucleation that one time step can expect.
pub(crate) struct Intensity<'a> {
    space: Space,
    law: BirthLaw<'a>,
    rng_seed: u64,
    curve: ExcessCurve,
    /// The expected nuclei, if the rate at each end of a panel held for the whole time step.
    counts: [f64; PANELS + 1],
    /// Empty where the solution is the same everywhere.
    samples: Vec<Sample>,
    poisson: PoissonClock,
}

#[derive(Clone, Copy, Default)]
struct Sample {
    point: Point,
    depletion: f64,
    rates: [f64; PANELS + 1],
}

impl<'a> Intensity<'a> {
    /// `crystals` sets the first number of sample points.
    pub(crate) fn new(
        space: Space,
        (law, rng_seed): (BirthLaw<'a>, u64),
        (curve, length): (ExcessCurve, f64),
        mut poisson: PoissonClock,
        sampler: Option<Sampler>,
        crystals: usize,
    ) -> Result<Self> {
        let excesses: [f64; PANELS + 1] =
            std::array::from_fn(|end| curve.at(end as f64 / PANELS as f64));
        let share = |end: usize| end as f64 / PANELS as f64;
        let rates_at = |depletion: f64| {
            std::array::from_fn(|end| law.rate(share(end), excesses[end] - depletion))
        };
        let exposure = space.volume() * length;
        let mut rng = poisson.next_round(rng_seed);
        let counts = rates_at(0.0).map(|rate| rate * exposure);
        let mut intensity = Self {
            space,
            law,
            rng_seed,
            curve,
            counts,
            samples: Vec::new(),
            poisson,
        };
        let Some(sampler) = sampler else {
            return Ok(intensity);
        };

        let most_samples = (20_000 + 40 * crystals).min(MOST_SAMPLES);
        let mut count = (crystals / 16).clamp(FEWEST_SAMPLES, MOST_SAMPLES);
        loop {
            require_memory(
                || "sampling the rate of nucleation".into(),
                (count * size_of::<(Point, Sample)>()) as u64,
            )?;
            let points: Vec<Point> = (0..count).map(|_| space.anywhere(&mut rng)).collect();
            let depletions = sampler(&points)?;
            let samples = chunks::map(count, |index| Sample {
                point: points[index],
                depletion: depletions[index].unwrap_or(0.0),
                rates: depletions[index].map_or([0.0; PANELS + 1], rates_at),
            });
            let totals = chunks::totals(count, |index| samples[index].rates);
            let total: f64 = totals.iter().sum();
            let [unevenness] = chunks::totals(count, |index| {
                [(samples[index].rates.iter().sum::<f64>() / total).powi(2)]
            });
            intensity.counts = totals.map(|total| total / count as f64 * exposure);
            intensity.samples = samples;
            let shortage = SAMPLES_PER_NUCLEUS * intensity.expected() * unevenness;
            if total == 0.0
                || shortage <= 1.0
                || count >= most_samples
                || intensity.expected() > 2.0 * intensity.most(crystals)
            {
                return Ok(intensity);
            }
            count = ((1.5 * shortage * count as f64) as usize).clamp(count + 1, most_samples);
        }
    }

    /// Why the law has given no rate, if it has not.
    pub(crate) fn require_rates(&self) -> Result<()> {
        let failed = self
            .samples
            .iter()
            .find(|sample| sample.rates.iter().any(|rate| rate.is_nan()));
        let depletion = failed.map_or(0.0, |sample| sample.depletion);
        let mut shares = (0..=PANELS).map(|end| end as f64 / PANELS as f64);
        shares.try_for_each(|share| {
            self.law
                .at(share, self.curve.at(share) - depletion)
                .map(drop)
        })
    }

    pub(crate) fn expected(&self) -> f64 {
        self.counts
            .windows(2)
            .map(|ends| ends[0].midpoint(ends[1]) / PANELS as f64)
            .sum()
    }

    /// How many nuclei one time step should expect at most.
    pub(crate) fn most(&self, crystals: usize) -> f64 {
        let most = 1000 + 2 * crystals;
        (if self.samples.is_empty() {
            most
        } else {
            most.min(MOST_SAMPLES / 4)
        }) as f64
    }

    /// By how much the expected nuclei differ between the time step's fastest rate and its slowest.
    pub(crate) fn variation(&self) -> f64 {
        let counts = self.counts.into_iter();
        counts.clone().fold(0.0, f64::max) - counts.fold(f64::INFINITY, f64::min)
    }

    /// At most `most` births, in order of time. `concentration` is `u` at the start, and the solubility has this `rise`.
    pub(crate) fn draw(
        &self,
        [concentration, rise]: [f64; 2],
        most: usize,
    ) -> (Vec<Birth>, PoissonClock) {
        let (space, mut poisson) = (self.space, self.poisson);

        if poisson.wait == 0.0 {
            poisson.draw_wait(self.rng_seed);
        }
        let (mut births, mut is_taken) = (Vec::new(), vec![false; self.samples.len()]);
        for panel in 0..PANELS {
            let [first, last] = [panel, panel + 1].map(|end| self.counts[end] / PANELS as f64);
            let (mut passed, mut running_rates) = (0.0, None);
            while poisson.wait <= first.midpoint(last) - passed && births.len() < most {
                passed += poisson.wait;
                let mut rng = poisson.draw_wait(self.rng_seed);
                // The rate is linear in time, so its integral is inverted by a square root.
                let [low, high, passed] =
                    [first, last, passed].map(|count| count / first.max(last));
                let within = 2.0 * passed
                    / (low + (low * low + 2.0 * (high - low) * passed).max(0.0).sqrt());
                let share = (panel as f64 + within.min(1.0)) / PANELS as f64;
                let dissolved =
                    (concentration + self.curve.mean_change_between(share, share) + share * rise)
                        * space.volume();
                let size_at = |depletion: f64| {
                    self.law
                        .at(share, self.curve.at(share) - depletion)
                        .map_or(0.0, |[_, size]| size)
                };
                let fits = |size: f64| size > 0.0 && dissolved >= (births.len() + 1) as f64 * size;
                if !fits(size_at(0.0)) {
                    continue;
                }
                let (centre, depletion) = if self.samples.is_empty() {
                    (space.anywhere(&mut rng), 0.0)
                } else {
                    let running = running_rates.get_or_insert_with(|| self.running_rates(panel));
                    self.choose(running, &mut is_taken, &mut rng)
                };
                let size = size_at(depletion);
                births.extend(fits(size).then_some(Birth {
                    share,
                    centre,
                    depletion,
                    size,
                }));
            }
            poisson.wait = (poisson.wait - (first.midpoint(last) - passed)).max(f64::MIN_POSITIVE);
        }
        (births, poisson)
    }

    fn running_rates(&self, panel: usize) -> Vec<f64> {
        let add = |total: &mut f64, sample: &Sample| {
            *total += sample.rates[panel] + sample.rates[panel + 1];
            Some(*total)
        };
        self.samples.iter().scan(0.0, add).collect()
    }

    /// A place and its depletion. A sample point that was chosen before stands for the room around it.
    fn choose(
        &self,
        running_rates: &[f64],
        is_taken: &mut [bool],
        rng: &mut impl rand::Rng,
    ) -> (Point, f64) {
        let space = self.space;
        let drawn = random::unit(rng) * running_rates[running_rates.len() - 1];
        let index = running_rates
            .partition_point(|&total| total < drawn)
            .min(is_taken.len() - 1);
        let Sample {
            mut point,
            depletion,
            ..
        } = self.samples[index];
        if std::mem::replace(&mut is_taken[index], true) {
            for axis in space.axes() {
                point[axis] += (random::unit(rng) - 0.5) * space.spacing(self.samples.len());
            }
        }
        (space.wrap(point), depletion)
    }
}
