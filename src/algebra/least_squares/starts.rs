//! The search for the lowest minimum: many places are tried, and descents race from the best of them.

use super::descent::Descent;
use super::problem::{LEAST_CHANCE, Point, Problem, Scale, Trial, chance_of};
use crate::support::parallel;
use crate::support::random::{generator, latin_hypercube};
use crate::support::sorting::sort_by;

const STARTS_A_ROUND: usize = 4;
/// With a fit in hand, and while the model is barren or fails.
const MOST_ROUNDS: [usize; 2] = [4, 8];
const MOST_STEPS: usize = 40;
/// Two starts differ by this much in some unknown, and two descents that differ by less than that in all have met.
const APART: f64 = 0.15;
const MET: f64 = 0.02;

/// The minima that were found, with the lowest first. There are none if every trial failed.
pub(super) fn minima(problem: &Problem<'_>) -> Vec<Descent> {
    let (mut rng, mut most_work) = (generator(1), problem.ample_work);
    let (mut untried, mut started, mut ended) =
        (Vec::new(), Vec::<Vec<f64>>::new(), Vec::<Runner>::new());
    for round in 1..=MOST_ROUNDS[1] {
        let mut places = latin_hypercube(&mut rng, 12 * (1 + problem.unknowns), problem.unknowns);
        if round == 1 {
            places[0].fill(0.5);
        }
        let points = screen(problem, places, &mut most_work).into_iter();
        untried.extend(points.map(|point| Descent::new(problem, point, Scale::Logarithmic)));
        sort_by(&mut untried, |a, b| a.misfit.total_cmp(&b.misfit));

        let mut runners = Vec::new();
        for descent in &untried {
            let place = &descent.point.place;
            if runners.len() < STARTS_A_ROUND
                && started
                    .iter()
                    .all(|other| distance(place, other) > APART / round as f64)
            {
                started.push(place.clone());
                runners.push(Runner {
                    descent: descent.clone(),
                    starts: 1,
                    gain: f64::INFINITY,
                });
            }
        }
        race(problem, runners, &mut ended);

        let Some(best) = ended.first().map(|runner| &runner.descent) else {
            continue;
        };
        let level = best.misfit + 4.0 * inflation(problem, best.misfit);
        let agreeing: usize = ended
            .iter()
            .filter(|runner| runner.descent.misfit <= level)
            .map(|runner| runner.starts)
            .sum();
        let is_good = chance_of(best.misfit, freedom(problem)) >= LEAST_CHANCE;
        let is_settled = agreeing >= if is_good { 2 } else { 3 };
        if !problem.is_barren(&best.point.values) && (is_settled || round >= MOST_ROUNDS[0]) {
            break;
        }
    }
    finish(
        problem,
        ended.into_iter().map(|runner| runner.descent).collect(),
    )
}

/// The points at those `places` where the model has values. A trial is given up at `most_work`, which rises if most need more.
fn screen(problem: &Problem<'_>, mut places: Vec<Vec<f64>>, most_work: &mut u64) -> Vec<Point> {
    let mut points = Vec::new();
    loop {
        let limit = *most_work;
        let trials = parallel::map(places.len(), 1, &|index| {
            problem.model.at(&places[index], limit)
        });
        let mut slow = Vec::new();
        for (place, Trial { values, work }) in places.into_iter().zip(trials) {
            match values {
                Some(values) => points.push(Point {
                    place,
                    values,
                    work,
                }),
                None if work >= limit => slow.push(place),
                None => {}
            }
        }
        if slow.len() <= points.len() || limit >= 64 * problem.ample_work {
            return points;
        }
        (places, *most_work) = (slow, 8 * limit);
    }
}

struct Runner {
    descent: Descent,
    /// How many starts have led to it.
    starts: usize,
    /// By how much its last step lowered the misfit.
    gain: f64,
}

/// All step together, so that no thread's pace decides which are given up. They end in `ended`, which stays sorted.
fn race(problem: &Problem<'_>, mut runners: Vec<Runner>, ended: &mut Vec<Runner>) {
    for step in 1..=MOST_STEPS {
        parallel::for_runs(&mut runners, 1, &|_, runner| {
            let Runner { descent, gain, .. } = &mut runner[0];
            let before = descent.misfit;
            descent.step(problem, 0.3 * inflation(problem, before));
            *gain = before - descent.misfit;
        });
        sort_by(&mut runners, |a, b| {
            a.descent.misfit.total_cmp(&b.descent.misfit)
        });
        let lowest = runners
            .iter()
            .chain(&*ended)
            .fold(f64::INFINITY, |lowest, runner| {
                lowest.min(runner.descent.misfit)
            });
        for runner in std::mem::take(&mut runners) {
            let Descent { misfit, point, .. } = &runner.descent;
            let has_met = |other: &&mut Runner| {
                other.descent.misfit <= *misfit
                    && distance(&other.descent.point.place, &point.place) < MET
            };
            let lag = misfit - lowest - 10.0 * inflation(problem, lowest);
            if let Some(other) = runners.iter_mut().chain(&mut *ended).find(has_met) {
                other.starts += runner.starts;
            } else if runner.gain == 0.0
                || step == MOST_STEPS
                || (step >= 4 && runner.gain < 0.05 * lag)
            {
                ended.push(runner);
            } else {
                runners.push(runner);
            }
        }
    }
    sort_by(ended, |a, b| a.descent.misfit.total_cmp(&b.descent.misfit));
}

/// Takes the few that could be the lowest, or lie in its intervals, to the minima of the plain misfit.
fn finish(problem: &Problem<'_>, mut descents: Vec<Descent>) -> Vec<Descent> {
    let lowest = descents.first().map_or(0.0, |best| best.misfit);
    descents.retain(|descent| descent.misfit <= 1.5 * lowest + 15.0);
    descents.truncate(STARTS_A_ROUND);
    let mut descents = Vec::from_iter(
        descents
            .into_iter()
            .map(|descent| descent.on_scale(problem, Scale::Plain)),
    );
    parallel::for_runs(&mut descents, 1, &|_, descent| {
        polish(problem, &mut descent[0])
    });
    sort_by(&mut descents, |a, b| a.misfit.total_cmp(&b.misfit));
    descents
}

pub(super) fn polish(problem: &Problem<'_>, descent: &mut Descent) {
    // The tolerance follows the misfit down.
    for _ in 0..2 {
        descent.settle(
            problem,
            0.005 * inflation(problem, descent.misfit),
            MOST_STEPS,
        );
    }
}

/// The misfit for each degree of freedom, or 1 if that is more. A change of the misfit matters in proportion to it.
fn inflation(problem: &Problem<'_>, misfit: f64) -> f64 {
    (misfit / freedom(problem).max(10) as f64).max(1.0)
}

fn freedom(problem: &Problem<'_>) -> usize {
    problem.data.len().saturating_sub(problem.unknowns)
}

fn distance(first: &[f64], second: &[f64]) -> f64 {
    first
        .iter()
        .zip(second)
        .fold(0.0, |most, (a, b)| most.max((a - b).abs()))
}
