//! A small model of each kind in mid-run, using all the state that it has.

use polynuclear::kinetics::Kinetics;
use polynuclear::{
    Boundary, CubicCml, Grid, GrowthModel, Nucleation, Rates, SeedPointModel, Seeds, SquareCml,
    Stepping, VoronoiMeanField,
};

const RATES: Rates = Rates {
    diffusion: 0.15,
    growth: 0.5,
};

fn film() -> Seeds<2> {
    let grid = Grid::new([14, 11])
        .unwrap()
        .with_boundaries([Boundary::Wall, Boundary::Periodic]);
    Seeds::at(grid, [[0, 2], [7, 10], [11, 4]])
        .unwrap()
        .with_sides([1, 3, 1])
        .unwrap()
}

fn block() -> Seeds<3> {
    Seeds::at([5, 7, 6], [[0, 1, 2], [3, 5, 5]]).unwrap()
}

/// Grows, feeds, changes the rates, and grows on to a step that is no multiple of 256.
macro_rules! in_mid_run {
    ($builder:expr, $growth:expr, $steps:expr) => {{
        let mut model = $builder.build().unwrap();
        model.advance($steps);
        model.feed(0.0625).unwrap();
        model
            .set_rates(Rates {
                growth: $growth,
                ..RATES
            })
            .unwrap();
        model.advance($steps + 1);
        model
    }};
}

pub fn square() -> SquareCml {
    let builder =
        SquareCml::builder(&film(), RATES).nucleation(Nucleation::new(1e-4, 1.5, 3).unwrap());
    in_mid_run!(
        builder.kinetics(Kinetics::from_factors(&[0.01, 0.5, 1.0]).unwrap()),
        0.25,
        150
    )
}

pub fn cubic() -> CubicCml {
    in_mid_run!(
        CubicCml::builder(&block(), RATES).stepping(Stepping::leap()),
        0.01,
        2000
    )
}

pub fn sinks_2d() -> SeedPointModel<2> {
    let nucleation = Nucleation::new(1e-3, 2.0, 4).unwrap();
    in_mid_run!(
        SeedPointModel::builder(&film(), RATES).nucleation(nucleation),
        0.01,
        40
    )
}

pub fn sinks_3d() -> SeedPointModel<3> {
    in_mid_run!(SeedPointModel::builder(&block(), RATES), 2.25, 40)
}

pub fn leaping_sinks() -> SeedPointModel<2> {
    let nucleation = Nucleation::new(2e-5, 2.0, 4).unwrap();
    let builder = SeedPointModel::builder(
        &film(),
        Rates {
            growth: 0.001,
            ..RATES
        },
    );
    in_mid_run!(
        builder.nucleation(nucleation).stepping(Stepping::leap()),
        0.002,
        700
    )
}

pub fn ripening_sinks() -> SeedPointModel<3> {
    let nucleation = Nucleation::new(2e-5, 2.0, 4).unwrap();
    let builder = SeedPointModel::builder(&block(), RATES)
        .initial_sizes([0.3, 5.0])
        .rate_exponent(1)
        .capillarity(0.1)
        .nucleation(nucleation.with_reference(0.05).unwrap())
        .nucleus_size(0.5)
        .supply(1e-6);
    in_mid_run!(builder.stepping(Stepping::leap()), 0.002, 5000)
}

pub fn mean_field() -> VoronoiMeanField {
    in_mid_run!(VoronoiMeanField::builder(&film(), RATES), 0.125, 40)
}
