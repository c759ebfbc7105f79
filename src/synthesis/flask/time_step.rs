//! One time step: the solute at three points that balances the moles, births included, and how good that is.

use std::array::from_fn;
use std::f64::consts::PI;

use super::births::{Cohort, Tally};
use super::carrying::carry;
use super::course::Course;
use super::lanes::total;
use super::panel::Panel;
use super::population::{count_of, counts_from, narrowness, volume_of};
use super::radau::{Curve, Matrix, SHARES, Three, decay, times};
use super::tolerances::{FEWEST, Tolerances};
use crate::support::error::{Error, Result};

/// Three or four usually do. After so many, a shorter time step is the quicker cure.
const MOST_ITERATIONS: usize = 10;
/// A trial is given up at this ratio, before its solve has converged.
const HOPELESS: f64 = 4.0;
/// A solid below this share of the solute does not act on it, so it may change as fast as it likes.
const INERT: f64 = 1e-3;
/// A solute below this share of the amounts that it is a difference of is not followed closely.
const ROUNDING: f64 = 1e-10;

/// The crystals at one share of a time step, in amounts.
#[derive(Default)]
pub(super) struct Crystals {
    pub(super) panels: Vec<Panel>,
    pub(super) tally: Tally,
    /// The volume of those that were born in the time step.
    newborn: f64,
}

/// What `panels` have become by each of the rising `shares`, and the volume that they have gained and lost by the last.
pub(super) fn crystals_at<const N: usize>(
    course: &Course<'_>,
    panels: &[Panel],
    shares: [f64; N],
) -> Result<([Crystals; N], f64)> {
    let mut lists: [Vec<Panel>; N] = from_fn(|_| Vec::with_capacity(panels.len() + 8));
    let (above, mut moved) = (counts_from(panels), 0.0);
    let misplaced = course.tolerances.misplaced * narrowness(panels);
    for (panel, &above) in panels.iter().zip(&above) {
        moved += carry(course, panel, misplaced * above, &shares, &mut lists)?;
    }
    let mut all = lists.map(|panels| Crystals {
        panels,
        ..Crystals::default()
    });
    for (crystals, share) in all.iter_mut().zip(shares) {
        let (before, others) = (crystals.panels.len(), count_of(&crystals.panels));
        crystals.tally = Cohort {
            course,
            share,
            others,
            misplaced,
            tally: Tally::default(),
        }
        .add_to(&mut crystals.panels)?;
        crystals.newborn = volume_of(&crystals.panels[before..]);
    }
    Ok((all, moved))
}

/// Newton's method with Broyden's updates, from the guess that `course` holds. It leaves the answer there, if it finds one.
///
/// It then returns the *error ratio*: the time step's length over that which the `tolerances` allow.
pub(super) fn solve(
    course: &mut Course<'_>,
    panels: &[Panel],
    tolerances: &Tolerances,
) -> Result<Option<f64>> {
    let liquid = course.liquid;
    let written = liquid.recipe.written();
    let molar_volume = written.substance.molar_volume;
    let (kept, released) = (
        SHARES.map(|share| liquid.kept(share)),
        SHARES.map(|share| liquid.solution(share).released),
    );
    let first_fraction = volume_of(panels);
    let has_own_law = written.has_own_law();
    let mut fractions = kept.map(|kept| kept * first_fraction);
    let (mut inverse, mut last, mut response): (Matrix, Option<(Three, Three)>, _) =
        (Matrix::default(), None, Response::default());
    for _ in 0..MOST_ITERATIONS {
        course.solid_fraction = Curve::cubic(first_fraction, fractions);
        let (all, moved) = crystals_at(course, panels, SHARES)?;
        if course.alike.is_some() && all.iter().any(|crystals| crystals.tally.born > 0.0) {
            course.part_alike();
            last = None;
            continue;
        }
        let seen = std::mem::replace(
            &mut fractions,
            from_fn(|point| kept[point] * volume_of(&all[point].panels)),
        );
        let solutes = course.solutes();
        let surplus: Three = from_fn(|point| {
            (released[point] - solutes[point] - fractions[point] / molar_volume) / kept[point]
        });
        match last {
            None => {
                response = Response::of(course, &all)?;
                inverse = decay(response.rates);
            }
            Some((step, before)) => update(
                &mut inverse,
                step,
                from_fn(|point| before[point] - surplus[point]),
            ),
        }
        let step = times(&inverse, surplus);
        if !step.iter().all(|step| step.is_finite()) {
            break;
        }
        last = Some((step, surplus));
        course.set_excesses(from_fn(|point| {
            course.excesses[point] + kept[point] * step[point]
        }));

        let [_, _, end] = all;
        let solid = first_fraction.max(fractions[2]) / molar_volume;
        // Rounding leaves this much of the solute open. The crystals take up most of an error in the moles.
        let open = solid / (1.0 + response.rates[2].abs()) + liquid.constants[2].solubility;
        let solute = solutes
            .iter()
            .fold(liquid.start.solute, |most, each| most.max(each.abs()))
            + ROUNDING * open
            + 1e-100;
        // By how much a unit of solute changes what is reported, relatively. Moles that the crystals take at once go no further.
        let effect =
            |uptake: f64| solute.recip() + response.births + uptake / (solid + ROUNDING * solute);
        let largest = |values: Three| {
            values
                .iter()
                .fold(0.0, |most: f64, value| most.max(value.abs()))
        };
        let correction = (largest(step) - 4.0 * f64::EPSILON * (open + solute)).max(0.0)
            * effect(response.rates[2].abs());
        let lag = if has_own_law {
            (fractions[2] - seen[2]).abs() / (molar_volume * solid + 1e-300)
        } else {
            0.0
        };
        let is_solved = correction.max(lag) <= course.tolerances.correction;
        if !is_solved && correction > 0.1 {
            continue;
        }

        // Crystals that are misplaced dissolve at the wrong time, and the ripple that this makes is not worth following.
        let lost = 1.0 - count_of(&end.panels) / (count_of(panels) + end.tally.born);
        let ripple =
            lost.max(0.0).min(tolerances.misplaced) * solid / (1.0 + response.rates[2].abs());
        let gaps = [
            (Curve::cubic(liquid.start.solute, course.solutes()).gap() - ripple).max(0.0)
                * effect(response.rates[2].abs().min(1.0)),
            liquid.precursor.gap()
                / (liquid.start.precursor.max(liquid.precursor.at(1.0))
                    + INERT * released[2]
                    + 1e-100),
        ];
        let turnover = (moved + end.newborn) / (molar_volume * (solid + INERT * solute));
        let ratios = [
            (gaps[0].max(gaps[1]) / tolerances.gap).cbrt(),
            turnover / tolerances.turnover,
            birth_ratio(course, &end)?,
        ];
        let ratio = ratios.into_iter().fold(0.0, f64::max);
        if is_solved
            && has_own_law
            && course
                .solutes()
                .iter()
                .any(|&each| each < -tolerances.gap * solute)
        {
            return Err(overdrawn(course));
        }
        if is_solved || ratio > HOPELESS {
            return Ok(Some(ratio));
        }
    }
    Ok(None)
}

