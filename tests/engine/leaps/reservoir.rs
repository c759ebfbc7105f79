//! Slow growth beside a reservoir, whose solute as a whole can ripple.

use polynuclear::ndarray::{Array2, Array3};
use polynuclear::{CubicCml, HexagonalCml, Rates, Seeds, SquareCml};

use super::BOTH;
use super::protocols::running::Subject;

fn assert_follows([mut exact, mut leaping]: [impl Subject; 2]) {
    for _ in 0..400 {
        exact.advance(1000);
        leaping.advance(1000);
        let highest = leaping.field().into_iter().fold(0.0, f64::max);
        assert!((leaping.solute() / exact.solute() - 1.0).abs() < 0.03 && highest < 0.103);
        assert!((leaping.fed() - exact.fed()).abs() < 0.03 * exact.supplied());
    }
}

#[test]
fn the_solute_follows_exact_steps_on_every_lattice() {
    let rates = |diffusion| Rates {
        diffusion,
        growth: 0.01,
    };
    let (flat, edge) = (
        Seeds::at([32; 2], [[16; 2]]).unwrap(),
        Array2::from_shape_fn([32; 2], |(row, _)| row == 0),
    );
    let (deep, face) = (
        Seeds::at([12; 3], [[6; 3]]).unwrap(),
        Array3::from_shape_fn([12; 3], |(plane, ..)| plane == 0),
    );
    let square = SquareCml::builder(&flat, rates(0.2)).reservoir(&edge, 0.1);
    let hexagonal = HexagonalCml::builder(&flat, rates(0.15)).reservoir(&edge, 0.1);
    let cubic = CubicCml::builder(&deep, rates(0.15)).reservoir(&face, 0.1);
    assert_follows(BOTH.map(|stepping| square.clone().stepping(stepping).build().unwrap()));
    assert_follows(BOTH.map(|stepping| hexagonal.clone().stepping(stepping).build().unwrap()));
    assert_follows(BOTH.map(|stepping| cubic.clone().stepping(stepping).build().unwrap()));
}
