//! A recipe crystal by crystal, against the flask.

use approx::assert_relative_eq;
use polynuclear::synthesis::{Aliquot, Births, Dose, Flask, Recipe};
use polynuclear::{Error, GrowthModel, Run, SphereModel};

use super::cases::{cases, lognormal, numbers, recipe_of};
use super::{MOLAR_VOLUME, dots, flask_of};

/// In a box that holds about `count` crystals at the most, they must agree within four times their scatter, and 1%.
pub fn assert_stirred_spheres_agree(recipe: &Recipe, times: &[f64], count: f64, rng_seed: u64) {
    let (flask, end) = (Flask::new(recipe), times[times.len() - 1]);
    let all_along = flask
        .aliquots((0..200).rev().map(|back| end * 0.95_f64.powi(back)))
        .unwrap();
    let volume = count
        / all_along
            .iter()
            .map(|aliquot| aliquot.number_density)
            .fold(1e9, f64::max);
    let builder = match SphereModel::from_recipe(recipe, [volume.cbrt(); 3], rng_seed) {
        Ok(builder) => builder,
        // A burst can make the box too small for a single seed.
        Err(error) => return assert!(error.to_string().contains("seeds in the box"), "{error}"),
    };
    let mut spheres = builder.stirred().build().unwrap();
    let mass = spheres.total_mass();
    for aliquot in flask.aliquots(times.iter().copied()).unwrap() {
        let Aliquot {
            time,
            number_density,
            solute,
            solid_fraction,
            ..
        } = aliquot;
        spheres.advance_to(time).unwrap();
        let released = recipe.substance().molar_volume() * solute + solid_fraction;
        assert_relative_eq!(
            spheres.total_mass() - spheres.fed(),
            mass,
            epsilon = 1e-12 * spheres.total_mass()
        );
        assert_relative_eq!(
            spheres.total_mass() / volume,
            released,
            epsilon = 0.0,
            max_relative = 0.01
        );
        let expected = number_density * volume;
        if expected > 100.0 {
            let (radii, allowed) = (
                spheres.radius_distribution().unwrap(),
                0.01 + 4.0 / expected.sqrt(),
            );
            let found = [
                radii.len() as f64,
                radii.mean(),
                radii.coefficient_of_variation().unwrap(),
            ];
            let wanted = [
                expected,
                aliquot.mean_radius().unwrap(),
                aliquot.spread().unwrap(),
            ];
            // A few stragglers or giants weigh heavily in the spread.
            let scatter = [wanted[0], wanted[1], wanted[2].max(0.3)];
            let is_close = (0..3).all(|at| (found[at] - wanted[at]).abs() <= allowed * scatter[at]);
            assert!(is_close, "{found:?} against {wanted:?} at {time} s");
        }
    }
}

#[test]
fn stirred_spheres_follow_the_reference_recipes_that_keep_their_volume() {
    for case in [1, 3, 4, 6].map(|index| cases().remove(index)) {
        assert_stirred_spheres_agree(&recipe_of(&case, "", 1.0), &numbers(&case["times"]), 2e4, 1);
    }
}

#[test]
fn spheres_meet_a_burst_after_a_long_quiet_time_and_later_seeds() {
    let recipe = flask_of(dots())
        .solute(0.7)
        .births(Births::classical())
        .inject(3e5, Dose::new().solute(3e-4));
    let recipe = recipe
        .seed(3.01e5, 1e16, &lognormal(6e-9, 0.1))
        .build()
        .unwrap();
    assert_stirred_spheres_agree(&recipe, &[3e5, 3.001e5, 3.01e5, 3.02e5], 1e4, 1);
}

#[test]
fn spheres_follow_births_of_ones_own() {
    let secondary = Births::own(2e-9, |now| {
        1e16 + 1e23 * now.solid_fraction * (now.solute / 30.0).powi(4)
    });
    assert_stirred_spheres_agree(
        &flask_of(dots())
            .solute(30.0)
            .births(secondary)
            .build()
            .unwrap(),
        &[20.0, 100.0],
        2e4,
        1,
    );
}

#[test]
fn an_injection_has_come_at_its_own_time_and_not_before() {
    let recipe = flask_of(dots())
        .inject(0.3, Dose::new().solute(3e-4))
        .build()
        .unwrap();
    let mut spheres = SphereModel::from_recipe(&recipe, [1e-6; 3], 1)
        .unwrap()
        .step_duration(0.1)
        .build()
        .unwrap();
    spheres.advance_to(0.3 - 1e-12).unwrap();
    assert_eq!(spheres.concentration(), 0.0);
    // With no crystal yet, a run must still not end early.
    Run::new().step_limit(3).run(&mut spheres).unwrap();
    assert_relative_eq!(
        spheres.concentration(),
        30.0 * MOLAR_VOLUME,
        max_relative = 1e-12
    );
}

#[test]
fn competition_widens_a_batch_that_diffusion_limits() {
    let seeds = lognormal(2e-9, 0.01);
    let recipe = flask_of(
        dots()
            .surface_energy(0.0)
            .attachment_velocity(f64::INFINITY),
    )
    .solute(300.0)
    .seed(0.0, 1e16, &seeds)
    .build()
    .unwrap();
    let builder = || SphereModel::from_recipe(&recipe, [1e-6; 3], 1).unwrap();
    let [apart, stirred] = [builder(), builder().stirred()].map(|builder| {
        let mut spheres = builder.build().unwrap();
        spheres.advance(1);
        spheres
            .radius_distribution()
            .unwrap()
            .coefficient_of_variation()
            .unwrap()
    });
    assert!(stirred < 1e-3 && apart > 0.03, "{stirred} and {apart}");
}

#[test]
fn spheres_go_on_under_a_higher_limit_on_nuclei() {
    let recipe = recipe_of(&cases()[1], "", 1.0);
    let mut free = SphereModel::from_recipe(&recipe, [5e-6; 3], 1)
        .unwrap()
        .stirred()
        .build()
        .unwrap();
    let mut limited = free.clone();
    limited.set_limit_on_nuclei(100).unwrap();
    assert!(matches!(
        limited.advance_to(1200.0),
        Err(Error::TooManyNuclei { limit: 100, .. })
    ));
    limited.set_limit_on_nuclei(100_000).unwrap();
    free.advance_to(1200.0).unwrap();
    assert_relative_eq!(
        limited.crystals().len() as f64,
        free.crystals().len() as f64,
        max_relative = 0.03
    );
    assert_relative_eq!(
        limited.total_mass(),
        free.total_mass(),
        epsilon = 0.0,
        max_relative = 1e-4
    );
}
