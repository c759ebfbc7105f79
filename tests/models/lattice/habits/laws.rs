//! Random cases against the plain model, the lattices' symmetries, and conservation.

use polynuclear::labelling::Phase;
use polynuclear::ndarray::Array2;
use polynuclear::rand::rngs::Xoshiro256PlusPlus;
use polynuclear::rand::{Rng, SeedableRng};
use polynuclear::sweep::Sweep;
use polynuclear::{
    Boundary, Error, Grid, GrowthModel, HexagonalCml, Nucleation, Rates, Run, Seeds, SquareCml,
    Stepping, StopReason,
};

use super::RATES;
use super::plain::{Case, Rule, State};

fn draw(number: u64) -> Case {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(number + crate::common::fresh_seeds());
    let mut unit = move || (rng.next_u64() >> 11) as f64 / (1_u64 << 53) as f64;
    let (dimensions, is_triangular) = (if number % 4 == 3 { 3 } else { 2 }, number % 4 < 2);
    let walls: Vec<bool> = (0..dimensions).map(|_| unit() < 0.5).collect();
    let mut shape: Vec<usize> = (0..dimensions)
        .map(|_| 3 + (unit() * [28.0, 8.0][dimensions - 2]) as usize)
        .collect();
    shape[0] += usize::from(is_triangular && !walls[0]) * (shape[0] % 2);
    let (volume, directions) = (
        shape.iter().product(),
        if is_triangular { 6 } else { 2 * dimensions },
    );
    let mut labels: Vec<u32> = (0..volume)
        .map(|_| u32::from(unit() < 0.02) * (1.0 + 9.0 * unit()) as u32)
        .collect();
    labels[volume / 2] = 4;
    let [blocked, reservoir] = [0; 2].map(|_| {
        let share = f64::from(unit() < 0.5) * 0.05;
        labels
            .iter()
            .map(|&label| unit() < share && label == 0)
            .collect()
    });
    let rule: Rule = |u, b, label, position, neighbours| {
        let place = position
            .iter()
            .fold(label as usize + neighbours, |sum, along| 3 * sum + along);
        b * u.tanh() * (1 + place % 5) as f64 / 5.0
    };
    Case {
        rates: Rates {
            diffusion: (2.0 * unit()).min(1.0) / directions as f64,
            growth: 0.2 + 0.8 * unit(),
        },
        faces: (0..directions).map(|_| 0.3 * unit()).collect(),
        kink: unit(),
        rule: (unit() < 0.4).then_some(rule),
        u: (0..volume).map(|_| unit()).collect(),
        held: unit(),
        supply: f64::from(unit() < 0.3) * 1e-3,
        shape,
        walls,
        is_triangular,
        labels,
        blocked,
        reservoir,
    }
}

#[test]
fn random_cases_follow_the_plain_model() {
    for number in 0..200 {
        let case = draw(number);
        let mut model = case.model();
        model.advance(1);
        model.advance(149);
        State::of(&model).assert_close(&case.plainly(150), 1e-10, &case);
    }
}

/// The `x` of one seed in the middle of a box, by site.
fn grown(shape: &[usize], faces: &[f64], is_triangular: bool) -> (Case, Vec<f64>) {
    let volume = shape.iter().product();
    let mut case = Case {
        shape: shape.into(),
        walls: vec![false; shape.len()],
        is_triangular,
        rates: Rates {
            diffusion: 0.002,
            growth: 0.9,
        },
        faces: faces.into(),
        kink: 1.0,
        rule: None,
        u: vec![1.3; volume],
        labels: vec![0; volume],
        blocked: vec![false; volume],
        reservoir: vec![false; volume],
        held: 0.0,
        supply: 0.0,
    };
    case.labels[shape.iter().fold(0, |index, side| index * side + side / 2)] = 1;
    let mut model = case.model();
    model.advance(100);
    assert!(model.crystals()[0].crystal_sites > 12);
    let x = State::of(&model).x;
    (case, x)
}

