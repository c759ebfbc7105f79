//! Values from an independent implementation.

use std::fmt::Debug;
use std::str::FromStr;

use polynuclear::approx::assert_relative_eq;
use polynuclear::{GrowthModel, Rates};
use serde_json::Value;

use super::plain::{Case, Rule, State};

fn list<T: FromStr<Err: Debug>>(case: &Value, key: &str) -> Option<Vec<T>> {
    Some(
        case[key]
            .as_array()?
            .iter()
            .map(|value| value.to_string().parse().unwrap())
            .collect(),
    )
}

#[test]
fn every_reference_case_matches_in_the_library_and_in_the_plain_model() {
    let files: Vec<Value> =
        serde_json::from_str(include_str!("../../../data/reference/habits.json")).unwrap();
    assert_eq!(files.len(), 7);
    for file in &files {
        let (number, shape) = (
            |key: &str| file[key].as_f64(),
            list::<usize>(file, "shape").unwrap(),
        );
        let volume = shape.iter().product();
        let rule: Option<Rule> = number("knee").map(|knee| {
            assert_eq!((knee, list(file, "own")), (0.15, Some(vec![1.0, 0.6, 0.3])));
            (|u: f64, b, label, _: &[usize], _| {
                b * [1.0, 0.6, 0.3][label as usize] * (u / 0.15).tanh()
            }) as Rule
        });
        let case = Case {
            walls: vec![file["walls"] == true; shape.len()],
            shape,
            is_triangular: file["hexagonal"] == true,
            rates: Rates {
                diffusion: number("diffusion").unwrap(),
                growth: number("growth").unwrap(),
            },
            faces: list(file, "face_factors").unwrap(),
            kink: 1.0,
            rule,
            u: vec![number("concentration").unwrap(); volume],
            labels: list(file, "labels").unwrap(),
            blocked: list(file, "blocked").unwrap_or(vec![false; volume]),
            reservoir: list(file, "reservoir").unwrap_or(vec![false; volume]),
            held: number("held").unwrap_or(0.0),
            supply: 0.0,
        };
        let (mut model, steps) = (case.model(), file["steps"].as_u64().unwrap());
        model.advance(steps);
        let (sizes, collided): (Vec<f64>, Vec<bool>) = model
            .crystals()
            .iter()
            .map(|each| (each.size, each.collided))
            .unzip();
        assert_relative_eq!(
            sizes[..],
            list::<f64>(file, "sizes").unwrap()[..],
            max_relative = 1e-9
        );
        assert_eq!(Some(collided), list(file, "collided"));
        let owners = list::<i64>(file, "owner")
            .unwrap()
            .into_iter()
            .map(|owner| u32::try_from(owner).ok());
        for state in [State::of(&model), case.plainly(steps)] {
            assert_relative_eq!(
                state.u[..],
                list::<f64>(file, "u").unwrap()[..],
                max_relative = 1e-9
            );
            assert_relative_eq!(
                state.x[..],
                list::<f64>(file, "x").unwrap()[..],
                max_relative = 1e-9
            );
            assert_relative_eq!(
                state.fed,
                number("from_reservoirs").unwrap(),
                max_relative = 1e-9
            );
            assert!(owners.clone().eq(state.owner), "{}", file["name"]);
        }
    }
}

#[test]
fn a_blocked_line_cuts_through_a_reservoir() {
    use polynuclear::ndarray::{Array2, s};
    use polynuclear::{Boundary, Grid, SquareCml};
    let mut labels = Array2::<u32>::zeros((64, 64));
    labels.slice_mut(s![30..33, 20..30]).fill(7);
    labels.slice_mut(s![10..14, 40..44]).fill(12);
    let grid = Grid::new([64, 64])
        .unwrap()
        .with_boundaries([Boundary::Wall; 2]);
    let mut model = SquareCml::builder_from_labels(
        grid,
        &labels,
        Rates {
            diffusion: 0.2,
            growth: 0.5,
        },
    )
    .flat_factor(0.05)
    .blocked(&Array2::from_shape_fn((64, 64), |(row, _)| row == 34))
    .reservoir(
        &Array2::from_shape_fn((64, 64), |(_, column)| column == 0),
        0.2,
    )
    .build()
    .unwrap();
    model.advance(3000);
    assert_relative_eq!(model.crystals()[0].size, 192.37509195, max_relative = 1e-9);
    assert_relative_eq!(model.fed(), 238.754933, max_relative = 1e-9);
}
