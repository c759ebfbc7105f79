//! A model that has stopped goes on once the cause is gone.

use approx::assert_relative_eq;
use polynuclear::round::{Centres, Nuclei};
use polynuclear::{Error, GrowthModel, SphereModel};

use super::material;

/// A thousand nuclei in each unit of time.
fn rain(limit: usize) -> Nuclei {
    Nuclei::power_law(1.0, 0.0, 1e-3, 1)
        .unwrap()
        .with_limit(limit)
        .unwrap()
}

fn flooded() -> SphereModel {
    let builder =
        SphereModel::builder(&Centres::none([10.0; 3]).unwrap(), material(1e-6, 0.0, 0.0));
    let mut model = builder
        .concentration(0.01)
        .supply(1e-4)
        .stirred()
        .nucleation(rain(100))
        .build()
        .unwrap();
    assert!(matches!(
        model.advance_to(4.0),
        Err(Error::TooManyNuclei { limit: 100, .. })
    ));
    model
}

#[test]
fn a_higher_limit_lets_nucleation_go_on_from_where_it_stopped() {
    let mut model = flooded();
    let before = model.centres();
    model.set_nucleation(Some(rain(1000))).unwrap();
    assert!(matches!(
        model.require_sound(),
        Err(Error::TooManyNuclei { limit: 1000, .. })
    ));
    model.set_nucleation(Some(rain(10_000))).unwrap();
    model.require_sound().unwrap();

    assert_eq!((model.time(), &model.centres()[..100]), (4.0, &before[..]));
    for step in 1..=4 {
        let born = model
            .crystals()
            .iter()
            .filter(|crystal| crystal.birth_step == step)
            .count();
        assert!(born.abs_diff(1000) < 130, "{born} in step {step}");
    }
    assert_relative_eq!(model.total_mass(), 10.0 + 0.4, max_relative = 1e-12);
}

#[test]
fn a_change_that_does_not_help_is_refused_and_changes_nothing() {
    let mut model = flooded();
    let before = (model.time(), model.crystals(), model.fed());
    for refusal in [
        model.feed(0.01),
        model.set_supply(0.0),
        model.set_nucleation(Some(rain(50))),
    ] {
        assert!(matches!(
            refusal,
            Err(Error::TooManyNuclei { limit: 100, .. })
        ));
    }
    assert_eq!((model.time(), model.crystals(), model.fed()), before);
    model.set_nucleation(None).unwrap();
    assert_eq!((model.time(), model.crystals().len()), (4.0, 100));
}

#[test]
fn a_box_that_grew_too_dense_can_be_dissolved() {
    let builder = SphereModel::builder(
        &Centres::random([10.0; 3], 20, 1).unwrap(),
        material(1.0, 0.0, 0.0),
    );
    let mut model = builder
        .radii([1.0; 20])
        .concentration(0.6)
        .stirred()
        .build()
        .unwrap();
    assert!(matches!(model.advance_to(1e3), Err(Error::TooDense { .. })));
    let mass = model.total_mass();
    model.set_material(material(1.0, 0.4, 0.0)).unwrap();
    assert_relative_eq!(model.solid(), mass - 400.0, max_relative = 1e-6);
}
