//! Fits of simulated experiments. `cargo bench --bench fitting -- coverage` repeats them hundreds of times.

use std::sync::atomic::{AtomicUsize, Ordering};

use approx::assert_relative_eq;
use polynuclear::statistics::{SizeDistribution, WeightedSizes};
use polynuclear::synthesis::{Fit, Fitted, Flask, Measured, Quantity, Recipe, Unknown};
use polynuclear::{Error, Result};

use super::simulation::{Laboratory, TIMES, TRUTH, dots, fit_of, with_injection};
use super::{flask_of, on_threads};
use crate::common::assert_refused;

#[test]
fn exact_aliquots_give_the_constants_and_predict_a_new_recipe() -> Result<()> {
    let (mut laboratory, runs) = (Laboratory::flawless(), AtomicUsize::new(0));
    let fit =
        fit_of(|conversion| laboratory.values(&dots(TRUTH, conversion)?.build()?))?.accuracy(0.05);
    let fit = fit
        .on_progress(|_| _ = runs.fetch_add(1, Ordering::Relaxed))
        .run()?;
    assert!(
        fit.describes_the_data() && fit.to_string().starts_with("The model describes the data."),
        "{fit}"
    );
    assert!((100..2000).contains(&runs.into_inner()));
    let [energy, velocity, diffusivity] = fit.intervals();
    assert!(
        fit.intervals()
            .iter()
            .zip(TRUTH)
            .all(|(interval, truth)| interval.contains(truth)),
        "{fit}"
    );
    assert!(
        !energy.contains(0.148) && !energy.contains(0.152) && !velocity.contains(1.1e-6),
        "{fit}"
    );
    assert!(
        diffusivity.low.is_some() && diffusivity.high.is_none(),
        "{fit}"
    );
    let squares = fit
        .residuals()
        .iter()
        .map(|each| ((each.fitted - each.measured) / each.error).powi(2));
    assert_relative_eq!(squares.sum::<f64>(), fit.chi_square(), max_relative = 1e-12);
    assert!(fit.chi_square() < 0.01);

    let slower = |constants| dots(constants, 0.003)?.build();
    let predictions = fit.predict(slower, [0.0, 900.0])?;
    assert_refused(predictions[0].band(Quantity::Spread), &["no crystals"]);
    let (band, truth) = (
        predictions[1].band(Quantity::MeanRadius)?,
        Flask::new(&slower(TRUTH)?).aliquots([900.0])?[0].mean_radius()?,
    );
    assert!(
        band.low < truth && truth < band.high && band.high < 1.1 * band.low,
        "{band:?} {truth}"
    );
    assert_relative_eq!(
        band.value,
        predictions[1].aliquot.mean_radius()?,
        max_relative = 1e-14
    );
    Ok(())
}

#[test]
fn a_second_burst_that_the_recipe_lacks_is_caught_before_any_number() -> Result<()> {
    let actual = with_injection(0.01, 30.0)?;
    let aliquots = Flask::new(&actual).aliquots([120.0, 300.0])?;
    assert!(aliquots[1].number_density > 3.0 * aliquots[0].number_density);
    let measured = Laboratory::new(1).values(&actual)?;
    let unknowns = [
        Unknown::new("energy", 0.1..=0.25),
        Unknown::new("velocity", 1e-8..=1e-4),
    ];
    let fit = Fit::new(unknowns)
        .experiment(
            |[energy, velocity]| dots([energy, velocity, TRUTH[2]], 0.01)?.build(),
            measured,
        )
        .accuracy(0.05)
        .run()?;
    let printout = fit.to_string();
    assert!(!fit.describes_the_data());
    assert!(
        printout[..printout.find(char::is_numeric).unwrap()].contains("does NOT describe the data")
    );
    Ok(())
}

/// Seeds from 10 to 30 nm, evenly, that all grow at this speed in m/s. Their radii have closed forms, and the runs are quick.
fn seeded(speed: f64) -> Result<Recipe> {
    let radii =
        WeightedSizes::new((0..200).map(|class| (10.05e-9 + 0.1e-9 * f64::from(class), 1.0)))?;
    flask_of(super::dots())
        .solute(50.0)
        .seed(0.0, 1e9, &radii)
        .growth(move |_, _| speed)
        .build()
}

fn speed_from(measured: impl IntoIterator<Item = Measured>) -> Fit<'static, 1> {
    Fit::new([Unknown::new("speed", 1e-7..=1e-3)])
        .experiment(|[speed]| seeded(speed), measured)
        .accuracy(0.05)
}

/// At this time the speed 1e-5 has added 10 nm.
const SOON: f64 = 1e-3;

