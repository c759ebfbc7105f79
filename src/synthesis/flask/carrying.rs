//! What becomes of a panel within a time step.
//!
//! Mostly its eight crystals just follow their paths. Where those part too widely, or some dissolve, it is drawn anew on even
//! radii, and their paths are followed *back* to learn how many crystals lie below each. So crystals leave smoothly, not in lumps.
//! Near a fold that would blur a sharp edge, on which late ripening depends, so there the panel is halved first.

use std::array::from_fn;

use super::course::Course;
use super::lanes::{LANES, LAST, Lanes, POINTS, Polynomial, largest, roughness, spanning};
use super::panel::Panel;
use super::paths::{Paths, SMALLEST};
use crate::support::error::Result;

/// A range is halved at most so often. What is still rough then is an edge, and lies within a small range of radii.
const MOST_HALVINGS: u32 = 4;
/// Only the half with the fold is halved again, so this costs little.
const MOST_FOLD_HALVINGS: u32 = 12;
/// The share of a fold that is misplaced if it dissolves as it is.
const FOLD_ERROR: f64 = 0.02;

/// Adds what `panel` has become by each of the rising `shares` to its list, and returns the volume that it has gained or lost by the last.
///
/// So many crystals are `allowed` to be misplaced.
pub(super) fn carry(
    course: &Course<'_>,
    panel: &Panel,
    allowed: f64,
    shares: &[f64],
    lists: &mut [Vec<Panel>],
) -> Result<f64> {
    carry_part(course, panel, allowed, shares, lists, MOST_FOLD_HALVINGS)
}

fn carry_part(
    course: &Course<'_>,
    panel: &Panel,
    allowed: f64,
    shares: &[f64],
    lists: &mut [Vec<Panel>],
    halvings: u32,
) -> Result<f64> {
    let (count, is_rising) = (shares.len(), panel.is_rising());
    let to = shares[count - 1];
    let (parts, mut found): ([f64; 3], _) = (
        from_fn(|index| shares[index.min(count - 1)] / to),
        [[0.0; LANES]; 3],
    );
    Paths {
        course,
        from: [0.0; LANES],
        to,
        is_rising,
    }
    .follow(&panel.radii, &parts[..count], &mut found[..count])?;

    let is_strained = |radii: &Lanes| match radii.contains(&0.0) {
        true => largest(radii) > 0.0 && FOLD_ERROR * panel.count() > allowed,
        false => panel.misplaced(radii) > allowed,
    };
    if halvings > 0 && found[..count].iter().any(is_strained) && panel.is_bent() {
        let halves = panel.halves().into_iter();
        return halves
            .map(|half| carry_part(course, &half, allowed, shares, lists, halvings - 1))
            .sum();
    }
    for ((&share, radii), list) in shares.iter().zip(&found).zip(lists) {
        let [low, high] = [radii[0], radii[LAST]];
        let has_losses = radii.contains(&0.0);
        if !is_rising || (!has_losses && (high <= low || panel.misplaced(radii) <= allowed)) {
            list.extend(panel.moved_to(radii).map(Panel::upright));
        } else if high > 0.0 {
            let redrawing = Redrawing {
                course,
                panel,
                share,
                allowed,
            };
            let low = if has_losses {
                redrawing.least_radius(high)?
            } else {
                low
            };
            redrawing.add(
                [low, high],
                [(!has_losses).then_some(0.0), Some(panel.count())],
                MOST_HALVINGS,
                list,
            )?;
        }
    }
    let ends = &found[count - 1];
    // A lump that vanishes puts a kink into the solute, which no polynomial follows, so it must be nearly gone before.
    let lump = if panel.is_discrete {
        course.tolerances.turnover / course.tolerances.gap
    } else {
        1.0
    };
    let weight = |lane: usize| if ends[lane] == 0.0 { lump } else { 1.0 };
    let moved = (0..LANES).map(|lane| {
        weight(lane) * panel.counts[lane] * (ends[lane].powi(3) - panel.radii[lane].powi(3)).abs()
    });
    Ok(4.0 / 3.0 * std::f64::consts::PI * moved.sum::<f64>())
}

struct Redrawing<'a> {
    course: &'a Course<'a>,
    /// As it was at the start.
    panel: &'a Panel,
    share: f64,
    allowed: f64,
}

impl Redrawing<'_> {
    /// Adds panels from `low` to `high`. `known` has how many of the crystals lie below each end, where that is known.
    fn add(
        &self,
        [low, high]: [f64; 2],
        known: [Option<f64>; 2],
        halvings: u32,
        list: &mut Vec<Panel>,
    ) -> Result<()> {
        let radii = spanning(low, high);
        let mut origins = Paths {
            course: self.course,
            from: [self.share; LANES],
            to: 0.0,
            is_rising: false,
        }
        .ends(&radii)?;
        // A path that comes from nothing lies below all that have lasted.
        for lane in (0..LAST).rev() {
            if origins[lane] == 0.0 {
                origins[lane] = origins[lane + 1];
            }
        }
        let found = self.panel.counts_below(&origins);
        let last = known[1].unwrap_or(found[LAST]);
        let first = known[0].unwrap_or(found[0]).min(last);
        let mut below: Lanes = found.map(|count| count.max(first).min(last));
        (below[0], below[LAST]) = (first, last);
        let curve = Polynomial::through(&below);
        if halvings > 0 && roughness(&below) > self.allowed {
            let (middle, before) = (low.midpoint(high), list.len());
            self.add([low, middle], [Some(first), None], halvings - 1, list)?;
            let reached = list[before..]
                .iter()
                .fold(first, |sum, panel| sum + panel.count());
            return self.add(
                [middle, high],
                [Some(reached), Some(last)],
                halvings - 1,
                list,
            );
        }
        if last > first {
            list.push(
                Panel::smooth(radii, &curve.derivative().at(&POINTS)).with_count(last - first),
            );
        }
        Ok(())
    }

    /// The radius, well below `high`, that has only its last moment left.
    fn least_radius(&self, high: f64) -> Result<f64> {
        let moment = self.course.tolerances.last_moment * self.course.liquid.length;
        let mut bracket = [
            (1e-6 * high).max(SMALLEST).min(0.25 * high).ln(),
            (0.5 * high).ln(),
        ];
        let mut values = [0.0; 2];
        for _ in 0..2 {
            let logarithms: Lanes =
                from_fn(|lane| bracket[0] + (bracket[1] - bracket[0]) * lane as f64 / LAST as f64);
            let radii = logarithms.map(f64::exp);
            let speeds = self.course.speeds_at(self.share, &radii)?;
            // Above 1, a crystal is gone within the moment.
            let haste: Lanes = from_fn(|lane| -speeds[lane] * moment / radii[lane]);
            match haste.iter().position(|&haste| haste <= 1.0) {
                Some(0) => return Ok(radii[0]),
                None => return Ok(radii[LAST]),
                Some(lane) => {
                    (bracket, values) = (
                        [logarithms[lane - 1], logarithms[lane]],
                        [haste[lane - 1], haste[lane]],
                    )
                }
            }
        }
        let [fast, slow] = values.map(|haste| haste.max(1e-300).ln());
        Ok((bracket[0] + (bracket[1] - bracket[0]) * fast / (fast - slow)).exp())
    }
}
