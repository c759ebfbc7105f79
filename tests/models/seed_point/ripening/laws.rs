//! What holds with every option on: walls, leaps, nuclei, a supply and feeds.

use polynuclear::approx::assert_relative_eq;
use polynuclear::{GrowthModel, SeedPointModel, strategies};
use proptest::prelude::*;

fn assert_lawful<const D: usize>(mut model: SeedPointModel<D>, steps: [u64; 3], feed: f64) {
    let (mass, mut whole) = (model.total_mass(), model.clone());
    model.advance(steps[0]);
    #[cfg(feature = "io")]
    {
        let mut bytes = Vec::new();
        polynuclear::io::save_to(&model, &mut bytes).unwrap();
        model = polynuclear::io::load_from(&bytes[..]).unwrap();
    }
    model.advance(steps[1]);
    whole.advance(steps[0] + steps[1]);
    let state = |model: &SeedPointModel<D>| (model.crystals(), model.solute(), model.supplied());
    assert_eq!(state(&model), state(&whole));

    model.feed(feed).unwrap();
    model.advance(steps[2]);
    assert_relative_eq!(model.total_mass(), mass + model.fed(), max_relative = 1e-10);
    let is_linear = model.rate_exponent() == 0 && model.capillarity() == 0.0;
    for crystal in model.crystals() {
        match crystal.dissolution_step {
            Some(step) => assert!(crystal.size == 0.0 && step > crystal.birth_step),
            None => assert!(crystal.size > 0.0 || is_linear),
        }
    }
}

proptest! {
    #![proptest_config(crate::common::seeded(96))]

    #[test]
    fn mass_is_kept_and_no_break_changes_a_bit(
        flat in strategies::ripening_model::<2>(),
        solid in strategies::ripening_model::<3>(),
        steps in prop::array::uniform3(0..2500u64),
        feed in prop_oneof![Just(0.0), 0.0..1e-3, 0.0..0.3],
    ) {
        assert_lawful(flat, steps, feed);
        assert_lawful(solid, steps, feed);
    }

    #[test]
    fn a_lattice_holds_all_that_it_was_supplied(
        mut model in strategies::square_cml(),
        supply in strategies::supply(),
        steps in 0..5000u64,
    ) {
        let seeds = model.solid();
        model.set_supply(supply).unwrap();
        model.advance(steps);
        assert_relative_eq!(model.total_mass() - seeds, model.supplied(), max_relative = 1e-10);
        assert!(model.order_parameter().iter().all(|x| (0.0..=1.0).contains(x)));
    }
}
