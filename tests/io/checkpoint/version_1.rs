//! Files of format version 1 open whole, for good. Never write them anew.

use polynuclear::approx::assert_relative_eq;
use polynuclear::io::{self, Checkpoint};
use polynuclear::labelling::Phase;
use polynuclear::{
    Boundary, CubicCml, GrowthModel, Nucleation, Rates, SeedPointModel, SquareCml, Stepping,
    StopReason, VoronoiMeanField,
};

fn path(name: &str) -> String {
    format!(
        "{}/tests/data/checkpoints-v1/{name}.checkpoint",
        env!("CARGO_MANIFEST_DIR")
    )
}

/// Loads a file, and checks it against what its model held when it was saved.
fn stored<M: Checkpoint>(name: &str, steps: u64, crystals: usize, [solute, solid]: [f64; 2]) -> M {
    let model: M = io::load(path(name)).unwrap();
    assert_eq!((model.steps(), model.crystals().len()), (steps, crystals));
    assert_relative_eq!(model.solute(), solute, max_relative = 1e-12);
    assert_relative_eq!(model.solid(), solid, max_relative = 1e-12);
    model
}

#[test]
fn a_square_lattice_opens_whole() {
    let model: SquareCml = stored("square", 301, 8, [16.571967396340863, 19.453032603659135]);
    assert_eq!(
        model.grid().boundaries(),
        [Boundary::Wall, Boundary::Periodic]
    );
    assert_eq!(model.seeds().sites(), [[0, 2], [7, 10], [11, 4]]);
    assert_eq!(model.seeds().sides(), [1, 3, 1]);
    assert_eq!(
        model.rates(),
        Rates {
            diffusion: 0.15,
            growth: 0.25
        }
    );
    assert_eq!(
        [1, 2, 3].map(|neighbours| model.kinetics().factor(neighbours)),
        [0.01, 0.5, 1.0]
    );
    assert_eq!(
        (model.nucleation(), model.fed()),
        (Nucleation::new(1e-4, 1.5, 3).ok(), 9.625)
    );
}

#[test]
fn a_cubic_lattice_opens_whole() {
    // Saved just after sites froze in a leap, so that it holds arrears.
    let model: CubicCml = stored("cubic", 95_701, 2, [22.12500000000301, 14.0]);
    assert_eq!(
        (model.grid().shape(), model.stepping()),
        ([5, 7, 6], Stepping::leap())
    );
}

#[test]
fn seed_point_models_open_whole() {
    let flat: SeedPointModel<2> = stored(
        "seed_point_2d",
        81,
        17,
        [18.14035313152415, 6.884646868475851],
    );
    assert_eq!(flat.nucleation(), Nucleation::new(1e-3, 2.0, 4).ok());
    let deep: SeedPointModel<3> = stored(
        "seed_point_3d",
        81,
        2,
        [19.0089117679197, 15.116088232080319],
    );
    assert_eq!(deep.rates().growth, 2.25);
}

#[test]
fn a_mean_field_opens_whole() {
    let model: VoronoiMeanField =
        stored("mean_field", 81, 3, [18.169353192284248, 6.855646807715754]);
    assert_relative_eq!(
        model.cell_sizes().iter().sum::<f64>(),
        154.0,
        max_relative = 1e-12
    );
}

#[test]
fn models_that_step_exactly_are_written_again_byte_for_byte() {
    fn check<M: Checkpoint>(name: &str) {
        let model: M = io::load(path(name)).unwrap();
        assert!(
            super::bytes(&model) == std::fs::read(path(name)).unwrap(),
            "{name}"
        );
    }
    check::<SquareCml>("square");
    check::<SeedPointModel<2>>("seed_point_2d");
    check::<SeedPointModel<3>>("seed_point_3d");
    check::<VoronoiMeanField>("mean_field");
}

#[test]
fn a_lattice_saved_in_mid_leap_collects_its_arrears_and_conserves_mass() {
    let mut model: CubicCml = io::load(path("cubic")).unwrap();
    let (mass, solid) = (model.total_mass(), model.solid());
    // No site can take more than `c u` in a step, unless it is owed something.
    let sites = model
        .phase()
        .iter()
        .filter(|&&phase| phase == Phase::Interface)
        .count();
    let most =
        sites as f64 * model.rates().growth * model.concentration().fold(0.0, |a, &u| u.max(a));
    model = super::reloaded(&model);
    model.step();
    assert!(model.solid() - solid > most);
    model.finish().unwrap();
    assert_relative_eq!(model.total_mass(), mass, max_relative = 1e-12);
}

#[test]
fn a_lattice_that_the_old_leaps_overdrew_comes_to_an_end() {
    let mut model: CubicCml = io::load(path("overdrawn")).unwrap();
    let mass = model.total_mass();
    assert!(model.solute() < -0.01);
    assert_eq!(model.finish().unwrap().reason, StopReason::SoluteUsedUp);
    assert_relative_eq!(model.total_mass(), mass, max_relative = 1e-12);
}
