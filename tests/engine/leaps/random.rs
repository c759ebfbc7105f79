//! A small draw of the random protocols.

use std::ops::Range;

use polynuclear::Stepping;
use polynuclear::rayon::prelude::*;

use super::protocols::running::Protocol;
use crate::common::fresh_seeds;

const UPDATES: u64 = 50_000_000;

fn numbers(count: u64) -> Range<u64> {
    fresh_seeds()..fresh_seeds() + count
}

#[test]
fn random_protocols_stay_within_the_limits_of_error() {
    numbers(100).into_par_iter().for_each(|number| {
        let protocol = Protocol::draw(number, UPDATES);
        let errors = protocol.errors_of(Stepping::leap());
        assert!(errors.are_within_limits(), "{errors:?} on {protocol:?}");
    });
}

#[test]
fn so_do_protocols_with_habits_and_reservoirs() {
    numbers(60).into_par_iter().for_each(|number| {
        let protocol = Protocol::draw_with_habit(number, UPDATES);
        let errors = protocol.errors_of(Stepping::leap());
        assert!(errors.are_within_limits(), "{errors:?} on {protocol:?}");
    });
}

#[test]
fn so_do_protocols_under_a_steady_supply() {
    numbers(80).into_par_iter().for_each(|number| {
        let protocol = Protocol::draw_steady(number, UPDATES);
        let errors = protocol.errors_of(Stepping::leap());
        assert!(errors.are_within_limits(), "{errors:?} on {protocol:?}");
    });
}

#[test]
fn so_do_protocols_beside_a_reservoir_that_crystals_hardly_draw_on() {
    numbers(60).into_par_iter().for_each(|number| {
        let protocol = Protocol::draw_well_fed(number, UPDATES);
        let errors = protocol.errors_of(Stepping::leap());
        assert!(errors.are_within_limits(), "{errors:?} on {protocol:?}");
    });
}

/// A jump makes near ties commoner, so that one protocol in a hundred passes a limit. Four in 80 would be far more.
#[test]
fn so_do_nearly_all_with_rules_that_are_steep_or_jump() {
    let beyond = |number: u64| {
        let protocol = Protocol::draw_with_rule(number, UPDATES);
        let errors = protocol.errors_of(Stepping::leap());
        (!errors.are_within_limits()).then(|| format!("{errors:?} on {protocol:?}"))
    };
    let beyond: Vec<_> = numbers(80).into_par_iter().filter_map(beyond).collect();
    assert!(beyond.len() < 4, "{beyond:#?}");
}

#[test]
fn the_loosest_leaps_break_those_limits() {
    let loosest = Stepping::leap_with_accuracy(1.0).unwrap();
    let errors = |number| Protocol::draw(number, UPDATES).errors_of(loosest);
    assert!(!(0..100).all(|number| errors(number).are_within_limits()));
}

/// Far beyond the end of a run, where the leaps are longest beside the decay, and at moments within strides.
#[test]
fn the_last_of_the_solute_is_never_overdrawn() {
    for number in [14, 56, 124, 152, 164, 260, 302, 338] {
        let mut model = Protocol::draw(number, 4_000_000).build(Stepping::leap(), 0);
        for _ in 0..3000 {
            model.advance(1 + model.steps() / 200);
            assert!(
                model.solute() >= 0.0,
                "protocol {number} at step {}",
                model.steps()
            );
            if model.solute() < 1e-40 {
                break;
            }
        }
    }
}
