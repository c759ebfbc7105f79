//! The paths of eight radii through a time step, forwards or back, by the Runge-Kutta pair of Dormand and Prince.

use std::array::from_fn;

use super::course::Course;
use super::lanes::{LANES, LAST, Lanes, each, largest, total};
use crate::support::chunks;
use crate::support::error::{Error, Result};

/// In m: far below an atom, and no law is asked about less.
pub(super) const SMALLEST: f64 = 1e-13;
/// A crystal takes a few dozen to dissolve. With more than this, a shorter time step is the cure.
const MOST_SUBSTEPS: usize = 2000;

const NODES: [f64; 6] = [0.2, 0.3, 0.8, 8.0 / 9.0, 1.0, 1.0];
const STAGES: [&[f64]; 6] = [
    &[0.2],
    &[3.0 / 40.0, 9.0 / 40.0],
    &[44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0],
    &[
        19372.0 / 6561.0,
        -25360.0 / 2187.0,
        64448.0 / 6561.0,
        -212.0 / 729.0,
    ],
    &[
        9017.0 / 3168.0,
        -355.0 / 33.0,
        46732.0 / 5247.0,
        49.0 / 176.0,
        -5103.0 / 18656.0,
    ],
    &[
        35.0 / 384.0,
        0.0,
        500.0 / 1113.0,
        125.0 / 192.0,
        -2187.0 / 6784.0,
        11.0 / 84.0,
    ],
];
const ERROR: [f64; 7] = [
    71.0 / 57600.0,
    0.0,
    -71.0 / 16695.0,
    71.0 / 1920.0,
    -17253.0 / 339_200.0,
    22.0 / 525.0,
    -0.025,
];
/// What Shampine's quartic between the ends of a substep has beyond Hermite's cubic.
const QUARTIC: [f64; 7] = [
    -12_715_105_075.0 / 11_282_082_432.0,
    0.0,
    87_487_479_700.0 / 32_700_410_799.0,
    -10_690_763_975.0 / 1_880_347_072.0,
    701_980_252_875.0 / 199_316_789_632.0,
    -1_453_857_185.0 / 822_651_844.0,
    69_997_945.0 / 29_380_423.0,
];

pub(super) struct Paths<'a> {
    pub(super) course: &'a Course<'a>,
    /// The share of the time step at which each radius starts, and that at which all end.
    pub(super) from: Lanes,
    pub(super) to: f64,
    /// Whether only the last radius matters once any has dissolved.
    pub(super) is_rising: bool,
}

#[inline(always)]
fn combined(factors: &[f64], slopes: &[Lanes; 7]) -> Lanes {
    let mut sum = [0.0; LANES];
    for (factor, slopes) in factors.iter().zip(slopes) {
        sum = each(|lane| sum[lane] + factor * slopes[lane]);
    }
    sum
}

