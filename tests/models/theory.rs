//! Closed forms, against the paper's numbers and against the models.

use polynuclear::statistics::SizeDistribution;
use polynuclear::theory::{self, GammaLaw};
use polynuclear::{SeedPointModel, Seeds, VoronoiMeanField};

use crate::common::{
    assert_close, assert_each_close, finished, rates, sizes, width, with_all_walls,
};

#[test]
fn the_gamma_law_has_the_papers_constants_and_its_own_moments() {
    let law = GammaLaw::of_voronoi_cells(theory::mean_size([400, 400], 180, 0.1).unwrap()).unwrap();
    // The paper cuts 0.039375 short.
    assert!((0.0393..0.0394).contains(&law.alpha()) && (law.width() - 47.5).abs() < 0.05);
    assert_each_close(&[law.exponent(), law.mean()], &[2.5, 800.0 / 9.0], 1e-15);

    let moment = |power, slices| -> f64 {
        let middles = (0..slices).map(|slice| (f64::from(slice) + 0.5) / 20.0);
        middles
            .map(|size| size.powi(power) * law.density(size) / 20.0)
            .sum()
    };
    let expected = [
        1.0,
        law.mean(),
        law.mean().powi(2) + law.width().powi(2),
        law.cumulative(100.0),
    ];
    assert_each_close(
        &[
            moment(0, 30_000),
            moment(1, 30_000),
            moment(2, 30_000),
            moment(0, 2000),
        ],
        &expected,
        1e-6,
    );
    let steep = GammaLaw::new(-0.5, 1.0).unwrap();
    assert_eq!(
        [-1.0, 0.0, f64::INFINITY].map(|size| steep.density(size)),
        [0.0; 3]
    );
    assert_eq!(
        [-1.0, 1e308, f64::INFINITY].map(|size| law.cumulative(size)),
        [0.0, 1.0, 1.0]
    );
}

#[test]
fn the_papers_expansions_hold_for_slow_growth() {
    let rates = rates(2.0, 2e-3);
    let model = finished(
        VoronoiMeanField::new(&Seeds::random([400, 400], 180, 1).unwrap(), rates).unwrap(),
    );
    let cells = model.cell_sizes();
    let excess =
        theory::mean_field_slowest_rate(cells, rates).unwrap() / model.mode(0).unwrap().rate - 1.0;
    assert!((0.0..1e-3).contains(&excess));
    assert_close(
        &theory::mean_field_linear_sizes(cells, rates, 0.1).unwrap(),
        &sizes(&model),
        3e-6,
    );
    let widths = [theory::mean_field_width, theory::mean_field_linear_width]
        .map(|law| law(cells, rates, 0.1).unwrap());
    assert_each_close(&widths, &[width(&model), 1.001 * width(&model)], 1e-10);
}

/// The root mean square of `W` over layouts, and its standard error.
fn ensemble_width(layouts: u64, model: impl Fn(u64) -> SeedPointModel<2>) -> (f64, f64) {
    let squares =
        SizeDistribution::new((0..layouts).map(|layout| width(&finished(model(layout))).powi(2)))
            .unwrap();
    let root = squares.mean().sqrt();
    (
        root,
        squares.sample_standard_deviation().unwrap() / (layouts as f64).sqrt() / (2.0 * root),
    )
}

#[test]
fn the_seed_point_slope_is_the_papers_74() {
    let rates = rates(0.2, 0.00125);
    let model = |layout| {
        SeedPointModel::new(&Seeds::random([400, 400], 180, layout).unwrap(), rates).unwrap()
    };
    let (width, error) = ensemble_width(100, model);
    let (slope, error) = (width / rates.ratio(), error / rates.ratio());
    assert!(
        (slope - 74.0).abs() < 2.0 * error && error < 2.5,
        "{slope} +- {error}"
    );
    assert_close(
        &[theory::seed_point_slope([400, 400], 180, 0.1).unwrap()],
        &[74.2],
        1e-3,
    );
}

#[test]
fn the_slope_holds_between_walls() {
    for grid in with_all_walls([50, 80]) {
        let model = |layout| {
            SeedPointModel::new(&Seeds::random(grid, 60, layout).unwrap(), rates(0.2, 2e-6))
                .unwrap()
        };
        let (width, error) = ensemble_width(400, model);
        let few_seeds = ((1.0 - 3.0 / 60.0) * (1.0 - 60.0 / 4000.0_f64)).sqrt();
        let predicted = 1e-5 * few_seeds * theory::seed_point_slope(grid, 60, 0.1).unwrap();
        assert!(
            (width - predicted).abs() < 3.0 * error && error < 0.03 * width,
            "{width} +- {error}, {predicted}"
        );
    }
}

#[test]
fn a_large_system_follows_the_square_root_law() {
    for growth in [0.004, 0.016] {
        let rates = rates(0.2, growth);
        let model = |layout| {
            SeedPointModel::new(&Seeds::random([256, 256], 1 << 15, layout).unwrap(), rates)
                .unwrap()
        };
        let predicted =
            theory::large_system_width(theory::mean_size([256, 256], 1 << 15, 0.1).unwrap(), rates)
                .unwrap();
        // The box is 26 and 51 screening lengths wide. Seeds on half the sites have half the variance.
        assert_close(
            &[ensemble_width(8, model).0],
            &[predicted * 0.5_f64.sqrt()],
            0.08,
        );
    }
    assert_close(
        &[theory::screening_length([100, 100], 25, rates(0.2, 0.05)).unwrap()],
        &[40.0],
        1e-15,
    );
}
