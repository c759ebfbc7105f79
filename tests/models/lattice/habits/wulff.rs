//! The kinetic Wulff shape: slow growth puts each face at a distance in proportion to its factor.

use polynuclear::ndarray::Array2;
use polynuclear::{CubicCml, GrowthModel, HexagonalCml, Seeds, SquareCml};

use super::RATES;

/// Holds `u` at 1 for the crystal, so that diffusion plays no part.
fn at_even_concentration<const D: usize>(site: polynuclear::kinetics::InterfaceSite<D>) -> f64 {
    (site.factor / site.concentration).min(1.0)
}

#[test]
fn the_aspect_ratio_tends_to_the_ratio_of_the_rates() {
    let aspect = |steps| {
        let mut rod = SquareCml::builder(&Seeds::at([40, 130], [[20, 65]]).unwrap(), RATES)
            .face_factors([5e-4, 5e-4, 2e-3, 2e-3])
            .concentration(20.0)
            .rule(at_even_concentration)
            .build()
            .unwrap();
        rod.advance(steps);
        let [across, along] = rod.shapes()[0].extent;
        along as f64 / across as f64
    };
    // The seed's own site matters less and less.
    let errors = [9000, 25_000, 105_000].map(|steps| (aspect(steps) / 4.0 - 1.0).abs());
    assert!(
        errors[0] > errors[1] && errors[1] > errors[2] && errors[2] < 0.05,
        "{errors:?}"
    );
}

#[test]
fn the_paper_s_kinetics_give_rods_and_plates_too() {
    let seed = Seeds::at([32, 32], [[16, 16]]).unwrap();
    let mut rod = SquareCml::builder(&seed, RATES)
        .face_factors([0.002, 0.002, 0.008, 0.008])
        .build()
        .unwrap();
    rod.finish().unwrap();
    assert_eq!(rod.shapes()[0].extent, [5, 17]);

    let builder = CubicCml::builder(&Seeds::at([20, 20, 10], [[0; 3]]).unwrap(), RATES);
    let mut plate = builder
        .face_factors([0.006, 0.006, 0.006, 0.006, 0.0015, 0.0015])
        .build()
        .unwrap();
    plate.finish().unwrap();
    let [long, wide, thick] = plate.shapes()[0].extent;
    assert!(long == wide && long >= 3 * thick, "{long} {wide} {thick}");
}

/// The edges of the fast and of the slow faces, over the slow faces' distance from the seed.
fn edges(ratio: f64) -> [f64; 2] {
    const SLOW: f64 = 1e-3;
    let mut model = HexagonalCml::builder(&Seeds::at([100, 100], [[50, 50]]).unwrap(), RATES)
        .face_factors([0, 1, 0, 1, 0, 1].map(|fast| SLOW * [1.0, ratio][fast]))
        .concentration(20.0)
        .rule(at_even_concentration)
        .build()
        .unwrap();
    model.advance(81_500);
    // Face 1 advances down axis 0, and face 4 up it.
    let full: Array2<bool> = model.order_parameter().mapv(|x| x == 1.0);
    let rows: Vec<usize> = full
        .rows()
        .into_iter()
        .map(|row| row.iter().filter(|&&full| full).count())
        .collect();
    let distance = rows[51..].iter().filter(|&&sites| sites > 0).count() as f64;
    let mut rows = rows.into_iter().filter(|&sites| sites > 0);
    [rows.next(), rows.next_back()].map(|sites| (sites.unwrap() - 1) as f64 / distance)
}

/// A face at the distance `a`, between two at `b`, is `2 b - a` sites long.
#[test]
fn triangles_take_over_beyond_one_to_two() {
    for ratio in [1.0_f64, 1.5, 1.8, 2.2, 3.0] {
        let (edges, effective) = (edges(ratio), ratio.min(2.0));
        let expected = [2.0 - effective, 2.0 * effective - 1.0];
        // Faces advance by whole layers, and a corner stays blunt by a site or two. There are 20 layers.
        assert!(
            (0..2).all(|face| (edges[face] - expected[face]).abs() < [2.5, 4.5][face] / 20.0),
            "{ratio}: {edges:?}"
        );
    }
}
