//! Fields that are far from even: around the tips of a dendrite, and at a front.

use polynuclear::approx::assert_relative_eq;
use polynuclear::ndarray::Array2;
use polynuclear::{Boundary, Cml, Grid, GrowthModel, Rates, SeedPointModel, Seeds, Stepping};

use super::BOTH;
use super::protocols::running::Subject;

fn dendrite<const D: usize>(side: usize, rates: Rates, b0: f64, stepping: Stepping) -> Cml<D> {
    let seeds = Seeds::at([side; D], [[side / 2; D]]).unwrap();
    let builder = Cml::builder(&seeds, rates).flat_factor(b0);
    builder.stepping(stepping).build().unwrap()
}

#[test]
fn leaps_invent_no_side_branches() {
    let rates = Rates {
        diffusion: 0.2,
        growth: 1.0,
    };
    let mut model = dendrite::<2>(301, rates, 1.0, Stepping::leap());
    model.advance(10_000);
    // What exact steps give.
    assert_relative_eq!(model.solid(), 1771.0, max_relative = 0.03);
    assert_relative_eq!(model.perimeter(), 580.0, max_relative = 0.05);
}

#[test]
fn dendrites_keep_their_size_and_perimeter_at_any_speed() {
    fn check([mut exact, mut leaping]: [impl Subject; 2], steps: u64) {
        exact.advance(steps);
        leaping.advance(steps);
        assert!(exact.solid() > 200.0);
        assert_relative_eq!(leaping.solid(), exact.solid(), max_relative = 0.03);
        assert_relative_eq!(leaping.perimeter(), exact.perimeter(), max_relative = 0.05);
    }
    for (diffusion, growth, steps) in [(0.15, 1.0, 3000), (0.01, 1.0, 40_000), (0.01, 0.1, 50_000)]
    {
        let rates = Rates { diffusion, growth };
        check(
            BOTH.map(|stepping| dendrite::<2>(81, rates, 1.0, stepping)),
            steps,
        );
        check(
            BOTH.map(|stepping| dendrite::<3>(25, rates, 1.0, stepping)),
            steps / 4,
        );
    }
}

#[test]
fn a_front_reaches_a_far_sink_in_time() {
    let grid = Grid::new([400, 8]).unwrap();
    let grid = grid.with_boundaries([Boundary::Wall; 2]);
    let seeds = Seeds::at(grid, [[100, 4], [200, 4], [300, 4]]).unwrap();
    let field = Array2::from_shape_fn((400, 8), |(row, _)| if row < 10 { 2.0 } else { 0.0 });
    let rates = Rates {
        diffusion: 0.2,
        growth: 0.01,
    };
    let builder = SeedPointModel::builder(&seeds, rates).concentration(field);
    let mut model = builder.stepping(Stepping::leap()).build().unwrap();
    model.advance(30_000);
    // What exact steps give.
    assert_relative_eq!(model.crystals()[0].size, 18.30, max_relative = 0.01);
    assert_relative_eq!(model.crystals()[1].size, 2.30, max_relative = 0.05);
}
