//! Seeded outputs, to the bit. They show that results have not changed, not that they are right.

use polynuclear::{
    Boundary, CubicCml, Grid, GrowthModel, Nucleation, Rates, Seeds, SquareCml, Stepping,
};

use super::FAST;

/// The last step, the number of crystals, and the first and the last size.
fn ending(mut model: impl GrowthModel) -> (u64, usize, f64, f64) {
    let (steps, crystals) = (model.finish().unwrap().steps, model.crystals());
    (
        steps,
        crystals.len(),
        crystals[0].size,
        crystals[crystals.len() - 1].size,
    )
}

#[test]
fn exact_steps_in_2d_keep_their_bits() {
    let model = SquareCml::new(&Seeds::random([50, 45], 5, 7).unwrap(), FAST).unwrap();
    assert_eq!(
        ending(model),
        (39_936, 5, 52.15830432165864, 37.599544656983795)
    );
}

#[test]
fn exact_steps_in_3d_between_walls_keep_their_bits() {
    let grid = Grid::new([14, 15, 16])
        .unwrap()
        .with_boundaries([Boundary::Wall; 3]);
    let model = CubicCml::new(
        &Seeds::random(grid, 4, 7).unwrap(),
        Rates {
            diffusion: 0.15,
            growth: 0.5,
        },
    );
    assert_eq!(
        ending(model.unwrap()),
        (24_832, 4, 81.6864288559257, 93.17630891700986)
    );
}

#[test]
fn leaps_keep_their_bits() {
    let builder = SquareCml::builder(
        &Seeds::random([50, 45], 5, 7).unwrap(),
        Rates {
            growth: 0.01,
            ..FAST
        },
    );
    assert_eq!(
        ending(builder.stepping(Stepping::leap()).build().unwrap()),
        (4_938_445, 5, 49.71953616700575, 40.43596262591807)
    );
}

#[test]
fn nucleation_keeps_its_bits() {
    let builder = SquareCml::builder(&Seeds::none([50, 45]).unwrap(), FAST);
    let model = builder
        .nucleation(Nucleation::new(1e-5, 2.0, 7).unwrap())
        .build()
        .unwrap();
    assert_eq!(
        ending(model),
        (15_104, 42, 10.886090310786772, 2.2069980414105252)
    );
}
