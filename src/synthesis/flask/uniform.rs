//! A law of growth of one's own that ignores the radius, as most that engineers fit do.
//!
//! All crystals then move by the same distance, so one path serves them all, and the law is asked twenty times less often.

use super::course::Course;
use super::lanes::{LANES, LAST, spanning};
use super::panel::Panel;
use super::paths::Paths;
use super::population::range_of;
use crate::support::error::Result;

/// With fewer panels there is nothing to save.
const FEWEST_PANELS: usize = 4;

/// Whether the law gives exactly one speed, at the step's end, to both ends of each smooth panel and to each lone radius.
pub(super) fn ignores_radius(course: &Course<'_>, panels: &[Panel]) -> Result<bool> {
    if course.own_growth().is_none() || panels.len() < FEWEST_PANELS {
        return Ok(false);
    }
    let mut radii = Vec::with_capacity(2 * panels.len() + LANES);
    for panel in panels {
        match panel.is_discrete {
            true => radii.extend(panel.radii),
            false => radii.extend([panel.radii[0], panel.radii[LAST]]),
        }
    }
    radii.resize(radii.len().next_multiple_of(LANES), radii[0]);
    let mut first = None;
    for radii in radii.as_chunks().0 {
        let speeds = course.speeds_at(1.0, radii)?;
        if speeds != [*first.get_or_insert(speeds[0]); LANES] {
            return Ok(false);
        }
    }
    Ok(true)
}

/// How far all crystals have moved by each of the rising `shares`, if eight radii across their range agree, and none dissolves.
pub(super) fn shifts<const N: usize>(
    course: &Course<'_>,
    panels: &[Panel],
    shares: [f64; N],
) -> Result<Option<[f64; N]>> {
    let [least, most] = range_of(panels);
    let mut radii = spanning(least.ln(), most.ln()).map(f64::exp);
    (radii[0], radii[LAST]) = (least, most);
    let (to, mut found) = (shares[N - 1], [[0.0; LANES]; N]);
    Paths {
        course,
        from: [0.0; LANES],
        to,
        is_rising: false,
    }
    .follow(&radii, &shares.map(|share| share / to), &mut found)?;
    let shifts = found.map(|ends| ends[0] - least);
    let agree = found.iter().zip(shifts).all(|(ends, shift)| {
        (ends.iter().zip(radii))
            .all(|(&end, start)| end > 0.0 && (end - start - shift).abs() <= 1e-13 * (start + end))
    });
    Ok(agree.then_some(shifts))
}
