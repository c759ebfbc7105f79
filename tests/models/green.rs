//! The Green's function.

use std::f64::consts::PI;

use polynuclear::diffusion::GreenFunction;

use crate::common::{assert_close, assert_each_close, sites, with_all_walls};

#[test]
fn resistances_are_those_of_the_infinite_lattices() {
    let flat = GreenFunction::new([1000, 1001]).unwrap();
    let found = [[1, 0], [0, 1], [1, 1], [2, 0]].map(|site| flat.resistance([0, 0], site).unwrap());
    assert_each_close(&found, &[0.5, 0.5, 2.0 / PI, 2.0 - 4.0 / PI], 5e-6);

    let solid = GreenFunction::new([100; 3]).unwrap();
    // Foster's theorem gives the finite lattice's value.
    assert_close(
        &[solid.resistance([0; 3], [1, 0, 0]).unwrap()],
        &[(1.0 - 1e-6) / 3.0],
        1e-13,
    );
}

#[test]
fn it_solves_poissons_equation_with_any_walls() {
    fn check<const D: usize>(shape: [usize; D]) {
        for grid in with_all_walls(shape) {
            let green = GreenFunction::new(grid).unwrap();
            let (volume, mut squares) = (grid.volume() as f64, 0.0);
            for source in sites(shape) {
                let at = |site| green.between(site, source).unwrap();
                for site in sites(shape) {
                    let outflow: f64 = grid
                        .neighbours(site)
                        .map(|beside| at(site) - at(beside))
                        .sum();
                    assert!(
                        (outflow - f64::from(site == source) + 1.0 / volume).abs() < 1e-13,
                        "{grid:?}"
                    );
                    squares += at(site).powi(2);
                }
                assert!(sites(shape).map(at).sum::<f64>().abs() < 1e-12);
            }
            assert_close(
                &[green.standard_deviation()],
                &[squares.sqrt() / volume],
                1e-12,
            );
        }
    }
    check([3, 3]);
    check([6, 37]);
    check([3, 4, 5]);
}
