//! Whole runs on the lattice.

use polynuclear::approx::assert_relative_eq;
use polynuclear::growth::History;
use polynuclear::models::CmlBuilder;
use polynuclear::ndarray::Array2;
use polynuclear::statistics::SizeDistribution;
use polynuclear::{Cml, CubicCml, GrowthModel, Rates, Run, Seeds, SquareCml, Stepping};

use super::{BOTH, SLOW, size_error, square};

/// Runs to the end, and checks the mass on the way out.
fn finished<const D: usize>(builder: &CmlBuilder<D>, stepping: Stepping) -> Cml<D> {
    let mut model = builder.clone().stepping(stepping).build().unwrap();
    let mass = model.total_mass();
    assert!(model.finish().unwrap().reason.is_final());
    assert_relative_eq!(model.total_mass(), mass, max_relative = 1e-10);
    model
}

#[test]
fn advance_lands_on_its_step_and_conserves_mass() {
    let mut model = square(SLOW).stepping(Stepping::leap()).build().unwrap();
    let (mass, mut total) = (model.total_mass(), 0);
    for steps in [0, 1, 7, 1000, 9, 12_345, 3, 54_321, 10_000_000] {
        model.advance(steps);
        total += steps;
        assert_eq!(model.steps(), total);
        assert_relative_eq!(model.total_mass(), mass, max_relative = 1e-10);
        assert!(model.order_parameter().iter().all(|&x| x <= 1.0));
    }
}

#[test]
fn leaps_keep_the_exact_maps_time() {
    let [mut exact, mut leaping] = [Stepping::exact(), Stepping::leap()]
        .map(|stepping| square(SLOW).stepping(stepping).build().unwrap());
    for _ in 0..4 {
        exact.advance(30_000);
        leaping.advance(30_000);
        assert_relative_eq!(leaping.solute(), exact.solute(), max_relative = 0.01);
        assert_ne!(leaping.solute(), exact.solute());
    }
}

#[test]
fn the_error_falls_as_the_accuracy_tightens() {
    // In mid-run, so that errors in time count too. Each moment has its luck, and so has each rate, which times the layers.
    let error = |accuracy, growth| {
        let steppings = [
            Stepping::exact(),
            Stepping::leap_with_accuracy(accuracy).unwrap(),
        ];
        let [mut exact, mut leaping] = steppings.map(|stepping| {
            let builder = square(Rates { growth, ..SLOW });
            builder.stepping(stepping).build().unwrap()
        });
        let error_later = |_| {
            exact.advance(3001);
            leaping.advance(3001);
            size_error(&leaping, &exact)
        };
        (0..40).map(error_later).sum::<f64>() / 40.0
    };
    let errors = [1.0, 0.1, 0.01].map(|accuracy| {
        let growths = [0.05, 0.0625, 0.07, 0.08, 0.09];
        growths
            .map(|growth| error(accuracy, growth))
            .iter()
            .sum::<f64>()
            / 5.0
    });
    assert!(
        errors[0] > 2.0 * errors[1] && errors[1] > 3.0 * errors[2] && errors[1] < 1e-3,
        "{errors:?}"
    );
}

/// The final sizes of six cubes that stay apart, by exact steps and by leaps. Crystals of nearly one size finish their
/// layers at moments that the rates fix for all layouts alike, and so share their luck. So each layout has a rate of its own.
fn cubes(diffusion: f64, growth: f64) -> impl Iterator<Item = [SizeDistribution; 2]> {
    (1..=10).map(move |layout| {
        let growth = growth * (1.0 + 0.05 * layout as f64);
        let seeds = Seeds::spaced([24; 3], 6, 8, layout).unwrap();
        let builder = CubicCml::builder(&seeds, Rates { diffusion, growth });
        BOTH.map(|stepping| {
            let model = finished(&builder, stepping);
            model.size_distribution_of_all().unwrap()
        })
    })
}

#[test]
fn leaps_keep_the_width_in_3d() {
    for [exact, leaping] in cubes(0.01, 0.3) {
        assert!(exact.width() > 0.01 * exact.mean());
        assert_relative_eq!(leaping.width(), exact.width(), max_relative = 0.02);
    }
}

/// The width is under a thousandth of the mean size here, and so can be off by several percent of itself.
#[test]
fn leaps_keep_a_tiny_width_to_a_ten_thousandth_of_the_mean_size() {
    let errors = cubes(0.15, 0.1)
        .map(|[exact, leaping]| (leaping.width() - exact.width()).abs() / exact.mean());
    let mean = errors.sum::<f64>() / 10.0;
    assert!(mean < 1e-4, "{mean}");
}

#[test]
fn leaps_keep_the_winner_of_a_close_race() {
    // The faces of the first two reach the gap between them within one leap. The later label is the first there.
    let seeds = Seeds::at([36, 18], [[10, 9], [4, 9], [17, 8]]).unwrap();
    let builder = SquareCml::builder(
        &seeds,
        Rates {
            diffusion: 0.2,
            growth: 0.01,
        },
    )
    .concentration(0.2);
    let [exact, leaping] =
        [Stepping::exact(), Stepping::leap()].map(|stepping| finished(&builder, stepping));
    assert_eq!(exact.owner()[[7, 9]], Some(1));
    assert_eq!(leaping.owner()[[7, 9]], Some(1));
}

#[test]
fn hard_cases_stay_close_to_the_exact_map() {
    let spike = Array2::from_shape_fn((64, 64), |(i, j)| if i < 8 && j < 8 { 5.0 } else { 0.02 });
    let cases = [
        ("b0 = 1", square(SLOW).flat_factor(1.0)),
        ("u0 = 0.6", square(SLOW).concentration(0.6)),
        ("an uneven field", square(SLOW).concentration(spike)),
        (
            "D at its limit",
            square(Rates {
                diffusion: 0.25,
                ..SLOW
            }),
        ),
        (
            "slow diffusion",
            square(Rates {
                diffusion: 0.01,
                growth: 1.0,
            }),
        ),
    ];
    for (name, builder) in cases {
        let error = size_error(
            &finished(&builder, Stepping::leap()),
            &finished(&builder, Stepping::exact()),
        );
        // At u0 = 0.6 all crystals collide, and a few sites of their borders change hands.
        assert!(
            error < if name == "u0 = 0.6" { 0.05 } else { 0.01 },
            "{name}: {error}"
        );
    }
}

#[test]
fn watching_or_interrupting_a_leaping_run_changes_no_bit() {
    let unwatched = finished(&square(SLOW), Stepping::leap());
    let mut watched = square(SLOW).stepping(Stepping::leap()).build().unwrap();
    let mut history = History::every(0);
    Run::new()
        .step_limit(12_345)
        .observer(&mut history)
        .run(&mut watched)
        .unwrap();
    Run::new()
        .cancel_when(|model: &SquareCml| model.solute() < 10.0)
        .run(&mut watched)
        .unwrap();
    watched.finish().unwrap();
    assert!(history.snapshots().len() > 3);
    assert_eq!(
        (watched.steps(), watched.concentration()),
        (unwatched.steps(), unwatched.concentration())
    );
}
