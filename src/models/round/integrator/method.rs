//! One time step, as `docs/internals/round.md` describes the method.

use super::accepting::Accepted;
use super::control::{LARGEST_RATIO, next_length, worse};
use super::newton::Failure;
use super::stop::Cause;
use super::trial::{GIVING_UP, Outset, Search};

/// Enough to shorten a time step by any factor that valid input can call for.
const MOST_TRIALS: usize = 500;
/// So many failed solves have shortened the time step ten million times, so a shorter one is not the cure.
const MOST_FAILED_SOLVES: usize = 12;
/// In a time step this much shorter than the relaxation of `u`, no crystals that follow their law can overdraw it.
const INSTANT: f64 = 1e-4;
/// The ratio of a trial that overdraws `u`, which halves the next.
const OVERDRAWN: f64 = 2.0;
/// Beyond the last step of any model.
const LONGEST: f64 = 1e51;

pub(crate) fn take_time_step(outset: &Outset<'_>) -> Result<Accepted, Cause> {
    let (setup, before) = (outset.setup, outset.before);
    let mut search = Search::new(outset, 0.0)?;
    let mut length = match outset.controller.next_length {
        0.0 => search.first_length().min(LONGEST),
        planned => planned.min(LONGEST),
    };
    let mut failed_solves = 0;
    for _ in 0..MOST_TRIALS {
        // Conditions that change are taken at the middle of the time step, which must be short enough for that.
        if let Some(schedule) = setup.programme.schedule() {
            let (passage, time) = (before.passage, before.end());
            length = length.min(setup.programme.time_left(&passage, time));
            length = schedule.gentle_length(
                passage.stage,
                time,
                length,
                passage.precursor[1],
                setup.turnover(),
            );
            search = Search::new(outset, length)?;
        }

        // Each crystal grows alone, in surroundings that Newton's method makes consistent with what all take up.
        let mut trial = match search.solve(length) {
            Ok(trial) => trial,
            Err(Failure::Unsolved(unsolved)) if failed_solves == MOST_FAILED_SOLVES => {
                return Err(unsolved.into());
            }
            Err(failure) => {
                failed_solves += usize::from(matches!(failure, Failure::Unsolved(_)));
                length = next_length(length, GIVING_UP);
                continue;
            }
        };
        if search.overdraws(&trial) && search.stiffness(length) < INSTANT {
            return Err(Cause::refused(
                "the crystals are so dense or overlap so deeply that they would take solute from an empty solution",
            ));
        }

        // Nuclei come as a Poisson process, and take their mass from the solution.
        let mut ratio = search.growth_ratio(&trial);
        if ratio <= LARGEST_RATIO {
            ratio = worse(ratio, search.nucleate(&mut trial)?);
        }

        // The error decides whether the trial stands, and how long the next one is.
        if search.overdraws(&trial) {
            ratio = worse(ratio, OVERDRAWN);
        }
        if ratio <= LARGEST_RATIO {
            return Ok(search.accept(trial, ratio));
        }
        length = next_length(length, ratio);
    }
    Err(Cause::refused(
        "no integration step is short enough for the accuracy",
    ))
}