impl Paths<'_> {
    pub(super) fn ends(&self, radii: &Lanes) -> Result<Lanes> {
        let mut ends = [[0.0; LANES]];
        self.follow(radii, &[1.0], &mut ends)?;
        Ok(ends[0])
    }

    /// Finds the radii at these rising parts of the way, of which the last is 1. Those that have dissolved are 0.
    pub(super) fn follow(&self, radii: &Lanes, parts: &[f64], found: &mut [Lanes]) -> Result<()> {
        chunks::vectorised(
            #[inline(always)]
            || self.follow_in_lanes(radii, parts, found),
        )
    }

    /// The rates of the radii per part of the way. `durations` are those of the whole way, or 0 for crystals that are gone.
    #[inline(always)]
    fn slopes_at(&self, part: f64, radii: &Lanes, durations: &Lanes) -> Result<Lanes> {
        let shares = each(|lane| self.from[lane] + part * (self.to - self.from[lane]));
        self.course.speeds(
            &shares,
            &each(|lane| {
                if radii[lane] > SMALLEST {
                    radii[lane]
                } else {
                    SMALLEST
                }
            }),
            durations,
        )
    }

    #[inline(always)]
    fn follow_in_lanes(&self, radii: &Lanes, parts: &[f64], found: &mut [Lanes]) -> Result<()> {
        let (course, tolerances) = (self.course, self.course.tolerances);
        let (mut radii, mut is_living) = (*radii, [true; LANES]);
        let mut durations = each(|lane| (self.to - self.from[lane]) * course.liquid.length);
        let mut slopes = [self.slopes_at(0.0, &radii, &durations)?; 7];
        let mut length = cautious_length(&radii, &slopes[0]);
        let (mut part, mut next) = (0.0, 0);
        found.fill([0.0; LANES]);
        for _ in 0..MOST_SUBSTEPS {
            // Under the substance's own law, dissolving only speeds up.
            let doomed_within = match course.own_growth() {
                None if self.to > self.from[0] => {
                    (0.3 * (parts[next] - part)).max(tolerances.last_moment)
                }
                _ => tolerances.last_moment,
            };
            let margins = each(|lane| SMALLEST.max(-slopes[0][lane] * doomed_within) - radii[lane]);
            if largest(&margins) >= 0.0 {
                let is_gone = |lane: usize| margins[lane] >= 0.0 || (self.is_rising && lane < LAST);
                is_living = from_fn(|lane| is_living[lane] && !is_gone(lane));
                let Some(stand_in) = is_living.iter().rposition(|&is_living| is_living) else {
                    return Ok(());
                };
                for lane in (0..LANES).filter(|&lane| !is_living[lane]) {
                    (radii[lane], slopes[0][lane], durations[lane]) = (radii[stand_in], 0.0, 0.0);
                }
                length = length.max(cautious_length(&radii, &slopes[0]));
            }

            course.work.set(course.work.get() + 1);
            let is_last = length >= 1.0 - part;
            length = length.min(1.0 - part);
            let (mut ends, mut latest) = (radii, slopes[0]);
            for (stage, factors) in STAGES.iter().enumerate() {
                // Only the last term waits for the stage before.
                let (known, factor) = (
                    combined(&factors[..stage], &slopes),
                    length * factors[stage],
                );
                ends = each(|lane| (radii[lane] + length * known[lane]) + factor * latest[lane]);
                latest = self.slopes_at(part + NODES[stage] * length, &ends, &durations)?;
                slopes[stage + 1] = latest;
            }
            // Where a radius runs fast, its error is only a slight shift in time.
            let errors = combined(&ERROR, &slopes);
            let ratios = each(|lane| {
                let scale = radii[lane] + slopes[0][lane].abs().min(slopes[6][lane].abs());
                length * errors[lane].abs() / (tolerances.path * scale)
            });
            let ratio = if total(&ratios).is_nan() {
                f64::INFINITY
            } else {
                largest(&ratios)
            };
            if ratio <= 4.0 {
                while next < parts.len() && (is_last || parts[next] <= part + length) {
                    let within = ((parts[next] - part) / length).min(1.0);
                    let radii = between(&radii, &ends, &slopes, length, within);
                    found[next] = each(|lane| {
                        if is_living[lane] && radii[lane] > SMALLEST {
                            radii[lane]
                        } else {
                            0.0
                        }
                    });
                    next += 1;
                }
                if next == parts.len() {
                    return Ok(());
                }
                (part, radii, slopes[0]) = (part + length, ends, slopes[6]);
            }
            length *= (0.9 / ratio.sqrt().sqrt()).clamp(0.2, 5.0);
        }
        Err(Error::undefined(
            format!("the flask after {:.4e} s", course.liquid.time(0.0)),
            "the rate of growth changes too abruptly with the radius or the time to be followed",
        ))
    }
}

/// The fastest change, as near a radius of 0, decides a first substep.
#[inline(always)]
fn cautious_length(radii: &Lanes, slopes: &Lanes) -> f64 {
    const CHANGE: f64 = 0.3;
    CHANGE / largest(&each(|lane| slopes[lane].abs() / radii[lane])).max(CHANGE)
}

#[inline(always)]
fn between(start: &Lanes, end: &Lanes, slopes: &[Lanes; 7], length: f64, within: f64) -> Lanes {
    if within == 1.0 {
        return *end;
    }
    let (quartic, rest) = (combined(&QUARTIC, slopes), 1.0 - within);
    each(|lane| {
        let change = end[lane] - start[lane];
        let first = length * slopes[0][lane] - change;
        let second = change - length * slopes[6][lane] - first;
        start[lane]
            + within * (change + rest * (first + within * (second + rest * length * quartic[lane])))
    })
}
