//! When and where nuclei form within one stride.
//!
//! The expected number of nuclei is a clock, on which they come as a Poisson process of rate 1. The wait on that
//! clock is carried from stride to stride, so a stride that is tried again meets the same luck, and its length
//! biases nothing. The rate is averaged over random probes, which gives its integral over the box without bias.

use super::ball;
use super::centres::anywhere;
use super::course::Course;
use super::nuclei::Nuclei;
use super::settings::Settings;
use crate::algebra::{Point, chunks};
use crate::random;

/// The rate is taken at the ends of this many parts of a stride.
const PANELS: usize = 4;
const FEWEST_PROBES: usize = 256;
const MOST_PROBES: usize = 1 << 19;
/// A nucleus has about this many likely probes to choose from, so that two seldom choose the same.
const PROBES_PER_NUCLEUS: f64 = 12.0;

/// How far the random numbers have been used.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Luck {
    /// How many waits have been drawn. Each has a stream of its own, so it does not depend on the strides.
    pub(crate) waits: u64,
    /// The expected nuclei until the next one, or 0 if that is still to be drawn.
    pub(crate) wait: f64,
    /// How many strides have drawn probes.
    pub(crate) rounds: u64,
}

impl Luck {
    /// Draws the next wait, and returns the rest of its stream.
    fn draw_wait(&mut self, nuclei: &Nuclei) -> impl rand::Rng + use<> {
        self.waits = self.waits.wrapping_add(1);
        let mut rng = stream(nuclei, self.waits.wrapping_mul(2));
        self.wait = (-random::unit(&mut rng).ln()).max(f64::MIN_POSITIVE);
        rng
    }

    fn next_round(&mut self, nuclei: &Nuclei) -> impl rand::Rng + use<> {
        self.rounds = self.rounds.wrapping_add(1);
        stream(nuclei, self.rounds.wrapping_mul(2) + 1)
    }
}

fn stream(nuclei: &Nuclei, index: u64) -> impl rand::Rng + use<> {
    random::generator(random::derive_seed(nuclei.rng_seed(), index))
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Birth {
    /// The share of the stride that had passed.
    pub(super) share: f64,
    pub(super) centre: Point,
    pub(super) depletion: f64,
}

/// The depletion at each point, or `None` inside a crystal.
pub(super) type Prober<'a> = &'a dyn Fn(&[Point]) -> Vec<Option<f64>>;

/// The nucleation that one stride can expect.
pub(super) struct Outlook<'a> {
    settings: &'a Settings,
    nuclei: Nuclei,
    course: Course,
    /// The expected nuclei, if the rate at each end of a panel held for the whole stride.
    counts: [f64; PANELS + 1],
    /// Empty where the solution is the same everywhere.
    probes: Vec<Probe>,
    luck: Luck,
}

struct Probe {
    point: Point,
    depletion: f64,
    rates: [f64; PANELS + 1],
}

