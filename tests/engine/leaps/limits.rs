//! Small, crowded boxes, in which one limit or correction stands between the leaps and a wrong course.

use polynuclear::ndarray::{Array2, ArrayD};
use polynuclear::{
    Cml, CubicCml, GrowthModel, Nucleation, Rates, Run, Seeds, SquareCml, Stepping, StopReason,
};

use super::{BOTH, size_error};

#[derive(Clone, Copy, Debug)]
struct Case {
    side: usize,
    seeds: usize,
    rng_seed: u64,
    diffusion: f64,
    growth: f64,
    u0: f64,
    b0: f64,
    /// What is added to `u0` in one corner.
    patch: f64,
    accuracy: f64,
    /// About where 1% of the solute is left.
    steps: u64,
}

const PLAIN: Case = Case {
    side: 6,
    seeds: 1,
    rng_seed: 0,
    diffusion: 0.15,
    growth: 0.3,
    u0: 0.1,
    b0: 0.005,
    patch: 0.0,
    accuracy: 0.2,
    steps: 0,
};

impl Case {
    fn build<const D: usize>(self, stepping: Stepping) -> Cml<D> {
        let seeds = Seeds::random([self.side; D], self.seeds, self.rng_seed).unwrap();
        let field = ArrayD::from_shape_fn(&[self.side; D][..], |site| {
            if site[0] < 2 && site[1] < 2 {
                self.u0 + self.patch
            } else {
                self.u0
            }
        });
        let builder = Cml::builder(
            &seeds,
            Rates {
                diffusion: self.diffusion,
                growth: self.growth,
            },
        );
        builder
            .concentration(field)
            .flat_factor(self.b0)
            .stepping(stepping)
            .build()
            .unwrap()
    }

    fn leaping<const D: usize>(self) -> Cml<D> {
        self.build(Stepping::leap_with_accuracy(self.accuracy).unwrap())
    }

    /// At 20 times, the solid is the exact map's to within 1.5% of the solute.
    #[track_caller]
    fn assert_on_course<const D: usize>(self) {
        let (mut exact, mut leaping) = (self.build::<D>(Stepping::exact()), self.leaping::<D>());
        for _ in 0..20 {
            exact.advance(self.steps / 20);
            leaping.advance(self.steps / 20);
            let error = (leaping.solid() - exact.solid()) / exact.supplied();
            assert!(
                error.abs() < 0.015,
                "off by {error} at step {}",
                exact.steps()
            );
        }
    }
}

#[test]
fn neighbours_make_up_for_freezing_within_a_leap() {
    Case {
        side: 12,
        seeds: 3,
        rng_seed: 3,
        u0: 0.3,
        steps: 3300,
        ..PLAIN
    }
    .assert_on_course::<2>();
}

#[test]
fn a_fast_site_takes_no_more_than_is_there() {
    let (diffusion, u0) = (0.001, 0.05);
    Case {
        side: 5,
        rng_seed: 4,
        diffusion,
        u0,
        steps: 68_100,
        ..PLAIN
    }
    .assert_on_course::<3>();
}

#[test]
fn the_solute_learns_what_the_crystals_took_and_a_checkerboard_fades() {
    Case {
        rng_seed: 1,
        growth: 0.03,
        steps: 81_600,
        ..PLAIN
    }
    .assert_on_course::<3>();
}

#[test]
fn a_burst_does_not_come_early() {
    Case {
        seeds: 2,
        growth: 0.1,
        u0: 0.3,
        steps: 8000,
        ..PLAIN
    }
    .assert_on_course::<3>();
}

#[test]
fn a_leap_is_short_against_the_decay_where_diffusion_sets_no_limit() {
    let case = Case {
        seeds: 2,
        rng_seed: 4,
        diffusion: 0.001,
        growth: 0.1,
        ..PLAIN
    };
    Case {
        u0: 0.3,
        b0: 0.0005,
        steps: 126_300,
        ..case
    }
    .assert_on_course::<2>();
}

#[test]
fn a_flat_site_fills_over_many_leaps() {
    let case = Case {
        seeds: 3,
        rng_seed: 2,
        diffusion: 0.001,
        growth: 1.0,
        ..PLAIN
    };
    Case {
        u0: 0.3,
        patch: 3.0,
        steps: 3600,
        ..case
    }
    .assert_on_course::<3>();
}

#[test]
fn a_kink_does_not_wait_for_the_next_leap() {
    let case = Case {
        seeds: 3,
        rng_seed: 2,
        diffusion: 0.01,
        growth: 0.1,
        ..PLAIN
    };
    Case {
        u0: 0.3,
        b0: 0.0005,
        patch: 3.0,
        steps: 34_900,
        ..case
    }
    .assert_on_course::<3>();
}

