//! Code that serves every model.

use std::error::Error as _;

use polynuclear::approx::assert_relative_eq;
use polynuclear::growth::{History, Observer, check_laws};
use polynuclear::{Feed, GrowthModel, Model, Rates, Run, Seeds, SquareCml, io, strategies};
use proptest::prelude::*;

fn dose(mut model: impl Feed) {
    model.feed(0.01).unwrap();
    model.advance(100);
}

proptest! {
    #![proptest_config(crate::common::seeded(200))]

    #[test]
    fn every_model_keeps_the_laws_before_and_after_a_feed(mut model in strategies::model()) {
        check_laws(&model, 200)?;
        let mass = model.total_mass();
        dose(&mut model);
        let mut boxed: Box<dyn Feed> = Box::new(model.clone());
        dose(&mut boxed);
        assert_relative_eq!(boxed.total_mass() - boxed.fed(), mass, max_relative = 1e-10);
        check_laws(&model, 100)?;
    }

    #[test]
    fn a_checkpoint_of_unknown_kind_goes_on_as_the_model_would(mut model in strategies::model(), steps in 0..300_u64) {
        model.advance(steps);
        let mut bytes = Vec::new();
        io::save_to(&model, &mut bytes)?;
        let mut again: Model = io::load_from(&bytes[..])?;
        prop_assert_eq!(std::mem::discriminant(&again), std::mem::discriminant(&model));
        again.advance(50);
        model.advance(50);
        prop_assert_eq!(again.crystals(), model.crystals());
    }
}

#[test]
fn observers_behind_pointers_see_what_a_plain_one_sees() {
    let rates = Rates {
        diffusion: 0.2,
        growth: 1.0,
    };
    let mut model = SquareCml::new(&Seeds::random([20, 20], 2, 1).unwrap(), rates).unwrap();
    let [mut plain, mut erased, mut nested] = [0; 3].map(|_| History::every(1000));
    let mut boxed: Box<dyn Observer<SquareCml>> = Box::new(&mut nested);
    assert!(!boxed.can_cancel());
    let run = Run::new().observer(&mut plain).observer(&mut boxed);
    run.observer(&mut erased as &mut dyn Observer<SquareCml>)
        .run(&mut model)
        .unwrap();
    drop(boxed);
    assert!(plain.snapshots().len() > 3 && plain == erased && plain == nested);
}

#[test]
fn the_source_of_a_file_error_is_the_systems_own() {
    let error = io::load::<Model>("no such folder/run.checkpoint").unwrap_err();
    let source = error.source().unwrap().downcast_ref::<std::io::Error>();
    assert_eq!(source.unwrap().kind(), std::io::ErrorKind::NotFound);
}
