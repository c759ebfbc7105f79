//! The run loop, on a model whose solute is known in closed form.

use std::ops::ControlFlow;

use polynuclear::approx::{assert_relative_eq, relative_eq};
use polynuclear::growth::{History, Observer, Progress};
use polynuclear::{
    Crystal, Error, GrowthModel, Outcome, Rates, Result, Run, StopReason, VoronoiMeanField,
};

use crate::common::assert_refused;

/// Loses this share of its solute in each 256 steps.
struct Decay {
    loss: f64,
    steps: u64,
}

fn halving() -> Decay {
    Decay {
        loss: 0.5,
        steps: 0,
    }
}

impl GrowthModel for Decay {
    fn advance(&mut self, steps: u64) {
        self.steps += steps;
    }
    fn steps(&self) -> u64 {
        self.steps
    }
    fn solute(&self) -> f64 {
        8.0 * (1.0 - self.loss).powf(self.steps as f64 / 256.0)
    }
    fn supplied(&self) -> f64 {
        8.0
    }
    fn crystals(&self) -> Vec<Crystal> {
        vec![Crystal::new(8.0 - self.solute())]
    }
}

#[test]
fn a_run_ends_when_the_solute_meets_the_tolerance() {
    let used_up = |halvings: u64| Outcome::new(StopReason::SoluteUsedUp, 256 * halvings);
    assert_eq!(halving().finish().unwrap(), used_up(20));
    assert_eq!(
        Run::new().tolerance(0.125).run(&mut halving()).unwrap(),
        used_up(3)
    );
    let mut boxed: Box<dyn GrowthModel> = Box::new(halving());
    boxed.step();
    assert_eq!(
        Run::new().tolerance(0.2).run(&mut *boxed).unwrap(),
        used_up(3)
    );
    assert_eq!(boxed.total_mass(), 8.0);
}

#[test]
fn a_step_limit_or_an_observer_interrupts_a_run() {
    let limited = Run::new().step_limit(300).run(&mut halving()).unwrap();
    assert_eq!(limited, Outcome::new(StopReason::StepLimit, 300));
    let cancelled = Run::new()
        .cancel_when(|model: &Decay| model.solute() < 3.0)
        .run(&mut halving())
        .unwrap();
    assert_eq!(cancelled, Outcome::new(StopReason::Cancelled, 512));
    assert!(
        !limited.reason.is_final()
            && !cancelled.reason.is_final()
            && StopReason::Stalled.is_final()
    );
}

#[test]
fn progress_rises_evenly_under_exponential_decay() {
    let mut fractions = Vec::new();
    let run = Run::new()
        .tolerance(1.0 / 16.0)
        .on_progress(|_, progress| fractions.push(progress.fraction));
    run.run(&mut halving()).unwrap();
    assert_relative_eq!(
        fractions[..],
        [0.0, 0.25, 0.5, 0.75, 1.0][..],
        epsilon = 1e-12
    );
}

#[test]
fn a_history_holds_the_start_each_interval_and_the_end() {
    let mut history = History::every(500);
    Run::new()
        .step_limit(1300)
        .observer(&mut history)
        .run(&mut halving())
        .unwrap();
    let steps: Vec<_> = history
        .snapshots()
        .iter()
        .map(|snapshot| snapshot.steps)
        .collect();
    assert_eq!(steps, [0, 512, 1024, 1300]);
    assert_eq!(
        (
            history.snapshots()[1].solute,
            &history.snapshots()[1].sizes[..]
        ),
        (2.0, &[6.0][..])
    );
}

#[test]
fn a_history_of_several_runs_shows_each_feed_and_repeats_nothing() {
    let rates = Rates {
        diffusion: 1.0,
        growth: 0.001,
    };
    let mut model = VoronoiMeanField::from_cell_sizes([10.0, 30.0], rates).unwrap();
    let mut history = History::every(10_000);
    for (feed, limit) in [(0.0, 300), (0.0, 600), (0.5, 900), (0.25, 900)] {
        model.feed(feed).unwrap();
        let run = Run::new().step_limit(limit).observer(&mut history);
        run.run(&mut model).unwrap();
    }
    let snapshots = history.snapshots();
    let steps: Vec<_> = snapshots.iter().map(|snapshot| snapshot.steps).collect();
    assert_eq!(steps, [0, 300, 600, 600, 900, 900]);
    for (snapshot, supplied) in snapshots.iter().zip([4.0, 4.0, 4.0, 24.0, 24.0, 34.0]) {
        let mass = snapshot.solute + snapshot.sizes.iter().sum::<f64>();
        assert_relative_eq!(mass, supplied, max_relative = 1e-12);
    }
}

#[test]
fn an_observers_error_ends_the_run_and_keeps_the_steps() {
    struct Failing;
    impl Observer<Decay> for Failing {
        fn observe(&mut self, _: &Decay, progress: &Progress) -> Result<ControlFlow<()>> {
            if progress.steps > 0 {
                Err(Error::other("out of paper"))
            } else {
                Ok(ControlFlow::Continue(()))
            }
        }
    }
    let mut model = halving();
    assert_refused(
        Run::new().observer(&mut Failing).run(&mut model),
        &["out of paper"],
    );
    assert_eq!(model.steps, 256);
}

#[test]
fn a_bad_tolerance_or_a_broken_model_is_an_error_and_no_hang() {
    for tolerance in [0.0, 1.0, f64::NAN] {
        assert_refused(
            Run::new().tolerance(tolerance).run(&mut halving()),
            &["tolerance"],
        );
    }
    assert_refused(
        Decay {
            loss: f64::NAN,
            steps: 0,
        }
        .finish(),
        &["solute is NaN"],
    );
}

#[test]
fn crystals_compare_approximately_in_size_only() {
    let mut collided = Crystal::new(1.0);
    collided.collided = true;
    assert!(relative_eq!(
        Crystal::new(1.0),
        Crystal::new(1.001),
        max_relative = 0.01
    ));
    assert!(!relative_eq!(
        Crystal::new(1.0),
        Crystal::new(1.1),
        max_relative = 0.01
    ));
    assert!(!relative_eq!(
        Crystal::new(1.0),
        collided,
        max_relative = 0.01
    ));
}