#[test]
fn the_lag_is_short_against_the_decay() {
    let case = Case {
        side: 8,
        seeds: 2,
        rng_seed: 1,
        diffusion: 0.01,
        growth: 0.1,
        ..PLAIN
    };
    Case {
        u0: 0.05,
        b0: 0.0005,
        patch: 3.0,
        steps: 93_300,
        ..case
    }
    .assert_on_course::<3>();
}

#[test]
fn the_lag_is_short_against_the_time_so_far() {
    let case = Case {
        side: 5,
        seeds: 5,
        rng_seed: 2,
        diffusion: 0.05,
        growth: 0.01,
        ..PLAIN
    };
    Case {
        u0: 0.05,
        patch: 3.0,
        steps: 62_300,
        ..case
    }
    .assert_on_course::<3>();
}

#[test]
fn leaps_shorten_before_a_burst() {
    Case {
        side: 5,
        rng_seed: 2,
        diffusion: 0.05,
        growth: 0.03,
        steps: 92_400,
        ..PLAIN
    }
    .assert_on_course::<3>();
}

#[test]
fn a_burst_that_was_not_foreseen_is_taken_again() {
    Case {
        side: 8,
        u0: 0.05,
        steps: 16_400,
        ..PLAIN
    }
    .assert_on_course::<3>();
}

#[test]
fn the_loosest_setting_does_not_let_the_solute_oscillate() {
    let case = Case {
        seeds: 5,
        rng_seed: 3,
        b0: 0.0005,
        patch: 3.0,
        ..PLAIN
    };
    Case {
        accuracy: 1.0,
        steps: 19_800,
        ..case
    }
    .assert_on_course::<3>();
}

#[test]
fn small_boxes_end_with_x_in_range_and_their_solute_used_up() {
    let loosest = Case {
        growth: 0.01,
        u0: 0.05,
        accuracy: 1.0,
        ..PLAIN
    };
    let rippling = Case {
        side: 5,
        seeds: 3,
        rng_seed: 4,
        u0: 0.3,
        ..PLAIN
    };
    let pairs = (0..12).map(|rng_seed| Case {
        side: 5,
        seeds: 2,
        rng_seed,
        growth: 0.03,
        ..PLAIN
    });
    for case in pairs.chain([loosest, rippling]) {
        let mut model = case.leaping::<3>();
        let check = |model: &CubicCml, _: &_| {
            assert!(
                model
                    .order_parameter()
                    .iter()
                    .all(|x| (0.0..=1.0).contains(x)),
                "{case:?}"
            );
            assert!(model.solute() >= 0.0, "{case:?}");
        };
        let outcome = Run::new().on_progress(check).run(&mut model).unwrap();
        assert_eq!(outcome.reason, StopReason::SoluteUsedUp);
        assert!(
            (model.solid() - case.seeds as f64 - model.supplied()).abs() < 1e-6 * model.supplied()
        );
    }
}

#[test]
fn a_rich_patch_around_a_seed_is_not_leapt_over() {
    let is_near = |position: usize| position.abs_diff(100) <= 2;
    let field = Array2::from_shape_fn((200, 200), |(i, j)| {
        if is_near(i) && is_near(j) { 0.9 } else { 0.01 }
    });
    let seeds = Seeds::at([200, 200], [[100, 100]]).unwrap();
    let builder = SquareCml::builder(
        &seeds,
        Rates {
            diffusion: 1e-5,
            growth: 0.01,
        },
    );
    let builder = builder.concentration(field).flat_factor(0.05);
    let [exact, leaping] = BOTH.map(|stepping| {
        let mut model = builder.clone().stepping(stepping).build().unwrap();
        model.advance(10_000);
        model
    });
    assert!((exact.solid() - 10.67).abs() < 0.01 && size_error(&leaping, &exact) < 0.01);
}

/// Here crystals burst one by one, so the limits on the pace keep rising and falling.
#[test]
fn a_changing_pace_does_not_pump_the_ripples() {
    for rng_seed in 0..4 {
        let builder = SquareCml::builder(
            &Seeds::none([96, 96]).unwrap(),
            Rates {
                diffusion: 0.2,
                growth: 0.002,
            },
        );
        let builder = builder.nucleation(Nucleation::new(3e-9, 2.0, rng_seed).unwrap());
        let mut model = builder.stepping(Stepping::leap()).build().unwrap();
        let check = |model: &SquareCml, _: &_| {
            let u = model.concentration();
            assert!(u.fold(0.0, |peak, &u| u.max(peak)) < 1.1 * u.mean().unwrap());
        };
        Run::new()
            .tolerance(0.1)
            .on_progress(check)
            .run(&mut model)
            .unwrap();
    }
}
