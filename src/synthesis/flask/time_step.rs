//! One time step: the solute at three points that balances the moles, births included.

use std::array::from_fn;

use super::control::{Response, Scales};
use super::course::Course;
use super::crystals::crystals_at;
use super::panel::Panel;
use super::population::volume_of;
use super::radau::{Curve, Matrix, SHARES, Three, decay, times};
use super::tolerances::Tolerances;
use super::uniform::ignores_radius;
use crate::support::error::{Error, Result};

/// Three or four usually do. After so many, a shorter time step is the quicker cure.
const MOST_ITERATIONS: usize = 10;
/// A trial is given up at this ratio, before its solve has converged.
const HOPELESS: f64 = 4.0;
/// Its ratio says nothing until a correction is below this.
const ROUGH: f64 = 0.1;

/// Newton's method with Broyden's updates, from the guess that `course` holds. It leaves the answer there, if it finds one.
///
/// It then returns the *error ratio*: the time step's length over that which the `tolerances` allow.
pub(super) fn solve(
    course: &mut Course<'_>,
    panels: &[Panel],
    tolerances: &Tolerances,
) -> Result<Option<f64>> {
    let (liquid, written) = (course.liquid, course.liquid.recipe.written());
    let kept = SHARES.map(|share| liquid.kept(share));
    let released = SHARES.map(|share| liquid.solution(share).released);
    let first_fraction = volume_of(panels);
    let mut fractions = kept.map(|kept| kept * first_fraction);
    course.solid_fraction = Curve::cubic(first_fraction, fractions);
    course.is_uniform = ignores_radius(course, panels)?;
    let (mut inverse, mut response) = (Matrix::default(), Response::default());
    // The last step, and the surplus before it.
    let mut last: Option<(Three, Three)> = None;
    for _ in 0..MOST_ITERATIONS {
        course.solid_fraction = Curve::cubic(first_fraction, fractions);
        let (all, moved) = crystals_at(course, panels, SHARES)?;
        if course.alike.is_some() && all.iter().any(|crystals| crystals.tally.born > 0.0) {
            course.part_alike();
            last = None;
            continue;
        }
        let (seen, solutes) = (fractions[2], course.solutes());
        fractions = from_fn(|point| kept[point] * volume_of(&all[point].panels));
        let solid = |point: usize| fractions[point] / written.substance.molar_volume;
        let surplus: Three =
            from_fn(|point| (released[point] - solutes[point] - solid(point)) / kept[point]);
        if let Some((step, before)) = last {
            update(&mut inverse, step, from_fn(|at| before[at] - surplus[at]));
        } else {
            response = Response::of(course, &all)?;
            inverse = decay(response.rates);
        }
        let step = times(&inverse, surplus);
        if !step.iter().all(|step| step.is_finite()) {
            break;
        }
        let most_fraction = first_fraction.max(fractions[2]);
        let scales = Scales::new(course, &response, most_fraction);
        last = Some((step, surplus));
        course.set_excesses(from_fn(|at| course.excesses[at] + kept[at] * step[at]));

        // A law of one's own sees the solid fraction of the iteration before.
        let has_settled = !written.has_own_law()
            || (fractions[2] - seen).abs() <= tolerances.correction * most_fraction;
        let is_solved = has_settled && scales.correction(step) <= tolerances.correction;
        let is_overdrawn = course
            .solutes()
            .iter()
            .any(|&solute| solute < -tolerances.gap * scales.solute);
        if is_solved && written.has_own_law() && is_overdrawn {
            return Err(overdrawn(course));
        }
        if scales.correction(step) <= ROUGH {
            let ratio = scales.error_ratio(course, tolerances, panels, (&all[2], moved))?;
            if is_solved || ratio > HOPELESS {
                return Ok(Some(ratio));
            }
        }
    }
    Ok(None)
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

fn overdrawn(course: &Course<'_>) -> Error {
    let reason = "the solute would fall below 0 mol/m³, since the laws of growth or of births go on taking from an empty solution";
    Error::undefined(
        format!("the flask after {:.4e} s", course.liquid.time(0.0)),
        reason,
    )
}