/// A path of steps from the seed reaches the same `x` when each direction `k` is replaced by `turned(k)`.
fn assert_turns(
    shape: &[usize],
    is_triangular: bool,
    turned: fn(usize) -> usize,
    face_of: fn(usize) -> usize,
) {
    let faces =
        &[0.03, 0.11, 0.07, 0.19, 0.05, 0.15][..if is_triangular { 6 } else { 2 * shape.len() }];
    let mut other = faces.to_vec();
    (0..faces.len()).for_each(|face| other[face_of(face)] = faces[face]);
    let ((case, x), (_, turned_x)) = (
        grown(shape, faces, is_triangular),
        grown(shape, &other, is_triangular),
    );
    let (sites, seed) = (
        case.sites(),
        case.labels.iter().position(|&label| label == 1).unwrap(),
    );
    let (mut image, mut frontier) = (vec![None; x.len()], vec![(seed, seed)]);
    while let Some((site, its_image)) = frontier.pop() {
        if x[site] > 0.0 && image[site].replace(its_image).is_none() {
            assert!((x[site] - turned_x[its_image]).abs() < 1e-9);
            let [from, to] = [site, its_image].map(|at| case.neighbours(&sites[at]));
            frontier.extend((0..faces.len()).map(|k| (from[k].unwrap(), to[turned(k)].unwrap())));
        }
    }
    assert!(x != turned_x && (x.iter().sum::<f64>() - turned_x.iter().sum::<f64>()).abs() < 1e-8);
}

#[test]
fn turning_or_mirroring_the_face_factors_does_so_to_the_crystal() {
    let quarter_turn = |k| [2, 3, 1, 0][k];
    assert_turns(&[41, 41], false, quarter_turn, quarter_turn);
    assert_turns(&[25; 3], false, |k| (k + 2) % 6, |k| (k + 2) % 6);
    assert_turns(
        &[25; 3],
        false,
        |k| [1, 0, 2, 3, 4, 5][k],
        |k| [1, 0, 2, 3, 4, 5][k],
    );
    assert_turns(&[54, 47], true, |k| (k + 1) % 6, |k| (k + 1) % 6);
    // The face between directions k and k + 1 goes to that between -k - 1 and -k.
    assert_turns(&[54, 47], true, |k| (6 - k) % 6, |k| 5 - k);
}

#[test]
fn even_face_factors_give_the_bits_of_the_flat_factor() {
    for stepping in [Stepping::exact(), Stepping::leap()] {
        let builder =
            SquareCml::builder(&Seeds::random([30, 40], 4, 1).unwrap(), RATES).stepping(stepping);
        let [plain, faces] = [
            builder.clone().flat_factor(0.02),
            builder.face_factors([0.02; 4]),
        ]
        .map(|builder| {
            let mut model = builder.build().unwrap();
            model.advance(20_000);
            (model.concentration(), model.crystals())
        });
        assert_eq!(plain, faces);
    }
}

#[cfg(feature = "proptest")]
mod properties {
    use polynuclear::{Feed, GrowthModel, growth, strategies};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::common::seeded(300))]

        #[test]
        fn every_mix_of_habits_keeps_the_laws(mut model in strategies::habit_model()) {
            let mass = model.total_mass();
            growth::check_laws(&model, 300)?;
            model.advance(300);
            model.feed(0.05)?;
            model.advance(3000);
            prop_assert!((model.total_mass() - model.fed() - mass).abs() < 1e-11 * model.total_mass().max(mass));
        }
    }
}

#[test]
fn a_steady_flow_between_reservoir_and_crystal_loses_only_rounding_in_a_long_run() {
    let grid = Grid::new([4, 8])
        .unwrap()
        .with_boundaries([Boundary::Wall; 2]);
    let mut model = SquareCml::builder(&Seeds::at(grid, [[1, 7]]).unwrap(), RATES)
        .flat_factor(2e-5)
        .reservoir(
            &Array2::from_shape_fn((4, 8), |(_, column)| column == 0),
            0.1,
        )
        .build()
        .unwrap();
    let mass = model.total_mass();
    model.advance(3_000_000);
    // The diffusion of a steady field rounds the same way in each step, as it does under a supply.
    assert!(model.fed() > 3.0 && (model.total_mass() - model.fed() - mass).abs() < 1e-10 * mass);
}

