//! Each refusal names its cause, and leaves the model as it was.

use std::fmt::Debug;

use polynuclear::diffusion::GreenFunction;
use polynuclear::ndarray::array;
use polynuclear::theory::{self, GammaLaw};
use polynuclear::{
    Boundary, GrowthModel, Rates, Result, SeedPointModel, Seeds, VoronoiMeanField, voronoi,
};

use crate::common::{rates, sizes};

const GOOD: Rates = rates(0.2, 0.5);
const NOT_POSITIVE: [f64; 4] = [0.0, -1.0, f64::NAN, f64::INFINITY];

#[track_caller]
fn assert_refused<T: Debug>(result: Result<T>, cause: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

fn pair() -> Seeds<2> {
    Seeds::at([8, 8], [[1, 1], [4, 5]]).unwrap()
}

#[test]
fn rates_and_cell_sizes_must_be_in_range() {
    for bad in NOT_POSITIVE {
        assert_refused(
            SeedPointModel::new(&pair(), rates(bad, 0.5)),
            "diffusion constant",
        );
        assert_refused(SeedPointModel::new(&pair(), rates(0.2, bad)), "growth rate");
        assert_refused(
            VoronoiMeanField::new(&pair(), rates(bad - 1.0, 0.5)),
            "diffusion constant",
        );
        assert_refused(
            VoronoiMeanField::new(&pair(), rates(0.2, bad)),
            "growth rate",
        );
        assert_refused(
            VoronoiMeanField::from_cell_sizes([1.0, bad], GOOD),
            "size of cell 1",
        );
    }
    assert_refused(
        SeedPointModel::new(&pair(), rates(0.26, 0.5)),
        "at most 1/4",
    );
    assert_refused(
        SeedPointModel::new(&pair(), rates(0.025, 2.56)),
        "c = 2.56 is not stable",
    );
}

#[test]
fn lists_must_have_one_valid_value_per_crystal() {
    let (points, cells) = (
        || SeedPointModel::builder(&pair(), GOOD),
        || VoronoiMeanField::builder(&pair(), GOOD),
    );
    assert_refused(
        points().initial_sizes([1.0]).build(),
        "one size per crystal",
    );
    assert_refused(
        cells().initial_sizes(std::iter::repeat(1.0)).build(),
        "one size per crystal",
    );
    assert_refused(
        points().initial_sizes([1.0, f64::NAN]).build(),
        "initial size 1",
    );
    assert_refused(cells().initial_sizes([-1.0, 1.0]).build(), "initial size 0");
    assert_refused(
        cells().concentration(array![0.1]).build(),
        "shape of the concentration",
    );
}

#[test]
fn some_things_need_a_seed() {
    let none = Seeds::none([8, 8]).unwrap();
    assert_refused(voronoi::cell_sizes(&none), "no seeds");
    assert_refused(VoronoiMeanField::new(&none, GOOD), "number of cells");
    assert_refused(
        SeedPointModel::new(&none, GOOD).unwrap().first_mode(),
        "no sinks",
    );
}

#[test]
fn a_refused_change_leaves_the_mean_field_alone() {
    let mut model = VoronoiMeanField::new(&pair(), GOOD).unwrap();
    model.advance(5);
    let before = (sizes(&model), model.concentration(), GOOD, 0.0);
    assert_refused(model.set_rates(rates(0.2, f64::NAN)), "growth rate");
    assert_refused(model.feed(-0.1), "concentration");
    assert_refused(model.feed(array![0.1, 0.1, 0.1]), "shape");
    assert_eq!(
        (
            sizes(&model),
            model.concentration(),
            model.rates(),
            model.fed()
        ),
        before
    );
}

#[test]
fn the_spectrum_has_limits() {
    assert_refused(
        VoronoiMeanField::new(&pair(), GOOD).unwrap().mode(2),
        "below the number of cells, 2",
    );
    let fast = VoronoiMeanField::from_cell_sizes([1e-50], rates(0.0, 1e300)).unwrap();
    assert_refused(fast.decay_rates(), "too large");
    let many = VoronoiMeanField::from_cell_sizes((1..140_000).map(f64::from), GOOD).unwrap();
    assert_refused(many.decay_rates(), "at most 2^17");
}

#[test]
fn a_greens_function_serves_its_own_lattice_only() {
    let green = GreenFunction::new(pair().grid().with_boundaries([Boundary::Wall; 2])).unwrap();
    let mut model = SeedPointModel::new(&pair(), GOOD).unwrap();
    assert_refused(model.finish_with(&green), "Wall");
    assert_eq!(sizes(&model), [0.0; 2]);
    assert_refused(green.between([0, 0], [0, 8]), "[0, 8]");
    assert_refused(green.resistance([8, 0], [0, 0]), "[8, 0]");
    assert_refused(GreenFunction::new([1 << 16, 1 << 16]), "at most 2^31 sites");
}

#[test]
fn theory_refuses_what_has_no_answer() {
    for bad in NOT_POSITIVE {
        assert_refused(GammaLaw::of_voronoi_cells(bad), "mean size");
        assert_refused(GammaLaw::new(bad - 1.0, 1.0), "exponent");
        assert_refused(theory::large_system_width(bad, GOOD), "mean size");
        assert_refused(
            theory::mean_field_width(&[bad], GOOD, 0.1),
            "size of cell 0",
        );
        assert_refused(
            theory::mean_field_linear_width(&[1.0], rates(bad, 1.0), 0.1),
            "diffusion constant",
        );
        assert_refused(
            theory::screening_length([9, 9], 1, rates(1.0, bad)),
            "growth rate",
        );
        assert_refused(theory::mean_size([9, 9], 1, bad - 1.0), "concentration");
    }
    assert_refused(theory::seed_point_slope([9, 9], 0, 0.1), "number of seeds");
    assert_refused(theory::mean_size([9, 9], 82, 0.1), "number of seeds");
    assert_refused(
        theory::large_system_width(1.0, rates(1e-300, 1e300)),
        "too large",
    );
}
