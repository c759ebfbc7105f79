//! Results as text.

use polynuclear::sweep::{Estimate, Sweep};
use polynuclear::{Crystal, Error, Outcome, StopReason};

use crate::studies::support::*;

fn estimate(value: f64, low: f64, high: f64) -> Estimate {
    let results = Sweep::new(pot_rates(), Pot::new).run().unwrap();
    let mut estimate = results.points()[0].width(0.95).unwrap();
    (estimate.value, estimate.low, estimate.high) = (value, low, high);
    estimate
}

#[test]
fn an_estimate_shows_the_digits_that_its_interval_warrants_or_those_asked_for() {
    let loose = estimate(4.02345, 3.51234, 4.60987);
    assert_eq!(loose.to_string(), "4.02 (3.51 to 4.61)");
    assert_eq!(format!("{loose:.1}"), "4.0 (3.5 to 4.6)");
    assert_eq!(
        format!("{loose:14.0}|{loose:<12.0}|"),
        "    4 (4 to 5)|4 (4 to 5)  |"
    );
    let tight = estimate(46.01234, 45.98765, 46.03712);
    assert_eq!(tight.to_string(), "46.0123 (45.9877 to 46.0371)");
    assert_eq!(estimate(0.0, 0.0, 0.0).to_string(), "0.0 (0.0 to 0.0)");
    assert!(!estimate(1e300, 1.0, f64::MAX).to_string().contains("inf"));
}

#[test]
fn an_outcome_says_when_and_why() {
    let outcome = Outcome::new(StopReason::SoluteUsedUp, 512);
    assert_eq!(
        outcome.to_string(),
        "ended at step 512: the solute is used up"
    );
}

#[test]
fn a_sweep_prints_a_line_for_each_point_and_hides_no_failure() {
    let model = |[b0]: [f64; 1], _| match b0 {
        ..0.0 => Err(Error::other("b0 is negative")),
        _ => Ok(Grown(vec![
            Crystal::new(1.0),
            Crystal::new(4.0),
            collided(9.0),
        ])),
    };
    let sweep = || Sweep::over(["b0"], [[0.005], [-1.0]], model);
    let text = format!("{:.1}", sweep().replicates(2).run().unwrap());
    let lines: Vec<_> = text.lines().collect();
    assert_eq!(
        lines[..3],
        [
            "   b0  runs  crystals  collided  mean    W pooled (95%)  W within runs (95%)",
            "0.005     2         6         2   2.5  1.5 (1.5 to 1.5)     1.5 (1.5 to 1.5)",
            " -1.0     0         0         0     -                 -                    -",
        ]
    );
    assert!(lines[3].starts_with("failed runs: 2;") && lines[3].ends_with("b0 is negative"));

    let single = sweep().replicates(1).run().unwrap().to_string();
    let cells: Vec<_> = single.lines().nth(1).unwrap().split_whitespace().collect();
    assert_eq!(cells, ["0.005", "1", "3", "1", "2.5", "1.5", "1.5"]);
}