#[test]
fn a_reservoir_fills_an_empty_strip_as_the_heat_equation_says() {
    const LENGTH: usize = 40;
    let grid = Grid::new([4, LENGTH])
        .unwrap()
        .with_boundaries([Boundary::Periodic, Boundary::Wall]);
    let edge = Array2::from_shape_fn((4, LENGTH), |(_, column)| column == 0);
    // Nuclei far too rare to appear keep the run from ending for want of crystals.
    let law = Nucleation::new(1e-14, 1.0, 1)
        .unwrap()
        .with_reference(1.0)
        .unwrap();
    for (stepping, tolerance) in [(Stepping::exact(), 2e-3), (Stepping::leap(), 0.02)] {
        let builder = SquareCml::builder(&Seeds::none(grid).unwrap(), RATES)
            .concentration(0.0)
            .nucleation(law);
        let mut model = builder
            .reservoir(&edge, 0.2)
            .stepping(stepping)
            .build()
            .unwrap();
        assert!(matches!(model.finish(), Err(Error::Endless { .. })));
        let length = LENGTH as f64 - 0.5;
        let empty = |steps: f64| {
            let waves = (0..50).map(|mode| (f64::from(mode) + 0.5) * std::f64::consts::PI);
            waves
                .map(|wave| {
                    2.0 / (wave * wave) * (-RATES.diffusion * steps * (wave / length).powi(2)).exp()
                })
                .sum::<f64>()
        };
        let filled = |steps| 4.0 * (0.5 + length * (1.0 - empty(steps)));
        Run::new().step_limit(4000).run(&mut model).unwrap();
        assert!((model.fed() / (0.2 * filled(4000.0)) - 1.0).abs() < tolerance);

        // The equation is linear, so a second step of the reservoir adds to the first.
        model.set_reservoir(0.5).unwrap();
        model.advance(3000);
        assert!(
            (model.fed() / (0.2 * filled(7000.0) + 0.3 * filled(3000.0)) - 1.0).abs() < tolerance
        );
    }
}

#[test]
fn nuclei_follow_a_reservoir_but_keep_off_closed_sites() {
    let blocked = Array2::from_shape_fn((12, 12), |(row, column)| (row + column) % 3 == 0);
    let reservoir = Array2::from_shape_fn((12, 12), |(row, _)| row == 5);
    for stepping in [Stepping::exact(), Stepping::leap()] {
        let mut model = HexagonalCml::builder(&Seeds::none([12, 12]).unwrap(), RATES)
            .concentration(0.0)
            .nucleation(
                Nucleation::new(0.05, 1.0, 3)
                    .unwrap()
                    .with_reference(1.0)
                    .unwrap(),
            )
            .blocked(&blocked)
            .reservoir(&reservoir, 1.0)
            .stepping(stepping)
            .build()
            .unwrap();
        model.advance(60);
        assert!(model.crystals().len() > 5);
        let outcome = Run::new().step_limit(1_000_000).run(&mut model).unwrap();
        assert_eq!(outcome.reason, StopReason::LatticeFull);
        for (site, &phase) in model.phase().indexed_iter() {
            let closed = if !blocked[site] {
                Phase::Reservoir
            } else {
                Phase::Blocked
            };
            assert_eq!(
                phase,
                if blocked[site] || reservoir[site] {
                    closed
                } else {
                    Phase::Crystal
                }
            );
        }
    }
}

#[test]
fn the_width_of_hexagons_and_of_rods_goes_by_the_ratio_of_the_rates() {
    let rates = [(0.15, 0.15), (0.0375, 0.0375), (0.15, 0.0375)]
        .map(|(diffusion, growth)| Rates { diffusion, growth });
    let seeds = |rng_seed| Seeds::spaced([72, 72], 6, 20, rng_seed);
    let check = |widths: Vec<f64>| {
        assert!((widths[1] / widths[0] - 1.0).abs() < 0.03, "{widths:?}");
        assert!((2.5..5.0).contains(&(widths[0] / widths[2])), "{widths:?}");
    };
    let hexagons = |rates, rng_seed| {
        HexagonalCml::builder(&seeds(rng_seed)?, rates)
            .stepping(Stepping::leap())
            .build()
    };
    let rods = |rates, rng_seed| {
        SquareCml::builder(&seeds(rng_seed)?, rates)
            .face_factors([0.0025, 0.0025, 0.01, 0.01])
            .stepping(Stepping::leap())
            .build()
    };
    for results in [
        Sweep::new(rates, hexagons).run(),
        Sweep::new(rates, rods).run(),
    ] {
        check(
            results
                .unwrap()
                .points()
                .iter()
                .map(|point| point.width_within_runs_of_all(0.95).unwrap().value)
                .collect(),
        );
    }
}