/// How the crystals answer a change of the solute.
#[derive(Default)]
struct Response {
    /// How many times they would take it up in one time step, at each point.
    rates: Three,
    /// The relative change of their number per unit of it.
    births: f64,
}

impl Response {
    fn of(course: &Course<'_>, all: &[Crystals; 3]) -> Result<Self> {
        let (liquid, mut response) = (course.liquid, Self::default());
        let molar_volume = liquid.recipe.substance().molar_volume;
        for (point, (crystals, share)) in all.iter().zip(SHARES).enumerate() {
            let mut uptake = 0.0;
            for panel in &crystals.panels {
                let responses = course.responses(point, &panel.radii)?;
                uptake += 4.0
                    * PI
                    * total(&from_fn(|lane| {
                        panel.counts[lane] * panel.radii[lane].powi(2) * responses[lane]
                    }));
            }
            let nudge = course.nudge(point);
            let [low, high] = [
                course.nucleus(share, 0.0)?.rate,
                course.nucleus(share, nudge)?.rate,
            ];
            let steepness = if low > 0.0 && high > low {
                (high / low).ln() / nudge
            } else {
                0.0
            };
            let rate = uptake.max(0.0) * liquid.length + steepness * crystals.newborn / share;
            response.rates[point] = liquid.kept(share) * rate / molar_volume;
            response.births = steepness * crystals.tally.born
                / (count_of(&crystals.panels) + crystals.tally.born + 1e3 * FEWEST);
        }
        Ok(response)
    }
}

/// Broyden's update of the inverse Jacobian, after a `step` has lowered the surplus by `fall`.
fn update(inverse: &mut Matrix, step: Three, fall: Three) {
    let expected = times(inverse, fall);
    let dot = |a: Three, b: Three| a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
    let overlap = dot(step, expected);
    // A fall that is nothing like the expected one is rounding, or a kink.
    if overlap > 0.1 * dot(step, step) {
        let row: Three = from_fn(|column| dot(step, inverse.map(|row| row[column])) / overlap);
        *inverse = from_fn(|at| {
            from_fn(|column| inverse[at][column] + (step[at] - expected[at]) * row[column])
        });
    }
}

/// The rate of births must change little wherever it matters, so that no burst is stepped over.
fn birth_ratio(course: &Course<'_>, end: &Crystals) -> Result<f64> {
    // Far below the rest, and below a crystal in a million cubic metres, births need not be followed closely.
    let slight = course.tolerances.correction * count_of(&end.panels) + 1e3 * FEWEST;
    let (mut least, mut most) = (f64::INFINITY, 0.0_f64);
    for share in [0.0, SHARES[0], 0.4, SHARES[1], 1.0] {
        let nucleus = course.nucleus(share, 0.0)?;
        // A law of one's own may jump, and is followed by halving instead.
        let births = if nucleus.critical.is_none() {
            0.0
        } else {
            nucleus.rate * course.liquid.length
        };
        (least, most) = (least.min(births + slight), most.max(births + slight));
    }
    Ok((most / least).ln() / course.tolerances.birth_rate)
}

fn overdrawn(course: &Course<'_>) -> Error {
    let reason = "the solute would fall below 0 mol/m³, since the laws of growth or of births go on taking from an empty solution";
    Error::undefined(
        format!("the flask after {:.4e} s", course.liquid.time(0.0)),
        reason,
    )
}
