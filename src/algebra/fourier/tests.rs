use std::f64::consts::{PI, TAU};

use ndarray::{Array2, ShapeBuilder};

use super::{Axis, Lines, Transform, bundles};
use crate::geometry::grid::Boundary;
use crate::support::random;

/// The entry from input `j` to output `k`, by its definition.
fn entry(transform: Transform, boundary: Boundary, length: usize, [j, k]: [usize; 2]) -> f64 {
    let period = if boundary == Boundary::Wall {
        2 * length
    } else {
        length
    };
    let (angle, cosine) = (
        TAU * (j * k) as f64 / period as f64,
        |mode: usize, site: usize| (PI * (mode * (2 * site + 1)) as f64 / period as f64).cos(),
    );
    let times = |mode: usize| {
        if mode == 0 || 2 * mode == period {
            1.0
        } else {
            2.0
        }
    };
    match (transform, boundary) {
        (Transform::SumCosines, _) => times(j) * angle.cos(),
        (_, Boundary::Periodic) => angle.cos() + angle.sin(),
        (Transform::Analyse, _) => 2.0 * cosine(k, j),
        (Transform::Synthesise, _) => times(j) * cosine(j, k),
    }
}

#[test]
fn transforms_of_any_length_and_number_of_lines_are_their_plain_sums() {
    let (mut rng, mut lines) = (random::generator(1), Lines::default());
    for length in (1..=70).chain([121, 134, 240, 257]) {
        for (boundary, count) in [Boundary::Periodic, Boundary::Wall]
            .into_iter()
            .flat_map(|boundary| [1, 3, 4, 9, 37].map(|count| (boundary, count)))
        {
            let axis = Axis::new(length, boundary);
            for transform in [
                Transform::Analyse,
                Transform::Synthesise,
                Transform::SumCosines,
            ] {
                let size = if matches!(transform, Transform::SumCosines) {
                    axis.distances()
                } else {
                    length
                };
                let mut values = Array2::from_shape_simple_fn(
                    (size, count).set_f(length % 3 == count % 3),
                    || random::unit(&mut rng),
                );
                let matrix = Array2::from_shape_fn((size, size), |(k, j)| {
                    entry(transform, boundary, length, [j, k])
                });
                let expected = Array2::from_shape_fn((size, count), |(k, line)| {
                    (0..size)
                        .map(|j| matrix[(k, j)] * values[(j, line)])
                        .sum::<f64>()
                });
                bundles(values.view_mut())
                    .iter_mut()
                    .for_each(|bundle| axis.apply(transform, bundle, &mut lines));
                approx::assert_abs_diff_eq!(values, expected, epsilon = 1e-13 * length as f64);
            }
        }
    }
}
