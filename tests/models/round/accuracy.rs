//! The fast model against the plain one, and against itself at a finer accuracy.

use polynuclear::GrowthModel;
use polynuclear::round::{Centres, RoundBuilder, RoundModel};

use super::plain::Plain;
use super::{after, material, mismatch, ripening, sizes, spread_radii};

/// Crystals with all kinds of terms, in this share of each side of the box.
fn mixed<const D: usize>(sides: [f64; D], count: usize, share: f64) -> RoundBuilder<D> {
    let cluster = Centres::random(sides.map(|side| share * side), count, 3).unwrap();
    RoundModel::builder(
        &Centres::at(sides, cluster.positions().to_vec()).unwrap(),
        material(3.0, 1e-3, 0.5),
    )
    .radii(spread_radii(count))
    .rate_factors((0..count).map(|label| 0.5 + (label % 4) as f64))
    .concentration(2e-3)
}

fn check_rates<const D: usize>(builder: RoundBuilder<D>) {
    let model = builder.clone().build().unwrap();
    let expected = Plain::of(&model).present_rates();
    for accuracy in [5e-3, 1e-4, 1e-6] {
        let rates = builder
            .clone()
            .accuracy(accuracy)
            .build()
            .unwrap()
            .growth_rates()
            .unwrap();
        let error = mismatch(&rates, &expected);
        assert!(
            error < accuracy,
            "{error:e} at {accuracy:e} in {:?}",
            model.sides()
        );
    }
}

#[test]
fn rates_solve_the_dense_equations_in_boxes_of_any_shape() {
    check_rates(mixed([30.0, 24.0, 36.0], 100, 1.0));
    check_rates(mixed([200.0, 150.0, 3.0], 30, 1.0));
    check_rates(mixed([5.0, 900.0, 6.0], 30, 1.0));
    check_rates(mixed([90.0, 70.0], 100, 1.0));
    check_rates(mixed([4.0, 1500.0], 30, 1.0));
}

#[test]
fn rates_solve_the_dense_equations_for_clusters_that_overlap() {
    check_rates(mixed([300.0; 3], 80, 0.04));
    check_rates(mixed([3000.0; 2], 80, 0.01));
    let twins = Centres::at([20.0; 3], [[0.0; 3], [0.0, 0.0, 1e-13], [19.9, 0.0, 0.0]]).unwrap();
    check_rates(
        RoundModel::builder(&twins, material(3.0, 0.0, 0.0))
            .radii([1.0, 0.01, 0.5])
            .concentration(0.01),
    );
}

#[test]
fn rates_and_the_field_are_right_in_mid_run() {
    fn check<const D: usize>(steps: u64) {
        let model = after(ripening::<D>(40, 0.02).accuracy(5e-5), steps);
        assert!(model.radii().contains(&0.0));
        let plain = Plain::of(&model);
        assert!(mismatch(&model.growth_rates().unwrap(), &plain.present_rates()) < 1e-5);

        // The second lies outside the box.
        let points = [[3.0; D], [-7.5; D], [11.0; D]];
        let depletions = |values: &[f64]| {
            values
                .iter()
                .map(|value| value - model.concentration())
                .collect::<Vec<_>>()
        };
        let expected = points.map(|point| plain.concentration_at(point));
        assert!(
            mismatch(
                &depletions(&model.concentration_at(points).unwrap()),
                &depletions(&expected)
            ) < 1e-4
        );
    }
    check::<3>(100_000);
    check::<2>(200_000);
}

#[test]
fn sizes_follow_the_plain_integration() {
    fn check<const D: usize>(builder: RoundBuilder<D>, steps: u64) {
        let start = builder.clone().build().unwrap();
        let expected = Plain::of(&start).sizes_after(steps as f64, 2000);
        assert!(mismatch(&sizes(&start), &expected) > 0.5);
        for accuracy in [5e-3, 1e-4] {
            let error = mismatch(
                &sizes(&after(builder.clone().accuracy(accuracy), steps)),
                &expected,
            );
            assert!(error < accuracy, "{error:e} at {accuracy:e}");
        }
    }
    check(
        mixed([20.0, 24.0, 18.0], 20, 1.0)
            .concentration(0.03)
            .supply(2e-4),
        300,
    );
    check(
        mixed([50.0, 40.0], 20, 1.0)
            .concentration(0.03)
            .supply(2e-4),
        400,
    );
}