#[test]
fn the_interval_and_the_band_of_a_linear_law_are_those_of_its_one_measurement() -> Result<()> {
    let fit = speed_from([Measured::mean_radius(SOON, 30e-9, 0.1e-9)]).run()?;
    let [interval] = fit.intervals();
    assert_relative_eq!(interval.low.unwrap(), 1e-5 - 1.96e-7, epsilon = 1e-8);
    assert_relative_eq!(interval.high.unwrap(), 1e-5 + 1.96e-7, epsilon = 1e-8);
    assert!(fit.degrees_of_freedom() == 0 && fit.to_string().contains("too few to test it"));
    let band = fit.predict(|[speed]| seeded(speed), [3.0 * SOON])?[0].band(Quantity::MeanRadius)?;
    assert_relative_eq!(
        band.high - band.low,
        2.0 * 3.0 * 0.196e-9,
        max_relative = 0.05
    );
    Ok(())
}

#[test]
fn crystals_below_the_smallest_radius_are_not_counted() -> Result<()> {
    // Of radii from 20 to 40 nm, those from 26 nm on.
    let seen = [
        Measured::mean_radius(SOON, 33e-9, 0.1e-9),
        Measured::spread(SOON, 14.0 / 12_f64.sqrt() / 33.0, 1e-3),
        Measured::number_density(SOON, 0.7e14, 1e12),
    ];
    let fit = speed_from(seen.map(|each| each.smallest_radius(26e-9))).run()?;
    assert_relative_eq!(fit.values()[0], 1e-5, max_relative = 2e-3);
    assert!(fit.chi_square() < 0.05, "{fit}");
    Ok(())
}

#[test]
fn a_sample_has_the_errors_by_which_samples_scatter() -> Result<()> {
    const SAMPLES: usize = 400;
    // The first aliquot of the burst is skewed, so its mean and its spread are correlated.
    let aliquot = Flask::new(&dots(TRUTH, 0.01)?.build()?)
        .aliquots([TIMES[0]])?
        .remove(0);
    let mut laboratory = Laboratory::new(1);
    let samples: Vec<_> = (0..SAMPLES)
        .map(|_| laboratory.sample(&aliquot, 300))
        .collect::<Result<_>>()?;
    let measured = samples
        .iter()
        .map(|sample| Measured::radii(TIMES[0], sample));
    let fit = Fit::new([Unknown::new("idle", 0.0..=1.0)])
        .experiment(|_| dots(TRUTH, 0.01)?.build(), measured)
        .accuracy(0.05)
        .run()?;
    // Four standard deviations of a χ² of 800 are a fifth of it.
    assert_relative_eq!(fit.chi_square(), 2.0 * SAMPLES as f64, max_relative = 0.2);
    for quantity in [Quantity::MeanRadius, Quantity::Spread] {
        let own = fit
            .residuals()
            .iter()
            .filter(|each| each.quantity == quantity);
        assert_relative_eq!(
            own.map(|each| ((each.fitted - each.measured) / each.error).powi(2))
                .sum::<f64>(),
            SAMPLES as f64,
            max_relative = 0.28
        );
    }
    Ok(())
}

fn product() -> Result<Fitted<2>> {
    let measured = [
        Measured::mean_radius(SOON, 30e-9, 0.1e-9),
        Measured::mean_radius(2.0 * SOON, 40e-9, 0.1e-9),
    ];
    let unknowns = [
        Unknown::new("rate", 1e-3..=1e3),
        Unknown::new("length", 1e-7..=1e-3),
    ];
    let recipe = |[rate, length]: [f64; 2]| match rate * length {
        ..1e-8 => Err(Error::other("too slow")),
        speed => seeded(speed),
    };
    Fit::new(unknowns)
        .experiment(recipe, measured)
        .accuracy(0.05)
        .run()
}

#[test]
fn factors_of_one_speed_are_named_and_unbounded_on_any_number_of_threads() -> Result<()> {
    let [fit, other] = [on_threads(1, product)?, on_threads(3, product)?];
    assert_eq!(
        (fit.values(), fit.intervals(), fit.to_string()),
        (other.values(), other.intervals(), other.to_string())
    );
    assert!(
        fit.intervals()
            .iter()
            .all(|interval| interval.low.is_none() && interval.high.is_none()),
        "{fit}"
    );
    assert_eq!(fit.acting_together(), [[0, 1]]);
    assert!(fit.to_string().contains("\"rate\" and \"length\""));
    assert_relative_eq!(fit.values()[0] * fit.values()[1], 1e-5, max_relative = 1e-3);
    Ok(())
}

