//! Seven recipes, against a solver of a thousand moving classes.

use polynuclear::synthesis::{Doubt, Flask};

use super::cases::{FIGURES, cases, figures, numbers, recipe_of, relative, roughness_of};
use crate::common::assert_each_close;

#[test]
fn every_figure_is_within_half_a_percent_of_the_reference() {
    for (case, accuracy) in cases().iter().flat_map(|case| [(case, 1e-3), (case, 1e-4)]) {
        let aliquots = Flask::new(&recipe_of(case, "", 1.0))
            .accuracy(accuracy)
            .aliquots(numbers(&case["times"]))
            .unwrap();
        for (at, figure) in FIGURES.iter().enumerate() {
            let found: Vec<f64> = aliquots
                .iter()
                .map(|aliquot| figures(aliquot)[at])
                .collect();
            assert_each_close(&found, &numbers(&case[figure]), 5e-3);
        }
    }
}

#[test]
fn more_aliquots_change_none() {
    for case in cases() {
        let (flask, times) = (
            Flask::new(&recipe_of(&case, "", 1.0)),
            numbers(&case["times"]),
        );
        let crowded = flask
            .aliquots(
                times
                    .iter()
                    .flat_map(|time| [0.999 * time, *time, 1.001 * time]),
            )
            .unwrap();
        for (index, &time) in times.iter().enumerate() {
            assert_eq!(flask.aliquots([time]).unwrap()[0], crowded[3 * index + 1]);
        }
    }
}

#[test]
fn derivatives_by_small_and_large_steps_agree() {
    for case in cases() {
        let roughness = roughness_of(&case);
        assert!(
            roughness.iter().all(|&each| each < 0.05),
            "{}: {roughness:?}",
            case["name"]
        );
    }
}

#[test]
fn the_radii_have_the_moments_of_their_aliquot() {
    for case in cases() {
        let aliquots = Flask::new(&recipe_of(&case, "", 1.0))
            .aliquots(numbers(&case["times"]))
            .unwrap();
        for aliquot in aliquots
            .iter()
            .filter(|aliquot| aliquot.number_density > 0.0)
        {
            let radii = aliquot.radii().unwrap();
            assert!(relative(radii.mean(), aliquot.mean_radius().unwrap()) < 1e-4);
            assert!(
                relative(
                    radii.coefficient_of_variation().unwrap(),
                    aliquot.spread().unwrap()
                ) < 1e-4
            );
            assert!(
                relative(
                    radii.mean_diameter(3, 2).unwrap(),
                    aliquot.moment(3) / aliquot.moment(2)
                ) < 1e-4
            );
        }
    }
}

/// The hot injection starts with a critical cluster of 4 molecules, and cooling makes no nuclei at all.
#[test]
fn a_run_says_when_it_has_left_the_range_of_classical_theory() {
    let doubts = |case: usize| {
        Flask::new(&recipe_of(&cases()[case], "", 1.0))
            .aliquots([100.0])
            .unwrap()
            .remove(0)
            .doubts
    };
    assert!(
        matches!(doubts(0)[..], [Doubt::FewMolecules { share, since, .. }] if share > 0.9 && since < 0.1)
    );
    assert_eq!(doubts(4), []);
}
