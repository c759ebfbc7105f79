//! Tunings, against a grid and against closed forms.

use approx::assert_relative_eq;
use polynuclear::statistics::WeightedSizes;
use polynuclear::synthesis::{Flask, Recipe, Tuning, Unknown};
use polynuclear::{Error, Result};

use super::simulation::{TRUTH, dots, narrowest_by_looking};
use super::{MOLAR_VOLUME, flask_of, on_threads};
use crate::common::assert_refused;

#[test]
fn no_setting_on_a_grid_of_two_knobs_is_narrower() -> Result<()> {
    let recipe =
        |[conversion, precursor]: [f64; 2]| dots(TRUTH, conversion)?.precursor(precursor).build();
    let knobs = [
        Unknown::new("conversion", 1e-3..=0.1),
        Unknown::new("precursor", 20.0..=200.0),
    ];
    let best = Tuning::new(knobs, recipe)
        .narrowest_at(15e-9)
        .least_yield(0.6)
        .within(400.0)
        .accuracy(0.05)
        .run()?;
    let check = Flask::new(&recipe(best.values())?)
        .accuracy(0.05)
        .aliquots([best.aliquot().time])?
        .remove(0);
    assert_relative_eq!(check.mean_radius()?, 15e-9, max_relative = 1e-8);
    assert!(check.solid_yield >= 0.6 - 1e-9 && check.time <= 400.0);
    let on_grid = (0..121).filter_map(|index| {
        let [first, second] =
            [index / 11, index % 11].map(|step| 10_f64.powf(f64::from(step) / 10.0));
        narrowest_by_looking(
            &Flask::new(&recipe([1e-3 * first * first, 20.0 * second]).ok()?).accuracy(0.05),
            15e-9,
            0.6,
            400.0,
        )
    });
    assert!(
        check.spread()? <= on_grid.reduce(f64::min).unwrap(),
        "{best}"
    );
    Ok(())
}

/// Equally many seeds of 1 and 3 times this radius, which all grow by 1 nm in 0.1 ms. The flask has 1e-4 mol of solute.
fn seeded([radius]: [f64; 1]) -> Result<Recipe> {
    let radii = WeightedSizes::new([(radius, 1.0), (3.0 * radius, 1.0)])?;
    flask_of(super::dots())
        .solute(10.0)
        .seed(0.0, 1e12, &radii)
        .growth(|_, _| 1e-5)
        .build()
}

fn to_30_nm() -> Tuning<'static, 1> {
    Tuning::new([Unknown::new("seeds", 2e-9..=10e-9)], seeded)
        .narrowest_at(30e-9)
        .accuracy(0.05)
}

#[test]
fn the_smallest_seeds_are_best_and_are_reported_as_an_end_of_the_range() -> Result<()> {
    let best = to_30_nm().within(3e-3).run()?;
    assert_eq!((best.values(), best.at_edge()), ([2e-9], [true]));
    assert_relative_eq!(best.aliquot().time, 2.6e-3, max_relative = 1e-6);
    assert!(best.to_string().contains("an end of its range"));
    Ok(())
}

#[test]
fn a_limit_of_time_is_just_met_on_any_number_of_threads() -> Result<()> {
    let tuning = to_30_nm().within(2e-3);
    let best = on_threads(1, || tuning.run())?;
    assert_eq!(best, on_threads(3, || tuning.run())?);
    assert_relative_eq!(best.values()[0], 5e-9, max_relative = 1e-3);
    assert_relative_eq!(best.aliquot().spread()?, 1.0 / 6.0, max_relative = 1e-3);
    assert_eq!(best.at_edge(), [false]);
    Ok(())
}

#[test]
fn the_error_names_the_demand_that_fails_and_how_near_it_came() {
    // The largest seeds, grown to 20 and 40 nm.
    let [first, last] = [[10e-9, 30e-9], [20e-9, 40e-9]].map(|[a, b]: [f64; 2]| {
        0.5e12 * 4.0 / 3.0 * std::f64::consts::PI * (a.powi(3) + b.powi(3)) / MOLAR_VOLUME
    });
    for (tuning, expected, value) in [
        (to_30_nm().within(0.5e-3), "time", 1e-3),
        (
            to_30_nm().within(3e-3).least_yield(0.5),
            "yield",
            last / (1e-4 + first),
        ),
        (
            to_30_nm().within(1e-7).narrowest_at(90e-9),
            "radius",
            20.001e-9,
        ),
    ] {
        let Err(Error::DemandNotMet {
            demand,
            nearest,
            knobs,
            ..
        }) = tuning.run()
        else {
            panic!("{tuning:?}");
        };
        assert_eq!((demand, knobs), (expected, vec![10e-9]));
        assert_relative_eq!(nearest, value, max_relative = 1e-4);
    }
}

#[test]
fn bad_tunings_are_refused_by_their_cause() {
    let knob = || [Unknown::new("seeds", 2e-9..=10e-9)];
    assert_refused(to_30_nm().run(), &["`within`"]);
    assert_refused(
        Tuning::new(knob(), seeded).within(1.0).run(),
        &["`narrowest_at`"],
    );
    assert_refused(to_30_nm().within(f64::INFINITY).run(), &["longest time"]);
    assert_refused(
        to_30_nm().within(1.0).least_yield(80.0).run(),
        &["least yield"],
    );
    assert_refused(
        to_30_nm().within(1.0).narrowest_at(0.0).run(),
        &["target radius"],
    );
    assert_refused(
        to_30_nm()
            .within(3e-3)
            .cancel_when(|progress| progress.runs > 5)
            .run(),
        &["cancelled"],
    );
    let with = |recipe: fn([f64; 1]) -> Result<Recipe>| {
        Tuning::new(knob(), recipe)
            .narrowest_at(1e-8)
            .within(1.0)
            .run()
    };
    assert_refused(
        with(|_| Err(Error::other("it broke"))),
        &["every trial failed", "it broke"],
    );
    assert_refused(
        with(|_| flask_of(super::dots()).build()),
        &["radius", "trace of crystals"],
    );
}