#[test]
fn a_cancelled_fit_starts_no_further_run() {
    let fit = speed_from([Measured::mean_radius(SOON, 30e-9, 0.1e-9)])
        .cancel_when(|progress| progress.runs == 30);
    assert!(matches!(
        on_threads(1, || fit.run()),
        Err(Error::Cancelled { runs: 30, .. })
    ));
}

#[test]
fn bad_fits_are_refused_by_their_cause() -> Result<()> {
    let one = || [Measured::solute(1.0, 1.0, 0.1)];
    let ranged = |range| {
        Fit::new([Unknown::new("speed", range)])
            .experiment(|[speed]| seeded(speed), one())
            .run()
    };
    assert_refused(
        Fit::new([Unknown::new("speed", 1.0..=2.0)]).run(),
        &["experiments with measurements is 0"],
    );
    assert_refused(
        Fit::new([]).experiment(|[]| seeded(1.0), one()).run(),
        &["unknowns is 0"],
    );
    assert_refused(ranged(1.0..=1.0), &["\"speed\"", "empty"]);
    assert_refused(ranged(2.0..=1.0), &["\"speed\"", "empty"]);
    assert_refused(ranged(f64::NAN..=1.0), &["\"speed\"", "NaN"]);
    assert_refused(ranged(1.0..=f64::INFINITY), &["\"speed\"", "inf"]);
    assert_refused(speed_from([]).run(), &["measurements in experiment 1 is 0"]);
    assert_refused(
        speed_from(one().into_iter().cycle()).run(),
        &["measurements", "10000"],
    );
    assert_refused(speed_from(one()).accuracy(0.0).run(), &["accuracy"]);
    let sample =
        |radii: Vec<f64>| SizeDistribution::new(radii).map(|radii| Measured::radii(1.0, &radii));
    for (measured, words) in [
        (
            Measured::spread(1.0, 0.1, 0.0),
            "standard error of the spread at 1 s in experiment 1 is 0",
        ),
        (Measured::spread(1.0, 0.1, f64::NAN), "standard error"),
        (Measured::spread(1.0, f64::NAN, 0.1), "spread at 1 s"),
        (Measured::spread(-1.0, 0.1, 0.1), "time"),
        (Measured::solute(1.0, -1.0, 0.1), "at least 0"),
        (Measured::solid_yield(1.0, 80.0, 2.0), "from 0 to 1"),
        (Measured::mean_radius(1.0, 0.0, 1e-9), "mean radius"),
        (
            Measured::mean_radius(1.0, 1e-9, 1e-11).smallest_radius(2e-9),
            "mean radius",
        ),
        (
            Measured::solute(1.0, 1.0, 0.1).smallest_radius(1e-9),
            "no meaning",
        ),
        (sample(vec![1e-9, 2e-9, 3e-9])?, "3 visible radii"),
        (sample(vec![1e-9; 20])?, "hardly differ"),
        (sample(vec![-1e-9; 20])?, "radius of a crystal"),
    ] {
        assert_refused(speed_from([measured]).run(), &[words]);
    }
    let failing = |recipe: fn([f64; 1]) -> Result<Recipe>| {
        Fit::new([Unknown::new("volume", -2.0..=-1.0)])
            .experiment(recipe, one())
            .run()
    };
    assert_refused(
        failing(|[volume]| flask_of(super::dots()).volume(volume).build()),
        &["every trial failed", "volume", "-1.5"],
    );
    assert_refused(
        failing(|_| std::panic::resume_unwind(Box::new("oh"))),
        &["every trial failed", "panicked: oh"],
    );
    Ok(())
}

#[cfg(feature = "plot")]
#[test]
fn a_chart_has_a_band_for_each_experiment_and_says_if_the_model_is_wrong() -> Result<()> {
    use polynuclear::plot::Chart;
    let fit = speed_from([Measured::mean_radius(SOON, 30e-9, 0.1e-9)]);
    let fit = fit
        .experiment(
            |[speed]| seeded(speed),
            [Measured::mean_radius(SOON, 35e-9, 0.1e-9)],
        )
        .run()?;
    let svg = Chart::fitted(&fit, Quantity::MeanRadius)?.to_svg()?;
    assert!(
        ["does not describe", "mean radius, nm", "experiment 2"]
            .iter()
            .all(|words| svg.contains(words))
    );
    assert_eq!(svg.matches("fill-opacity").count(), 2);
    assert_refused(
        Chart::fitted(&fit, Quantity::Solute),
        &["no experiment measured"],
    );
    let predictions = fit.predict(|[speed]| seeded(speed), [0.0, SOON])?;
    assert_eq!(
        Chart::prediction(&predictions, Quantity::Spread)
            .to_svg()?
            .matches("fill-opacity")
            .count(),
        1
    );
    Ok(())
}
