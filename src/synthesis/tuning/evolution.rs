//! Differential evolution in the unit cube.
//!
//! It needs only to know which of two trials is better. The best recipe often lies where a demand is just met, and methods that
//! follow a slope stall at such a kink.

use crate::support::parallel;
use crate::support::random::{below, generator, latin_hypercube, unit};
use crate::support::sorting::sort_by;

/// The search ends when the better half agrees so closely in its score.
const AGREEMENT: f64 = 1e-4;
/// The chance that a child takes an axis from the move, and not from its parent.
const MIXING: f64 = 0.9;

/// Lower is better: first by the class, and then by the value, which is a logarithm.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) struct Score {
    pub(super) class: u8,
    pub(super) value: f64,
}

/// The best place that was found. It does not depend on threads. Scores of the class `blank` and above show no way to better ones.
pub(super) fn best_place(
    axes: usize,
    blank: u8,
    score: &(dyn Fn(&[f64]) -> Score + Sync),
) -> Vec<f64> {
    let (mut rng, size) = (generator(1), 6 + 6 * axes);
    let scored = |places: Vec<Vec<f64>>| {
        parallel::map(places.len(), 1, &|index| score(&places[index]))
            .into_iter()
            .zip(places)
    };
    let rank = |members: &mut Vec<(Score, Vec<f64>)>| {
        sort_by(members, |(a, _), (b, _)| {
            a.class.cmp(&b.class).then(a.value.total_cmp(&b.value))
        })
    };

    let mut members = Vec::from_iter(scored(vec![vec![0.5; axes]]));
    for _ in 0..8 {
        members.extend(scored(latin_hypercube(&mut rng, 5 * size, axes)));
        rank(&mut members);
        members.truncate(size);
        if members[0].0.class < blank {
            break;
        }
    }
    for _ in 0..40 + 30 * axes {
        let (best, middle) = (members[0].0, members[size / 2].0);
        if best.class >= blank
            || (best.class == middle.class && middle.value - best.value < AGREEMENT)
        {
            break;
        }
        // Each moves towards one of the best, and along the difference of two others.
        let child = |(_, parent): &(Score, Vec<f64>)| {
            let first = below(&mut rng, size);
            let second = (first + 1 + below(&mut rng, size - 1)) % size;
            let [leader, first, second] =
                [below(&mut rng, size / 4), first, second].map(|index| &members[index].1);
            let (factor, moving) = (0.4 + 0.6 * unit(&mut rng), below(&mut rng, axes));
            let along = |axis: usize| match axis == moving || unit(&mut rng) < MIXING {
                true => (parent[axis]
                    + factor * (leader[axis] - parent[axis] + first[axis] - second[axis]))
                    .clamp(0.0, 1.0),
                false => parent[axis],
            };
            (0..axes).map(along).collect()
        };
        let children = members.iter().map(child).collect();
        for (member, child) in members.iter_mut().zip(scored(children)) {
            if child.0 <= member.0 {
                *member = child;
            }
        }
        rank(&mut members);
    }

    // A knob that leans towards an end of its range may not have arrived.
    let mut best = members.swap_remove(0);
    for axis in 0..axes {
        let mut place = best.1.clone();
        place[axis] = place[axis].round();
        let found = score(&place);
        if found < best.0 {
            best = (found, place);
        }
    }
    best.1
}
