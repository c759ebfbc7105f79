//! What holds for every model that the strategies can draw.

use polynuclear::round::RoundModel;
use polynuclear::{GrowthModel, strategies};
use proptest::prelude::*;

fn keeps_the_laws<const D: usize>(
    mut model: RoundModel<D>,
    first: u64,
    second: u64,
) -> Result<(), TestCaseError> {
    let (mut whole, mass) = (model.clone(), model.total_mass());
    whole.advance(first + second);
    model.advance(first);
    model.advance(second);
    prop_assert_eq!(model.crystals(), whole.crystals());
    model.feed(0.01)?;
    model.advance(first);
    model.require_sound()?;
    prop_assert!((model.total_mass() - model.fed() - mass).abs() <= 1e-12 * model.total_mass());
    for crystal in model.crystals() {
        prop_assert!(
            crystal.size >= 0.0 && (crystal.size == 0.0) == crystal.dissolution_step.is_some()
        );
    }
    Ok(())
}

proptest! {
    #![proptest_config(crate::common::seeded(100))]

    #[test]
    fn spheres_conserve_mass_however_their_steps_are_split(model in strategies::sphere_model(), first in 0..3000_u64, second in 0..3000_u64) {
        keeps_the_laws(model, first, second)?;
    }

    #[test]
    fn discs_conserve_mass_however_their_steps_are_split(model in strategies::disc_model(), first in 0..3000_u64, second in 0..3000_u64) {
        keeps_the_laws(model, first, second)?;
    }
}
