//! The paper's Fig. 1: ten seeds on 100 x 100 sites.

use polynuclear::kinetics::Kinetics;
use polynuclear::labelling::Phase;
use polynuclear::{GrowthModel, Rates, Run, Seeds, SquareCml, Stepping};

const SLOW: Rates = Rates {
    diffusion: 0.2,
    growth: 0.01,
};

fn seeds() -> Seeds<2> {
    Seeds::spaced([100, 100], 10, 14, 1).unwrap()
}

/// Asserts that crystal `label` is exactly the sites whose offsets from its seed are `inside`.
fn assert_shape(model: &SquareCml, label: usize, inside: impl Fn(usize, usize) -> bool) {
    let (phase, owner, [i0, j0]) = (model.phase(), model.owner(), model.seeds().sites()[label]);
    let offset = |a: usize, b: usize| a.abs_diff(b).min(100 - a.abs_diff(b));
    for ((i, j), &phase) in phase.indexed_iter() {
        let is_ours = phase == Phase::Crystal && owner[[i, j]] == Some(label as u32);
        assert_eq!(
            is_ours,
            inside(offset(i, i0), offset(j, j0)),
            "crystal {label} at {i}, {j}"
        );
    }
}

fn grown(seeds: &Seeds<2>) -> SquareCml {
    let mut model = SquareCml::new(seeds, SLOW).unwrap();
    // What is then left comes to a tenth of a site for each crystal, and would take as long again.
    Run::new().tolerance(1e-3).run(&mut model).unwrap();
    model
}

#[test]
fn slow_growth_gives_equal_9_by_9_squares() {
    let model = grown(&seeds());
    (0..10).for_each(|label| assert_shape(&model, label, |i, j| i.max(j) <= 4));
    assert!(model.size_distribution().unwrap().width() < 0.5);
}

#[test]
fn seeds_of_3_by_3_end_at_11_by_11() {
    let sides = [3, 3, 3, 3, 1, 1, 1, 1, 1, 1];
    let model = grown(&seeds().with_sides(sides).unwrap());
    for (label, side) in sides.into_iter().enumerate() {
        assert_shape(&model, label, |i, j| i.max(j) <= 4 + side / 2);
    }
}

#[test]
fn fast_growth_gives_uneven_sizes() {
    let mut model = SquareCml::new(
        &seeds(),
        Rates {
            diffusion: 0.01,
            growth: 1.0,
        },
    )
    .unwrap();
    model.finish().unwrap();
    assert!(model.size_distribution().unwrap().width() > 5.0);
}

#[test]
fn treating_two_neighbours_as_flat_gives_diamonds() {
    let kinetics = Kinetics::from_factors(&[0.005, 0.005, 1.0]).unwrap();
    let mut model = SquareCml::builder(&seeds(), SLOW)
        .kinetics(kinetics)
        .stepping(Stepping::leap())
        .build()
        .unwrap();
    model.finish().unwrap();
    assert_shape(&model, 0, |i, j| i + j <= 6);
    assert_eq!(model.crystals()[0].crystal_sites, 85);
}
