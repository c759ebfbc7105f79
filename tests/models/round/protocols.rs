//! Feeding, a supply, and warming and cooling.

use approx::assert_relative_eq;
use polynuclear::round::{Centres, Material};
use polynuclear::{DiscModel, GrowthModel, SphereModel};

use super::{after, material, mismatch, ripening, sizes};

#[test]
fn a_change_starts_from_the_state_that_was_shown() {
    let mut model = after(ripening::<3>(50, 0.05), 77_777);
    let (crystals, concentration) = (model.crystals(), model.concentration());
    model.feed(0.002).unwrap();
    model.set_supply(1e-9).unwrap();
    let warm = material(2.0, 2e-3, 0.02);
    model.set_material(warm).unwrap();
    assert_eq!(
        (model.crystals(), model.concentration()),
        (crystals, concentration + 0.002)
    );

    let living = model.pattern().unwrap();
    let fresh = SphereModel::builder(&Centres::of_pattern(&living).unwrap(), warm)
        .sizes(living.sizes().to_vec());
    let fresh = after(
        fresh
            .concentration(model.concentration())
            .supply(1e-9)
            .accuracy(1e-4),
        50_000,
    );
    let labels: Vec<usize> = (0..50)
        .filter(|&label| model.radii()[label] > 0.0)
        .collect();
    model.advance(50_000);
    let continued: Vec<f64> = labels.iter().map(|&label| sizes(&model)[label]).collect();
    assert!(mismatch(&continued, &sizes(&fresh)) < 5e-3);
}

#[test]
fn mass_is_conserved_through_thousands_of_changes() {
    let mut model = ripening::<2>(12, 0.05).step_duration(50.0).build().unwrap();
    let mass = model.total_mass();
    for round in 0..1500 {
        match round % 3 {
            0 => model.feed(1e-5),
            1 => model.set_supply(1e-9 * f64::from(round % 7)),
            _ => model.set_material(material(1.0, 1e-3 * f64::from(1 + round % 5), 0.05)),
        }
        .unwrap();
        model.advance(7);
    }
    assert!(model.radii().contains(&0.0) && model.fed() > 0.1 * mass);
    assert_relative_eq!(model.total_mass() - model.fed(), mass, max_relative = 1e-12);
    assert_relative_eq!(
        model.supplied(),
        model.fed() + 1.01e-3 * model.sides()[0].powi(2),
        max_relative = 1e-14
    );
}

#[test]
fn a_second_injection_grows_a_real_batch_as_an_independent_program_finds() {
    let material = Material::new(1e-11)
        .unwrap()
        .with_attachment_velocity(1e-7)
        .unwrap()
        .with_solubility(2e-5, 2.4e-9)
        .unwrap();
    let builder = SphereModel::builder(&Centres::random([4e-7; 3], 200, 1).unwrap(), material)
        .radii((0..200).map(|label| 1.3e-9 + 7e-12 * f64::from(label)))
        .concentration(2.2e-4)
        .stirred();
    let mut flask = after(builder, 600);
    flask.feed(2e-4).unwrap();
    flask.advance(1200);
    let radii = flask.radius_distribution().unwrap();
    assert!(flask.time() == 1800.0 && radii.len().abs_diff(106) <= 1);
    assert_relative_eq!(radii.mean(), 3.97e-9, epsilon = 0.0, max_relative = 0.01);
}

#[test]
fn a_supply_fills_an_empty_box_evenly() {
    let builder = DiscModel::builder(&Centres::none([3.0, 4.0]).unwrap(), material(1.0, 0.0, 0.0));
    let model = after(builder.supply(1e-4).step_duration(0.5), 100);
    assert_relative_eq!(
        model.concentration_at([[1.0, 1.0]]).unwrap()[0],
        5e-3,
        max_relative = 1e-14
    );
    assert_relative_eq!(model.fed(), 0.06, max_relative = 1e-14);
}

#[test]
fn crystals_collide_when_they_touch_unless_they_are_stirred() {
    let centres = Centres::at([30.0; 3], [[1.0, 5.0, 5.0], [28.0, 5.0, 5.0], [15.0; 3]]).unwrap();
    let builder = SphereModel::builder(&centres, material(1.0, 0.0, 0.0))
        .radii([1.0; 3])
        .concentration(0.01);
    let mut model = builder.clone().build().unwrap();
    for _ in 0..400 {
        model.step();
        let touch = model.radii()[0] + model.radii()[1] > 3.0;
        let collided: Vec<bool> = model
            .crystals()
            .iter()
            .map(|crystal| crystal.collided)
            .collect();
        assert_eq!(collided, [touch, touch, false]);
    }
    assert_eq!(model.size_distribution().unwrap().left_out(), 2);
    assert_eq!(
        after(builder.stirred(), 400)
            .size_distribution()
            .unwrap()
            .left_out(),
        0
    );
}