impl<'a> Outlook<'a> {
    /// `crystals` sets the first number of probes.
    pub(super) fn new(
        (settings, nuclei): (&'a Settings, Nuclei),
        (course, length): (Course, f64),
        mut luck: Luck,
        prober: Option<Prober>,
        crystals: usize,
    ) -> Self {
        let excesses: [f64; PANELS + 1] =
            std::array::from_fn(|end| course.at(end as f64 / PANELS as f64));
        let rates_at =
            |depletion: f64| excesses.map(|excess| settings.nucleation_rate(excess - depletion));
        let exposure = settings.space.volume() * length;
        let mut rng = luck.next_round(&nuclei);
        let counts = rates_at(0.0).map(|rate| rate * exposure);
        let mut outlook = Self {
            settings,
            nuclei,
            course,
            counts,
            probes: Vec::new(),
            luck,
        };
        let Some(prober) = prober else {
            return outlook;
        };

        let most_probes = (20_000 + 40 * crystals).min(MOST_PROBES);
        let mut count = (crystals / 4).clamp(FEWEST_PROBES, MOST_PROBES);
        loop {
            let points: Vec<Point> = (0..count)
                .map(|_| anywhere(settings.space, &mut rng))
                .collect();
            let depletions = prober(&points);
            let probes = chunks::map(count, |index| Probe {
                point: points[index],
                depletion: depletions[index].unwrap_or(0.0),
                rates: depletions[index].map_or([0.0; PANELS + 1], rates_at),
            });
            let totals = chunks::totals(count, |index| probes[index].rates);
            let total: f64 = totals.iter().sum();
            let [unevenness] = chunks::totals(count, |index| {
                [(probes[index].rates.iter().sum::<f64>() / total).powi(2)]
            });
            outlook.counts = totals.map(|total| total / count as f64 * exposure);
            outlook.probes = probes;
            let shortage = PROBES_PER_NUCLEUS * outlook.expected() * unevenness;
            if total == 0.0
                || shortage <= 1.0
                || count >= most_probes
                || outlook.expected() > 2.0 * outlook.most(crystals)
            {
                return outlook;
            }
            count = ((1.5 * shortage * count as f64) as usize).clamp(count + 1, most_probes);
        }
    }

    pub(super) fn expected(&self) -> f64 {
        self.counts
            .windows(2)
            .map(|ends| ends[0].midpoint(ends[1]) / PANELS as f64)
            .sum()
    }

    /// How many nuclei one stride should expect at most.
    pub(super) fn most(&self, crystals: usize) -> f64 {
        let most = 1000 + 2 * crystals;
        (if self.probes.is_empty() {
            most
        } else {
            most.min(MOST_PROBES / 4)
        }) as f64
    }

    /// By how much the expected nuclei differ between the stride's fastest rate and its slowest.
    pub(super) fn variation(&self) -> f64 {
        let counts = self.counts.into_iter();
        counts.clone().fold(0.0, f64::max) - counts.fold(f64::INFINITY, f64::min)
    }

    /// At most `most` births, in order of time. `concentration` is `u` at the start.
    pub(super) fn draw(&self, concentration: f64, most: usize) -> (Vec<Birth>, Luck) {
        let (space, mut luck) = (self.settings.space, self.luck);
        let size = ball::size(space.dimensions, self.nuclei.radius());
        if luck.wait == 0.0 {
            luck.draw_wait(&self.nuclei);
        }
        let (mut births, mut is_taken) = (Vec::new(), vec![false; self.probes.len()]);
        for panel in 0..PANELS {
            let [first, last] = [panel, panel + 1].map(|end| self.counts[end] / PANELS as f64);
            let (mut passed, mut running_rates) = (0.0, None);
            while luck.wait <= first.midpoint(last) - passed && births.len() < most {
                passed += luck.wait;
                let mut rng = luck.draw_wait(&self.nuclei);
                // The rate is linear in time, so its integral is inverted by a square root.
                let [low, high, passed] =
                    [first, last, passed].map(|count| count / first.max(last));
                let within = 2.0 * passed
                    / (low + (low * low + 2.0 * (high - low) * passed).max(0.0).sqrt());
                let share = (panel as f64 + within.min(1.0)) / PANELS as f64;
                let dissolved = (concentration + self.course.mean_change_between(share, share))
                    * space.volume();
                if dissolved < (births.len() + 1) as f64 * size {
                    continue;
                }
                let (centre, depletion) = if self.probes.is_empty() {
                    (anywhere(space, &mut rng), 0.0)
                } else {
                    let running = running_rates.get_or_insert_with(|| self.running_rates(panel));
                    self.choose(running, &mut is_taken, &mut rng)
                };
                births.push(Birth {
                    share,
                    centre,
                    depletion,
                });
            }
            luck.wait = (luck.wait - (first.midpoint(last) - passed)).max(f64::MIN_POSITIVE);
        }
        (births, luck)
    }

    fn running_rates(&self, panel: usize) -> Vec<f64> {
        let add = |total: &mut f64, probe: &Probe| {
            *total += probe.rates[panel] + probe.rates[panel + 1];
            Some(*total)
        };
        self.probes.iter().scan(0.0, add).collect()
    }

    /// A place and its depletion. A probe that was chosen before stands for the room around it.
    fn choose(
        &self,
        running_rates: &[f64],
        is_taken: &mut [bool],
        rng: &mut impl rand::Rng,
    ) -> (Point, f64) {
        let space = self.settings.space;
        let drawn = random::unit(rng) * running_rates[running_rates.len() - 1];
        let index = running_rates
            .partition_point(|&total| total < drawn)
            .min(is_taken.len() - 1);
        let Probe {
            mut point,
            depletion,
            ..
        } = self.probes[index];
        if std::mem::replace(&mut is_taken[index], true) {
            for axis in space.axes() {
                point[axis] += (random::unit(rng) - 0.5) * space.spacing(self.probes.len());
            }
        }
        (space.wrap(point), depletion)
    }
}
