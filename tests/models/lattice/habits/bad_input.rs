//! Each refusal names its cause.

use polynuclear::ndarray::Array2;
use polynuclear::{Boundary, CubicCml, Grid, HexagonalCml, Rates, Seeds, SquareCml};

use super::RATES;
use crate::common::assert_refused;

fn seed() -> Seeds<2> {
    Seeds::at([8, 9], [[4, 4]])
        .unwrap()
        .with_sides([3])
        .unwrap()
}

fn one_site(site: (usize, usize)) -> Array2<bool> {
    Array2::from_shape_fn((8, 9), |at| at == site)
}

#[test]
fn masks_must_fit_the_lattice_and_keep_off_the_crystals() {
    let (builder, turned) = (
        || SquareCml::builder(&seed(), RATES),
        Array2::from_elem((9, 8), true),
    );
    assert_refused(
        builder().blocked(&turned).build(),
        &["blocked", "[9, 8]", "[8, 9]"],
    );
    assert_refused(
        builder().reservoir(&turned, 0.1).build(),
        &["reservoir", "[9, 8]", "[8, 9]"],
    );
    assert_refused(
        builder().blocked(&one_site((3, 5))).build(),
        &["[3, 5]", "both crystal and blocked"],
    );
    assert_refused(
        builder().reservoir(&one_site((4, 4)), 0.1).build(),
        &["[4, 4]", "both crystal and in the reservoir"],
    );
    assert_refused(
        builder().reservoir(&one_site((9, 9)), 0.1).build(),
        &["no site"],
    );
    let covered = builder()
        .blocked(&one_site((0, 0)))
        .reservoir(&one_site((0, 0)), 0.1);
    assert_refused(covered.build(), &["no site", "blocked"]);
    // The corner of the square is no part of the hexagon.
    HexagonalCml::builder(&seed(), RATES)
        .blocked(&one_site((3, 5)))
        .build()
        .unwrap();
}

#[test]
fn a_reservoir_needs_a_concentration_in_range() {
    let builder = |value| SquareCml::builder(&seed(), RATES).reservoir(&one_site((0, 0)), value);
    let mut model = builder(0.2).build().unwrap();
    for bad in [f64::NAN, -0.1, f64::INFINITY] {
        assert_refused(builder(bad).build(), &["reservoir's concentration"]);
        assert_refused(model.set_reservoir(bad), &["reservoir's concentration"]);
    }
    assert_eq!(model.reservoir(), Some(0.2));
    assert_refused(
        SquareCml::new(&seed(), RATES).unwrap().set_reservoir(0.1),
        &["without a reservoir"],
    );
}

#[test]
fn an_image_needs_whole_labels_and_a_crystal() {
    let build =
        |labels: &Array2<f64>| SquareCml::builder_from_labels(seed().grid(), labels, RATES).build();
    assert_refused(build(&Array2::zeros((8, 9))), &["no crystal"]);
    assert_refused(build(&Array2::ones((9, 8))), &["image", "[9, 8]"]);
    let thin = SquareCml::builder_from_labels([2, 9], &Array2::<u8>::ones((2, 9)), RATES);
    assert_refused(thin.build(), &["[2, 9]", "from 3"]);
    for bad in [0.5, -1.0, f64::NAN, 1e300] {
        assert_refused(
            build(&one_site((2, 7)).mapv(|is| if is { bad } else { 1.0 })),
            &["[2, 7]", "whole number"],
        );
    }
    let labels = one_site((2, 7)).mapv(|is| -i8::from(is));
    assert_refused(
        HexagonalCml::builder_from_labels(seed().grid(), &labels, RATES).build(),
        &["[2, 7]", "-1"],
    );
    let blocked =
        SquareCml::builder_from_labels(seed().grid(), &(-labels), RATES).blocked(&one_site((2, 7)));
    assert_refused(blocked.build(), &["[2, 7]", "both crystal and blocked"]);
}

#[test]
fn face_factors_go_by_the_lattice() {
    assert_refused(
        SquareCml::builder(&seed(), RATES)
            .face_factors([0.1; 6])
            .build(),
        &["[6]", "[4]"],
    );
    assert_refused(
        HexagonalCml::builder(&seed(), RATES)
            .face_factors([0.1; 4])
            .build(),
        &["[4]", "[6]"],
    );
    let cubic = CubicCml::builder(&Seeds::none([4; 3]).unwrap(), RATES);
    assert_refused(
        cubic
            .face_factors([0.1, 0.1, 0.1, f64::NAN, 0.1, 0.1])
            .build(),
        &["face 3", "NaN"],
    );
}

#[test]
fn the_triangular_lattice_needs_even_periodic_rows_and_a_lower_diffusion_constant() {
    let grid = Grid::new([9, 8]).unwrap();
    assert_refused(
        HexagonalCml::new(&Seeds::none(grid).unwrap(), RATES),
        &["[9, 8]", "even along axis 0"],
    );
    let walled = Seeds::none(grid.with_boundaries([Boundary::Wall, Boundary::Periodic])).unwrap();
    let mut model = HexagonalCml::new(&walled, RATES).unwrap();
    for diffusion in [0.17, 0.3, f64::NAN] {
        let rates = Rates { diffusion, ..RATES };
        assert_refused(
            HexagonalCml::new(&walled, rates),
            &["diffusion constant", "1/6"],
        );
        assert_refused(model.set_rates(rates), &["1/6"]);
    }
}