#[test]
fn ripening_keeps_within_the_accuracy_between_time_steps_too() {
    fn check<const D: usize>(fraction: f64, steps: u64) {
        let [mut usual, mut fine] = [5e-3, 1e-4].map(|accuracy| {
            ripening::<D>(200, fraction)
                .accuracy(accuracy)
                .build()
                .unwrap()
        });
        for _ in 0..20 {
            usual.advance(steps / 20);
            fine.advance(steps / 20);
            let remaining = fine.size_distribution_of_all().unwrap();
            let squares: f64 = sizes(&usual)
                .iter()
                .zip(sizes(&fine))
                .map(|(a, b)| (a - b).powi(2))
                .sum();
            let error = (squares / remaining.len() as f64).sqrt() / remaining.mean();
            assert!(error < 5e-3, "{error:e} at step {}", fine.steps());
        }
        assert!(fine.radius_distribution().unwrap().len() < 80);
    }
    check::<3>(0.01, 400_000);
    check::<3>(0.2, 300_000);
    check::<2>(0.05, 1_000_000);
}

/// Their differences are decided close by, though most of their resistance lies far out.
#[test]
fn growing_clusters_keep_within_the_accuracy_however_large_their_box() {
    fn check<const D: usize>(side: f64, centres: &[[f64; D]], concentration: f64) {
        let radii = (0..centres.len()).map(|label| 0.3 - 0.1 * (label % 2) as f64);
        let builder = RoundModel::builder(
            &Centres::at([side; D], centres.to_vec()).unwrap(),
            material(f64::INFINITY, 0.0, 0.0),
        );
        let builder = builder.radii(radii).concentration(concentration);
        let [usual, finer, finest] = [5e-3, 5e-4, 1e-5].map(|accuracy| {
            let mut model = builder.clone().accuracy(accuracy).build().unwrap();
            model.finish().unwrap();
            sizes(&model)
        });
        let errors = [mismatch(&usual, &finest), mismatch(&finer, &finest)];
        assert!(
            errors[0] < 5e-3 && errors[1] < 5e-4,
            "{errors:?} for {} in {side}",
            centres.len()
        );
    }
    for side in [1e2_f64, 1e3, 1e4] {
        check(side, &[[5.0, 5.0], [6.0, 5.0]], 100.0 / side.powi(2));
        check(
            side,
            Centres::spaced([20.0; 2], 12, 3.0, 1).unwrap().positions(),
            30.0 / side.powi(2),
        );
        check(side, &[[5.0; 3], [6.0, 5.0, 5.0]], 1000.0 / side.powi(3));
    }
    check(1e4, &[[5.0, 5.0], [6.0, 5.0]], 1e-5);
}

#[test]
fn a_sphere_that_is_gone_at_once_leaves_the_field_of_the_others() {
    let field = |radii: &[f64]| {
        let centres = [[15.0; 3], [7.0, 5.0, 5.0], [5.0; 3]];
        let builder = RoundModel::builder(
            &Centres::at([20.0; 3], centres[..radii.len()].to_vec()).unwrap(),
            material(f64::INFINITY, 1e-4, 1.0),
        );
        let model = builder
            .radii(radii.to_vec())
            .concentration(3e-4)
            .build()
            .unwrap();
        model
            .concentration_at([4.99, 4.0, 2.0, -4.0].map(|x| [x, 5.0, 5.0]))
            .unwrap()
    };
    for radius in [1e-4, 1e-2, 0.1] {
        assert!(mismatch(&field(&[1.0, 1.0, radius]), &field(&[1.0, 1.0])) < 1e-3);
    }
}

/// So many that they get a mesh of their own, which the finest accuracy lays out in another way.
#[test]
fn a_large_cluster_across_the_edges_ripens_as_it_does_at_a_finer_accuracy() {
    fn check<const D: usize>(count: usize, steps: u64) {
        let side = super::side_for(D, count, 0.01);
        let cluster = Centres::random([side; D], count, 1).unwrap();
        let across = cluster
            .positions()
            .iter()
            .map(|centre| centre.map(|along| (along + 19.5 * side) % (20.0 * side)));
        let builder = RoundModel::builder(
            &Centres::at([20.0 * side; D], across).unwrap(),
            material(f64::INFINITY, 1e-3, 0.01),
        );
        let builder = builder.radii(spread_radii(count)).concentration(1.01e-3);
        let [usual, fine] =
            [5e-3, 1e-4].map(|accuracy| sizes(&after(builder.clone().accuracy(accuracy), steps)));
        assert!(
            mismatch(&usual, &fine) < 5e-3 && fine.contains(&0.0),
            "{:e}",
            mismatch(&usual, &fine)
        );
    }
    check::<3>(1200, 60_000);
    check::<2>(1200, 120_000);
}
