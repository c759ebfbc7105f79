//! Seeded results that must not move between releases. They come from this crate.

use polynuclear::{GrowthModel, Nucleation, SeedPointModel, Seeds, VoronoiMeanField};

use crate::common::{assert_each_close, finished, rates, sizes, width};

#[test]
fn solved_widths_keep_their_values() {
    let seeds = Seeds::random([400, 400], 180, 7).unwrap();
    let points = |rates| width(&finished(SeedPointModel::new(&seeds, rates).unwrap()));
    let cells = width(&finished(
        VoronoiMeanField::new(&seeds, rates(0.01, 1.0)).unwrap(),
    ));
    let found = [
        points(rates(0.025, 0.64)),
        points(rates(0.2, 0.00125)),
        cells,
    ];
    assert_each_close(
        &found,
        &[26.325454867640673, 0.5844785639705691, 46.18308350288339],
        1e-10,
    );
}

#[test]
fn stepped_sinks_keep_their_bits() {
    let builder = SeedPointModel::builder(&Seeds::random([20, 30], 2, 7).unwrap(), rates(0.2, 1.5));
    let mut model = builder
        .nucleation(Nucleation::new(2e-5, 2.0, 7).unwrap())
        .build()
        .unwrap();
    model.advance(1000);
    assert_eq!(
        sizes(&model),
        [
            10.454081605404934,
            11.426493641697821,
            11.171792712525772,
            8.263082613414252,
            5.286760474896021,
            5.531842806422701,
            7.286154797126292
        ]
    );
}
