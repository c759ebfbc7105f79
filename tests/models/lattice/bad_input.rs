//! Each refusal names the value and what is allowed.

use std::fmt::Debug;

use polynuclear::ndarray::Array2;
use polynuclear::{CubicCml, Nucleation, Rates, Result, Seeds, SquareCml, Stepping};

use super::FAST;

#[track_caller]
fn assert_refused<T: Debug>(result: Result<T>, words: &[&str]) {
    let message = result.unwrap_err().to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}

fn seeds() -> Seeds<2> {
    Seeds::at([8, 9], [[1, 1]]).unwrap()
}

#[test]
fn rates_are_refused_just_outside_their_range() {
    let square = |diffusion, growth| SquareCml::new(&seeds(), Rates { diffusion, growth });
    let cubic = |diffusion| {
        CubicCml::new(
            &Seeds::none([3, 3, 3])?,
            Rates {
                diffusion,
                growth: 1.0,
            },
        )
    };
    assert!(square(0.25, 1.0).is_ok() && cubic(1.0 / 6.0).is_ok());
    assert_refused(square(0.2501, 1.0), &["D is 0.2501", "1/4"]);
    assert_refused(cubic(0.17), &["D is 0.17", "1/6"]);
    assert_refused(square(0.2, 1.01), &["c is 1.01", "at most 1"]);
    for bad in [0.0, -0.1, f64::NAN, f64::INFINITY] {
        assert_refused(square(bad, 1.0), &[&format!("D is {bad}")]);
        assert_refused(square(0.2, bad), &[&format!("c is {bad}")]);
    }
}

#[test]
fn bad_options_are_refused() {
    let builder = || SquareCml::builder(&seeds(), FAST);
    assert_refused(
        builder().flat_factor(1.5).build(),
        &["b0 is 1.5", "from 0 to 1"],
    );
    assert_refused(
        builder().concentration(-0.1).build(),
        &["concentration is -0.1"],
    );
    assert_refused(builder().concentration(1e300).build(), &["1e300", "1e100"]);
    assert_refused(
        builder().concentration(Array2::zeros((9, 8))).build(),
        &["[9, 8]", "[8, 9]"],
    );
    let mut field = Array2::zeros((8, 9));
    field[[2, 5]] = f64::NAN;
    assert_refused(builder().concentration(field).build(), &["[2, 5] is NaN"]);
    for accuracy in [0.0, 1.1, f64::NAN] {
        assert_refused(
            Stepping::leap_with_accuracy(accuracy),
            &["accuracy", "at most 1"],
        );
    }
}

#[test]
fn bad_nucleation_is_refused() {
    for bad in [-1.0, f64::NAN, f64::INFINITY] {
        assert_refused(Nucleation::new(bad, 1.0, 0), &[&format!("J is {bad}")]);
        assert_refused(Nucleation::new(1e-6, bad, 0), &[&format!("n is {bad}")]);
    }
    assert_refused(Nucleation::new(1e-6, -1.0, 0), &["n is -1"]);
    let without_solute = SquareCml::builder(&seeds(), FAST).concentration(0.0);
    assert_refused(
        without_solute
            .nucleation(Nucleation::new(1e-6, 1.0, 0).unwrap())
            .build(),
        &["u0 is 0"],
    );
}

#[test]
fn a_lattice_too_large_to_step_is_refused() {
    assert_refused(
        SquareCml::new(&Seeds::none([1 << 20, 1 << 20]).unwrap(), FAST),
        &["1048576", "2^31"],
    );
}
